"""What goes into the field: fire-fighting figures, POI and PPI sheets, and exercises."""

import math

import geopandas as gpd
import numpy as np
import pytest
import shapely

import hazmap
from hazmap.outputs.paper.ppi import plan
from hazmap.outputs.water import water
from tests.pdfs import pages_of
from tests.sampling import sample
from tests.sites import codes, rings, square, tank

FIGURES = ["solution_l_min", "cooling_l_min", "duration_s", "concentrate_m3", "water_m3"]
LEAK = {"id": "leak", "model": "toxic_release", "equipment": "S", "substance": "ammonia", "phase": "gas"}
LEAK |= {"rate_kg_s": 2, "duration_s": 900}


@pytest.fixture
def depot(site):
    shapes = [tank(0, 0), tank(25, 0, 5), square(10, 0, 60), tank(48, 0, 4), tank(900, 0, 32), tank(-900, 0)]
    columns = {"kind": ["tank", "tank", "bund", "sphere", "tank", "tank"], "height_m": [12, 10, 1.5, None, 15, 10]}
    columns["substance"] = ["gasoline", "diesel", "gasoline", "propane", "crude", "ethanol"]
    return site.layer("equipment", shapes, crs=site.projected, id=["T1", "T2", "C", "S", "big", "ol"], **columns)


def fires(depot, **poi):
    bund = {"id": "bund", "model": "pool_fire", "equipment": "C"}
    return depot.run(bund, {"id": "top", "model": "tank_fire", "equipment": ["big", "ol"]}, poi=poi)


@pytest.mark.parametrize(
    ("application", "oil", "alcohol", "minutes"), [("gentle", 4, 4, 20), ("indirect", 5, 8, 40), ("direct", 7, 15, 40)]
)
def test_fire_fighting_equals_a_calculation_by_hand(depot, application, oil, alcohol, minutes):
    table = fires(depot, application=application).tables["response"].set_index("equipment")
    by_hand = {  # the big tank has 3,217 m²: two steps of 1,000 above 2,000
        "C": (oil * (3600 - math.pi * 125), 15 * math.pi * (20 + 10) + 10 * math.pi * 8**2, 20),
        "big": (oil * math.pi * 32**2, 15 * math.pi * 64, minutes),
        "ol": (alcohol * math.pi * 100, 15 * math.pi * 20, 20),
    }
    for name, (solution, cooling, time) in by_hand.items():
        expected = [
            solution,
            cooling,
            60 * time,
            0.03 * solution * time / 1e3,
            (0.97 * solution + cooling) * time / 1e3,
        ]
        assert table.loc[name, FIGURES].to_list() == pytest.approx(expected, rel=2e-3)
    assert "concentrate" in table["sizes"][table["concentrate_m3"].idxmax()]


def test_the_default_is_the_most_and_a_depth_stays_with_a_warning(depot):
    assert fires(depot).tables["response"]["rate_l_m2_min"].to_list() == [7, 7, 15]
    results = fires(depot, foam_depth_m=0.2)
    assert results.tables["response"]["concentrate_m3"][0] == pytest.approx(3600 * 0.2 / 6 * 0.03, rel=1e-3)
    assert len(codes(results)["foam-under-rules"]) == 3


def test_a_poi_sheet_takes_the_most_lethal_case_and_lists_places_with_their_times(site):
    site.layer("equipment", shapely.points([0, 50], 0), id=["S", "B"])
    site.layer("places", shapely.points([300, 9000], 0), name=["Near school", "Far school"], kind=["school"] * 2)
    (site.folder / "t.csv").write_text(
        "scenario,equipment,effect,sels_m,sel_m,sei_m\nx,S,thermal,50,90,100\nx,B,thermal,10,20,400\n"
    )
    table = {"id": "table", "model": "distances", "table": "t.csv"}
    results = site.run(
        table, LEAK, poi={"name": "PII"}, paper="A4", weather=[{"id": "F3", "stability": "F", "wind_speed_ms": 3}]
    )
    results.write(site.folder / "out", "atlas")
    text = " ".join(pages_of(site.folder / "out" / "poi.pdf"))
    places = results.tables["places"].query("place == 'Near school' and scenario == 'leak'")
    assert "x / S" in text and "x / B" not in text and "POI" not in text and "Far school" not in text
    assert f"300 {places['arrival_time_s'].item() // 60:.0f} " in text.replace("299", "300")
    assert all(words in text for words in ("PII", "2 kg/s", "F3", "Instructions"))
    assert sum("Intensities:" in page for page in pages_of(site.folder / "out" / "atlas.pdf")) == 6


@pytest.mark.parametrize("seed", sample(range(3), 0))
def test_every_mark_of_the_ppi_is_numbered_on_a_sheet_that_holds_it(site, seed):
    random = np.random.default_rng(seed)
    crowd = np.concatenate([random.normal((2500, 0), 150, (60, 2)), random.uniform(-3000, 3000, (30, 2))])
    site.source().layer("places", shapely.points(crowd), name=[f"P{n}" for n in range(90)], kind=["school"] * 90)
    results = site.run(rings("a", "S", 100, 200, 5000, "toxic"))
    found = plan(results.assessment)
    assert len(found.marks) == len(results.tables["ppi_places"]) == 90 and 1 < len(found.windows) < 10
    for rank, mark in enumerate(found.marks):
        assert shapely.box(*found.windows[found.sheet_of(rank)]).dwithin(mark, 5) and found.squares.name(mark) != "–"


