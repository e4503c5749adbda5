"""Verdicts do not depend on the directions tried, nor on a wind that is stated."""

import json

import numpy as np
import pytest
import shapely

import hazmap
from hazmap.analysis.overlay.exposure import exposure
from hazmap.zones.flame import Flame, FootprintFlame
from hazmap.zones.region import union
from tests.pdfs import pages_of
from tests.sampling import sample
from tests.sites import codes, square

LEAK = {"id": "leak", "model": "toxic_release", "equipment": "S", "substance": "ammonia", "frequency_per_year": 1e-4}
LEAK |= {"rate_kg_s": 5, "duration_s": 1800}
AIR = {"id": "F", "stability": "F", "wind_speed_ms": 3}
WEST = AIR | {"wind_from_deg": 270}


@pytest.mark.parametrize("bearing", [180, 181, 181.37, 359.9])
def test_a_school_at_the_edge_counts_on_any_bearing(site, bearing):
    reach = site.source().run(LEAK, weather=[AIR]).zones["distance_m"].iloc[2]
    at = 0.998 * reach * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    site.layer("places", shapely.points([at, -0.5 * at]), kind=["school"] * 2, capacity=[1200, 20])
    row = site.run(LEAK, weather=[AIR]).tables["severity"].iloc[0]
    assert (row["severity"], row["people_sei"]) == (5, pytest.approx(1200, abs=1))
    assert (row["wind_from_deg"] - bearing) % 360 == pytest.approx(180, abs=0.5)


FIRE = {"id": "a", "model": "pool_fire", "equipment": "S", "substance": "gasoline"}
JET = {"id": "a", "model": "jet_fire", "equipment": "S", "substance": "methane", "rate_kg_s": 60}
CLOUD = {"id": "a", "model": "vce", "equipment": "S", "substance": "propane", "mass_kg": 300, "downwind_m": 150}
SOURCES = {
    "plume": (shapely.Point(0, 0), LEAK, 1),
    "heavy cloud": (shapely.Point(0, 0), LEAK | {"substance": "chlorine", "rate_kg_s": 1}, 1),
    "pipe": (shapely.LineString([(-60, 0), (0, 20), (90, -30)]), LEAK, 1),
    "jet": (shapely.Point(0, 0), JET, 1),
    "drifting blast": (shapely.Point(0, 0), CLOUD, 2),
    "bund": (shapely.Polygon([(-30, -20), (40, -20), (40, 0), (0, 25), (-30, 25)]), FIRE, 15),
}


@pytest.mark.parametrize("name", sample(SOURCES, "plume", "jet", "drifting blast"))
def test_no_direction_holds_more_people_than_the_worst_which_holds_what_is_said(site, name):
    shape, scenario, step = SOURCES[name]
    random = np.random.default_rng(len(name))
    site.layer("equipment", [shape], id=["S"])
    reach = site.run(scenario, weather=[AIR]).zones.query("level == 'SEI'")["distance_m"].iloc[0]
    corners = [(x, y) for x in np.arange(-1, 1, 0.25) * reach for y in np.arange(-1, 1, 0.25) * reach]
    site.layer("population", [square(x, y, reach / 4) for x, y in corners], people=random.gamma(0.5, 200, 64))
    spots = random.uniform(-reach, reach, (60, 2))
    shapes = [square(x, y, side) for (x, y), side in zip(spots, random.uniform(1, reach / 12, 60), strict=True)]
    site.layer("places", shapes, kind=["public"] * 60, capacity=random.integers(1, 90, 60))
    site.layer("roads", shapely.linestrings(random.uniform(-reach, reach, (5, 2, 2))), vehicles_per_day=[9000] * 5)
    results = site.run(scenario, weather=[AIR])
    row, hazards = results.tables["severity"].iloc[0], results.phenomena[0].hazards
    for level in ("SELS", "SEI"):
        winds = [row[f"wind_{level.lower()}_deg"], *np.arange(0.3, 360, step)]
        regions = [union(h.field.facing(wind).region(h.thresholds[level]) for h in hazards) for wind in winds]
        at_worst, *others = exposure(results.assessment, regions)["people"]
        assert row[f"people_{level.lower()}"] == pytest.approx(at_worst, rel=1e-3)
        assert at_worst >= max(others) * 0.99


