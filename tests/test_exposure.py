import geopandas as gpd
import numpy as np
import pytest
import shapely

import hazmap
from hazmap.analysis.overlay.receptors import Receptors
from hazmap.zones.region import Disc, Region
from tests.sites import InventedSite, rings, tank


@pytest.mark.parametrize("whole", [False, True])
def test_the_overlay_of_discs_equals_that_of_their_polygons(whole):
    random = np.random.default_rng(3)
    points = shapely.points(random.uniform(-500, 500, (300, 2)))
    areas = shapely.difference(
        shapely.buffer(points, random.uniform(5, 300, 300), quad_segs=2), shapely.buffer(points, 4)
    )
    discs = [Disc(*random.uniform(-400, 400, 2), radius) for radius in np.geomspace(1, 900, 40)]
    for shapes, size in (
        (areas, shapely.area),
        (shapely.boundary(areas), shapely.length),
        (points, shapely.get_num_coordinates),
    ):
        parts = [shapely.intersection(shapes, disc.geometry) for disc in discs]
        expected = [(~shapely.is_empty(part)).sum() if whole else (size(part) / size(shapes)).sum() for part in parts]
        assert Receptors(shapes, np.ones(300), whole=whole).totals(discs) == pytest.approx(expected, abs=1e-7)


def test_la_pallice_equals_a_brute_force_overlay(la_pallice, geodata):
    folder, zones = geodata / "la_pallice", la_pallice.zones
    box, pbf = tuple(zones.to_crs(4326).total_bounds), folder / "la_rochelle_2014.osm.pbf"
    built = gpd.read_file(pbf, layer="multipolygons", bbox=box, on_invalid="ignore")
    built = (
        built[built["building"].notna() & (built["building"] != "no") & (built["man_made"] != "storage_tank")]
        .to_crs(2154)
        .make_valid()
    )
    roads = gpd.read_file(pbf, layer="lines", bbox=box).dropna(subset="highway").to_crs(2154)
    fence = gpd.read_file(folder / "fence.geojson").to_crs(2154).geometry[0]
    assert len(la_pallice.phenomena) == 105
    for zone, row in zip(zones.geometry, la_pallice.exposure.itertuples(), strict=True):
        off_site = zone.difference(fence) if zone else shapely.Polygon()
        assert row.buildings == len(built.sindex.query(off_site, predicate="intersects"))
        assert row.road_m == pytest.approx(
            roads.intersection(off_site).length.sum(), rel=2e-3, abs=0.05
        )  # Lambert's scale
        assert row.area_m2 == pytest.approx(off_site.area, rel=2e-3, abs=0.5)


def test_bands_add_up_to_their_envelope(la_pallice):
    columns, keys = ["area_m2", "buildings", "road_m", "residents"], ["effect", "kinetics"]
    bands, envelopes = (la_pallice.layers[name].groupby(keys) for name in ("bands", "envelopes"))
    assert bands[columns].sum().to_numpy() == pytest.approx(envelopes[columns].max().to_numpy())
    for (_, parts), (_, wholes) in zip(bands, envelopes, strict=True):
        assert parts.area.sum() == pytest.approx(wholes.area.max())


def olemps(tmp_path, geodata, **layers):
    site, files = InventedSite(tmp_path, 2.55, 44.335).source(), geodata / "olemps"
    names = {
        "buildings": "BATIMENT",
        "roads": "TRONCON_DE_ROUTE",
        "population": "population_12174",
        "places": "ZONE_D_ACTIVITE_OU_D_INTERET",
    }
    site.layers |= {role: str(files / f"{name}.shp") for role, name in (names | layers).items()}
    return site


def test_olemps_loads_from_its_paths_and_equals_a_brute_force_overlay(tmp_path, geodata):
    commune = {"id": "commune", "model": "drawn_zones", "equipment": "S", "effect": "thermal", "layer": "zone.gpkg"}
    gpd.read_file(geodata / "olemps" / "COMMUNE.shp")[["geometry"]].assign(level="SEI").to_file(tmp_path / "zone.gpkg")
    results = olemps(tmp_path, geodata).run(
        commune, *(rings(f"r{n}", "S", 90 * n, 200 * n, 500 * n) for n in range(1, 5)), crs="EPSG:2154"
    )
    assert results.exposure["residents"][0] == pytest.approx(3087.5, abs=0.1)
    cells = gpd.read_file(geodata / "olemps" / "population_12174.shp")
    expected = [(cells.intersection(zone).area / cells.area * cells["ind"]).sum() for zone in results.zones.geometry]
    assert list(results.exposure["residents"]) == pytest.approx(expected, rel=1e-4, abs=1e-3)
    around = results.assessment.surroundings
    assert around.buildings["dwellings"].sum() == 1429
    assert around.places["kind"].value_counts()[["school", "hospital"]].tolist() == [3, 3]
    assert any("École" in name or "é" in name for name in around.places["name"])
    assert results.tables["people"]["in_public_buildings"][0] >= 3 * 200 + 500
    assert any("past the edge" in warning for warning in results.warnings)


def test_a_raster_in_degrees_keeps_all_its_people(tmp_path, geodata):
    import rasterio

    path = geodata / "misc" / "ppp_2020_1km_Aggregated.tif"
    with rasterio.open(path) as raster:
        west, south, east, north = raster.bounds
    site = InventedSite(tmp_path, (west + east) / 2, (south + north) / 2).source()
    site.layers["population"] = str(path)
    results = site.run(rings("a", "S", 50, 100, 60_000, "thermal"))
    assert results.exposure["residents"][2] == pytest.approx(26_257, abs=1)


def test_what_no_layer_tells_is_empty(site):
    exposure = site.source().run(rings("a", "S", 10, 20, 30)).exposure
    assert exposure[["buildings", "road_m", "residents", "people"]].isna().all(axis=None)


def test_people_spread_onto_buildings_follow_dwellings(site):
    site.source().layer("population", [shapely.box(-200, -200, 200, 200)], ind=[40.0])
    site.layer("buildings", [shapely.box(20, 0, 30, 10), shapely.box(150, 0, 160, 10)], dwellings=[1, 3])
    site.layers["population"] = {"path": "population.gpkg", "spread": "buildings"}
    assert list(site.run(rings("a", "S", 10, 21, 151, "thermal")).exposure["residents"]) == pytest.approx([0, 10, 40])


def test_check_reads_la_pallice(geodata):
    assert len(hazmap.check(geodata / "la_pallice").jobs) == 105


@pytest.mark.parametrize("whole", [False, True])
def test_thousands_of_features_in_a_ring_equal_a_plain_overlay(whole):
    x, y = np.random.default_rng(1).uniform(-600, 600, (2, 5000))
    shapes = shapely.union(shapely.box(x, y, x + 9, y + 9), shapely.box(x + 30, y, x + 35, y + 5))
    shapes[0] = shapely.box(-2000, -2000, 2000, 2000)
    ring = tank(0, 0, 500).difference(tank(50, 0, 200))
    shares = shapely.area(shapely.intersection(shapes, ring)) / shapely.area(shapes)
    total = Receptors(shapes, np.arange(1, 5001), whole=whole).totals([Region(ring)])[0]
    assert total == pytest.approx(np.arange(1, 5001) @ (shares > 0 if whole else shares), rel=1e-12)
