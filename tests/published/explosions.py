"""Blasts, fireballs and jets."""

import math

from hazmap.physics import jet_fire, tnt
from tests.published import Case, Row
from tests.published._tools import distances, one

ALOHA_AIR = {"air_temperature_c": 15, "relative_humidity_pct": 60, "thresholds": {"thermal": [10, 5, 2]}}


def hadjret():
    cloud = {"substance": "methane", "mass_kg": 2748, "structural": True}
    blast = one("vce", **cloud, strength=6)
    mbar = zip(range(100, 1001, 100), (359, 167, 102, 74, 57, 46, 39, 34, 30, 26), strict=True)
    rows = [
        Row(f"Multi-energy at {x} m (mbar)", p, float(blast.field_of("overpressure").intensity(x, 0)), 0.12)
        for x, p in mbar
    ]
    rows += distances(blast, "overpressure", {300: 120, 200: 170, 140: 230, 50: 560}, 0.12, "Multi-energy, ")
    free, by_tnt = one("vce", **cloud, method="tnt", curve="kinney_graham"), {300: 65, 200: 95, 140: 120, 50: 240}
    rows += distances(free, "overpressure", by_tnt, 0.10, "TNT in free air, ") + distances(
        free, "overpressure", {20: 480}, label="TNT in free air, "
    )
    return rows + distances(one("vce", **cloud, method="tnt"), "overpressure", by_tnt, label="TNT on the ground, ")


def hassi_rmel():
    published = {
        "Drum, rupture": ((205, 257, 528, 1067), (145, 237, 800, 1670), (186, 265, 650, 1400)),
        "Drum, hole": ((162, 236, 310, 850), (117, 168, 286, 1450), (137, 209, 650, 1270)),
        "Sphere, rupture": ((860, 1250, 2420, 4800), (1250, 1600, 3700, 8500), (200, 270, 650, 1400)),
        "Sphere, hole": ((426, 578, 1140, 2150), (625, 790, 1350, 2500), (190, 225, 650, 1220)),
    }
    rows, cloud = [], {"substance": "lpg", "strength": 7, "curve": "kinney_graham", "thresholds": {"overpressure": 137}}
    for name, table in published.items():
        mass = 1000 * (table[0][0] / one("vce", **cloud, method="tnt", mass_kg=1000).zones[0].distance_m) ** 3
        for method, metres in zip(("tnt", "multi_energy", "bst"), table, strict=True):
            limits = (200, 140 if method == "tnt" and "Sphere" in name else 137, 50, 20)
            rows += distances(
                one("vce", **cloud, method=method, mass_kg=mass),
                "overpressure",
                dict(zip(limits, metres, strict=True)),
                label=f"{name}, {method}, ",
            )
    return rows


def ground_burst():
    scaled = 500 / math.cbrt(10_000)
    return [
        Row("Overpressure (kPa)", 5.055, float(tnt.kingery_bulmash(scaled)) / 1e3, 0.001),
        Row("Positive duration (ms)", 133.2, 1e3 * tnt.positive_duration(scaled, 10_000), 0.001),
        Row("Impulse (kPa·ms)", 295.9, tnt.impulse(scaled, 10_000), 0.001),
    ]


def fireballs():
    rows = distances(
        one("fireball", method="aloha", substance="propane", mass_kg=16_037, **ALOHA_AIR),
        "thermal",
        {10: 338, 5: 478, 2: 745},
        0.03,
        "ALOHA, propane, ",
    )
    rows += distances(
        one("fireball", method="fr1989", substance="propane", mass_kg=614_880),
        "thermal_dose",
        {1000: 900, 600: 1041},
        0.002,
        "1989 formulas, ",
    )
    shell = one("fireball", substance="lng", mass_kg=1250).field_of("thermal")
    return rows + [
        Row(f"Shell LNG test at {x} m (kW/m²)", flux, float(shell.intensity(x, 0)))
        for x, flux in ((70, 44.7), (100, 23.8))
    ]


def jets():
    jet = jet_fire.expanded(30, 10e6, 288, 0.0186, 1520 / (1520 - 8.314462618 / 0.0186), ambient=1e5)
    flame = jet_fire.frustum(jet, 5, 85, 1e5 * 0.0289644 / (8.314462618 * 288))
    figures = {
        "Jet speed (m/s)": (805.9, jet.speed),
        "Length in still air (m)": (59.76, flame.still_length),
        "Length (m)": (34.42, flame.length),
        "Tilt (°)": (10.63, flame.tilt),
        "Lift-off (m)": (6.2, flame.lift_off),
        "Base width (m)": (2.759, flame.base_width),
        "Tip width (m)": (10.04, flame.tip_width),
    }
    upright = one("jet_fire", substance="propane", rate_kg_s=30.5, orientation="vertical", **ALOHA_AIR)
    return [Row(name, *pair, 0.02) for name, pair in figures.items()] + distances(
        upright, "thermal", {10: 45, 5: 64, 2: 98}, label="ALOHA, vertical propane jet, "
    )


CASES = [
    Case("Hadjret Ennous boiler", "Djebbar 2018, ENP Algiers (Phast)", hadjret),
    Case(
        "Hassi R'Mel LPG",
        "Taiebi Ahmed 2015, ENP Algiers (Phast)",
        hassi_rmel,
        "The flammable masses were not published. Each is inferred from the TNT distance to 200 mbar, whose "
        "ratio is therefore 1 and "
        "proves nothing. hazmap puts the whole cloud at strength 7, or in high congestion; the study did so for "
        "three trains only.",
    ),
    Case("10 t of TNT at 500 m", "Swisdak 1994", ground_burst),
    Case(
        "Fireballs", "ALOHA 5.4.7; arrêté of 9 November 1989; Shell's test, from NIST's FDS validation set", fireballs
    ),
    Case("Jet flames", "Chamberlain 1987, as computed by another program; ALOHA 5.4.7", jets),
]
