"""A toxic cloud."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely

from hazmap.errors import InputError
from hazmap.models.engine.base import Context, Hazard, Model, given
from hazmap.models.parts.dispersion import METHODS, Dispersed, cross_check, disperse
from hazmap.models.parts.dose import Judged, Level, exposure, judge
from hazmap.models.parts.fluid import Fluid
from hazmap.models.parts.release import ReleaseInputs
from hazmap.physics import harm
from hazmap.physics.constants import ATMOSPHERE, GAS_CONSTANT, Array
from hazmap.physics.passage import Passage
from hazmap.rules.substances import Substance
from hazmap.schema import listed
from hazmap.text import Text
from hazmap.zones.plume import Plume, ToxicPlume
from hazmap.zones.wind import field_in_wind

_LONGEST_LETHAL_MIN = 30.0  # of exposure that counts in a probit (Purple Book; unconfirmed)


class Inputs(ReleaseInputs):
    substance: str = given("Substance")
    threshold_set: Literal["french", "aegl"] = given("Thresholds", default="french")
    exposure_time_s: float | None = given("Exposure time; default: the cloud's passage", default=None, gt=0, le=1e6)


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    fluid = Fluid(inputs.substance, context, real=True)
    levels = (_aegl if inputs.threshold_set == "aegl" else _french)(fluid.substance, context)
    for seconds in (60, 600, 3600):
        if (values := [level.at(seconds) for level in levels.values()]) != sorted(values, reverse=True):
            raise InputError(
                Text("the thresholds of {id} are out of order", id=fluid.substance.id),
                "Keep sels_ppm ≥ sel_ppm ≥ sei_ppm.",
            )

    @cache
    def judged(dispersed: Dispersed) -> dict[str, Judged]:
        found = judge(dispersed.passage, levels, inputs.exposure_time_s)
        for milder, worse in pairwise(list(found)[::-1]):  # each has its own time, yet the zones must nest
            found[worse] = max(found[worse], found[milder], key=lambda level: level.ppm)
        return found

    def merits(dispersed: Dispersed) -> list[float]:
        return [level.merit for level in judged(dispersed).values()]

    clouds = disperse(inputs, fluid, context, merits, "dose" if _timed(levels) else "peak")
    for name in levels:
        _show(
            name,
            max((judged(each)[name] for each in clouds), key=lambda level: level.merit),
            clouds[0],
            inputs,
            context,
        )
    if "SEL" in levels:
        cross_check(clouds[0], judged(clouds[0])["SEL"].ppm, "SEL", fluid, context)
    return [_hazard(each, levels, judged(each), inputs, fluid, context) for each in clouds]


def _timed(levels: dict[str, Level]) -> bool:
    return any(len(level.ppm) > 1 for level in levels.values())


def _show(name: str, level: Judged, dispersed: Dispersed, inputs: Inputs, context: Context) -> None:
    kind = dispersed.emission.kind
    context.record(f"{name.lower()}_{kind}_ppm", Text("{name} threshold", name=name), level.ppm, "ppm")
    context.record(f"exposure_{kind}_s", Text("{name} exposure time", name=name), level.seconds, "s")
    if level.seconds > 3660:
        context.warn("outside-validity", "The exposure lasts over 60 minutes, which is past the published thresholds.")
    if inputs.exposure_time_s and dispersed.passage.exposure(np.array([level.merit]), 2)[0] > 1.2 * level.seconds:
        context.warn(
            "exposure-stated",
            "The cloud takes longer to pass than exposure_time_s: whoever stays in it gets more than is counted.",
        )


def _hazard(
    dispersed: Dispersed,
    levels: dict[str, Level],
    judged: dict[str, Judged],
    inputs: Inputs,
    fluid: Fluid,
    context: Context,
) -> Hazard:
    passage, origin, stated, parts = dispersed.passage, context.origin, inputs.exposure_time_s, {}
    if len(passage.streams) > 1:  # beside the jet, the vapour of its pool may be alone, and for longer
        pool = Plume(alone := Passage(passage.streams[-1:]))
        parts = {judged[name].ppm: (pool, level.ppm) for name, level in judge(alone, levels, stated).items()}

    def lasts(x: Array, y: Array, exponent: float) -> Array:
        if isinstance(origin, shapely.Point):
            return exposure(passage, np.hypot(x - origin.x, y - origin.y), exponent, stated)
        return exposure(passage, shapely.distance(shapely.points(x, y), origin), exponent, stated)

    def details(x: Array, y: Array) -> Mapping[str, Array]:
        return {
            "arrival_time_s": np.interp(shapely.distance(shapely.points(x, y), origin), passage.x, passage.time),
            "exposure_s": lasts(x, y, next(iter(levels.values())).exponent),
        }

    duration = max(level.seconds for level in judged.values())
    return Hazard(
        "toxic",
        field_in_wind(origin, ToxicPlume(passage, parts), context.weather.wind_from_deg),
        {name: level.ppm for name, level in judged.items()},
        duration_s=duration,
        exposures_s={name: level.seconds for name, level in judged.items() if _timed(levels)},
        lethality=_lethality(fluid, lasts, duration, context),
        details=details,
        valid_m=dispersed.valid_m,
    )


def _french(substance: Substance, context: Context) -> dict[str, Level]:
    keys = {
        level: f"{level.lower()}_ppm" for level in ("SELS", "SEL", "SEI") if f"{level.lower()}_ppm" in substance.values
    }
    if not keys:
        other = Text(', or set threshold_set = "aegl"') if "aegl2_ppm" in substance.values else ""
        raise InputError(
            Text("{id} has no toxic thresholds", id=substance.id),
            Text("Give sels_ppm, sel_ppm and sei_ppm in [[substance]]{other}.", other=other),
        )
    if len(keys) < 3:
        context.warn(
            "level-undefined", "{name} lacks a threshold: that zone is unknown, not absent.", name=substance.name
        )
    times = listed(substance.values.get("exposure_min", []))
    return {level: Level(times, listed(context.lookup(substance, key))) for level, key in keys.items()}


def _aegl(substance: Substance, context: Context) -> dict[str, Level]:
    context.warn(
        "aegl",
        "The 60-minute AEGL-3 stands for SEL and AEGL-2 for SEI; no AEGL matches SELS. Add AEGL-1 as an "
        "extra threshold.",
    )
    if "aegl1_ppm" in substance.values:
        context.record("aegl1_ppm", "AEGL-1", context.lookup(substance, "aegl1_ppm"), "ppm")
    return {name: Level((), [context.lookup(substance, f"aegl{rank}_ppm")]) for name, rank in (("SEL", 3), ("SEI", 2))}


def _lethality(
    fluid: Fluid, lasts: Callable[[Array, Array, float], Array], usual_s: float, context: Context
) -> Callable[..., Array] | None:
    if "probit" not in fluid.substance.values:
        return None
    try:
        a, b, n = map(float, context.lookup(fluid.substance, "probit"))
    except (TypeError, ValueError):
        raise InputError(
            Text("the probit of {id} is not understood", id=fluid.substance.id), "Write probit = [a, b, n]."
        ) from None
    to_mg_m3 = ATMOSPHERE * fluid.molar_mass / (GAS_CONSTANT * context.weather.temperature)

    def chance(ppm: Array, x: Array | None = None, y: Array | None = None) -> Array:
        seconds = usual_s if x is None or y is None else lasts(x, y, n)
        return harm.by_probit((ppm * to_mg_m3) ** n * np.minimum(seconds / 60, _LONGEST_LETHAL_MIN), a, b)

    return chance


MODEL = Model(
    name="toxic_release",
    title=Text("Toxic cloud"),
    guidance="Give a rate and a duration, a hole, or a mass released at once. dispersion = auto takes a dense-gas "
    "model for a heavy cloud and the Gaussian model otherwise, and says why. See the page on dispersion.",
    inputs=Inputs,
    methods=METHODS,
    compute=compute,
    aloft=lambda inputs: inputs.aloft,
)
