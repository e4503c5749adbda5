"""The outline of any smooth field, on a grid that grows until the contour closes and is refined along it."""

from collections.abc import Callable

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from hazmap.errors import InputError
from hazmap.io.limits import MAX_DISTANCE_M
from hazmap.physics.constants import Array
from hazmap.text import Text
from hazmap.zones.field import finite

Bounds = tuple[float, float, float, float]
Ground = Callable[[Array, Array], Array]

_FIRST_NODES = 17
_MOST_NODES = 2049
_CELLS_ACROSS = 24  # of the zone's mean half-width times two: keeps the chord error near 0.1 %


def outline(function: Ground, threshold: float, bounds: Bounds) -> BaseGeometry | None:
    """A polygon around all the ground where `function(x, y)` is at least `threshold`, or None.

    `bounds` must hold the field's summits; it need not hold the contour. The result is pushed outward until the
    field is under the threshold at each of its vertices and between them.
    """
    grid = _Grid(function, threshold, bounds)
    while grid.touches_border():
        grid = _Grid(function, threshold, grid.grown())
    while True:
        grid.refine()
        if grid.touches_border():
            return outline(function, threshold, grid.grown())
        nodes = len(grid.xs)
        if nodes < 65:
            continue
        shape = grid.polygon()
        if shape is None:
            if nodes > 129:
                return None
        elif nodes >= _MOST_NODES or grid.cell * _CELLS_ACROSS <= 4 * shape.area / shape.length:
            return _enclose(shape, function, threshold, grid.cell)


class _Grid:
    """ln(intensity / threshold) at nodes: computed along the contour and at summits, interpolated elsewhere."""

    def __init__(self, function: Ground, threshold: float, bounds: Bounds) -> None:
        self.function, self.threshold = function, threshold
        self.xs = np.linspace(bounds[0], bounds[2], _FIRST_NODES)
        self.ys = np.linspace(bounds[1], bounds[3], _FIRST_NODES)
        self.values = np.zeros((_FIRST_NODES, _FIRST_NODES))
        self.known = np.zeros(self.values.shape, dtype=bool)
        self._compute(~self.known)

    @property
    def cell(self) -> float:
        return float(max(self.xs[1] - self.xs[0], self.ys[1] - self.ys[0]))

    def touches_border(self) -> bool:
        return bool(max(self.values[[0, -1]].max(), self.values[:, [0, -1]].max()) >= 0)

    def grown(self) -> Bounds:
        width, height = self.xs[-1] - self.xs[0], self.ys[-1] - self.ys[0]
        if min(width, height) > 4 * MAX_DISTANCE_M:
            raise InputError(
                Text(
                    "the contour {threshold:.4g} does not close within {max_distance_m:g} km",
                    threshold=self.threshold,
                    max_distance_m=MAX_DISTANCE_M / 1000,
                ),
                "Check the quantities and their units, or raise the threshold.",
            )
        return self.xs[0] - width / 3, self.ys[0] - height / 3, self.xs[-1] + width / 3, self.ys[-1] + height / 3

    def refine(self) -> None:
        summits = self._low_summits()
        self.xs, self.ys = _halve(self.xs), _halve(self.ys)
        self.values = _halve(_halve(self.values).T).T
        known, wanted = np.zeros(self.values.shape, dtype=bool), np.zeros(self.values.shape, dtype=bool)
        known[::2, ::2] = self.known
        self.known = known
        for row, column in 2 * np.argwhere(summits):
            wanted[max(row - 2, 0) : row + 3, max(column - 2, 0) : column + 3] = True
        while (wanted := (wanted | self._on_contour()) & ~self.known).any():
            self._compute(wanted)

    def polygon(self) -> BaseGeometry | None:
        lines = contourpy.contour_generator(self.xs, self.ys, self.values, line_type="Separate").lines(0.0)
        rings = [shapely.make_valid(shapely.Polygon(line)) for line in lines if len(line) >= 4]
        shape = shapely.union_all(rings)
        return shape if shape.area > 0 else None

    def _compute(self, nodes: NDArray[np.bool_]) -> None:
        rows, columns = np.nonzero(nodes)
        ratio = finite(self.function(self.xs[columns], self.ys[rows])) / self.threshold
        self.values[rows, columns] = np.log(np.clip(ratio * (1 + 1e-12), 1e-30, 1e30))
        self.known |= nodes

    def _on_contour(self) -> NDArray[np.bool_]:
        """Both ends of each grid edge that the contour crosses."""
        above = self.values >= 0
        nodes = np.zeros(above.shape, dtype=bool)
        across, along = above[1:] != above[:-1], above[:, 1:] != above[:, :-1]
        nodes[1:] |= across
        nodes[:-1] |= across
        nodes[:, 1:] |= along
        nodes[:, :-1] |= along
        return nodes

    def _low_summits(self) -> NDArray[np.bool_]:
        """Computed summits under the threshold, beside which a small island may hide."""
        padded = np.pad(self.values, 1, constant_values=-np.inf)
        sides = [padded[2:, 1:-1], padded[:-2, 1:-1], padded[1:-1, 2:], padded[1:-1, :-2]]
        summit = (self.values >= np.maximum.reduce(sides)) & (self.values > np.log(1e-29))
        return np.asarray(summit & (self.values < 0) & self.known)


def _halve(values: Array) -> Array:
    finer = np.empty((2 * len(values) - 1, *values.shape[1:]))
    finer[::2], finer[1::2] = values, (values[1:] + values[:-1]) / 2
    return finer


def _enclose(shape: BaseGeometry, function: Ground, threshold: float, cell: float) -> BaseGeometry:
    shape = shape.simplify(0.015 * cell)
    margin = 0.04 * cell
    for _ in range(32):
        grown = shape.buffer(margin, join_style="mitre", mitre_limit=2)
        points = shapely.get_coordinates(shapely.segmentize(grown, 1.5 * cell))
        if (finite(function(points[:, 0], points[:, 1])) < threshold).all():
            return grown
        margin *= 1.4
    raise ArithmeticError(f"the contour {threshold:g} could not be enclosed")
