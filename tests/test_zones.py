import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

import hazmap
from hazmap.zones.contour import outline
from hazmap.zones.radial import Profile
from tests.published.depots import cylinder_view
from tests.sites import InventedSite, rings

GEOD = Geod(ellps="WGS84")
PLACES = [(4326, 5.4, 43.3), (2154, 9.4, 42.7), (27572, -4.5, 48.4), (30730, -0.31, 35.83), (3857, 5.4, 43.3)]


@pytest.mark.parametrize(("crs", "lon", "lat"), PLACES)
def test_edges_are_at_the_distance_and_never_inside_it(tmp_path, crs, lon, lat):
    site = InventedSite(tmp_path, lon, lat).layer("equipment", [shapely.Point(0, 0)], crs, id=["S"])
    zones = site.run(rings("a", "S", 12, 300, 4000)).zones
    assert list(zones["distance_m"]) == [12, 300, 4000, 8000]
    for distance, shape in zip(zones["distance_m"], zones.segmentize(1.0).to_crs(4326), strict=True):
        x, y = shapely.get_coordinates(shape).T
        measured = GEOD.inv(np.full(len(x), lon), np.full(len(x), lat), x, y)[2]
        assert (
            distance - 0.002 * (distance < 100) <= measured.min() <= measured.max() <= 1.002 * distance
        )  # 2 mm: datum round trip


@pytest.mark.parametrize(("crs", "lon", "lat"), PLACES)
def test_a_west_wind_sends_the_cloud_due_east(tmp_path, crs, lon, lat):
    site = InventedSite(tmp_path, lon, lat).layer("equipment", [shapely.Point(0, 0)], crs, id=["S"])
    leak = {
        "id": "a",
        "model": "toxic_release",
        "equipment": "S",
        "substance": "ammonia",
        "rate_kg_s": 20,
        "duration_s": 1800,
    }
    middle = (
        site.run(leak, weather=[{"id": "W", "wind_speed_ms": 5, "wind_from_deg": 270}])
        .zones.centroid.to_crs(4326)
        .iloc[-1]
    )
    assert GEOD.inv(lon, lat, middle.x, middle.y)[0] == pytest.approx(90, abs=0.02)


def test_the_outermost_root_is_taken():
    assert Profile(lambda r, z: 10 - abs(r - 50) / 2, falls_from=80).reach(9.9) == pytest.approx(50.2)


def test_a_contour_outgrows_its_first_grid_and_encloses_the_truth():
    shape = outline(lambda x, y: 1 / (1e-9 + np.hypot(x / 300, y / 100)), 1.0, (-5, -5, 5, 5))
    ellipse = shapely.affinity.scale(shapely.Point(0, 0).buffer(1, quad_segs=64), 300, 100)
    assert shape.covers(ellipse)
    assert shape.area < 1.01 * ellipse.area


@pytest.mark.parametrize(("a", "b", "tilt"), [(2, 2, 0), (5, 3, 0), (2.2, 4.7, 0.9), (4, 6, 0.5)])
def test_view_factors_equal_mudans_closed_form(a, b, tilt):
    sin, cos, atan = math.sin(tilt), math.cos(tilt), math.atan
    far, near = (math.sqrt(a * a + side**2 - 2 * a * side * sin) for side in (b + 1, b - 1))
    c, d, e, f = (
        math.sqrt(1 + (b * b - 1) * cos**2),
        math.sqrt((b - 1) / (b + 1)),
        a * cos / (b - a * sin),
        math.sqrt(b * b - 1),
    )
    g, s = atan(far * d / near) / (far * near), atan((a * b - f * f * sin) / (f * c)) + atan(f * sin / c)
    vertical = -e * atan(d) + e * (a * a + (b + 1) ** 2 - 2 * b * (1 + a * sin)) * g + s * cos / c
    horizontal = atan(1 / d) + s * sin / c - (a * a + (b + 1) ** 2 - 2 * (b + 1 + a * b * sin)) * g
    assert cylinder_view(a, b, tilt) == pytest.approx((vertical / math.pi, horizontal / math.pi), rel=1e-3)


