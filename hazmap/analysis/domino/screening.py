"""Every phenomenon against every other piece of equipment within its reach."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.domino.shell import Attack
from hazmap.analysis.domino.targets import Targets, cite_for, targets
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.physics import harm
from hazmap.physics.constants import Array
from hazmap.progress import tracked
from hazmap.rules.effects import thresholds
from hazmap.rules.response import COOLING
from hazmap.text import Text
from hazmap.zones.field import Geometries

FLOORS = {"thermal": 1 / 8, "overpressure": 1 / 2}
"""Of the lowest threshold: weaker pairs are out of reach. Heat is followed further, for several fires add up."""

_BRIEF = 120.0  # s: a shorter fire, such as a fireball, does not add to the others

_TYPES: dict[str, Any] = {"phenomenon": int, "target": int, "effect": object, "conflict": bool, "engulfed": bool}
_TYPES |= {"exact": bool, "lasting": bool}
_TYPES |= dict.fromkeys(
    ["intensity", "threshold", "time_to_failure_s", "duration_s", "chance", "gap_m", "clear_gap_m"], float
)

_BOUNDED = Text(
    "Only contours are known, so a target inside the one nearest under its threshold is taken to fail for certain."
)


@once
def pairs(assessment: Assessment) -> pd.DataFrame:
    """A row for each phenomenon, effect and target within reach; `phenomenon` and `target` are ranks.

    `chance` is that of escalation by this phenomenon alone. A `lasting` flux adds to those of other fires.
    """
    return screened(assessment, targets(assessment), standing_on(assessment), cached=True)


def standing_on(assessment: Assessment) -> list[int]:
    """The rank of each phenomenon's own equipment among the targets; -1 if it is none."""
    ranks = {item: rank for rank, item in enumerate(targets(assessment).equipment)}
    return [ranks.get(phenomenon.equipment, -1) for phenomenon in assessment.phenomena]


def screened(assessment: Assessment, found: Targets, own: list[int], *, cached: bool) -> pd.DataFrame:
    """The pairs of a study's phenomena with some targets. Only the study's own can be `cached`."""
    tree = found.index(~found.bund)
    blocks: list[dict[str, Any]] = []
    for rank, phenomenon in enumerate(
        tracked(assessment.phenomena, Text("Screening domino effects"), assessment.progress)
    ):
        for attack in attacks(phenomenon) if len(tree) else ():
            work = partial(_within_reach, attack, assessment, found, tree, own[rank])
            stored = partial(_as_lists, work) if assessment.cache.path else work
            if block := assessment.cached(phenomenon, "domino", attack.effect, stored) if cached else work():
                blocks.append({"phenomenon": rank, "effect": attack.effect} | block)
    table = pd.DataFrame(
        {
            name: np.concatenate([np.empty(0, kind), *(np.full(len(b["target"]), b[name], kind) for b in blocks)])
            for name, kind in _TYPES.items()
        }
    )
    conflicts = table[table["conflict"]]
    for target, effect in conflicts[["target", "effect"]].drop_duplicates().itertuples(index=False):
        cite_for(assessment, found.equipment[target], effect)
    for rank in conflicts.loc[~conflicts["exact"] & ~conflicts["engulfed"], "phenomenon"].unique():
        assessment.journal.assume("domino-bounded", _BOUNDED, assessment.phenomena[rank].label)
    return table


