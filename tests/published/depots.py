"""Tanks, bunds and their frequencies."""

import math

import numpy as np
import shapely

import hazmap
from hazmap.physics import foam, view_factor
from hazmap.study.examples import FOLDER
from tests.published import Case, Row
from tests.published._tools import distances, one, value

TANK_813 = {"diameter_m": 60.9, "height_m": 18.2}
CRUDE = TANK_813 | {"substance": "light_crude", "storage_temperature_c": 18.85, "air_temperature_c": 19.85}


def arzew():
    rows = distances(
        one("tank_explosion", **TANK_813, thresholds={"overpressure": 170}),
        "overpressure",
        {50: 196.5, 140: 90.7, 170: 79.4, 200: 68.0},
        0.015,
        "Explosion, ",
    )
    ball = one("boilover", **CRUDE, method="fireball", mass_kg=3.86e7, liquid_height_m=16.504, emissive_power_kw_m2=123)
    published = {
        "propensity": (1.191, 0.005),
        "regression_speed_ms": (6.845e-5, 0.005),
        "fraction_burnt_pct": (27.6, 0.025),
        "time_to_boilover_s": (8.44 * 3600, 0.025),
        "heat_wave_speed_ms": (5.43e-4, 0.025),
        "time_by_energy_s": (21.6 * 3600, None),
        "flame_temperature_k": (1379, 0.01),
        "fireball_mass_kg": (2.795e7, 0.01),
        "fireball_radius_m": (333.5, 0.01),
        "fireball_duration_s": (71.2, 0.01),
        "fireball_height_m": (379.9, 0.01),
    }
    rows += [Row(f"`{key}`", figure, value(ball, key), tolerance) for key, (figure, tolerance) in published.items()]
    flux = ball.field_of("thermal").intensity
    rows.append(Row("Flux 150 m from the shell (kW/m²)", 53.6, float(flux(150 + 60.9 / 2, 0)), 0.015))
    rows += [
        Row(f"Flux at {zone.level} (kW/m²)", figure, float(flux(zone.distance_m, 0)), 0.015)
        for zone, figure in zip(ball.zones, (11.27, 7.25, 4.94), strict=True)
    ]
    rings = {
        38_600_000: (583.2, 742.7, 909.3),
        32_689_360: (539.7, 688.7, 844.0),
        28_019_554: (502.3, 642.2, 787.7),
        23_349_588: (461.4, 591.0, 725.9),
    }
    for mass, metres in rings.items():
        rows += distances(
            one("boilover", **CRUDE, mass_kg=mass),
            "thermal_dose",
            dict(zip((1800, 1000, 600), metres, strict=True)),
            0.002,
            f"Correlation, {mass / 1e3:,.0f} t, ",
        )
    return rows


def tin_fouye():
    bund = {"substance": "crude", "length_m": 20, "width_m": 20, "air_density_kg_m3": 1.161, "mass_kg": 26.9 * 840}
    still, windy = one("pool_fire", **bund, wind_speed_ms=0), one("pool_fire", **bund, wind_speed_ms=10)
    needs, lopa = foam.by_depth(400, 0.2, 6, 0.03), hazmap.load(FOLDER / "tin_fouye").frequencies.values
    figures = {
        "Equivalent diameter (m)": (20, value(still, "equivalent_diameter_m")),
        "Flame in still air (m)": (19.3, value(still, "flame_length_m")),
        "Scaled wind at 10 m/s": (5.61, value(windy, "scaled_wind")),
        "Tilt (°)": (65.1, value(windy, "flame_tilt_deg")),
        "Duration (s)": (1686, value(still, "fire_duration_s")),
        "Foam (m³)": (80, needs.foam),
        "Solution (m³)": (13.33, needs.solution),
        "Concentrate (m³)": (0.40, needs.concentrate),
        "Water (m³)": (12.93, needs.water),
    }
    frequencies = {"inlet-valve": 4.38e-10, "oil-outlet": 4.38e-7, "water-outlet": 4.38e-7, "gas-outlet": 1.13e-8}
    figures |= {f"LOPA, {name} (per year)": (figure, lopa[name]) for name, figure in frequencies.items()}
    return [Row(name, *pair, 0.005) for name, pair in figures.items()]


