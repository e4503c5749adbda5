"""Who strikes whom, as matrices: from each phenomenon as a start, and from each target once it has failed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.domino.screening import pairs, standing_on
from hazmap.analysis.domino.targets import Targets, targets
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.physics.constants import Array

_CERTAIN = 1 - 1e-15
_SPARSE = 0.04  # share of the pairs within reach, under which a sparse matrix is used


@dataclass
class Escalations:
    """Sources × targets."""

    flux: Array
    """Of lasting fires [kW/m²]. Those of several sources add up."""
    shock: Array
    """-ln(1 - chance) of independent strikes: a blast, a fireball, flames on the shell. They add up too."""
    delay: Array
    """From the source's failure until a strike brings the target down [s]; infinite where there is none."""

    @cached_property
    def burns(self) -> bool:
        """Whether any flux adds up. Ask only once the matrices are filled."""
        return bool(self.flux.any())

    @classmethod
    def none(cls, sources: int, count: int) -> "Escalations":
        return cls(np.zeros((sources, count)), np.zeros((sources, count)), np.full((sources, count), np.inf))


@dataclass
class Network:
    """`own` is the target that each start stands on, which has failed already; -1 if it is on none."""

    targets: Targets
    starts: Escalations
    failed: Escalations
    own: np.ndarray

    @cached_property
    def received(self) -> Any:
        """The heat, then the shock, on each target (rows) from each that fails (columns). Sparse on a wide site."""
        matrix = np.ascontiguousarray(np.hstack([self.failed.flux, self.failed.shock]).T, np.float32)
        return sparse.csr_array(matrix) if np.count_nonzero(matrix) < _SPARSE * matrix.size else matrix

    def chance(self, flux: Array, shock: Array, at: np.ndarray | slice = slice(None)) -> Array:
        """That targets fail under these sums."""
        heat = self.targets.heat_chance(flux, at)
        return heat - (1 - heat) * np.expm1(-shock)


@once
def network(assessment: Assessment) -> Network:
    return linked(pairs(assessment), targets(assessment), assessment.phenomena, np.array(standing_on(assessment), int))


def in_bunds(found: Targets) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of a target and of a bund that it stands in."""
    held, bund = found.index(found.bund).query(found.shapes, predicate="intersects")
    shared = shapely.area(shapely.intersection(found.shapes[held], found.shapes[bund]))
    inside = ~found.bund[held] & (shared >= 0.1 * shapely.area(found.shapes[held]))  # not one that only leans on it
    return held[inside], bund[inside]


def linked(table: pd.DataFrame, found: Targets, phenomena: list[Phenomenon], own: np.ndarray) -> Network:
    """From the pairs. A target that fails sets off its own scenarios, and those of its bund."""
    starts, failed = (
        Escalations.none(len(phenomena), len(found.equipment)),
        Escalations.none(*[len(found.equipment)] * 2),
    )
    adds = table["lasting"] & ~table["engulfed"] & (table["exact"] | ~table["conflict"])
    heat, blows = table[adds], table[~adds & (table["chance"] > 0)]
    np.maximum.at(starts.flux, (heat["phenomenon"], heat["target"]), heat["intensity"])
    at = blows["phenomenon"].to_numpy(), blows["target"].to_numpy()
    np.add.at(starts.shock, at, -np.log1p(-np.minimum(blows["chance"], _CERTAIN)))
    np.minimum.at(starts.delay, at, blows["time_to_failure_s"].where(blows["lasting"] & blows["exact"]).fillna(0))
    burns = np.zeros(len(found.equipment), bool)
    for rank, (phenomenon, target) in enumerate(zip(phenomena, own, strict=True)):
        if target >= 0 and phenomenon.scenario.secondary:
            burns[target] = True
            waits = min(phenomenon.numbers("time_to_boilover_s"), default=0.0)
            failed.flux[target] = np.maximum(failed.flux[target], starts.flux[rank])  # one tank burns only once
            failed.shock[target] += starts.shock[rank]
            failed.delay[target] = np.minimum(failed.delay[target], starts.delay[rank] + waits)
    held, bund = in_bunds(found)
    lit = held[burns[bund]], bund[burns[bund]]
    failed.shock[lit], failed.delay[lit] = -np.log1p(-_CERTAIN), 0.0
    return Network(found, starts, failed, own)
