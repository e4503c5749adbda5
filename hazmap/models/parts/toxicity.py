"""The toxic thresholds and the lethality of a substance, or of a mixture by its components."""

from collections.abc import Callable

import numpy as np

from hazmap.errors import InputError
from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context
from hazmap.models.parts.dose import Level
from hazmap.models.parts.fluid import Fluid
from hazmap.physics import harm
from hazmap.physics.constants import ATMOSPHERE, GAS_CONSTANT, Array
from hazmap.rules.substances import Substance
from hazmap.schema import listed
from hazmap.text import Text

Poisons = list[tuple[Fluid, float]]
"""The toxic components of a cloud, each with its mole fraction."""

_FRENCH = {"SELS": "sels_ppm", "SEL": "sel_ppm", "SEI": "sei_ppm"}
_AEGL = {"SEL": "aegl3_ppm", "SEI": "aegl2_ppm"}
_ADDED = Source(Text("Toxicity of a mixture, by adding its components"), "hazmap", Mark.UNCONFIRMED)
_LONGEST_LETHAL_MIN = 30.0  # of exposure that counts in a probit (Purple Book; unconfirmed)


def _has(substance: Substance, keys: dict[str, str]) -> bool:
    return not substance.values.keys().isdisjoint(keys.values())


def is_toxic(substance: Substance) -> bool:
    """Whether it, or a component of it, has a threshold."""
    every = (substance, *(part for part, _ in substance.parts))
    return any(_has(each, keys) for each in every for keys in (_FRENCH, _AEGL))


def poisons_of(fluid: Fluid, *, liquid: bool) -> Poisons:
    """Itself, if it has thresholds of its own."""
    if _has(fluid.substance, _FRENCH) or _has(fluid.substance, _AEGL) or not is_toxic(fluid.substance):
        return [(fluid, 1.0)]
    return [(part, share) for part, share in fluid.airborne(liquid=liquid) if is_toxic(part.substance)]


def levels_of(fluid: Fluid, poisons: Poisons, wanted: str, stated: bool, context: Context) -> dict[str, Level]:
    """In ppm of the whole cloud. Unless a set is `stated`, the AEGLs serve where there is no French one."""
    french = all(_has(part.substance, _FRENCH) for part, _ in poisons)
    aegl = wanted == "aegl" or (not french and not stated and is_toxic(fluid.substance))
    each = [(_aegl if aegl else _french)(part.substance, context) for part, _ in poisons]
    if poisons[0][0] is fluid:
        return each[0]
    context.cite(_ADDED)
    for part, share in poisons:
        label = Text("Share of {name} in the cloud", name=part.substance.name)
        context.record(f"{part.substance.id}_pct", label, 100 * share, "%")
    context.assume("mixture-ppm", "Thresholds and concentrations are in ppm of the whole mixture.")
    found = {}
    for name in (name for name in _FRENCH if all(name in levels for levels in each)):
        minutes = sorted({time for levels in each for time in levels[name].minutes})
        shares = [(levels[name], share) for levels, (_, share) in zip(each, poisons, strict=True)]
        found[name] = Level(minutes, [1 / sum(s / level.at(60 * t) for level, s in shares) for t in minutes or [1]])
    return found


def _french(substance: Substance, context: Context) -> dict[str, Level]:
    keys = {level: key for level, key in _FRENCH.items() if key in substance.values}
    if not keys:
        other = Text(', or set threshold_set = "aegl"') if _has(substance, _AEGL) else ""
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
    return {name: Level((), [context.lookup(substance, key)]) for name, key in _AEGL.items()}


def lethality(
    poisons: Poisons, lasts: Callable[[Array, Array, float], Array], usual_s: float, context: Context
) -> Callable[..., Array] | None:
    """The chance of death from any of them; None unless each has a probit."""
    if not all("probit" in part.substance.values for part, _ in poisons):
        return None
    molar_volume = GAS_CONSTANT * context.weather.temperature / ATMOSPHERE
    probits = [(*_probit(part.substance, context), share * part.molar_mass / molar_volume) for part, share in poisons]

    def chance(ppm: Array, x: Array | None = None, y: Array | None = None) -> Array:
        dead = np.zeros(np.shape(ppm))
        for a, b, n, to_mg_m3 in probits:
            seconds = usual_s if x is None or y is None else lasts(x, y, n)
            own = harm.by_probit((ppm * to_mg_m3) ** n * np.minimum(seconds / 60, _LONGEST_LETHAL_MIN), a, b)
            dead = dead + own * (1 - dead)
        return dead

    return chance


def _probit(substance: Substance, context: Context) -> tuple[float, float, float]:
    try:
        a, b, n = map(float, context.lookup(substance, "probit"))
    except (TypeError, ValueError):
        cause = Text("the probit of {id} is not understood", id=substance.id)
        raise InputError(cause, "Write probit = [a, b, n].") from None
    return a, b, n
