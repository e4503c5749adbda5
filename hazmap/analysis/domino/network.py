"""Who strikes whom, as matrices: from each phenomenon as a start, and from each target once it has failed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.domino.screening import pairs
from hazmap.analysis.domino.targets import Targets, targets
from hazmap.physics.constants import Array

_CERTAIN = 1 - 1e-15
_SPARSE = 0.04  # share of the pairs within reach, under which a sparse matrix is used


@dataclass
class Blows:
    """Sources × targets."""

    flux: Array
    """Of lasting fires [kW/m²]. Those of several sources add up."""
    shock: Array
    """-ln(1 - chance) of independent blows: a blast, a fireball, flames on the shell. They add up too."""
    delay: Array
    """From the source's failure until a blow brings the target down [s]; infinite where there is none."""

    @cached_property
    def burns(self) -> bool:
        """Whether any flux adds up. Ask only once the matrices are filled."""
        return bool(self.flux.any())

    @classmethod
    def none(cls, sources: int, count: int) -> "Blows":
        return cls(np.zeros((sources, count)), np.zeros((sources, count)), np.full((sources, count), np.inf))


@dataclass
class Network:
    """`own` is the target that each start stands on, which has failed already; -1 for a bund."""

    targets: Targets
    starts: Blows
    failed: Blows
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
    table, found, phenomena = pairs(assessment), targets(assessment), assessment.phenomena
    starts, failed = Blows.none(len(phenomena), len(found.equipment)), Blows.none(*[len(found.equipment)] * 2)
    adds = table["lasting"] & ~table["engulfed"] & (table["exact"] | ~table["conflict"])
    heat, blows = table[adds], table[~adds & (table["chance"] > 0)]
    np.maximum.at(starts.flux, (heat["phenomenon"], heat["target"]), heat["intensity"])
    at = blows["phenomenon"].to_numpy(), blows["target"].to_numpy()
    np.add.at(starts.shock, at, -np.log1p(-np.minimum(blows["chance"], _CERTAIN)))
    np.minimum.at(starts.delay, at, blows["time_to_failure_s"].where(blows["lasting"] & blows["exact"]).fillna(0))
    ranks = {item: rank for rank, item in enumerate(found.equipment)}
    own = np.array([ranks.get(phenomenon.equipment, -1) for phenomenon in phenomena], int)
    for rank, (phenomenon, target) in enumerate(zip(phenomena, own, strict=True)):
        if target >= 0 and phenomenon.scenario.secondary:
            waits = min(phenomenon.numbers("time_to_boilover_s"), default=0.0)
            failed.flux[target] = np.maximum(failed.flux[target], starts.flux[rank])  # one tank burns only once
            failed.shock[target] += starts.shock[rank]
            failed.delay[target] = np.minimum(failed.delay[target], starts.delay[rank] + waits)
    return Network(found, starts, failed, own)
