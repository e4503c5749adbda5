"""Cuts the plane along many outlines, so that classes drawn from the pieces have no gap, overlap or sliver."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.zones.field import Geometries
from hazmap.zones.region import Region, polygonal

_GRID = 1e-4  # m: outlines nearer than this are one
_SLIVER_AREA, _SLIVER_WIDTH = 0.01, 0.002  # m² and m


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


def covered(regions: Sequence[tuple[Region, int]], most: int) -> list[BaseGeometry]:
    """Item k is the ground where the weights of the regions that cover it add to k or more, for k from 1 to `most`.

    Taken from the largest, a region soon lies where the sum is already `most`, and costs one test.
    """
    sums: list[BaseGeometry] = [shapely.Polygon()] * (most + 1)
    for region, weight in sorted(regions, key=lambda item: -item[0].area):
        shape = region.geometry
        for total in range(most, 0, -1):
            if sums[total].covers(shape):
                break
            below = (
                shape
                if total <= weight or sums[total - weight].covers(shape)
                else shape.intersection(sums[total - weight])
            )
            if below.area:
                joined = sums[total].union(below if below is shape else polygonal(below))
                shapely.prepare(joined)
                sums[total] = joined
    return sums