@pytest.mark.parametrize("side", [1, -1])
def test_the_sea_is_on_the_right_of_the_coast(site, side):
    coast = shapely.LineString([(100, -900), (100, 0), (120, 900)][::side])
    ring = shapely.LineString([(-600, -600), (600, -600), (600, 600), (-600, 600)])
    site.source().osm((coast, {"natural": "coastline"}), (ring, {"highway": "primary"}), roles=["roads"])
    wet = shapely.union_all(water(site.run(rings("a", "S", 50, 100, 200)).assessment))
    assert [wet.contains(shapely.Point(x, 0)) for x in (300, -300)] == [side > 0, side < 0]


@pytest.fixture
def town(site):
    steps = np.arange(-2500, 2501, 250) + 60
    lines = [[(at, -2600), (at, 2600)] for at in steps] + [[(-2600, at), (2600, at)] for at in steps]
    site.source().layer("boundary", [square(0, 0, 100)])
    site.layer("roads", shapely.linestrings(lines), crs=site.projected, name=[f"Road {n}" for n in range(len(lines))])
    around = [(r * math.sin(a), r * math.cos(a)) for r in (400, 200) for a in np.radians(np.arange(0, 360, 15))]
    return site.layer("places", shapely.points(around), name=[f"P{n}" for n in range(48)], capacity=[100] * 48)


@pytest.mark.parametrize("seed", sample(range(3), 0))
def test_an_exercise_is_the_study_in_that_wind_and_its_approaches_keep_out(town, seed):
    random = np.random.default_rng(seed)
    wind, speed = 15.0 * random.integers(24), float(random.uniform(2, 4))
    drill = hazmap.exercise(town.write(LEAK), "leak/S", wind, speed, "e")
    weather = {"id": "w", "stability": "E", "wind_speed_ms": speed, "wind_from_deg": wind}
    cold = town.run(LEAK, weather=[weather | {"air_temperature_c": drill.situation.weather.air_temperature_c}])
    layers = {name: layer.to_crs(town.metres) for name, layer in drill.layers.items()}
    assert layers["exercise"]["distance_m"][::-1].to_list() == pytest.approx(cold.zones["distance_m"].to_list())
    assert layers["exercise"]["people"][::-1].to_list() == pytest.approx(cold.exposure["people"].to_list())
    reached, places = cold.tables["places"].query("level != ''").sort_values("arrival_time_s"), layers["places"]
    assert len(reached) and places["name"][places["level"] != ""].to_list() == reached["place"].to_list()
    cordon, downwind = (
        layers["cordon"].geometry.item(),
        -np.array([math.sin(math.radians(wind)), math.cos(math.radians(wind))]),
    )
    assert cordon.covers(layers["exercise"].union_all()) and not cordon.contains(shapely.Point(-200 * downwind))
    assert len(layers["approaches"]) > 3 and not layers["approaches"].intersects(cordon.buffer(-0.2)).any()
    assert layers["approaches"].dwithin(square(0, 0, 100), 51).all()
    crossings = shapely.get_parts(
        gpd.read_file(town.folder / "roads.gpkg").to_crs(town.metres).union_all() & cordon.boundary
    )
    assert shapely.dwithin(crossings, layers["roadblocks"].union_all(), 31).all()
    lines = layers["arrival_lines"]
    sooner = lines.distance(shapely.Point(0, 0)) < reached["distance_m"].iloc[0]
    assert len(lines) > 1 and (sooner == (lines["arrival_time_s"] < reached["arrival_time_s"].iloc[0])).all()


def test_a_pipes_cordon_holds_its_cloud_in_every_wind_of_the_swing(site):
    study = site.layer("equipment", [shapely.LineString([(-1000, 0), (1000, 0)])], id=["S"], kind=["pipe"]).write(LEAK)
    drills = [hazmap.exercise(study, "leak/S", wind, stability="F").layers for wind in (270, 256, 281, 0)]
    assert all(drills[0]["cordon"].geometry.item().covers(other["exercise"].union_all()) for other in drills[1:3])
    line = drills[3]["arrival_lines"].to_crs(site.metres).geometry.iloc[0]
    assert line.distance(shapely.Point(900, 0)) == pytest.approx(line.distance(shapely.Point(0, 0)), rel=1e-2)


def test_an_exercise_leaves_the_studys_results_alone(town, cli):
    study, out = town.write(LEAK, rings("a", "S", 100, 200, 300), language="fr"), town.folder / "results"
    cli("run", study, "--only", "layers")
    before = {path: path.read_bytes() for path in out.rglob("*.*") if ".hazmap" not in path.parts}
    for name, words in (("leak/S", "dans l'ordre où ils sont atteints"), ("a", "aucune route n'arrive au site")):
        assert cli("exercise", study, "--phenomenon", name, "--wind-from", 270, "-o", out)[0] == 0
        assert words in " ".join(pages_of(out / "exercise.pdf")) and len(
            gpd.read_file(out / "exercise.gpkg", layer="exercise")
        )
    assert all(path.read_bytes() == content for path, content in before.items())
    for options in (("leak/T", 270), ("*", 270), ("leak/S", 400), ("leak/S", 270, "--wind-speed", 0.2)):
        assert cli("exercise", study, "--phenomenon", options[0], "--wind-from", *options[1:], "-o", out)[0] == 2