def test_an_l_shaped_bund_has_its_own_zone_and_the_envelope_holds_every_wind(site):
    bund = shapely.box(0, 0, 200, 20).union(shapely.box(0, 0, 20, 200))
    site.layer("equipment", [bund], id=["B"], kind=["bund"], substance=["essence"])
    results = site.run({"id": "a", "model": "pool_fire", "equipment": "B"}, weather=[{"id": "D", "wind_speed_ms": 5}])
    zone, field = results.zones.to_crs(site.metres).geometry[1], results.phenomena[0].field_of("thermal")
    assert zone.covers(bund.buffer(10))
    assert not zone.intersects(shapely.Point(130, 130))
    envelope = field.region(5).geometry
    assert field.intensity(*shapely.get_coordinates(envelope).T) == pytest.approx(5, rel=0.05)
    assert all(
        field.facing(wind).intensity(*shapely.get_coordinates(envelope).T).max() < 5 for wind in range(0, 360, 7)
    )


def test_distances_run_along_a_line(site):
    site.layer("equipment", [shapely.LineString([(-500, 0), (500, 0)])], id=["P"], kind=["pipe"])
    jet = {
        "id": "j",
        "model": "jet_fire",
        "equipment": "P",
        "substance": "methane",
        "rate_kg_s": 20,
        "direction_deg": 0,
    }
    zones = site.run(rings("a", "P", 10, 20, 30, "thermal"), jet).zones.to_crs(site.metres)
    assert zones.area[2] == pytest.approx(1000 * 60 + math.pi * 900, rel=0.002)
    west, south, east, north = zones.geometry[3].bounds
    assert west < -500 < 500 < east and north > 3 * abs(south)


SIZED = {
    "tank_explosion": ("diameter_m", 2, 140, {"height_m": 1.9}),
    "pool_fire": ("diameter_m", 25, 300, {"substance": "gasoline", "wind_speed_ms": 5}),
    "boilover": ("mass_kg", 1e4, 2e8, {"substance": "light_crude", "method": "all"}),
    "vce": ("mass_kg", 1, 1e6, {"substance": "propane", "method": "all", "strength": 7, "wind_speed_ms": 5}),
    "fireball": ("mass_kg", 10, 2e6, {"substance": "butane", "method": "all"}),
    "bleve": ("mass_kg", 10, 2e6, {"substance": "propane"}),
    "vessel_burst": ("volume_m3", 0.01, 1e5, {"burst_pressure_barg": 20}),
    "jet_fire": ("rate_kg_s", 0.1, 500, {"substance": "methane", "wind_speed_ms": 5}),
}


@pytest.mark.parametrize("model", SIZED)
@settings(max_examples=12)
@given(share=st.floats(0, 1))
def test_distances_are_ordered_grow_with_size_and_end_at_their_threshold(model, share):
    key, least, most, keys = SIZED[model]
    if model == "boilover":
        keys = keys | {"method": ["correlation", "fireball"]}
    size = least * (most / least) ** share
    for small, large in zip(*(hazmap.calc(model, **keys, **{key: size * k}) for k in (1, 2)), strict=True):
        for effect in small.effects:
            reaches = [zone.distance_m for zone in small.zones if zone.effect == effect]
            assert np.isfinite(reaches).all() and reaches == sorted(reaches)
        for zone, larger in zip(small.zones, large.zones, strict=True):
            assert larger.distance_m >= zone.distance_m
            if zone.region and small.measures(zone.effect):
                inside, outside = small.field_of(zone.effect).intensity(zone.distance_m * np.array([0.9999, 1.0001]), 0)
                assert inside >= 0.999 * zone.threshold and outside <= 1.001 * zone.threshold


