import math

import numpy as np
import pytest
import shapely
from scipy.integrate import quad

import hazmap
from hazmap.physics import cloud, gaussian, ground_cloud
from hazmap.physics.mixture import Mixture
from hazmap.physics.surface_layer import PowerLaw
from hazmap.zones.plume import Plume

PROPANE = Mixture(0.0441, 1600, 288, 288, 0)


def reach(**keys):
    return hazmap.calc("flash_fire", substance="propane", **keys)[0].zones[0].distance_m


@pytest.mark.parametrize("area", [1, 20_000], ids=["blanket", "swept by the wind"])
@pytest.mark.parametrize("x", [300.0, 3000.0])
def test_all_that_is_released_crosses_a_section(area, x):
    emission, air = cloud.Emission("pool", 10, 1e7, area, 288), gaussian.Air("D", 4)
    wind = PowerLaw.fitted(4, "D", air.roughness)
    y, heights = np.linspace(0, 2000, 8001), np.geomspace(1e-3, 500, 28)
    plumes = [ground_cloud.dense(emission, PROPANE, air, z, 600) for z in heights]
    across = [2 * np.trapezoid(plume.concentration(np.full(len(y), x), y), y) for plume in plumes]
    volume = np.trapezoid(np.array(across) * [wind.at(z) * z for z in heights], np.log(heights))
    assert volume * 101_325 * 0.0441 / (8.314462618 * 288) == pytest.approx(10, rel=0.01)


def test_the_equivalent_depth_holds_as_much_as_the_profile():
    wind = PowerLaw.fitted(3, "F", 0.03)
    profile = quad(lambda z: math.exp(-((z / wind.scale(5)) ** (1 + wind.alpha))), 0, np.inf)[0]
    assert wind.depth(5) == pytest.approx(profile)


def test_mixing_is_a_heat_balance_and_fog_warms_it():
    dry, humid = (Mixture(0.016, 2200, 112, 300, humidity).state(0.1) for humidity in (0, 0.9))
    assert dry.temperature == pytest.approx((0.1 * 2200 * 112 + 0.9 * 1006.3 * 300) / (0.1 * 2200 + 0.9 * 1006.3))
    assert dry.temperature + 10 < humid.temperature < 300


def test_a_brief_release_keeps_the_cloud_that_it_makes_while_it_slumps():
    """Two tonnes at the lower limit, 2.1 %, fill 51,000 m³: a layer 10 m deep would still be 40 m in radius."""
    assert 40 < reach(rate_kg_s=840, duration_s=2.4, stability="F", wind_speed_ms=1.2) < 600


def test_a_blanket_reaches_upwind_in_light_air():
    emission = cloud.Emission("pool", 50, 3600, 300, 288)
    plume = Plume(ground_cloud.dense(emission, PROPANE, gaussian.Air("F", 1.5), 0, 20))
    assert plume.outline(21_000).covers(shapely.Point(-100, 0))


def test_an_inversion_holds_the_cloud_down():
    emission = cloud.Emission("pool", 10, 3600, 100, 288)
    free, held = (ground_cloud.dense(emission, PROPANE, gaussian.Air("D", 5, 0.03, lid), 0, 600) for lid in (None, 30))
    assert (held.peak >= free.peak).all()
    assert held.on_axis(10_000) > 2 * free.on_axis(10_000)


@pytest.mark.parametrize("lid", [{}, {"mixing_height_m": 30}])
def test_an_inversion_brings_a_warning(lid):
    leak = hazmap.calc("toxic_release", substance="chlorine", rate_kg_s=10, duration_s=600, wind_speed_ms=5, **lid)[0]
    assert ("inversion-not-reflected" in {notice.code for notice in leak.journal.notices}) == bool(lid)


@pytest.mark.parametrize("seed", range(12))
def test_more_vapour_goes_farther(seed):
    random = np.random.default_rng(seed)
    keys = {"stability": "ABCDEF"[seed % 6], "wind_speed_ms": random.uniform(1, 12), "dispersion": "dense"}
    rate, duration = 10 ** random.uniform(-1, 2.5), 10 ** random.uniform(0.5, 3)
    base = reach(rate_kg_s=rate, duration_s=duration, **keys)
    assert 0 < base < reach(rate_kg_s=3 * rate, duration_s=duration, **keys) < 20_000
    assert reach(rate_kg_s=rate, duration_s=3 * duration, **keys) >= 0.999 * base


@pytest.mark.parametrize("z", [0, 1.5])
@pytest.mark.parametrize("ppm", [21_000, 8000, 500])
@pytest.mark.parametrize(("stability", "wind", "duration"), [("F", 2, 600), ("D", 3, 600), ("F", 1.5, 15)])
def test_outline_and_reach_hold_the_corners_of_a_flat_front(stability, wind, duration, ppm, z):
    emission = cloud.Emission("pool", 40, duration, 500, 288)
    plume = Plume(ground_cloud.dense(emission, PROPANE, gaussian.Air(stability, wind), z, 20))
    far = plume.profile.reach(ppm)
    x, y = np.random.default_rng(0).uniform(-1.3, 1.3, (2, 300_000)) * (far or 300)
    wet = plume.intensity(x, y, x) >= ppm
    assert np.hypot(x, y)[wet].max(initial=0) <= far <= 1.05 * np.hypot(x, y)[wet].max(initial=0)
    assert shapely.intersects_xy(plume.outline(ppm), x[wet], y[wet]).all()


def test_a_cloud_too_lean_to_burn_says_so():
    keys = {"substance": "butane", "source": "pool", "rate_kg_s": 0.05, "duration_s": 600, "diameter_m": 60}
    fire = hazmap.calc("flash_fire", **keys)[0]
    assert [zone.distance_m for zone in fire.zones] == [0, 0, 0]
    assert "cloud-too-lean" in {notice.code for notice in fire.journal.notices}


def test_the_levels_of_a_flash_fire_keep_their_ratio_exactly():
    sels, sel, sei = hazmap.calc("flash_fire", substance="lng", rate_kg_s=10, duration_s=130)[0].zones
    assert sels.distance_m == sel.distance_m == pytest.approx(sei.distance_m / 1.1, rel=1e-12)
