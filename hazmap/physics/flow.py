"""A mass flow that changes with time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazmap.physics.constants import Array


@dataclass(frozen=True, eq=False)
class Flow:
    """`rates` [kg/s] hold between successive `times` [s], which start at 0.

    >>> flow = Flow(np.array([0.0, 10, 30]), np.array([5.0, 1]))
    >>> flow.mass, flow.worst(20), flow.holding(60).duration
    (70.0, (3.0, 20.0), 20.0)
    """

    times: Array
    rates: Array

    @classmethod
    def steady(cls, rate: float, duration: float) -> "Flow":
        return cls(np.array([0.0, duration]), np.array([float(rate)]))

    @classmethod
    def of_masses(cls, times: Array, masses: Array) -> "Flow":
        """From the mass that has passed at each time."""
        return cls(times, np.maximum(np.diff(masses), 0) / np.diff(times))

    @cached_property
    def masses(self) -> Array:
        """That have passed at each time [kg]."""
        return np.append(0, np.cumsum(self.rates * np.diff(self.times)))

    @property
    def mass(self) -> float:
        return float(self.masses[-1])

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def passed(self, times: Array) -> Array:
        return np.asarray(np.interp(times, self.times, self.masses))

    def scaled(self, share: float) -> "Flow":
        return Flow(self.times, self.rates * share)

    def until(self, end: float) -> "Flow":
        """Stopped at a time."""
        kept = self.times[:-1] < end * (1 - 1e-9)
        return Flow(np.append(self.times[:-1][kept], min(end, self.duration)), self.rates[kept])

    def holding(self, mass: float) -> "Flow":
        """Stopped when this mass has passed."""
        return self if mass >= self.mass else self.until(float(np.interp(mass, self.masses, self.times)))

    def worst(self, length: float) -> tuple[float, float]:
        """The greatest mean rate over a period of this length, and when that period ends."""
        starts = np.maximum(np.concatenate([self.times, self.times - length]), 0)
        masses = self.passed(starts + length) - self.passed(starts)
        return float(masses.max() / length), float(starts[masses.argmax()] + length)

    def coarsened(self, steps: int) -> "Flow":
        """With the same mass in at most so many steps, which are short where it changes fast."""
        if len(self.rates) <= steps:
            return self
        change = np.abs(np.diff(np.log(np.maximum(self.rates, 1e-3 * self.mass / self.duration)), prepend=np.nan))
        change[0] = 0
        weight = np.append(0, np.cumsum(change)) / max(change.sum(), 1e-9) + 2 * self.masses / self.mass
        inner = np.interp(np.linspace(0, weight[-1], steps + 1)[1:-1], weight, self.times)
        times = np.unique([0, *inner, self.duration])
        return Flow.of_masses(times, self.passed(times))