def test_a_weak_blast_is_not_reached_rather_than_a_ring():
    zones = hazmap.calc("vce", substance="propane", mass_kg=5000, strength=3)[0].zones
    assert [(zone.region is None, zone.distance_m == 0) for zone in zones] == [(True, True)] * 2 + [(False, False)] * 2


@pytest.mark.parametrize(
    ("model", "keys", "code"),
    [
        ("boilover", {"substance": "essence", "mass_kg": 1e6}, "no-boilover"),
        ("vce", {"energy_mj": 1e5, "method": "tnt"}, "outside-validity"),
        ("fireball", {"substance": "propane", "mass_kg": 1}, "outside-validity"),
        ("jet_fire", {"substance": "methane", "rate_kg_s": 5000}, "outside-validity"),
        ("tank_explosion", {"diameter_m": 20, "height_m": 10, "method": "it89"}, "level-undefined"),
    ],
)
def test_a_model_says_where_it_does_not_hold(model, keys, code):
    assert code in [notice.code for notice in hazmap.calc(model, **keys)[0].journal.notices]


def test_the_1989_fire_formulas():
    zones = hazmap.calc("pool_fire", method="it89", substance="diesel", length_m=100, width_m=40)[0].zones
    assert [zone.edge_distance_m for zone in zones] == pytest.approx([124.15, 157.56], abs=0.02)  # L^0.85 = 50.119
    with pytest.raises(hazmap.InputError, match="410"):
        hazmap.calc("pool_fire", method="it89", substance="diesel", length_m=500, width_m=40)


def test_each_congested_area_under_the_cloud_is_its_own_blast(site):
    shapes = [shapely.Point(0, 0), shapely.box(10, -5, 20, 5), shapely.box(900, 0, 950, 50)]
    site.layer(
        "equipment",
        shapes,
        id=["S", "near", "far"],
        kind=["other", "congested_area", "congested_area"],
        height_m=[None, 10, 10],
    )
    cloud = {"id": "a", "model": "vce", "equipment": "S", "energy_mj": 2e5, "strength": 7, "compare": "tnt"}
    results = site.run(cloud)
    radius = (1000 * 3.5e6 / 101_325) ** (1 / 3) * (0.47 * 1013.25 / 200) ** (1 / 1.46)
    assert results.zones["distance_m"][0] == pytest.approx(15 + radius, rel=1e-3)
    assert set(results.tables["methods"]["method"]) == {"multi_energy", "tnt"}
    assert set(results.zones["method"]) == {"multi_energy"}


def test_a_passive_plume_carries_all_its_mass():
    from hazmap.physics import cloud, gaussian

    air, heights, across = gaussian.Air("D", 5), np.linspace(0, 200, 201), np.linspace(-400, 400, 401)
    emission, x = cloud.Emission("gas", 2.0, 1e6, 0, 293.15, 10), np.full(len(across), 500.0)
    slices = [
        np.trapezoid(cloud.passive(emission, 0.017, air, 293.15, z, 600).concentration(x, across), across)
        for z in heights
    ]
    assert np.trapezoid(slices, heights) * 101_325 * 0.017 / (8.31446 * 293.15) * 5 == pytest.approx(2.0, rel=0.005)


@pytest.mark.parametrize("model", ["dense", "slab"])
def test_vapour_that_rises_fast_from_a_small_pool_still_makes_a_cloud(model):
    fire = hazmap.calc(
        "flash_fire",
        substance="propane",
        source="pool",
        rate_kg_s=300,
        duration_s=600,
        diameter_m=6,
        wind_speed_ms=5,
        dispersion=model,
    )
    assert fire[0].zones[0].distance_m > 200


def test_a_flux_that_serves_domino_effects_alone_is_no_unknown_level():
    assert not hazmap.calc("tank_pressurisation", substance="gasoline", diameter_m=20, height_m=12)[0].unknown_levels
    assert hazmap.calc("distances", effect="toxic", sel_m=20, sei_m=50)[0].unknown_levels == {("toxic", "SELS")}
