"""Exact overlay of many discs with many features, on arrays.

A disc's polygon is regular, so what it holds of a segment has a closed form. Features are grouped in a tree of
bounding circles; only those that straddle a disc's edge are opened into segments.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from hazmap.physics.constants import Array
from hazmap.zones.field import Geometries
from hazmap.zones.region import SIDES

Indices = NDArray[np.intp]

_STEP = 2 * math.pi / SIDES
_CORNER = 1 / math.cos(_STEP / 2)  # over the apothem
_NORMALS = np.array([np.cos((np.arange(SIDES) + 0.5) * _STEP), np.sin((np.arange(SIDES) + 0.5) * _STEP)])
_BRANCHES = 4
_DISCS_AT_ONCE = 32


@dataclass
class _Circles:
    x: Array
    y: Array
    radius: Array
    weights: Array

    def parents(self) -> "_Circles":
        starts = np.arange(0, len(self.x), _BRANCHES)
        x, y = (
            (np.minimum.reduceat(v - self.radius, starts) + np.maximum.reduceat(v + self.radius, starts)) / 2
            for v in (self.x, self.y)
        )
        parent = np.arange(len(self.x)) // _BRANCHES
        radius = np.maximum.reduceat(np.hypot(self.x - x[parent], self.y - y[parent]) + self.radius, starts)
        return _Circles(x, y, radius, np.add.reduceat(self.weights, starts, axis=1))


class DiscOverlay:
    """Sums weights (features × columns) over discs, for features that are all points, all lines or all polygons.

    With `whole`, a feature counts in full if any part of it is in the disc; else by its share of length or area.
    """

    def __init__(self, geometries: Geometries, weights: Array, whole: bool) -> None:
        self.dimension = int(shapely.get_dimensions(geometries[0]))
        self.whole = whole or self.dimension == 0
        self.ends, owner = segments(geometries, self.dimension, oriented=not self.whole)
        lengths = np.hypot(self.ends[2] - self.ends[0], self.ends[3] - self.ends[1])
        if self.dimension == 1 and not self.whole:  # each segment stands alone, with its part of the weight
            weights = weights[owner] * (lengths / shapely.length(geometries)[owner])[:, None]
            owner = np.arange(len(owner))
        counts = np.bincount(owner, minlength=len(weights))
        first = np.cumsum(counts) - counts
        x, y = (
            (
                np.minimum.reduceat(np.minimum(a, b), first) + np.maximum.reduceat(np.maximum(a, b), first)
            ) / 2
            for a, b in (self.ends[::2], self.ends[1::2])
        )  # fmt: skip
        spread = np.maximum(*(np.hypot(ex - x[owner], ey - y[owner]) for ex, ey in (self.ends[:2], self.ends[2:])))
        order = _along_z_curve(x, y)
        self.first, self.counts = first[order], counts[order]
        self.areas = shapely.area(geometries)[order] if self.dimension == 2 else np.empty(0)
        radius = np.maximum.reduceat(spread, first)
        self.levels = [_Circles(x[order], y[order], radius[order], np.ascontiguousarray(weights[order].T))]
        while len(self.levels[0].x) > _BRANCHES**2:
            self.levels.insert(0, self.levels[0].parents())

    def totals(self, x: Array, y: Array, apothem: Array) -> Array:
        """Discs × columns."""
        totals = np.zeros((len(self.levels[0].weights), len(x)))
        for start in range(0, len(x), _DISCS_AT_ONCE):
            part = slice(start, start + _DISCS_AT_ONCE)
            for disc, weights in self._contents(x[part], y[part], apothem[part]):
                for column, values in zip(totals, weights, strict=True):
                    column[part] += np.bincount(disc, values, len(x[part]))
        return totals.T

    def _contents(self, x: Array, y: Array, apothem: Array) -> Iterator[tuple[Indices, Array]]:
        disc, node = np.divmod(np.arange(len(x) * len(self.levels[0].x)), len(self.levels[0].x))
        for depth, level in enumerate(self.levels):
            if depth:
                disc, node = np.repeat(disc, _BRANCHES), (node[:, None] * _BRANCHES + np.arange(_BRANCHES)).ravel()
                if not (real := node < len(level.x)).all():
                    disc, node = disc[real], node[real]
            dx, dy, radius, near = level.x[node] - x[disc], level.y[node] - y[disc], level.radius[node], apothem[disc]
            distance = np.sqrt(dx * dx + dy * dy)
            inside = distance + radius <= near
            held = np.flatnonzero(inside)
            yield disc[held], level.weights.take(node[held], axis=1)
            astride = np.flatnonzero(~inside & (distance - radius <= near * _CORNER))
            disc, node = disc[astride], node[astride]
        shares = self._shares(node, x[disc], y[disc], apothem[disc])
        yield disc, self.levels[-1].weights.take(node, axis=1) * shares

    def _shares(self, feature: Indices, x: Array, y: Array, apothem: Array) -> Array:
        """Of each feature in its disc."""
        shares = np.zeros(len(feature))
        todo = np.arange(len(feature))
        if self.whole:  # one corner inside settles it
            corner = self.first[feature]
            settled = np.hypot(self.ends[0][corner] - x, self.ends[1][corner] - y) <= apothem
            shares[settled], todo = 1.0, todo[~settled]
        counts = self.counts[feature[todo]]
        pair = np.repeat(todo, counts)
        segment = np.repeat(self.first[feature[todo]] - (np.cumsum(counts) - counts), counts) + np.arange(len(pair))
        scale, cx, cy = 1 / apothem[pair], x[pair], y[pair]
        ax, ay, bx, by = ((end[segment] - c) * scale for end, c in zip(self.ends, (cx, cy, cx, cy), strict=True))
        enters, leaves = _clip(ax, ay, bx, by)

        def summed(values: Array) -> Array:
            return np.bincount(pair, values, len(feature)).astype(float)

        if self.whole:
            shares += summed((enters <= leaves).astype(float))
            if self.dimension == 2:  # a polygon may hold the whole disc: count its crossings of the ray due east
                shares += summed((((ay > 0) != (by > 0)) & ((ax * by > ay * bx) == (by > ay))).astype(float)) % 2
            return (shares > 0).astype(float)
        if self.dimension == 1:
            return summed(np.maximum(leaves - enters, 0))
        area = summed(_swept_area(ax, ay, bx, by, enters, leaves))
        return np.where(area > 1e-12, area, 0) * apothem**2 / self.areas[feature]  # below that is rounding


def segments(geometries: Geometries, dimension: int, *, oriented: bool = True) -> tuple[Array, Indices]:
    """Their ends (ax, ay, bx, by) and features. A point is one of no length; `oriented` shells turn anticlockwise."""
    if dimension == 0:
        points, owner = shapely.get_coordinates(geometries, return_index=True)
        return np.concatenate([points.T, points.T]), owner
    _, points, offsets = shapely.to_ragged_array(
        shapely.orient_polygons(geometries) if dimension == 2 and oriented else geometries
    )
    starts = np.delete(np.arange(len(points)), offsets[0][1:] - 1)
    first_point = offsets[-1]
    for level in offsets[-2::-1]:
        first_point = level[first_point]
    owner = np.repeat(np.arange(len(geometries)), np.diff(first_point))
    return np.concatenate([points[starts].T, points[starts + 1].T]), owner[starts]


def _along_z_curve(x: Array, y: Array) -> Indices:
    """An order in which neighbours in the list are mostly neighbours on the ground."""
    size = max(np.ptp(x), np.ptp(y), 1.0)
    column, row = (((v - v.min()) / size * 65535).astype(np.int64) for v in (x, y))
    code = sum(((column >> bit & 1) << 2 * bit) | ((row >> bit & 1) << 2 * bit + 1) for bit in range(16))
    return np.argsort(code, kind="stable")


def _side(x: Array, y: Array) -> Indices:
    return np.floor(np.arctan2(y, x) / _STEP).astype(np.intp) % SIDES


def _clip(ax: Array, ay: Array, bx: Array, by: Array) -> tuple[Array, Array]:
    """Where, from 0 to 1, each segment enters and leaves the polygon of apothem 1; (1, 0) if it misses it."""
    dx, dy = bx - ax, by - ay
    squared = dx * dx + dy * dy + 1e-300
    middle = -(ax * dx + ay * dy) / squared
    nearest = np.clip(middle, 0, 1)
    near = np.flatnonzero((ax + nearest * dx) ** 2 + (ay + nearest * dy) ** 2 <= _CORNER**2)
    enters, leaves = np.ones(len(ax)), np.zeros(len(ax))
    ax, ay, bx, by, dx, dy, middle, squared = (v[near] for v in (ax, ay, bx, by, dx, dy, middle, squared))
    half = np.sqrt(np.maximum(_CORNER**2 - (ax + middle * dx) ** 2 - (ay + middle * dy) ** 2, 0) / squared)
    first = _entry(ax, ay, dx, dy, np.clip(middle - half, 0, 1))
    last = 1 - _entry(bx, by, -dx, -dy, np.clip(1 - middle - half, 0, 1))
    hit = (first <= 1) & (last >= 0)
    enters[near[hit]], leaves[near[hit]] = first[hit], np.maximum(last, first)[hit]
    return enters, leaves


def _entry(x: Array, y: Array, dx: Array, dy: Array, t: Array) -> Array:
    """From t on the circle around the polygon, step to the side ahead until inside. Over 1 if that never happens."""
    todo = np.flatnonzero((x + t * dx) ** 2 + (y + t * dy) ** 2 > 1)
    while todo.size:
        px, py = x[todo] + t[todo] * dx[todo], y[todo] + t[todo] * dy[todo]
        nx, ny = _NORMALS.take(_side(px, py), axis=1)
        beyond, closing = px * nx + py * ny - 1, -(dx[todo] * nx + dy[todo] * ny)
        outside = beyond > 1e-13
        todo, beyond, closing = todo[outside], beyond[outside], closing[outside]
        t[todo] += np.divide(beyond, closing, out=np.full(len(todo), 2.0), where=closing > 0)
        todo = todo[t[todo] <= 1]
    return t


def _swept_area(ax: Array, ay: Array, bx: Array, by: Array, enters: Array, leaves: Array) -> Array:
    """The signed area that the polygon shares with the triangle (centre, a, b). A ring's add to its overlap."""
    missed = enters > leaves
    enters, leaves = np.where(missed, 0, enters), np.where(missed, 0, leaves)
    px, py = ax + enters * (bx - ax), ay + enters * (by - ay)
    qx, qy = ax + leaves * (bx - ax), ay + leaves * (by - ay)
    area = (px * qy - py * qx) / 2
    for outer, ends in ((enters > 0, (ax, ay, px, py)), (leaves < 1, (qx, qy, bx, by))):
        area[outer] += _sector(*(end[outer] for end in ends))
    return area


def _sector(ax: Array, ay: Array, bx: Array, by: Array) -> Array:
    """The polygon's signed area between two bearings, the short way round."""

    def from_east(angle: Array) -> Array:
        side = np.floor(angle / _STEP)
        return np.asarray(side * math.tan(_STEP / 2) + np.tan(angle - (side + 0.5) * _STEP) / 2)

    start = np.arctan2(ay, ax)
    return from_east(start + np.arctan2(ax * by - ay * bx, ax * bx + ay * by)) - from_east(start)
