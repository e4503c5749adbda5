"""The probability that a start brings each target down, through chains of any depth.

Each target has its own hidden strength, and fails once the blows of all that has failed so far pass it. So the outcome
does not depend on the order of events, cycles do no harm, and two paths to one target are not counted twice.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from hazmap.analysis.domino.network import Network
from hazmap.physics.constants import Array

MOST_EXACT = 9
"""Targets within reach of a start: up to this many its chances are exact, beyond that they are sampled."""

_BUDGET = 4_000_000  # starts × targets × samples
_SAMPLES = 200, 20_000


@dataclass
class Chances:
    """Starts × targets. `error` is the standard error of a sampled chance, and 0 for an exact one."""

    chance: Array
    error: Array
    samples: int = 0


def chances(network: Network, reached: np.ndarray, samples: int | None = None, seed: int = 1) -> Chances:
    result = Chances(np.zeros(reached.shape), np.zeros(reached.shape))
    sizes = reached.sum(axis=1)
    for start in np.flatnonzero((sizes > 0) & (sizes <= MOST_EXACT)):
        result.chance[start, reached[start]] = exact(network, int(start), np.flatnonzero(reached[start]))
    if (large := np.flatnonzero(sizes > MOST_EXACT)).size:
        # A rare chain may never be drawn: no chance is left under that of its likeliest single path.
        result.chance[large] = (1.0 if _all_certain(network) else _likeliest_paths(network, large)) * reached[large]
        large = large[((result.chance[large] < 1 - 1e-9) & reached[large]).any(axis=1)]  # the others are certain
    if large.size:
        result.samples = samples or int(np.clip(_BUDGET // sizes[large].sum(), *_SAMPLES))
        found = sampled(network, large, result.samples, seed)
        result.chance[large] = np.maximum(found, result.chance[large]) * reached[large]
        result.error[large] = np.sqrt((found * (1 - found) + 1 / result.samples) / result.samples) * reached[large]
    return result


def exact(network: Network, start: int, among: np.ndarray) -> Array:
    """Over all sets: the chain stops at a set if it reaches all of it and nothing else gives way under it."""
    sets = np.arange(1 << len(among))
    member = (sets[:, None] >> np.arange(len(among)) & 1).astype(bool)
    flux, shock = (
        first[start, among] + member @ later[np.ix_(among, among)]
        for first, later in ((network.starts.flux, network.failed.flux), (network.starts.shock, network.failed.shock))
    )
    falls = network.chance(flux, shock, among)
    holds = np.where(member, 1.0, 1 - falls)
    complete = np.ones(len(sets))
    for chosen in sets:
        larger = sets[((sets & chosen) == chosen) & (sets != chosen)]
        complete[larger] -= complete[chosen] * np.where(member[larger], holds[chosen], 1.0).prod(axis=1)
    summed = (complete * holds.prod(axis=1)) @ member
    return np.asarray(np.maximum(summed, falls[0]))  # the sums round off a direct chance under 1e-15


def sampled(network: Network, starts: np.ndarray, samples: int, seed: int) -> Array:
    """The share of seeded draws in which each target fails. All starts face the same draws."""
    random, count = np.random.default_rng(seed), len(network.targets.equipment)
    strengths = np.hstack([network.targets.fatal_fluxes(random, samples), random.exponential(size=(samples, count))])
    strengths = np.ascontiguousarray(strengths.T, np.float32)
    blows, found = np.hstack([network.starts.flux, network.starts.shock]).astype(np.float32), []
    for start in starts:
        standing = np.repeat((np.arange(count) != network.own[start])[:, None], samples, axis=1)
        margin, fallen = strengths - blows[start, :, None], np.zeros(count)
        while standing.size:  # targets × draws; heat, then shock
            new = standing & ((margin[:count] <= 0) | (margin[count:] <= 0))
            fallen += np.count_nonzero(new, axis=1)
            standing ^= new
            if (going := new.any(axis=0)).mean() < 0.7:  # worth leaving out the draws that have ended
                margin, standing, new = (np.compress(going, part, axis=1) for part in (margin, standing, new))
            margin -= network.received @ new.astype(np.float32)
        found.append(fallen)
    return np.array(found) / samples


def _all_certain(network: Network) -> bool:
    """As when only contours are known: no flux adds up, and each blow brings its target down."""
    return not any(
        blows.burns or (np.exp(-blows.shock[blows.shock > 0]) > 1e-12).any()
        for blows in (network.starts, network.failed)
    )


def _likeliest_paths(network: Network, starts: np.ndarray) -> Array:
    """A start's own equipment has failed already, so a path may not go through it."""
    count = len(network.targets.equipment)
    steps = network.chance(network.failed.flux, network.failed.shock)
    firsts = network.chance(network.starts.flux[starts], network.starts.shock[starts])
    graph = sparse.csr_array(np.pad(np.vstack([steps, firsts]), ((0, 0), (0, len(starts)))))
    graph.data = 1e-12 - np.log(graph.data)
    best = np.zeros((len(starts), count))
    for own in np.unique(network.own[starts]):
        rows, pruned = np.flatnonzero(network.own[starts] == own), graph.copy()
        pruned.data[pruned.indices == own] = np.inf
        best[rows] = np.exp(-dijkstra(pruned, indices=count + rows)[:, :count])
    return best
