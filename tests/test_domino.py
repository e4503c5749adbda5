import itertools
import math
from statistics import NormalDist

import numpy as np
import pdfplumber
import pytest
import shapely

import hazmap
from hazmap.analysis.domino.chances import sampled
from hazmap.analysis.domino.network import network
from tests.sites import codes, rings, tank

BLAST = {"id": "blast", "model": "tank_explosion", "equipment": "*", "frequency_per_year": 1e-6}
FIRE = {"id": "fire", "model": "tank_fire", "equipment": "*", "frequency_per_year": 1e-4}
CALM = [{"id": "calm", "wind_speed_ms": 0}]


def farm(site, centres, **columns):
    count = len(centres)
    return site.layer(
        "equipment",
        [tank(*c) for c in centres],
        id=list("ABCDE")[:count],
        kind=["tank"] * count,
        substance=["gasoline"] * count,
        height_m=[15] * count,
        **columns,
    )


def test_a_shell_inside_the_zone_is_found_though_its_centre_is_outside(site):
    site.layer("equipment", [shapely.Point(0, 0), tank(130, 0, 40), tank(0, 150, 40)], id=["S", "big", "clear"])
    table = site.run(rings("a", "S", 100, 150, 200)).tables["domino"]
    assert list(table["target"]) == ["big"]
    assert (table["spacing_m"][0], table["required_spacing_m"][0]) == pytest.approx((90, 100), abs=0.1)


def test_a_tank_fire_heats_the_top_of_its_neighbour_and_a_bund_fire_engulfs(site):
    results = farm(site, [(0, 0), (28, 0)]).run(FIRE, weather=CALM)
    row = results.tables["domino"].iloc[0]
    assert results.zones["distance_m"][0] == 0 and row["intensity"] > 8
    seconds = math.exp(9.877 - 1.13 * math.log(row["intensity"]) - 2.667e-5 * math.pi * 1500)
    assert row["time_to_failure_s"] == pytest.approx(seconds, rel=1e-3)
    assert row["escalation_probability"] == pytest.approx(
        NormalDist().cdf(4.25 - 1.847 * math.log(seconds / 60)), rel=1e-2
    )
    assert farm(site, [(0, 0), (20.2 + row["required_spacing_m"], 0)]).run(FIRE, weather=CALM).tables["domino"].empty
    site.layer("equipment", [shapely.box(-30, -30, 30, 30), tank(0, 0)], id=["bund", "T"], kind=["cuvette", "bac"])
    table = site.run({"id": "a", "model": "pool_fire", "equipment": "bund", "substance": "diesel"}).tables["domino"]
    assert table[["target", "engulfed", "escalation_probability"]].to_numpy().tolist() == [["T", True, 1]]


@pytest.mark.parametrize(
    "centres", [[(0, 0), (29, 21), (29, -21), (58, 0)], [(0, 0), (36, 0), (71, 0), (53, 31)]], ids=["diamond", "cycle"]
)
def test_chain_probabilities_equal_an_enumeration_of_every_link(site, centres):
    results = farm(site, centres).run(BLAST)
    links = list(results.tables["domino"][["source", "target", "escalation_probability"]].itertuples(index=False))
    assert len(links) == 8
    expected = dict.fromkeys("ABCD", 0.0)
    for works in itertools.product([False, True], repeat=len(links)):
        failed = {"A"}
        for _ in range(4):
            failed |= {b for (a, b, _), on in zip(links, works, strict=True) if on and a in failed}
        for name in failed:
            expected[name] += math.prod(p if on else 1 - p for (_, _, p), on in zip(links, works, strict=True))
    chains = results.tables["domino_chains"]
    assert dict(chains[chains["source"] == "A"][["target", "escalation_probability"]].to_numpy()) == pytest.approx(
        {n: expected[n] for n in "BCD"}
    )
    assert sampled(network(results.assessment), np.array([0]), 40_000, 1)[0, 1:] == pytest.approx(
        [expected[n] for n in "BCD"], abs=0.01
    )
    induced = chains[chains["target"] == "D"]["escalation_probability"].sum() * 1e-6
    assert results.tables["domino_frequencies"]["total_per_year"][3] == pytest.approx(1e-6 + induced)


def test_two_fires_add_their_fluxes(site):
    results = farm(site, [(0, 13), (0, -13), (31, 0)]).run(FIRE, weather=CALM)
    assert "C" not in set(results.tables["domino"]["target"])
    chain = results.tables["domino_chains"].query("source == 'A'")
    assert list(zip(chain["target"], chain["order"], strict=True)) == [
        ("B", 1),
        ("C", 2 if chain["via"].iloc[1] == "B" else 1),
    ]
    assert chain["time_s"].is_monotonic_increasing


def test_a_deluge_in_the_middle_cuts_most_and_earns_its_credit(site):
    row = [(0, 0), (28, 0), (56, 0)]
    bare = farm(site, row).run(FIRE, weather=CALM).tables
    assert bare["domino_ranking"].set_index("equipment")["deluge_cuts"].to_dict() == {"A": 2, "B": 4, "C": 2}
    wet = farm(site, row, protection=[None, "déluge", None]).run(FIRE, weather=CALM).tables["domino"]
    assert wet["escalation_probability"][0] == pytest.approx(0.05 * bare["domino"]["escalation_probability"][0])


def test_zoning_uses_domino_frequencies_only_when_asked(site):
    farm(site, [(0, 0), (24, 0)])
    levels = [
        site.run(BLAST, FIRE, land_use={"with_domino": asked}).query(site.lon_lat(-15, 0))["hazard_overpressure"][0]
        for asked in (False, True)
    ]
    assert levels == ["F+", "TF"]


