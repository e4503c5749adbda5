"""Cuts the plane along many outlines, so that classes drawn from the pieces have no gap, overlap or sliver."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.zones.field import Geometries
from hazmap.zones.region import Disc, Region, polygonal

_GRID = 1e-4  # m: outlines nearer than this are one
_SLIVER_AREA, _SLIVER_WIDTH = 0.01, 0.002  # m² and m
_FEW_OUTLINES, _DEEPEST = 40, 12  # in one tile; and halvings, for outlines that no cut can part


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
    distinct: Counter[BaseGeometry] = Counter()
    around: Counter[tuple[float, float]] = Counter()
    for region, weight in sorted(regions, key=lambda item: -item[0].area):
        if isinstance(region, Disc):
            if around[region.x, region.y] >= max(sums):
                continue  # larger discs on the same centre already make the greatest sum
            around[region.x, region.y] += weight
        distinct[region.geometry] += weight
    shapes, weights = np.array(list(distinct)), np.array(list(distinct.values()))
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
    if not ((sums > 0) & (sums <= weights.sum())).any():
        yield [box if least <= 0 else shapely.Polygon() for least in sums]
    elif len(shapes) <= _FEW_OUTLINES or depth == _DEEPEST:
        pieces, piled = _weighted_pieces(shapes, weights, box)
        yield [shapely.coverage_union_all(pieces[piled >= least]) for least in sums]
    else:
        axis = int(np.argmax(bounds[2:] - bounds[:2]))
        for side in (axis, axis + 2):
            half = bounds.copy()
            half[side] = (bounds[axis] + bounds[axis + 2]) / 2
            yield from _tiles(shapes, weights, sums, half, depth + 1)


def _weighted_pieces(shapes: Geometries, weights: np.ndarray, box: BaseGeometry) -> tuple[Geometries, np.ndarray]:
    """The pieces into which the outlines cut a box, and the sum of the weights on each."""
    west, south, east, north = box.bounds
    wider = shapely.clip_by_rect(shapely.boundary(shapes), west - 1, south - 1, east + 1, north + 1)
    pieces = shapely.get_parts(shapely.polygonize([shapely.union_all([box.boundary, *wider])]))
    x, y = shapely.get_coordinates(shapely.point_on_surface(pieces)).T
    within = shapely.intersects_xy(box, x, y)
    if not np.isclose(shapely.area(pieces[within]).sum(), box.area, rtol=1e-6):
        raise ArithmeticError("the outlines of the zones could not be cut into pieces")
    return pieces[within], weights @ shapely.intersects_xy(shapes[:, None], x[within], y[within])