def _as_lists(work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    return {name: values.tolist() for name, values in work().items()}


def _within_reach(
    attack: Attack, assessment: Assessment, found: Targets, tree: shapely.STRtree, own: int
) -> dict[str, Any]:
    """The columns of its pairs."""
    limits = limits_of(attack, found, assessment)
    floor = limits[~found.bund].min() * FLOORS.get(attack.effect, 1)
    if attack.effect == "thermal":  # what must be cooled is read from these pairs too
        cooling = assessment.study.rules[COOLING].values
        floor = min(floor, cooling.plant_kw_m2, cooling.tanks_kw_m2)
    tallest, memo = found.heights[~found.bund].max(), attack.phenomenon.memo
    if (key := ("domino", attack.effect, floor, tallest, assessment.settings)) not in memo:
        memo[key] = attack.reach(floor, tallest), np.empty(0, object), {}
    reach, screened_items, columns = memo[key]
    near = np.sort(tree.query(attack.field.source, predicate="dwithin", distance=reach))
    near = near[near != own]
    items = found.items[near]
    if not len(near):
        return {}
    ranks = {item: rank for rank, item in enumerate(screened_items)}
    rows = np.array([ranks.get(item, -1) for item in items]) if ranks else np.full(len(near), -1)
    if len(new := np.flatnonzero(rows < 0)):  # an earlier run screened the others
        added = _screen(attack, found, near[new], limits[near[new]], reach)
        rows[new] = len(screened_items) + np.arange(len(new))
        columns = {name: np.concatenate([columns.get(name, part[:0]), part]) for name, part in added.items()}
    memo[key] = reach, items, (columns := {name: values[rows] for name, values in columns.items()})
    return columns | {"target": near}


def attacks(phenomenon: Phenomenon) -> Iterator[Attack]:
    """A fireball acts by its flux if the method gives one, else by its dose."""
    effects = [e for e in phenomenon.effects if e != "toxic" and all(h.quantified for h in phenomenon.hazards_of(e))]
    return (Attack(phenomenon, effect) for effect in effects if effect != "thermal_dose" or "thermal" not in effects)


def limits_of(attack: Attack, found: Targets, assessment: Assessment) -> Array:
    """No rule gives a domino dose: the SELS one stands for it, as the SELS flux is the domino flux."""
    if attack.effect == "thermal_dose":
        return np.full(len(found.equipment), thresholds(assessment.study.rules, "thermal_dose")["SELS"])
    return found.thresholds[attack.effect]


def struck(attack: Attack, shapes: Geometries, heights: Array, thresholds: Array) -> tuple[Array, np.ndarray, Array]:
    """The intensity on each shell, whether it is in flames, and the intensity from which it is in conflict."""
    return *attack.on(shapes, heights), thresholds if attack.field.exact else _known_under(attack, thresholds)


def chance_in_fire(found: Targets, at: np.ndarray, flux: Array, engulfed: np.ndarray, exact: Any) -> Array:
    """Under a lasting fire. In flames, or at a flux that is not known, only a protection saves a target."""
    chance = np.where(exact, found.heat_chance(flux, at), 1.0)
    return np.where(engulfed, found.pfd[at] + (1 - found.pfd[at]) * chance, chance)


def _screen(attack: Attack, found: Targets, near: np.ndarray, thresholds: Array, reach: float) -> dict[str, Any]:
    shapes, heights, exact = found.shapes[near], found.heights[near], attack.field.exact
    intensity, engulfed, limits = struck(attack, shapes, heights, thresholds)
    conflict = engulfed | (intensity >= limits)
    duration = max((hazard.duration_s for hazard in attack.hazards if hazard.duration_s), default=np.nan)
    lasting = attack.effect == "thermal" and not duration < _BRIEF
    times, chance = np.full(len(near), np.nan), np.ones(len(near))
    if attack.effect == "thermal":
        times = np.where(intensity > 0, found.time_to_failure(intensity, near), np.nan)
    if lasting:
        chance = chance_in_fire(found, near, intensity, engulfed, exact)
    elif exact and attack.effect == "thermal":
        chance = np.where(engulfed, 1.0, found.heat_chance(intensity, near) * (times <= duration))
    elif exact and attack.effect == "overpressure":
        chance = np.where(engulfed, 1.0, harm.by_probit(100 * intensity, *found.blast_probits[near].T))
    clear = np.full(len(near), np.nan)
    if conflict.any():
        clear[conflict] = attack.clearance(shapes[conflict], heights[conflict], limits[conflict], reach)
    return {
        "intensity": intensity,
        "threshold": thresholds,
        "conflict": conflict,
        "engulfed": engulfed,
        "exact": np.full(len(near), exact),
        "lasting": np.full(len(near), lasting),
        "time_to_failure_s": times,
        "duration_s": np.full(len(near), duration),
        "chance": chance * conflict,
        "gap_m": shapely.distance(shapes, attack.phenomenon.equipment.geometry),
        "clear_gap_m": clear,
    }


def _known_under(attack: Attack, thresholds: Array) -> Array:
    """The highest known contour at or under each threshold: the threshold may be passed anywhere inside it."""
    known = np.sort([z.threshold for z in attack.phenomenon.zones if z.effect == attack.effect and z.threshold])
    if not known.size:
        return thresholds
    return known[np.maximum(np.searchsorted(known, thresholds, side="right") - 1, 0)]
