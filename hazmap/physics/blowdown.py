"""A gas that leaves a vessel or a line, whose pressure falls."""

import math
from dataclasses import dataclass

import numpy as np

from hazmap.physics.constants import Array
from hazmap.physics.flow import Flow
from hazmap.physics.release import FRICTION

_SPENT = 4.0  # time constants after which 2 % is left: that goes at the last rate, so that the flow ends


def vessel(rate: float, mass: float) -> Flow:
    """From its first rate [kg/s] and its inventory [kg]: q = q0 exp(-q0 t / M).

    The gas keeps its temperature and stays choked, which empties it sooner than a real vessel, and no more gently.
    """
    times = np.linspace(0, _SPENT, 41)
    return Flow.of_masses(np.append(times, _SPENT + 1) * mass / rate, mass * np.append(-np.expm1(-times), 1))


@dataclass(frozen=True)
class Line:
    """One side of a breach in a gas line (Bell 1978; Wilson 1979; unconfirmed).

    The first `rate` of that side [kg/s], the bore and the length [m], and the gas's density [kg/m³] and pressure [Pa].
    """

    rate: float
    bore: float
    length: float
    density: float
    pressure: float

    @property
    def pack(self) -> float:
        """The gas in it [kg]."""
        return self.density * math.pi * self.bore**2 / 4 * self.length

    @property
    def _friction(self) -> float:
        flux = self.rate / (math.pi * self.bore**2 / 4)
        return FRICTION * self.length / self.bore * flux**2 / (self.density * self.pressure)

    @property
    def fed_rate(self) -> float:
        """What friction lets through [kg/s] while its far end is kept at pressure."""
        return self.rate / math.sqrt(1 + self._friction)

    @property
    def slow_time(self) -> float:
        """β [s]."""
        z = self._friction
        return self.pack / self.rate * 2 / (3 * z) * math.expm1(1.5 * math.log1p(z))

    def emptied(self, times: Array) -> Array:
        """The mass [kg] that has left it, once shut: q = q0 (α exp(-t/β) + exp(-t/α²β)) / (1 + α), α = M/(q0 β)."""
        beta = self.slow_time
        alpha = self.pack / (self.rate * beta)
        return -self.pack / (1 + alpha) * (np.expm1(-times / beta) + alpha * np.expm1(-times / (alpha**2 * beta)))

    def flow(self, fed_for: float) -> Flow:
        """The greater of its blowdown and of what is fed; once the feed stops [s], what it holds drains too."""
        beta = self.slow_time
        first = min((self.pack / self.rate) ** 2 / beta, fed_for) / 30
        steps = np.geomspace(first, _SPENT * beta, 40)
        times = np.unique([0, *steps, fed_for, *(fed_for + steps[::3])])
        middle, own = (times[1:] + times[:-1]) / 2, Flow.of_masses(times, self.emptied(times)).rates
        fed = self.fed_rate * np.exp(-np.maximum(middle - fed_for, 0) * self.fed_rate / self.pack)
        return Flow(times, np.maximum(own, fed)).holding(self.pack + self.fed_rate * fed_for)


def impact_radius(bore: float, gauge: float) -> float:
    """Of a ruptured natural-gas line [m]: 0.69 d √p in feet, inches and psi (49 CFR 192.903; second-hand).

    >>> round(impact_radius(30 * 0.0254, 1000 * 6894.757) / 0.3048)
    655
    """
    return 0.69 * bore / 0.0254 * math.sqrt(gauge / 6894.757) * 0.3048
