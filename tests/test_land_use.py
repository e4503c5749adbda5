import json
import math

import geopandas as gpd
import numpy as np
import pytest
import shapely

import hazmap
from hazmap.rules.book import Rules
from hazmap.rules.severity import SCALE
from tests.sampling import sample
from tests.sites import InventedSite, rings

TABLE = [("TF+", "TF", "F+"), ("F+", "F", "M+"), ("M+", "M", "Fai"), ("Fai", "Fai", "Fai")]
BOUNDS = {
    "SELS": {0: 1, 0.01: 3, 1: 3, 1.01: 4, 10: 4, 10.01: 5},
    "SEL": {0: 1, 0.01: 2, 1: 2, 1.01: 3, 10: 3, 10.01: 4, 100: 4, 100.01: 5},
    "SEI": {0.99: 1, 1: 2, 9.99: 2, 10: 3, 100: 3, 100.01: 4, 1000: 4, 1000.01: 5},
}


@pytest.mark.parametrize(
    ("level", "count", "severity"), [(name, *pair) for name, pairs in BOUNDS.items() for pair in pairs.items()]
)
def test_every_bound_of_the_severity_scale(level, count, severity):
    assert Rules()[SCALE].values.severity({level: count}) == severity


@pytest.mark.parametrize(
    ("classes", "level"), [("EEEE", "F+"), ("EEEEE", "TF"), ("D", "TF"), ("DE", "TF+"), ("E" * 10, "TF"), ("C", "TF+")]
)
def test_the_bounds_of_hazard_levels(site, classes, level):
    results = site.source().run(
        *(rings(f"p{n}", "S", 100, 150, 200, probability=name) for n, name in enumerate(classes))
    )
    assert results.query(site.lon_lat(50, 0))["hazard_all"][0] == level


@pytest.mark.parametrize(
    ("seed", "count", "spread"),
    sample([(0, 24, 120), (1, 24, 120), (2, 90, 500), (3, 60, 200)], (0, 24, 120), (3, 60, 200)),
)
def test_hazard_polygons_equal_a_count_point_by_point(site, seed, count, spread):
    random = np.random.default_rng(seed)
    centres, radii = random.uniform(-spread, spread, (count, 2)), np.sort(random.uniform(20, 260, (count, 3)))
    classes = random.choice(list("EDC"), count, p=[0.85, 0.12, 0.03])
    site.layer("equipment", shapely.points(centres), id=[f"S{n}" for n in range(count)])
    layer = site.run(
        *(rings(f"p{n}", f"S{n}", *radii[n].tolist(), probability=str(classes[n])) for n in range(count))
    ).layers["hazard_levels"]
    layer = layer[layer["effect"] == "all"].to_crs(site.metres)
    assert layer.is_valid.all()
    assert layer.area.sum() == pytest.approx(layer.union_all().area, abs=0.01)
    assert layer.explode().area.min() > 0.005
    radii, weights = (
        np.column_stack([radii, 2 * radii[:, 2]]),
        np.array([{"E": 1, "D": 10, "C": 100}[name] for name in classes]),
    )
    for point in random.uniform(-450, 450, (400, 2)):
        gaps = radii - np.hypot(*(centres - point).T)[:, None]
        if np.abs(gaps).min() > 0.3:
            sums = weights @ (gaps > 0)
            expected = [
                TABLE[rank][0 if total >= 11 else 1 if total >= 5 else 2] for rank, total in enumerate(sums) if total
            ][:1]
            assert list(layer["level"][layer.contains(shapely.Point(point))]) == expected


def test_slow_excluded_and_unrated_phenomena_stay_out_of_zoning_but_not_in_silence(site):
    others = [
        rings("slow", "S", 500, 600, 700, kinetics="slow", probability="A"),
        rings("out", "S", 500, 600, 700, probability="A", land_use=False),
    ]
    results = site.source().run(
        rings("a", "S", 10, 20, 30, probability="D"), rings("unrated", "S", 100, 200, 300), *others
    )
    answer = results.query(site.lon_lat(250, 0)).iloc[0]
    assert (answer["zone"], answer["slow"], answer["unrated"]) == ("", True, "unrated / S")
    assert "unknown" in answer["rule"]
    assert any("no probability" in warning and "unrated / S" in warning for warning in results.warnings)


def test_people_are_counted_by_kind_and_once(site):
    site.source().layer("roads", [shapely.LineString([(-900, 0), (900, 0)])], vehicles_per_day=[5000])
    site.layer("buildings", [shapely.box(50, 50, 90, 90), shapely.box(-60, 20, -50, 30)], dwellings=[None, 2])
    site.layer("places", [shapely.Point(60, 60)], name=["School"], kind=["école"], capacity=[120])
    results = site.run(rings("a", "S", 10, 20, 500, "thermal", probability="C"))
    row = results.tables["people"].iloc[2]
    assert (row["residents"], row["in_public_buildings"]) == (5, 120)
    assert (row["on_roads"], row["open_land"]) == pytest.approx((20, math.pi * 25 / 100), rel=1e-3)
    assert results.tables["severity"][["severity", "mmr"]].iloc[0].tolist() == [4, "NON"]
    close = results.tables["urbanisation"].set_index("kind").loc["public_building"]
    assert (close["required_m"], close["actual_m"]) == pytest.approx((500, math.hypot(60, 60)), rel=1e-4)