def cylinder_view(length, distance, tilt=0.0):
    """Vertical and horizontal view factors of a cylinder of radius 1 that leans toward the target."""
    outline = shapely.get_coordinates(shapely.orient_polygons(shapely.Point(0, 0).buffer(1, quad_segs=64)))
    axis = (np.array([length * math.sin(tilt)]), np.zeros(1), length * math.cos(tilt))
    vector, _ = view_factor.prism(outline, np.array([distance]), np.zeros(1), np.zeros(1), axis)
    return abs(vector[0, 0]), abs(vector[2, 0])


def yellow_book():
    fire = one(
        "pool_fire",
        substance="benzene",
        diameter_m=42.445,
        wind_speed_ms=5,
        wind_from_deg=270,
        air_density_kg_m3=1.2243,
        air_viscosity_m2_s=7.5133e-6,
        radiative_fraction=0.4,
        smoke_fraction=0.8,
        transmissivity=0.71474,
        tilt="yellow_book",
    )
    length, tilt = value(fire, "flame_length_m"), value(fire, "flame_tilt_deg")
    vertical, horizontal = cylinder_view(length / 21.2225, 100 / 21.2225, math.radians(tilt))
    return [
        Row("Flame (m)", 46.77, length, 0.01),
        Row("Tilt (°)", 50.83, tilt, 0.01),
        Row("Emissive power (kW/m²)", 66, value(fire, "emissive_power_kw_m2"), 0.01),
        Row("Vertical view factor", 0.0919, vertical, 0.01),
        Row("Horizontal view factor", 0.0291, horizontal, 0.01),
        Row("Flux 100 m downwind (kW/m²)", 4.581, float(fire.field_of("thermal").intensity(100, 0)), 0.01),
    ]


def upright():
    table = {(2, 2): (0.236, 0.126), (5, 3): (0.161, 0.091), (10, 10): (0.042, 0.017)}
    return [
        Row(f"{name}, L/R {a}, X/R {b}", figure, computed, max(0.01, 0.0005 / figure))
        for (a, b), figures in table.items()
        for name, figure, computed in zip(("Fv", "Fh"), figures, cylinder_view(a, b), strict=True)
    ]


def other_pools():
    toluene = one(
        "pool_fire",
        substance="benzene",
        diameter_m=15.96,
        air_temperature_c=15,
        relative_humidity_pct=60,
        thresholds={"thermal": [10, 2]},
    )
    return distances(toluene, "thermal", {10: 44, 5: 57, 2: 82}, label="ALOHA, toluene, ")


def buncefield():
    (found, *_) = hazmap.load(FOLDER / "buncefield").run().phenomena
    published = {"cloud_flow_m3_s": 199, "escape_range_m": 210, "ignition_range_m": 297}
    return [Row(key, figure, found.numbers(key)[0], 0.015) for key, figure in published.items()]


CASES = [
    Case(
        "Buncefield overfill",
        "Atkinson and Coldrick, HSE RR908, 2012",
        buncefield,
        "The flow is 1.1 % over the published one, which would take air of 1.307 kg/m³; at 0 °C it has 1.292. The real "
        "cloud reached about 200 m.",
    ),
    Case("Arzew crude terminal, tank 813", "Derki 2016, University of Boumerdès", arzew),
    Case("Tin Fouye separator", "Messadh 2016, ENP Algiers", tin_fouye),
    Case("Benzene pool fire", "TNO Yellow Book, §6.6.3", yellow_book),
    Case(
        "View factors of an upright cylinder",
        "Mudan and Croce",
        upright,
        "The tolerance is 1 %, or the rounding of the published figure. The closed form itself gives 0.162 for "
        "the published 0.161.",
    ),
    Case(
        "A pool fire by ALOHA",
        "ALOHA 5.4.7",
        other_pools,
        "Toluene is computed with benzene's burning rate. hazmap's sooty flame is dimmer than ALOHA's.",
    ),
]
