import math
from statistics import NormalDist

import numpy as np
import pytest
import rasterio
import shapely

import hazmap
from hazmap.analysis.risk.totals import individual
from tests.sites import rings

BALL = {
    "id": "a",
    "model": "fireball",
    "equipment": "S",
    "substance": "propane",
    "mass_kg": 27_000,
    "frequency_per_year": 2e-4,
}
LEAK = {
    "id": "a",
    "model": "toxic_release",
    "equipment": "S",
    "substance": "ammonia",
    "rate_kg_s": 20,
    "duration_s": 1800,
    "frequency_per_year": 1e-4,
}
DRY = [{"id": "D", "wind_speed_ms": 5, "relative_humidity_pct": 0}]


def test_risk_of_one_fireball_equals_the_closed_form_whatever_the_cell(site):
    site.source()
    coarse, fine = (
        site.run(
            BALL, weather=DRY, risk={"cell_m": cell}, substance=[{"id": "propane", "heat_of_combustion_mj_kg": 46}]
        )
        for cell in (4, 2)
    )
    flux = 0.3 * 27_000 * 46e6 / (math.pi * 174**2 * 13.5) * 87**2 / (250**2 + 130.5**2)
    expected = 2e-4 * NormalDist().cdf(-41.38 + 2.56 * math.log(flux ** (4 / 3) * 13.5))
    assert individual(fine.assessment, np.array([250.0]), np.zeros(1))[0] == pytest.approx(expected, rel=1e-6)
    assert list(np.sqrt(coarse.layers["risk"].area)) == pytest.approx(list(np.sqrt(fine.layers["risk"].area)), rel=0.02)
    coarse.write(site.folder / "out", "layers")
    with rasterio.open(site.folder / "out" / "risk.tif") as raster:
        values = raster.read(1)
    assert values.max() == pytest.approx(2e-4) and max(values[[0, -1]].max(), values[:, [0, -1]].max()) < 1e-8


def test_the_rose_sends_risk_downwind_and_the_map_turns_the_cloud(site, open_page):
    (site.folder / "rose.csv").write_text("Direction;D (%)\nN;0\nO;100,4\nS;0\nE;0\n", encoding="utf-8")
    site.source().layer("population", shapely.points([(60, 0)]), people=[100])
    results = site.run(LEAK, weather=DRY, risk={"wind_rose_table": "rose.csv"})
    east, west = individual(results.assessment, np.array([100.0, -100.0]), np.zeros(2))
    assert east > 1e-6 and west < 1e-12
    assert 1e-5 < results.tables["fn"]["per_year"][0] < 5e-5  # the plume covers a part of the quarter that it sweeps
    results.write(site.folder / "out", "map")
    page = open_page(site.folder / "out" / "map.html")
    page.check("input[value=phenomenon]")
    page.fill("#hz-wind", "0")
    holds = "y => hazmap.contains(hazmap.picker.chosen().shown[2].shape, 0, y)"
    assert (page.evaluate(holds, -300), page.evaluate(holds, 300)) == (True, False)


def test_distances_with_a_class_follow_the_cautious_rule(site):
    results = site.source().run(rings("a", "S", 100, 200, 300, probability="D"), risk={})
    assert individual(results.assessment, np.array([50.0, 150, 250, 350]), np.zeros(4)) == pytest.approx(
        [1e-4, 5e-6, 1e-6, 0]
    )
    with pytest.raises(hazmap.InputError, match="add to 60"):
        _ = site.run(BALL, weather=DRY, risk={"wind_rose": {"D": [30, 30]}}).layers


def test_risk_is_the_same_all_along_a_straight_pipeline(site):
    site.layer("equipment", [shapely.LineString([(-10_000, 0), (10_000, 0)])], site.projected, id=["S"], kind=["pipe"])
    jet = {"id": "a", "model": "jet_fire", "equipment": "S", "substance": "methane", "rate_kg_s": 100}
    keys = {"weather": DRY, "risk": {}}
    along = individual(
        site.run(jet | {"frequency_per_year": 1e-4}, **keys).assessment, np.linspace(-9e3, 9e3, 50), np.full(50, 60.0)
    )
    at_a_point = individual(
        site.source().run(jet | {"frequency_per_year": 1e-4}, **keys).assessment, np.zeros(1), np.full(1, 60.0)
    )
    assert along == pytest.approx(at_a_point[0], rel=0.02) and at_a_point[0] > 1e-6
