"""Cuts the plane along many outlines, so that classes drawn from the pieces have no gap, overlap or sliver."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.zones.field import Geometries
from hazmap.zones.region import Region, polygonal

_GRID = 1e-4  # m: outlines nearer than this are one
_SLIVER_AREA, _SLIVER_WIDTH = 0.01, 0.002  # m² and m
_FEW_OUTLINES, _DEEPEST = 24, 10  # in one tile; and halvings, for outlines that no cut can part


class Partition:
    """The pieces between the outlines of some areas."""

    def __init__(self, areas: Sequence[BaseGeometry]) -> None:
        outlines = shapely.union_all(shapely.boundary([polygonal(area) for area in areas]), grid_size=_GRID)
        self.pieces = shapely.set_precision(shapely.get_parts(shapely.polygonize(shapely.get_parts(outlines))), 0)
        self._inside = shapely.get_coordinates(shapely.point_on_surface(self.pieces)).T

    def first(self, coded: Sequence[tuple[str, BaseGeometry]]) -> Geometries:
        """For each piece, the code of the first of these areas that holds it; "" if none does."""
        codes = np.full(len(self.pieces), "", dtype=object)
        for code, area in reversed(coded):
            shapely.prepare(area)
            codes[shapely.contains_xy(area, *self._inside)] = code
        return codes

    def merged(self, codes: Geometries, order: Sequence[str]) -> dict[str, shapely.MultiPolygon]:
        """The area of each code that has one. A sliver goes to its neighbour that comes first in `order`."""
        ranks = np.array([[*order, ""].index(code) for code in codes], dtype=int)
        area = shapely.area(self.pieces)
        thin = (area < _SLIVER_AREA) | (2 * area / shapely.length(self.pieces) < _SLIVER_WIDTH)
        slivers, solid = np.flatnonzero(thin), np.flatnonzero(~thin)
        sliver, beside = shapely.STRtree(self.pieces[solid]).query(self.pieces[slivers], predicate="touches")
        sides = shapely.length(shapely.intersection(self.pieces[slivers[sliver]], self.pieces[solid[beside]])) > 0
        for index in np.unique(sliver[sides]):
            around = ranks[solid[beside[sides & (sliver == index)]]]
            ranks[slivers[index]] = around.min()
        return {
            code: polygonal(shapely.coverage_union_all(self.pieces[ranks == rank]))
            for rank, code in enumerate(order)
            if (ranks == rank).any()
        }


def covered(regions: Sequence[tuple[Region, int]], sums: Sequence[int]) -> list[BaseGeometry]:
    """For each of `sums`, the ground where the weights of the regions that cover it add to that much or more."""
    if not regions:
        return [shapely.Polygon() for _ in sums]
    ordered = sorted(regions, key=lambda item: -item[0].area)
    shapes, weights = np.array([region.geometry for region, _ in ordered]), np.array([weight for _, weight in ordered])
    shapely.prepare(shapes)
    tiles = list(_tiles(shapes, weights, np.array(sums), shapely.total_bounds(shapes) + np.array([-1, -1, 1, 1])))
    return [polygonal(shapely.union_all(parts)) for parts in zip(*tiles, strict=True)]


def _tiles(
    shapes: Geometries, weights: np.ndarray, sums: np.ndarray, bounds: np.ndarray, depth: int = 0
) -> Iterator[list[BaseGeometry]]:
    """`covered` in each part of a box, cut until few outlines cross it: their cost goes as their number squared."""
    box = shapely.box(*bounds)
    whole = shapely.covers(shapes, box)
    sums, crossing = sums - weights[whole].sum(), ~whole & shapely.intersects(shapes, box)
    shapes, weights = shapes[crossing], weights[crossing]
    if sums.max() <= 0 or len(shapes) <= _FEW_OUTLINES or depth == _DEEPEST:
        found = _piled(shapes, weights, int(sums.max()), box)
        yield [box if least <= 0 else found[least] for least in sums]
        return
    axis = int(np.argmax(bounds[2:] - bounds[:2]))
    for side in (axis, axis + 2):
        half = bounds.copy()
        half[side] = (bounds[axis] + bounds[axis + 2]) / 2
        yield from _tiles(shapes, weights, sums, half, depth + 1)


def _piled(shapes: Geometries, weights: np.ndarray, most: int, box: BaseGeometry) -> list[BaseGeometry]:
    """Item k is the ground of the box where the weights add to k or more, for k from 1 to `most`.

    Taken from the largest, a shape soon lies where the sum is already `most`, and costs one test.
    """
    sums: list[BaseGeometry] = [shapely.Polygon()] * (most + 1)
    for shape, weight in zip(shapely.intersection(shapes, box), weights, strict=True) if most > 0 else ():
        shape, made = _areal(shape), {}
        for total in range(most, 0, -1):
            if shape.is_empty or sums[total].covers(shape):
                break
            ground, under = sums[total], sums[total - weight] if total > weight else None
            if (key := (id(ground), id(under))) not in made:  # heavy weights make runs of sums that are the same
                below = shape if under is None or under.covers(shape) else _areal(shape.intersection(under))
                made[key] = ground, under, ground if below.is_empty else ground.union(below)
                shapely.prepare(made[key][2])
            sums[total] = made[key][2]
    return sums


def _areal(geometry: BaseGeometry) -> BaseGeometry:
    return geometry if isinstance(geometry, shapely.Polygon | shapely.MultiPolygon) else polygonal(geometry)
