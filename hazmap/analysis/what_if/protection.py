"""Which equipment to protect first: for 1, 2, … protections, the set that most lowers the frequency of escalation."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.domino.chains import reached
from hazmap.analysis.domino.chances import MOST_EXACT, chances, sampled
from hazmap.analysis.domino.frequencies import start_frequencies, within_reach
from hazmap.analysis.domino.network import Network, linked, network
from hazmap.analysis.domino.screening import chance_in_fire, pairs
from hazmap.analysis.domino.targets import credit_of, targets
from hazmap.progress import tracked
from hazmap.study.equipment import Equipment
from hazmap.text import Text

_EXHAUSTIVE = 300  # sets of one size
_DRAWS = 120  # for each set that is tried, where chains are too long for exact chances
_GAIN = 1e-6  # of the frequency: less is rounding

_UNRATED = Text(
    "No phenomenon that starts a chain has a probability, so each counts for one a year in the protection plan."
)
_LITTLE = Text(
    "Protecting everything gains under a tenth: the chains go by what this protection does not stop, such as blasts "
    "and fireballs."
)
_SEARCHED = Text(
    "There are too many sets of protections to try them all, or their chances are sampled. A better set may exist, "
    "but none goes under the frequency that is left with everything protected."
)

Chosen = frozenset[int]


@dataclass
class Step:
    """`per_year` counts the equipment that chains bring down in a year. `proven` if no set is better."""

    items: list[Equipment]
    per_year: float
    proven: bool


@dataclass
class Plan:
    """`steps` start with none. `floor` is what is left with every piece protected."""

    protection: str
    steps: list[Step]
    floor: float


def with_protection(item: Equipment, protection: str, assessment: Assessment) -> str:
    """What it has, and this."""
    return " + ".join(sorted({protection, *filter(None, credit_of(item, assessment)[0].split(" + "))}))


def best_protections(assessment: Assessment, protection: str, most: int) -> Plan:
    found, keys, reach = targets(assessment), assessment.study.spec.domino, within_reach(assessment)
    weights = np.nan_to_num(start_frequencies(assessment)) * reach.any(axis=1)
    if reach.any() and not weights.any():
        assessment.journal.warn("protection-unrated", _UNRATED)
        weights = np.asarray(reach.any(axis=1), float)
    protected, table = _protector(assessment, protection), pairs(assessment)
    heated = np.isin(np.arange(len(found.equipment)), table["target"][table["lasting"]])
    candidates = [
        k
        for k in np.flatnonzero(heated & reach[weights > 0].any(axis=0)).tolist()
        if protection not in found.protections[k]
    ]
    exact = bool((reach[weights > 0].sum(axis=1) <= MOST_EXACT).all())

    @cache
    def frequency(chosen: Chosen) -> float:
        """As a run with these protections gives it."""
        net = protected(chosen)
        return float(weights @ chances(net, reached(net), keys.samples, keys.seed).chance[:, ~found.bund].sum(axis=1))

    @cache
    def estimate(chosen: Chosen) -> float:
        starts = np.flatnonzero(weights)
        return float(
            weights[starts] @ sampled(protected(chosen), starts, _DRAWS, keys.seed)[:, ~found.bund].sum(axis=1)
        )

    small = exact or len(found.equipment) <= 2 * MOST_EXACT
    steps, best, score = [Step([], frequency(Chosen()), True)], Chosen(), frequency if small else estimate
    floor = frequency(Chosen(candidates))
    for count in tracked(
        list(range(1, min(most, len(candidates)) + 1)), Text("Trying protections"), assessment.progress
    ):
        if steps[-1].per_year <= floor * (1 + _GAIN):
            break
        if whole := math.comb(len(candidates), count) <= (_EXHAUSTIVE if exact else len(candidates)):
            best = min(map(Chosen, combinations(candidates, count)), key=score)
        else:
            best = _grown(best, candidates, score)
        steps.append(Step([found.equipment[rank] for rank in sorted(best)], frequency(best), whole and exact))
    while len(steps) > 1 and steps[-1].per_year >= steps[-2].per_year * (1 - _GAIN):
        steps.pop()
    if floor > 0.9 * steps[0].per_year:
        assessment.journal.warn("protection-little", _LITTLE)
    if not (exact and all(step.proven for step in steps)):
        assessment.journal.warn("protection-searched", _SEARCHED)
    return Plan(protection, steps, min(floor, *(step.per_year for step in steps)))


def _grown(chosen: Chosen, candidates: list[int], score: Callable[[Chosen], float]) -> Chosen:
    """With the best one more; then with any exchange that does better, among those that came next."""
    ranked = sorted((rank for rank in candidates if rank not in chosen), key=lambda rank: score(chosen | {rank}))
    best, near = chosen | {ranked[0]}, [*chosen, *ranked[:4]]
    while True:
        swaps = [best - {out} | {rank} for out in sorted(best) for rank in near if rank not in best]
        if not swaps or score(other := min(swaps, key=score)) >= score(best) * (1 - _GAIN):
            return best
        best = other


def _protector(assessment: Assessment, protection: str) -> Callable[[Chosen], Network]:
    """Gives the network with some more targets protected. No intensity changes, so nothing is screened again."""
    found, table, own = targets(assessment), pairs(assessment), network(assessment).own
    fitted = [
        replace(item, attributes={"protection": with_protection(item, protection, assessment)})
        for item in found.equipment
    ]
    credits = [credit_of(item, assessment)[1] for item in fitted]
    columns = {"flux_factor": "flux_factor", "added_time": "added_time_s", "pfd": "pfd"}
    better = {name: np.array([getattr(credit, key) for credit in credits]) for name, key in columns.items()}
    at, flux, engulfed, known = (table[key].to_numpy() for key in ("target", "intensity", "engulfed", "exact"))
    brief = (table["effect"] == "thermal") & known & ~engulfed
    in_time = table["time_to_failure_s"] <= table["duration_s"]

    def protected(chosen: Chosen) -> Network:
        mask = np.isin(np.arange(len(found.equipment)), list(chosen))
        credited: dict[str, Any] = {name: np.where(mask, new, getattr(found, name)) for name, new in better.items()}
        changed = replace(found, **credited)
        chance = np.select(
            [table["lasting"], brief],
            [chance_in_fire(changed, at, flux, engulfed, known), changed.heat_chance(flux, at) * in_time],
            table["chance"],
        )
        return linked(table.assign(chance=chance * table["conflict"]), changed, assessment.phenomena, own)

    return protected
