"""Mixtures, and every substance in every model."""

from pathlib import Path

import numpy as np
import pytest

import hazmap
from hazmap.rules.substances import Substances
from tests import substance_table
from tests.sampling import sample
from tests.sites import tank

PAGE = (Path(__file__).parents[1] / "docs" / "substances.md").read_text(encoding="utf-8").splitlines()
F3 = [{"id": "F3", "stability": "F", "wind_speed_ms": 3}]
SOUR = {"hole_diameter_m": 0.05, "pressure_barg": 70, "duration_s": 600}


@pytest.mark.parametrize("substance", [substance.id for substance in Substances()])
def test_each_cell_of_the_table_is_what_the_model_does(substance):
    assert (row := substance_table.row(substance)) in PAGE
    assert all(len(cell) == 1 for cell in row.strip("| ").split(" | ")[1:])


@pytest.fixture
def of(site):
    site.layer("equipment", [tank(0, 0)], id=["S"])

    def run(model, composition, **keys):
        name, own = (
            (composition, []) if isinstance(composition, str) else ("mix", [{"id": "mix", "composition": composition}])
        )
        scenario = {"id": "a", "model": model, "equipment": "S", "substance": name} | keys
        return site.run(scenario, substance=own, weather=F3).phenomena[0]

    return run


def distances(phenomenon):
    return np.array([zone.distance_m for zone in phenomenon.zones])


PAIRS = [("toxic_release", "chlorine"), ("flash_fire", "lng"), ("vce", "gasoline"), ("jet_fire", "hydrogen")]
PAIRS += [("pool_fire", "toluene"), ("bleve", "butane"), ("vessel_burst", "methane"), ("tank_pressurisation", "hexane")]


@pytest.mark.parametrize(("model", "substance"), PAIRS)
def test_a_mixture_of_one_is_the_pure_substance(of, model, substance):
    keys = substance_table.TRIALS[model]
    assert distances(of(model, {substance: 100}, **keys)).tolist() == distances(of(model, substance, **keys)).tolist()


@pytest.mark.parametrize(
    ("model", "main", "trace"),
    [
        ("toxic_release", "chlorine", "sulfur_dioxide"),
        ("flash_fire", "propane", "butane"),
        ("jet_fire", "methane", "ethane"),
    ],
)
def test_a_trace_of_another_changes_little(of, model, main, trace):
    keys = substance_table.LEAK
    assert distances(of(model, {main: 99.99, trace: 0.01}, **keys)) == pytest.approx(
        distances(of(model, main, **keys)), rel=0.03
    )


@pytest.mark.parametrize("seed", sample(range(4), 0, 2))
def test_more_hydrogen_sulfide_never_shortens_a_toxic_zone(of, seed):
    random = np.random.default_rng(seed)
    carrier = ["methane", "methane", "propane", "crude"][seed]
    keys = {"hole_diameter_m": random.uniform(0.01, 0.08), "pressure_barg": random.uniform(20, 90), "duration_s": 600}
    shares = np.sort(np.exp(random.uniform(np.log(0.3), np.log(90 if seed == 1 else 25), 4))).tolist()
    found = [distances(of("toxic_release", {carrier: 100 - x, "hydrogen_sulfide": x}, **keys)) for x in shares]
    assert (np.diff(found, axis=0) >= 0).all() and found[-1][-1] > 0, (shares, found)


def test_sour_gas_leaks_burns_and_poisons_as_its_components_say(of):
    from CoolProp import CoolProp

    sour = {"methane": 92, "hydrogen_sulfide": 8}
    toxic = of("toxic_release", sour, exposure_time_s=600, **SOUR)
    assert [zone.threshold for zone in toxic.zones] == pytest.approx(np.array([769, 688, 150]) / 0.08)
    assert of("flash_fire", sour, **SOUR).numbers("lfl_pct") == pytest.approx([1 / (0.92 / 4.4 + 0.08 / 4.0)])

    gas = CoolProp.AbstractState("HEOS", "Methane&HydrogenSulfide")  # the mixture's own equation of state
    gas.set_mole_fractions([0.92, 0.08])
    gas.specify_phase(CoolProp.iphase_gas)
    gas.update(CoolProp.PT_INPUTS, 71.01e5, 293.15)
    enthalpy, entropy, fluxes = gas.hmass(), gas.smass(), []
    for share in np.linspace(0.48, 0.62, 8):
        gas.update(CoolProp.PSmass_INPUTS, share * 71.01e5, entropy)
        fluxes.append(gas.rhomass() * np.sqrt(2 * (enthalpy - gas.hmass())))
    assert toxic.numbers("rate_kg_s") == pytest.approx([max(fluxes) * np.pi * 0.025**2], rel=0.02)


def test_a_pool_of_gasoline_loses_its_light_ends_and_no_mass(of):
    found = of("flash_fire", "gasoline", mass_kg=2000, pool_duration_s=7200)
    (gone,), (left,) = found.numbers("evaporated_mass_kg"), found.numbers("pool_left_kg")
    assert gone + left == pytest.approx(2000)
    # Butane, pentane and hexane are 43 % of its mass. Then decane, at 130 Pa, evaporates as Mackay and Matsugu say.
    area = 2000 / 740 / 0.005
    decane = 0.004786 * 3**0.78 * (4 * area / np.pi) ** -0.055 * 0.8**-0.67 * 130 * 0.142 / (8.314 * 293) * area * 7200
    assert gone == pytest.approx(0.43 * 2000 + decane, rel=0.1)
    assert "stand-in" in {notice.code for notice in found.journal.notices}


@pytest.mark.parametrize(
    ("composition", "words"),
    [
        ({"methane": 0.92, "hydrogen_sulfide": 0.08}, "add up to 1,"),
        ({"methane": 92, "sulfure": 8}, "unknown substance 'sulfure'"),
        ({"mix": 50, "methane": 50}, "component of itself"),
        ({"methane": 108, "ethane": -8}, "not understood"),
        ({"methane": 2, "nitrogen": 98}, "too little fuel"),
    ],
)
def test_a_wrong_composition_is_refused(of, composition, words):
    with pytest.raises(hazmap.InputError, match=words):
        of("flash_fire", composition, **SOUR)


def test_a_study_replaces_the_composition_of_a_product(site):
    site.source()
    leak = {"id": "a", "model": "flash_fire", "equipment": "S", "substance": "GPL"} | substance_table.LEAK
    own = [{"id": "lpg", "composition": {"propane": 30, "butane": 70}}]
    found = site.run(leak, substance=own, weather=F3).phenomena[0]
    assert found.numbers("lfl_pct") == pytest.approx([1 / (0.3 / 1.7 + 0.7 / 1.4)])
    assert "stand-in" not in {notice.code for notice in found.journal.notices}
