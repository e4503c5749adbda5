"""A breach stands for every smaller one, as it may be partly blocked.

A smaller breach can reach farther: it leaks the same inventory for longer, or its plume rises less.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from hazmap.models.engine.base import Context
from hazmap.models.parts.release import ReleaseInputs
from hazmap.physics.flow import Flow
from hazmap.text import Text

C = TypeVar("C")

_LEAST = 1e-4  # share of the breach
_BRIEF_S = 100.0  # a leak that is over sooner is a puff, which only grows with the breach
_PAST_WORST = 0.9  # of the best so far in every merit, under which smaller breaches are not tried


def _size(inputs: ReleaseInputs) -> tuple[str, float]:
    if inputs.rate_kg_s:
        return "rate_kg_s", inputs.rate_kg_s
    return "hole_area_m2", min(inputs.hole or 0, inputs.section or math.inf)


def smaller_shares(inputs: ReleaseInputs, leak: Flow, *, rises: bool, slow: bool) -> list[float]:
    """Of its area or its rate, from the greatest: those worth trying. A `slow` model is tried on fewer."""
    stop, steady = inputs.stopped_at or math.inf, len(leak.rates) == 1
    if not (inputs.rate_kg_s or inputs.hole) or (steady and leak.duration >= 0.999 * stop and not rises):
        return []
    step = 2.0 if slow else 1.5
    # The same sizes are tried whatever the breach, so a larger one loses none of them.
    first = math.log(_size(inputs)[1] / 1.05, step) % 1 + math.log(1.05, step)
    shares = [step ** -(first + rank) for rank in range(math.ceil(math.log(1 / _LEAST, step)))]
    lasts = leak.mass / leak.rates[0]
    if steady and 0 < (spent := lasts / stop) < 0.99:  # this one is spent just as it is stopped; then less gets out
        shares = [share for share in shares if share > 1.2 * spent] + [spent] + [spent * s for s in shares if rises]
    return [share for share in shares if rises or not slow or lasts / share >= min(_BRIEF_S, 0.99 * stop)]


def worse_breaches(
    stated: C,
    shares: Sequence[float],
    inputs: ReleaseInputs,
    attempt: Callable[[ReleaseInputs], C],
    merits: Callable[[C], Sequence[float]],
    context: Context,
    *,
    to_the_end: bool,
) -> list[C]:
    """The clouds of those that are the worst in some merit. `to_the_end` goes on past a dip, while there is a zone."""
    key, size = _size(inputs)
    tried, scores = [stated], [np.array(merits(stated))]
    elsewhere = context.memo.get("merits", 0.0)
    if context.weather.wind_from_deg is None and not to_the_end and (scores[0] < 0.5 * elsewhere).all():
        return []  # another weather sets every zone
    for share in shares:
        tried.append(attempt(inputs.model_copy(update={key: size * share})))
        scores.append(now := np.array(merits(tried[-1])))
        if (now <= _PAST_WORST * np.max(scores, axis=0)).all() and not (to_the_end and now.max() > 0.1):
            break
    context.memo["merits"] = np.maximum(elsewhere, np.max(scores, axis=0))
    scores[0] = np.maximum(1.005 * scores[0], 1)
    ranks = sorted(set(np.argmax(scores, axis=0).tolist()) - {0})
    for rank in ranks:
        context.warn(
            "smaller-breach",
            "A smaller breach reaches farther, for it leaks longer or rises less. The zones take it in.",
        )
        label = Text("Smaller breach that reaches farther, by area")
        context.record("smaller_breach_pct", label, 100 * shares[rank - 1], "%")
    return [tried[rank] for rank in ranks]
