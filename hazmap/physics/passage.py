"""The clouds of a source that changes with time, together: their greatest concentration, and how long they last.

Dispersion models take steady emissions. A changing flow is given to them as its worst periods of several lengths,
whose envelope is its peak; its course in time is then spread along the wind as those clouds are.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import erfinv, ndtr

from hazmap.physics.cloud import FARTHEST, Cloud, Emission
from hazmap.physics.constants import Array
from hazmap.physics.flow import Flow

_X = np.geomspace(0.1, FARTHEST, 90)
_AROUND = np.linspace(-4, 4, 17)  # deviations on each side of a flow's start and end


@dataclass(frozen=True, eq=False)
class Stream:
    """A flow into the air, and the cloud of each of its worst periods, the longest first."""

    flow: Flow
    periods: Sequence[tuple[Emission, Cloud]]

    def on_axis(self, x: Array) -> Array:
        return np.max([cloud.on_axis(x) for _, cloud in self.periods], axis=0)

    @cached_property
    def _steps(self) -> Flow:
        """A blanket that outlasts the flow draws it out."""
        (emission, cloud), flow = self.periods[0], self.flow.coarsened(16)
        longer = max(cloud.lasts / emission.duration, 1)
        return Flow(flow.times * longer, flow.rates / longer)

    @cached_property
    def _smear(self) -> Array:
        """The deviation [s] that thins the briefest period as much as its model does."""
        emission, cloud = self.periods[-1]
        lasts = max(emission.duration, cloud.lasts)
        kept = np.minimum(lasts / cloud.passes_in(_X, emission), 1 - 1e-9)
        return np.asarray(lasts / (2 * np.sqrt(2) * erfinv(kept)) * np.minimum((1 - kept) * 1e3, 1))

    def moments(self) -> Array:
        """For each distance, times that follow its course."""
        times = self._steps.times
        around = [edge + self._smear[:, None] * _AROUND for edge in (0, times[-1])]
        return np.hstack([np.tile(times, (len(_X), 1)), *around])

    def course(self, times: Array) -> Array:
        """The concentration on the axis at those distances and times."""
        rates = np.log([emission.rate for emission, _ in self.periods])
        per_kg = np.log(
            [np.maximum(c.on_axis(_X) * c.passes_in(_X, e) / e.mass, 1e-300) for e, c in self.periods]
        )  # a heavy cloud spreads the wider the faster it is fed
        steps, own = self._steps, self.flow.coarsened(16).rates
        weights = np.array([np.interp(np.log(np.maximum(own, 1e-300)), rates, row) for row in np.eye(len(rates))])
        levels = np.exp(per_kg.T @ weights) * steps.rates
        begun = ndtr((times[:, :, None] - steps.times) / self._smear[:, None, None])
        return np.asarray(np.einsum("xts,xs->xt", -np.diff(begun, axis=2), levels))


class Passage:
    """Streams that leave one source together, such as a jet and the vapour of its pool. Their peaks add up."""

    def __init__(self, streams: Sequence[Stream]) -> None:
        self.streams = list(streams)
        clouds = [cloud for stream in streams for _, cloud in stream.periods]
        self.x = clouds[0].x if len(clouds) == 1 else np.geomspace(min(c.x[0] for c in clouds), FARTHEST, 420)
        self.peak = self.on_axis(self.x)
        self.time = np.min([np.interp(self.x, cloud.x, cloud.time) for cloud in clouds], axis=0)

    def on_axis(self, x: Array) -> Array:
        return np.asarray(np.minimum(sum(stream.on_axis(x) for stream in self.streams), 1))

    def concentration(self, x: Array, y: Array) -> Array:
        each = (np.max([cloud.concentration(x, y) for _, cloud in s.periods], axis=0) for s in self.streams)
        return np.asarray(np.minimum(sum(each), 1))

    def behind(self, distance: Array) -> Array:
        each = (np.max([cloud.behind(distance) for _, cloud in s.periods], axis=0) for s in self.streams)
        return np.asarray(np.minimum(sum(each), 1))

    def mass_above(self, fraction: float) -> float:
        """[kg] at a concentration of at least `fraction`, at the worst moment of each stream."""
        total = 0.0
        for stream in self.streams:
            others = [other for other in self.streams if other is not stream]
            total += max(
                cloud.mass_above(fraction, emission, sum((other.on_axis(cloud.x) for other in others), 0 * cloud.x))
                for emission, cloud in stream.periods
            )
        return total

    @cached_property
    def _course(self) -> tuple[Array, Array]:
        """By distance: concentrations over the peak, and the time that each lasts."""
        moments = np.sort(np.hstack([stream.moments() for stream in self.streams]), axis=1)
        middles = (moments[:, 1:] + moments[:, :-1]) / 2
        peak = sum(stream.on_axis(_X) for stream in self.streams)
        course = sum(stream.course(middles) for stream in self.streams) / np.maximum(peak, 1e-300)[:, None]
        return np.maximum(course, 0), np.diff(moments, axis=1)

    def exposure(self, distance: Array, exponent: float) -> Array:
        """The time [s] at its peak that gives the dose ∫ cⁿ dt of the whole passage."""
        course, lengths = self._course
        times = np.maximum((course**exponent * lengths).sum(axis=1), 1e-9)
        return np.asarray(np.exp(np.interp(np.log(np.maximum(distance, _X[0])), np.log(_X), np.log(times))))
