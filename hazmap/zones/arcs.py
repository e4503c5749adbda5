"""The directions of the wind in which points are inside a zone that turns with it."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.physics.constants import Array

_RADII = 600
_BREACHES = 17  # tried along each straight length of a line, for each point


class Arcs(NamedTuple):
    """Each is of one point, and runs clockwise from `start` to `end` [°] of where the wind comes from."""

    point: np.ndarray
    start: np.ndarray
    end: np.ndarray


def joined(parts: Iterable[Arcs]) -> Arcs:
    return Arcs(*map(np.concatenate, zip(Arcs(np.empty(0, int), np.empty(0), np.empty(0)), *parts, strict=True)))


def in_every_wind(inside: np.ndarray) -> Arcs:
    point = np.flatnonzero(inside)
    return Arcs(point, np.zeros(len(point)), np.full(len(point), 360.0))


def where_positive(excess: Array) -> Arcs:
    """From a smooth quantity, sampled for even directions (rows) at points (columns). Each point gets its best."""
    step, after = 360 / len(excess), np.roll(excess, -1, axis=0)
    rank, point = np.nonzero((excess >= 0) | (after >= 0))
    a, b = excess[rank, point], after[rank, point]
    crossing = np.divide(a, a - b, out=np.zeros(len(a)), where=a != b)
    found = Arcs(point, (rank + np.where(a < 0, crossing, 0)) * step, (rank + np.where(b < 0, crossing, 1)) * step)
    return joined([found, Arcs(np.arange(excess.shape[1]), *[excess.argmax(axis=0) * step] * 2)])


class Fan:
    """An outline in the wind's frame, as the angles off the axis between which each circle runs inside it."""

    def __init__(self, outline: BaseGeometry) -> None:
        self.reach = float(np.hypot(*shapely.get_coordinates(outline).T).max())
        self.radii = self.reach * np.sin(np.linspace(0, np.pi / 2, _RADII + 2)[1:-1]) ** 2
        rings = shapely.get_rings(shapely.get_parts(shapely.segmentize(outline, self.reach / 100)))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        a, b = points[:-1][ring[:-1] == ring[1:]], points[1:][ring[:-1] == ring[1:]]
        from_a, from_b = (np.hypot(*ends.T) - self.radii[:, None] for ends in (a, b))
        circle, side = np.nonzero((from_a < 0) != (from_b < 0))
        share = from_a[circle, side] / (from_a - from_b)[circle, side]
        x, y = (a[side] + share[:, None] * (b - a)[side]).T
        self.least, self.most = np.full(_RADII, np.inf), np.full(_RADII, -np.inf)
        np.minimum.at(self.least, circle, angles := np.degrees(np.abs(np.arctan2(y, x))))
        np.maximum.at(self.most, circle, angles)
        self.least[shapely.intersects_xy(outline, self.radii, 0)] = 0
        self.most[shapely.intersects_xy(outline, -self.radii, 0)] = 180
        met = self.least <= self.most
        self.radii, self.least, self.most = self.radii[met], self.least[met], self.most[met]
        self.nearest = shapely.Point(0, 0).distance(outline)

    def _spread(self, dx: Array, dy: Array) -> tuple[Array, Array, Array, np.ndarray]:
        """The wind that blows toward each point, the two angles, and whether any wind brings the outline there."""
        distance = np.hypot(dx, dy)
        least, most = (np.interp(distance, self.radii, angles) for angles in (self.least, self.most))
        met = (distance >= self.nearest) & (distance <= 1.002 * self.reach)  # an envelope is drawn a little wide
        return np.degrees(np.arctan2(-dx, -dy)), least, np.where(distance <= 1e-6, 180, most), met

    def about(self, source: BaseGeometry, x: Array, y: Array) -> Arcs:
        """For an outline that starts at a point, or anywhere along a line."""
        if isinstance(source, shapely.Point):
            wind, least, most, met = self._spread(x - source.x, y - source.y)
            point, wind, least, most = np.flatnonzero(met), wind[met], least[met], most[met]
            return joined([Arcs(point, wind + least, wind + most), Arcs(point, wind - most, wind - least)])
        lines = map(shapely.get_coordinates, shapely.get_parts(source))
        return joined(self._along(a, b, x, y) for line in lines for a, b in pairwise(line) if (a != b).any())

    def _along(self, a: Array, b: Array, x: Array, y: Array) -> Arcs:
        length = float(np.hypot(*(b - a)))
        east, north = (b - a) / length
        foot, aside = (x - a[0]) * east + (y - a[1]) * north, (x - a[0]) * north - (y - a[1]) * east
        point = np.flatnonzero(np.hypot(foot - np.clip(foot, 0, length), aside) <= 1.002 * self.reach)
        half = np.sqrt(np.maximum(self.reach**2 - aside[point] ** 2, 0))
        first, last = (np.clip(foot[point] + sign * half, 0, length) for sign in (-1, 1))
        at = first + np.linspace(0, 1, _BREACHES)[:, None] * (last - first)
        wind, _, most, met = self._spread(x[point] - a[0] - at * east, y[point] - a[1] - at * north)
        wind = np.unwrap(wind, period=360, axis=0)
        start, end = np.where(met, wind - most, np.inf).min(axis=0), np.where(met, wind + most, -np.inf).max(axis=0)
        return Arcs(*(part[start <= end] for part in (point, start, end)))