def test_severity_is_that_of_the_worst_wind(site):
    site.source().layer("population", shapely.points([(300, 0), (-300, 0), (0, 300)]), people=[60, 70, 50])
    results = site.run(
        {
            "id": "a",
            "model": "toxic_release",
            "equipment": "S",
            "substance": "ammonia",
            "rate_kg_s": 5,
            "duration_s": 1800,
        },
        weather=[{"id": "D", "wind_speed_ms": 5}],
    )
    assert results.exposure["residents"].iloc[-1] == 180
    row = results.tables["severity"].iloc[0]
    assert (row["people_sei"], row["wind_from_deg"]) == (pytest.approx(70, abs=0.2), pytest.approx(90, abs=10))


def test_a_building_across_the_fence_counts_in_its_zone(site):
    site.source().layer("boundary", [shapely.box(-20, -20, 20, 20)]).layer("buildings", [shapely.box(15, 0, 30, 10)])
    zoning = site.run(rings("a", "S", 100, 150, 200, probability="D")).tables["zoning"].set_index("zone")
    assert zoning["buildings"]["R"] == 1


def test_real_parcels_are_classified(tmp_path, geodata, cli):
    path = geodata / "misc" / "cadastre-91216-parcelles.json"
    site = InventedSite(tmp_path, 2.325, 48.672).source()
    site.layers["parcels"] = str(path)
    found = site.run(rings("a", "S", 100, 150, 300, probability="D")).layers["parcels"]
    parcels = gpd.read_file(path).to_crs(site.metres).make_valid()
    away = parcels.distance(shapely.Point(0, 0)).to_numpy()
    clear = np.abs(away[:, None] - [100, 150, 300, 600]).min(axis=1) > 0.3
    assert len(found) == 4241
    assert (found["zone"] == np.select([away < 100, away < 150, away < 300, away < 600], list("RrBb"), ""))[clear].all()
    assert (found["share_R_strict"] * found["area_m2"]).sum() == pytest.approx(
        parcels.intersection(shapely.Point(0, 0).buffer(100, 64)).area.sum(), rel=0.003
    )
    status, printed = cli("query", tmp_path, "--parcel", found["id"][int(away.argmin())], "--json")
    assert (status, json.loads(printed)[0]["zone"]) == (0, "R")


def test_the_click_gives_the_answer_of_the_command(site, cli, open_page):
    site.layer("equipment", [shapely.Point(0, 0).buffer(15)], id=["S"], substance=["gasoline"], height_m=[12])
    scenarios = [
        {"id": model, "model": model, "equipment": "S", "probability": "D"} for model in ("tank_explosion", "pool_fire")
    ]
    site.run(*scenarios).write(site.folder / "out", "map")
    page = open_page(site.folder / "out" / "map.html")
    for x in (25, 44, 60, 130, 400):
        lon, lat = site.lon_lat(x, 5)
        expected = json.loads(cli("query", site.folder, f"--point={lon},{lat}", "--json")[1])[0]
        found = page.evaluate("at => hazmap.answer(...hazmap.toLocal(L.latLng(at)))", [lat, lon])
        for key in ("zone", "rule", "governing", "hazard_all", "hazard_thermal", "hazard_overpressure", "pac_rule"):
            assert found[key] == expected[key]
        for key in ("max_overpressure", "max_thermal", "to_unrestricted_m"):
            assert found.get(key, -1) == pytest.approx(-1 if expected[key] is None else expected[key], rel=0.02)
    at = page.evaluate("() => hazmap.map.latLngToContainerPoint(hazmap.toLatLng(25, 5))")
    page.mouse.click(at["x"], at["y"])
    assert "Zone R" in page.inner_text("#hz-answer")


def test_compare_tells_what_a_barrier_frees(site, cli):
    site.source().layer("buildings", [shapely.box(300, 0, 310, 10), shapely.box(10, 0, 20, 10)], dwellings=[2, 1])
    site.run(rings("a", "S", 50, 100, 200, probability="D")).write(site.folder / "before", "layers")
    after = site.write(rings("a", "S", 50, 100, 100, probability="D"), file="after.toml")
    land = hazmap.compare(site.folder / "before", after).land.set_index("change")
    assert land["area_m2"]["freed"] == pytest.approx(math.pi * (400**2 - 200**2), rel=1e-3)
    assert land.loc["freed", ["buildings", "residents"]].tolist() == [1, 5]
    assert land["area_m2"]["newly_restricted"] == 0
    status, printed = cli("compare", site.folder / "before", after, "-o", site.folder / "changes")
    assert (status, "shorter (2)" in printed, (site.folder / "changes" / "map.html").exists()) == (0, True, True)