def test_trees_feed_scenarios(site):
    tree = {
        "id": "top",
        "events": {"power": 0.1, "a": 0.2, "b": 0.2},
        "gates": {"top": {"and": ["x", "y"]}, "x": {"or": ["power", "a"]}, "y": {"or": ["power", "b"]}},
    }
    leak = {"id": "leak", "frequency_from": "top", "ignition": "gas"}
    results = site.source().run(
        rings("a", "S", 1, 2, 3, frequency_from="leak.explosion"), fault_tree=[tree], event_tree=[leak]
    )
    values = results.tables["trees"].set_index("id")["frequency_per_year"]
    assert values["top"] == pytest.approx(0.1 + 0.9 * 0.04)
    assert values.filter(like="leak.").sum() == pytest.approx(values["leak"])
    assert results.zones[["frequency_per_year", "probability"]].iloc[0].tolist() == [
        pytest.approx(0.136 * 0.5 * 0.2 * 0.3),
        "B",
    ]
    with pytest.raises(hazmap.InputError, match="depends on itself"):
        site.run(rings("a", "S", 1, 2, 3), event_tree=[leak | {"frequency_from": "leak.fire"}])


def test_the_register_lists_critical_rows_with_no_scenario(site):
    text = (
        "AMDEC\n\nN°;Équipement;Mode de défaillance;Probabilité;Gravité\n1;A;Fuite;C;4\n"
        "2;B;Débordement;B;catastrophique\n3;B;Suintement;E;1\n"
    )
    (site.folder / "amdec.csv").write_text(text, encoding="cp1252")
    results = farm(site, [(0, 0), (200, 0)]).run(BLAST | {"equipment": "A"}, risk_register="amdec.csv")
    assert results.tables["register"][["id", "mmr", "without_scenario"]].to_numpy().tolist() == [
        ["2", "NON", True],
        ["1", "NON", False],
        ["3", "acceptable", False],
    ]
    assert set(results.layers["register"]["equipment"]) == {"A", "B"}


def test_a_long_row_of_tanks_fails_link_by_link(site):
    """Each tank reaches only its neighbours, so the chance falls as a power of the rank."""
    results = site.layer(
        "equipment", [tank(36 * n, 0) for n in range(40)], id=[f"T{n:02}" for n in range(40)], kind="tank", height_m=15
    ).run(BLAST, domino={"samples": 4000})
    links = results.tables["domino"]
    assert len(links) == 2 * 39
    chain = results.tables["domino_chains"].query("source == 'T00'")
    assert chain["order"].tolist() == list(range(1, 40))
    expected = links["escalation_probability"][0] ** chain["order"]
    assert (abs(chain["escalation_probability"] - expected) < 4 * chain["standard_error"] + 1e-3).all()


BUND_FIRE = {
    "id": "pool",
    "model": "pool_fire",
    "equipment": "bund",
    "substance": "gasoline",
    "frequency_per_year": 1e-6,
}


def bunded(site, *inside):
    """A is outside the bund on one side, and Z on the other, out of any tank's reach."""
    shapes = [tank(0, 0), *(tank(*centre) for centre in inside), tank(142, 0), shapely.box(14, -40, 126, 40)]
    ids = ["A", *"BC"[: len(inside)], "Z", "bund"]
    kinds = ["tank"] * (len(ids) - 1) + ["bund"]
    return site.layer("equipment", shapes, id=ids, kind=kinds, substance="gasoline", height_m=15)


def test_a_tank_that_fails_lights_its_bund(site):
    tables = bunded(site, (28, 0)).run(FIRE | {"equipment": "A"}, BUND_FIRE, weather=CALM).tables
    chain = tables["domino_chains"].query("source == 'A'").set_index("target")
    assert chain[["order", "via"]].to_numpy().tolist() == [[1, "A"], [2, "bund"]] and list(chain.index) == ["B", "Z"]
    links = tables["domino"].set_index(["source", "target"])["escalation_probability"]
    assert chain["escalation_probability"]["Z"] >= links["A", "B"] * links["bund", "Z"] * (1 - 1e-9)
    assert tables["domino_frequencies"]["induced_per_year"][1] == pytest.approx(1e-4 * links["A", "B"])


def test_a_bund_burns_once_however_many_of_its_tanks_fail(site):
    tables = bunded(site, (28, 0), (60, 0)).run(BLAST | {"equipment": "A"}, BUND_FIRE, weather=CALM).tables
    alone = tables["domino"].query("source == 'bund' and target == 'Z'")["time_to_failure_s"].iloc[0]
    assert tables["domino_chains"].query("source == 'A' and target == 'Z'")["time_s"].iloc[0] == pytest.approx(alone)


def test_a_chain_that_stops_for_want_of_a_scenario_says_so(site):
    assert codes(bunded(site, (28, 0)).run(FIRE | {"equipment": "A"}, weather=CALM))["chain-stops"] == ["B", "bund"]


def test_a_deluge_that_is_fitted_is_not_advised(site):
    results = farm(site, [(0, 0), (28, 0), (56, 0)], protection=[None, "deluge", None]).run(FIRE, weather=CALM)
    assert results.tables["domino_ranking"].set_index("equipment")["deluge_cuts"].to_dict() == {"A": 1, "B": 0, "C": 1}


def test_the_report_gives_the_reach_of_one_accident(site):
    farm(site, [(0, 0), (28, 0), (500, 0), (528, 0), (556, 0)]).run(FIRE, weather=CALM).write(
        site.folder / "o", "report"
    )
    with pdfplumber.open(site.folder / "o" / "report.pdf") as report:
        assert "could spread to 2 other" in report.pages[0].extract_text()
