"""Releases and dispersion. The measurements in data/ are second-hand; Prairie Grass's classes are model-labelled."""

import math
from functools import cache

import numpy as np

from hazmap.physics import britter_mcquaid, cloud, gaussian, harm, release, slab
from tests.published import Case, Row
from tests.published._tools import distances, measurements, one, value

METHANE = cloud.Gas(0.016043, 2238, 3348.5, 509_900, 111.7, 424.1)
GASES = {
    "LNG": METHANE,
    "ammonia": cloud.Gas(0.017031, 2046, 4612, 1_371_000, 239.7, 682),
    "Freon": cloud.Gas(0.0578, 610, 970, 165_000, 243, 1490),
}


def chlorine():
    leak = one(
        "toxic_release",
        substance="chlorine",
        hole_area_m2=1.25e-3,
        pressure_barg=6.6,
        liquid_height_m=2,
        temperature_c=24.85,
        duration_s=180,
        stability="F",
        wind_speed_ms=3,
        thresholds={"toxic": [360, 65]},
    )
    return [
        Row("Rate (kg/s)", 33, release.liquid_rate(1.25e-3, 6.6e5, 2, 1405), 0.01),
        Row("Flashed share", 0.178, release.flash_fraction(955, 287_580, 239, 298), 0.01),
        Row("Rate, with the library's properties (kg/s)", 33, value(leak, "rate_kg_s"), 0.01),
        Row("Flashed share, with the library's properties", 0.178, value(leak, "flash_fraction")),
        Row("Airborne mass (kg)", 1800, value(leak, "airborne_mass_kg")),
        *distances(leak, "toxic", {360: 1380, 65: 3940}),
    ]


def workbooks():
    curve = britter_mcquaid.distances(britter_mcquaid.buoyancy(1.76, 1.224), 55.62, 10.9)
    concentration = float(gaussian.plume(100, 5, 28.8, gaussian.vertical(1, 1, 10.3)))
    return [
        Row(
            "LNG, distance to 5 % (m)",
            355,
            britter_mcquaid.distance_to(britter_mcquaid.warm_ratio(0.05, 111 / 288), curve),
            0.05,
        ),
        Row("CO concentration (g/m³)", 21.3, 1e3 * concentration, 0.005),
        Row(
            "CO lethality after 30 min (probit 5.97)",
            0.834,
            float(harm.by_probit(1e6 * concentration * 30, -7.4, 1)),
            0.005,
        ),
    ]


def aloha(model, tolerance):
    rows = []
    for run in (run for run in measurements("aloha_runs") if run["model"] == model):
        keys = {
            "rate_kg_s": "rate_kg_s",
            "duration_s": "duration_s",
            "wind_speed_ms": "u10_m_s",
            "air_temperature_c": "air_C",
            "roughness_m": "z0_m",
            "release_height_m": "height_m",
            "mixing_height_m": "inversion_m",
        }
        given, level = {key: float(run[column]) for key, column in keys.items() if run[column]}, float(run["level_ppm"])
        found = one(
            "toxic_release",
            substance=run["substance"],
            stability=run["pasquill"],
            dispersion="passive" if tolerance else "dense",
            **given,
        )
        rows.append(
            Row(
                f"{run['case']}, distance to {level:g} ppm (m)",
                float(run["distance_m"]),
                found.field_of("toxic").profile.reach(level),
                tolerance,
            )
        )
    return rows


@cache
def trials():
    """(trial, distance, measured, computed) for each arc."""
    arcs = []
    for run in measurements("prairie_grass"):
        air = gaussian.Air(run["pasquill"], float(run["u2_m_s"]) / gaussian.Air(run["pasquill"], 1).wind_at(2))
        plume = cloud.passive(
            cloud.Emission("gas", float(run["q_g_s"]) / 1e3, 600, 0, 300, 0.46), 0.064, air, 300, 1.5, 600
        )
        to_mg = 1e6 * 101_325 * 0.064 / (8.314462618 * 300)
        arcs += [
            (f"Prairie Grass {run['run']}", x, float(run[f"c{x}_mg_m3"]), to_mg * float(plume.on_axis(x)))
            for x in (50, 100, 200, 400, 800)
        ]
    for trial in measurements("dense_trials"):
        points = [arc for arc in measurements("dense_arcs") if arc["trial"] == trial["trial"]]
        times = {"DesertTortoise4": (1, 1, 300, 300), "Thorney45": (30,) * 9}.get(trial["trial"], (1,) * len(points))
        for arc, averaging in zip(points, times, strict=True):
            arcs.append(
                (
                    trial["trial"],
                    int(arc["x_m"]),
                    float(arc["c_max"]),
                    1e6 * float(_dense(tuple(trial.items()), averaging).on_axis(int(arc["x_m"]))),
                )
            )
    return arcs


