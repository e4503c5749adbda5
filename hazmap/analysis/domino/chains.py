"""How far a chain goes if every conflict ends in failure: what it reaches, in what order, and how soon."""

from dataclasses import dataclass

import numpy as np

from hazmap.analysis.domino.network import Network
from hazmap.physics.constants import Array


@dataclass
class Timeline:
    """Starts × targets. `order` is 1 for a target that the start itself brings down, and 0 for one never reached."""

    time: Array
    order: np.ndarray
    parent: np.ndarray
    """The target whose failure did most to cause this one; -1 for the start."""


def reached(network: Network, spared: np.ndarray | None = None) -> np.ndarray:
    """Starts × targets. `spared` marks the targets that heat cannot bring down."""
    limits = network.targets.thresholds["thermal"].astype(np.float32)
    if spared is not None:
        limits[spared] = np.inf
    flux, shock = network.starts.flux.astype(np.float32), network.starts.shock.astype(np.float32)
    standing = _standing(network)
    failed = np.zeros(standing.shape, bool)
    while (new := standing & ~failed & ((flux >= limits) | (shock > 0))).any():
        failed |= new
        active = np.flatnonzero(new.any(axis=1))
        more_flux, more_shock = np.hsplit((network.received @ new[active].T.astype(np.float32)).T, 2)
        flux[active] += more_flux
        shock[active] += more_shock
    return failed


def _standing(network: Network) -> np.ndarray:
    return np.asarray(network.own[:, None] != np.arange(len(network.targets.equipment)))


def timeline(network: Network) -> Timeline:
    """All starts advance together, each to its own next failure. Under a changing flux, damage adds up as t / ttf.

    Protections are taken as failed, which gives the earliest times.
    """
    shape, failed = network.starts.flux.shape, network.failed
    result = Timeline(np.full(shape, np.inf), np.zeros(shape, int), np.full(shape, -1))
    rows = np.arange(shape[0])
    standing, clock, damage = _standing(network), np.zeros(shape[0]), np.zeros(shape)
    flux, struck = network.starts.flux.copy(), network.starts.delay.copy()
    strongest, heater, striker = flux.copy(), np.full(shape, -1), np.full(shape, -1)
    while rows.size and shape[1]:
        hot = standing & (flux >= network.targets.thresholds["thermal"])
        rate = np.zeros(flux.shape)
        rate[hot] = 1 / network.targets.time_to_failure(flux[hot], np.nonzero(hot)[1])
        burnt = clock[:, None] + np.divide(np.maximum(1 - damage, 0), rate, out=np.full(flux.shape, np.inf), where=hot)
        due = np.where(standing, np.minimum(burnt, struck), np.inf)
        going = np.isfinite(now := due.min(axis=1))
        if not going.all():
            state = (rows, standing, clock, damage, flux, struck, strongest, heater, striker)
            rows, standing, clock, damage, flux, struck, strongest, heater, striker = (part[going] for part in state)
            continue
        damage += rate * (now - clock)[:, None]
        clock = now
        starts, falls = np.nonzero(due == now[:, None])
        parents = np.where(struck[starts, falls] <= now[starts], striker[starts, falls], heater[starts, falls])
        result.time[rows[starts], falls], result.parent[rows[starts], falls] = now[starts], parents
        step = ~network.targets.bund[falls]  # a bund burns with the tank that lights it
        result.order[rows[starts], falls] = step + np.where(parents < 0, 0, result.order[rows[starts], parents])
        standing[starts, falls] = False
        start, heat, hottest, delay, quickest = _blows(network, starts, falls, standing)
        flux[start] += heat
        most = failed.flux[hottest, np.arange(shape[1])]
        heater[start] = np.where(most > strongest[start], hottest, heater[start])
        blow = now[start, None] + delay
        striker[start] = np.where(blow < struck[start], quickest, striker[start])
        strongest[start], struck[start] = np.maximum(strongest[start], most), np.minimum(struck[start], blow)
    return result


def _blows(network: Network, starts: np.ndarray, falls: np.ndarray, standing: np.ndarray) -> tuple[np.ndarray, ...]:
    """What the failures of one instant send to the targets still standing, in a row for each of the distinct starts:
    the sum of their heat and who gives most of it, the delay of the first blow and who strikes it."""
    failed = network.failed
    start, first, counts = np.unique(starts, return_index=True, return_counts=True)
    heat, delay = failed.flux[falls[first]], failed.delay[falls[first]]
    hottest = np.repeat(falls[first, None], heat.shape[1], axis=1)
    quickest = hottest.copy()
    for row in np.flatnonzero(counts > 1):
        together, left = falls[first[row] : first[row] + counts[row]], np.flatnonzero(standing[start[row]])
        delays = failed.delay[together][:, left]
        delay[row, left], quickest[row, left] = delays.min(axis=0), together[delays.argmin(axis=0)]
        if failed.burns:
            fluxes = failed.flux[together][:, left]
            heat[row, left], hottest[row, left] = fluxes.sum(axis=0), together[fluxes.argmax(axis=0)]
    return start, heat, hottest, delay, quickest
