"""The probability of death outdoors (TNO Purple Book), and the cautious rule for a field known by its levels."""

from collections.abc import Sequence

import numpy as np
import shapely

from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Hazard
from hazmap.physics import harm
from hazmap.physics.constants import Array
from hazmap.text import Text
from hazmap.zones.field import Field

SOURCES = (
    Source(Text("Lethality probits"), "TNO Purple Book", Mark.SECOND_HAND),
    Source(Text("Death in flames, from 35 kW/m² and by blast"), "TNO Purple Book", Mark.UNCONFIRMED),
)
BY_LEVELS = Text(
    "With levels only, death is taken as certain in the innermost zone, and at 5 % in SEL and 1 % in SEI beyond it."
)
_MOST_IN = {"SELS": 1.0, "SEL": 0.05, "SEI": 0.01}
_HEAT, _LONGEST_S = (-36.38, 2.56), 20.0


def by_levels(hazard: Hazard) -> bool:
    return not (hazard.quantified and hazard.field.exact) or (hazard.effect == "toxic" and hazard.lethality is None)


def lethality(struck: Sequence[tuple[Hazard, Field]], x: Array, y: Array) -> Array:
    """Of hazards that happen together: the worst of each kind of effect, and the kinds as independent."""
    worst: dict[str, Array] = {}
    for hazard, field in struck:
        chance = _of_intensity(hazard, field.intensity(x, y), x, y)
        if hazard.flame is not None:
            chance = np.where(shapely.intersects_xy(hazard.flame, x, y), 1.0, chance)
        kind = hazard.effect.removesuffix("_dose")
        worst[kind] = np.maximum(worst.get(kind, 0.0), chance)
    return np.asarray(1 - np.prod([1 - chance for chance in worst.values()], axis=0))


def _of_intensity(hazard: Hazard, values: Array, x: Array, y: Array) -> Array:
    if by_levels(hazard):
        known = {
            level: limit
            for level, limit in (hazard.thresholds or {}).items()
            if level in _MOST_IN and hazard.field.defines(limit)
        }
        chances = [1.0 if rank == 0 else _MOST_IN[level] for rank, level in enumerate(known)]
        return np.select([values >= limit for limit in known.values()], chances, 0.0) if known else 0 * values
    if hazard.lethality:
        return hazard.lethality(values, x, y)
    if hazard.effect == "overpressure":
        return np.select([values >= 300, values >= 100], [1.0, 0.025], 0.0)  # the share that die indoors, kept outdoors
    seconds = min(hazard.duration_s or _LONGEST_S, _LONGEST_S)
    if hazard.effect == "thermal_dose":
        return harm.by_probit(1e4 * values * seconds / (hazard.duration_s or seconds), *_HEAT)
    return np.where(values >= 35, 1.0, harm.by_probit((1e3 * values) ** (4 / 3) * seconds, *_HEAT))