@pytest.fixture
def upwind(site):
    site.source().layer("population", [square(-150, 0, 60)], people=[5000])
    return site.layer("roads", [shapely.LineString([(-9000, 50), (9000, 50)])])


def test_a_stated_wind_draws_the_plume_and_changes_no_verdict(upwind):
    free, stated = (upwind.run(LEAK, weather=[weather], risk={}) for weather in (AIR, WEST))
    assert stated.zones.area.iloc[2] < 0.2 * free.zones.area.iloc[2] and stated.exposure["residents"].max() == 0
    for name in ("zoning", "pac_zones", "severity", "ppi", "roadblocks", "urbanisation", "envelopes", "fn"):
        assert len(free.tables[name]) and stated.tables[name].equals(free.tables[name]), name
    assert "wind-stated" in codes(stated)


def test_the_click_answers_for_every_wind(upwind, cli, open_page):
    upwind.run(LEAK, weather=[WEST]).write(upwind.folder / "out", "map")
    lon, lat = upwind.lon_lat(-300, 0)
    expected = json.loads(cli("query", upwind.folder, f"--point={lon},{lat}", "--json")[1])[0]
    page = open_page(upwind.folder / "out" / "map.html")
    found = page.evaluate("at => hazmap.answer(...hazmap.toLocal(L.latLng(at)))", [lat, lon])
    assert found["zone"] == expected["zone"] != "" and found["governing"] == expected["governing"] == ["leak / S"]
    assert found["max_toxic"] == pytest.approx(expected["max_toxic"], rel=0.02)


@pytest.mark.parametrize("one_wind", [False, True])
def test_risk_reads_the_layers_all_round(site, one_wind):
    leak = CLOUD | {"downwind_m": 2500, "frequency_per_year": 1e-3}
    site.source().layer("population", [square(-2500, 0, 100)], people=[5000])
    free = site.run(leak, weather=[AIR], risk={}).tables["fn"]
    stated = site.run(leak, weather=[WEST], risk={}, **{"one_wind": True} if one_wind else {}).tables["fn"]
    assert len(free) and stated.equals(free)


def test_a_study_for_one_wind_says_so_on_every_sheet(upwind):
    results = upwind.run(LEAK, weather=[WEST], one_wind=True, paper="A4")
    answer = results.query(upwind.lon_lat(-300, 0)).iloc[0]
    assert answer["zone"] == "" and "One wind only, from 270°" in answer["rule"]
    results.write(upwind.folder / "out", "atlas,report")
    for name, pages in (("atlas.pdf", slice(None)), ("poi.pdf", slice(1)), ("report.pdf", slice(1))):
        assert all("One wind only" in page for page in pages_of(upwind.folder / "out" / name)[pages]), name
    with pytest.raises(hazmap.InputError, match="no weather states a wind"):
        upwind.run(LEAK, one_wind=True)


def test_a_cloud_that_may_miss_a_congested_area_blasts_no_farther_in_one_wind_than_in_all(site):
    site.layer("equipment", [shapely.Point(0, 0), square(30, 0, 8)], id=["S", "A"], kind=["vessel", "congested_area"])
    keys = {"model": "vce", "equipment": "S", "substance": "propane", "rate_kg_s": 30, "duration_s": 600}

    def zones(**wind):
        results = site.run({"id": "a", **keys}, weather=[{"id": "D5", "wind_speed_ms": 5, **wind}], one_wind=bool(wind))
        assert "congestion-as-drawn" in codes(results)
        return {zone.level: zone.region.geometry for zone in results.assessment.zones if zone.region}

    every = zones()
    for wind in (90, 270):
        assert all(every[level].buffer(0.1).covers(shape) for level, shape in zones(wind_from_deg=wind).items())


def test_the_envelope_of_a_concave_bund_fire_holds_the_flux_of_every_wind():
    bund = shapely.affinity.rotate(shapely.box(0, 0, 80, 60).difference(shapely.box(20, 20, 60, 70)), 17)
    fire = FootprintFlame(bund, Flame(45, 0.9, 0, 25, 1200), None)
    edge = shapely.get_coordinates(fire.region(8).geometry.segmentize(3)).T
    assert max(fire.facing(wind).intensity(*edge).max() for wind in range(0, 360, 2)) <= 8
