"""Points that stand for lines and areas, for what is computed point by point."""

import numpy as np
import shapely

from hazmap.analysis.overlay.discs import segments
from hazmap.physics.constants import Array
from hazmap.zones.field import Geometries

_GOLDEN = (5**0.5 - 1) / 2
_MOST_ACROSS = 200


def scatter(shapes: Geometries, spacing: float) -> tuple[Array, Array, np.ndarray, Array]:
    """x, y, the rank of each point's shape, and its share of it. A shape's shares add up to 1, however small it is."""
    dimensions, found = shapely.get_dimensions(shapes), []
    for dimension, points in enumerate((_of_points, _of_lines, _of_areas)):
        if len(ranks := np.flatnonzero(dimensions == dimension)):
            x, y, owner, size = points(shapes[ranks], spacing)
            own = owner.astype(int)
            found.append((x, y, ranks[own], size / np.bincount(own, size)[own]))
    nothing = np.empty(0), np.empty(0), np.empty(0, int), np.empty(0)
    x, y, owner, share = map(np.concatenate, zip(nothing, *found, strict=True))
    return x, y, owner, share


def _ranks_within(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]


def _of_points(shapes: Geometries, spacing: float) -> tuple[Array, ...]:
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    return *points.T, owner, np.ones(len(owner))


def _of_lines(shapes: Geometries, spacing: float) -> tuple[Array, ...]:
    (ax, ay, bx, by), owner = segments(shapes, 1)
    lengths = np.hypot(bx - ax, by - ay)
    counts = np.ceil(lengths / spacing).astype(int)
    side, rank = _ranks_within(counts)
    at = (rank + 0.5) / counts[side]
    return ax[side] + at * (bx - ax)[side], ay[side] + at * (by - ay)[side], owner[side], lengths[side] / counts[side]


def _of_areas(shapes: Geometries, spacing: float) -> tuple[Array, ...]:
    """Each row of the lattice is shifted, so that no thin zone can lie between its columns."""
    west, south, east, north = shapely.bounds(shapes).T
    step = np.where(shapely.area(shapes) > spacing**2, np.fmin(spacing, np.sqrt(shapely.area(shapes)) / 4), np.inf)
    columns, lines = (
        np.clip(np.ceil(side / step), 0, _MOST_ACROSS).astype(int) for side in (east - west, north - south)
    )
    owner, rank = _ranks_within(columns * lines)
    line, column = np.divmod(rank, columns[owner])
    x = west[owner] + (column + (line * _GOLDEN + 0.5) % 1) / columns[owner] * (east - west)[owner]
    y = south[owner] + (line + (column * _GOLDEN + 0.5) % 1) / lines[owner] * (north - south)[owner]
    shapely.prepare(shapes[columns > 0])
    inside = shapely.contains_xy(shapes[owner], x, y)
    missed = np.flatnonzero(np.bincount(owner[inside], minlength=len(shapes)) == 0)
    centres = shapely.centroid(shapes[missed])
    hollow = ~shapely.intersects(shapes[missed], centres)
    centres[hollow] = shapely.point_on_surface(shapes[missed[hollow]])
    x, y = np.concatenate([np.column_stack([x, y])[inside], shapely.get_coordinates(centres)]).T
    return x, y, np.concatenate([owner[inside], missed]), np.ones(len(x))