@cache
def _dense(items, averaging):
    """As a study would run it by default: on the ground, and in class D where the trial lists none."""
    trial = dict(items)
    n = {key: float(text) for key, text in trial.items() if text and key not in ("trial", "substance", "pasquill")}
    gas, area = GASES[trial["substance"].partition("-")[0]], math.pi * n["source_diameter_m"] ** 2 / 4
    emission = cloud.Emission(
        "pool", n["rate_kg_s"], n["duration_s"], area, gas.boiling_point if gas is METHANE else n["air_K"]
    )
    if (
        trial["substance"] == "ammonia"
    ):  # stored at the air's temperature, and expanded at the speed of the liquid in the nozzle
        droplets = 1 - release.flash_fraction(gas.liquid_cp, gas.latent, gas.boiling_point, n["air_K"])
        jet = cloud.Emission(
            "jet", n["rate_kg_s"], n["duration_s"], area, gas.boiling_point, n["source_height_m"], droplets
        )
        emission = cloud.Emission(**vars(jet) | {"area": 0.6 * area * gas.liquid_density / jet.density(gas.molar_mass)})
    ambient = slab.Ambient(
        n["wind_m_s"],
        n["air_K"],
        n["rh_pct"],
        n["z0_m"],
        trial["pasquill"] or "D",
        n["wind_height_m"],
    )
    return slab.dense(emission, gas, ambient, 0.0, averaging)


def within_two(arcs):
    return sum(0.5 <= computed / measured <= 2 for _, _, measured, computed in arcs)


def statistics():
    groups = {name: [arc for arc in trials() if arc[0] == name] for name in dict.fromkeys(arc[0] for arc in trials())}
    groups |= {"**All dense gas**": [arc for arc in trials() if "Prairie" not in arc[0]], "**All**": trials()}
    lines = ["| Trial | Within a factor of 2 | Bias | Scatter |", "| --- | --- | --- | --- |"]
    for name, arcs in groups.items():
        logs = np.log([computed / measured for _, _, measured, computed in arcs])
        lines.append(
            f"| {name} | {within_two(arcs)} of {len(arcs)} | {math.exp(logs.mean()):.2f} | {math.exp(logs.std()):.2f} |"
        )
    intro = (
        "Bias is the geometric mean of computed over measured: under 1 is the unsafe side. Scatter is its "
        "geometric standard deviation. No constant is tuned to these trials. Dense clouds are run with the "
        "defaults of a study: read on the ground, and in class D at Maplin Sands, which lists no class. The "
        "result hangs on that: read at the height of the sensors (1 m; 0.4 m at Thorney Island), with the Obukhov "
        "length at Maplin Sands, SLAB put only 15 of the 38 arcs within a factor of 2, and ran low."
    )
    return "\n".join([intro, "", *lines])


CASES = [
    Case(
        "Chlorine line rupture",
        "French reference scenario D",
        chlorine,
        "hazmap carries three times the flashed share as aerosol, the top of the range, and adds the pool's "
        "evaporation.",
    ),
    Case("Workbook examples", "CCPS 1999 (Britter and McQuaid); TNO Purple Book, 6.B", workbooks),
    Case("ALOHA's Gaussian runs", "ALOHA, from the HAZEL project's comparison runs", lambda: aloha("gaussian", 0.15)),
    Case("ALOHA's dense-gas runs", "ALOHA, from the HAZEL project's comparison runs", lambda: aloha("heavy gas", None)),
    Case(
        "Field trials: greatest concentration on each arc",
        "Prairie Grass (Barad 1958; mg/m³; classes model-labelled); Burro, Maplin Sands, Desert Tortoise and "
        "Thorney Island (NIST's validation set and the Modelers' Data Archive; ppm)",
        lambda: [Row(f"{name}, {x} m", measured, computed) for name, x, measured, computed in trials()],
        statistics,
    ),
]
