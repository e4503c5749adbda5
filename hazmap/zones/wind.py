"""Fields that turn with the wind around a point: a plume, a jet, the flame of a round pool."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from hazmap.physics.constants import Array
from hazmap.zones import contour
from hazmap.zones.field import Field, as_points, finite
from hazmap.zones.radial import Profile, RadialField
from hazmap.zones.region import Region


def downwind(wind_from_deg: ArrayLike) -> tuple[Array, Array]:
    """The east and north parts of a unit vector along the wind.

    >>> [round(float(part), 9) + 0 for part in downwind(270)]
    [1.0, 0.0]
    """
    angle = np.radians(wind_from_deg)
    return -np.sin(angle), -np.cos(angle)


class Pattern(ABC):
    """An intensity in the wind's frame: the source at (0, 0), x downwind, symmetric about that axis.

    It keeps its distances and outlines, so phenomena with equal inputs should share one (`functools.lru_cache`).
    """

    falls_from: float
    """The distance [m] beyond which the intensity only decreases."""

    @abstractmethod
    def intensity(self, x: Array, y: Array, z: Array) -> Array:
        """On flat arrays of one length."""

    def strongest(self, distance: Array, z: Array) -> Array:
        """The greatest intensity over all bearings. Override it where the axis is known to be the worst."""
        step = np.pi / 8
        bearings = np.arange(9)[:, None] * step

        def at(angles: Array) -> Array:
            x, y, heights = as_points(distance * np.cos(angles), distance * np.sin(angles), z)
            return self.intensity(x.ravel(), y.ravel(), heights.ravel()).reshape(x.shape)

        values = at(bearings)
        mirrored = np.concatenate([values, values[-2:0:-1]])
        return np.maximum(values.max(axis=0), at(summit(mirrored) * step))

    def trace(self, threshold: float) -> BaseGeometry | None:
        """The ground at or above a threshold. Override it where a narrow shape has a closed form."""
        reach = self.profile.reach(threshold)
        if not reach:
            return None
        side = 1.05 * reach
        shape = contour.outline(
            lambda x, y: self.intensity(x, y, np.zeros_like(x)), threshold, (-side, -side, side, side)
        )
        # A threshold barely reached leaves an island that no grid resolves: take the whole disc rather than nothing.
        return shape or shapely.Point(0, 0).buffer(1.001 * reach, quad_segs=32)

    @cached_property
    def profile(self) -> Profile:
        return Profile(self.strongest, self.falls_from)

    @cached_property
    def _outlines(self) -> dict[float, BaseGeometry | None]:
        return {}

    def outline(self, threshold: float) -> BaseGeometry | None:
        """`trace`, kept."""
        if threshold not in self._outlines:
            self._outlines[threshold] = self.trace(threshold)
        return self._outlines[threshold]


def summit(values: Array) -> Array:
    """Where each column of samples around a full turn peaks, in steps, by a parabola through the top three."""
    top, columns = values.argmax(axis=0), np.arange(values.shape[1])
    before, best, after = (values[(top + shift) % len(values), columns] for shift in (-1, 0, 1))
    bend = before - 2 * best + after
    return top + np.divide(before - after, 2 * bend, out=np.zeros_like(bend), where=bend < 0)


class PlacedPattern(Field):
    """A pattern at a point, in one wind."""

    def __init__(self, source: shapely.Point, pattern: Pattern, wind_from_deg: float) -> None:
        self.source, self.pattern, self.wind_from_deg = source, pattern, wind_from_deg
        self._east, self._north = map(float, downwind(wind_from_deg))

    def intensity(self, x: ArrayLike, y: ArrayLike, z: ArrayLike = 0.0) -> Array:
        xs, ys, zs = as_points(x, y, z)
        dx, dy = xs.ravel() - self.source.x, ys.ravel() - self.source.y
        along, across = dx * self._east + dy * self._north, dy * self._east - dx * self._north
        return finite(self.pattern.intensity(along, across, zs.ravel())).reshape(xs.shape)

    def region(self, threshold: float) -> Region | None:
        shape = self.pattern.outline(threshold)
        turn = (self._east, -self._north, self._north, self._east, self.source.x, self.source.y)
        return None if shape is None else Region(affine_transform(shape, turn))


class PatternEnvelope(RadialField):
    """A pattern at a point, in every wind."""

    turns = True

    def __init__(self, source: shapely.Point, pattern: Pattern) -> None:
        super().__init__(source, pattern.profile)
        self.pattern = pattern

    def facing(self, wind_from_deg: float) -> Field:
        return PlacedPattern(self.source, self.pattern, wind_from_deg)


def blown(source: shapely.Point, pattern: Pattern, wind_from_deg: float | None) -> Field:
    """The field of a pattern for a stated wind, or its envelope over all directions."""
    envelope = PatternEnvelope(source, pattern)
    return envelope if wind_from_deg is None else envelope.facing(wind_from_deg)
