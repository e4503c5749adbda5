"""What regions hold of a layer: the one overlay that every count goes through."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.overlay.discs import DiscOverlay, Indices, segments
from hazmap.physics.constants import Array
from hazmap.zones.field import Geometries
from hazmap.zones.region import Disc, Region, polygonal

_FEW_DISCS = 12  # fewer are quicker through the spatial index than through a tree built for them
_MANY = 1000  # features in a region's box


class Receptors:
    """Features with weights (one, or a row of several, each), less what lies in `without`.

    With `whole`, a feature counts in full if any part of it is in a region (a building). Otherwise it counts by the
    share of its length or area that is (a road, a population cell); a point is in or out.
    """

    def __init__(
        self, geometries: ArrayLike, weights: ArrayLike, *, whole: bool = False, without: BaseGeometry | None = None
    ) -> None:
        shapes, values = np.asarray(geometries, dtype=object), np.asarray(weights, dtype=float)
        if np.isnan(values).any():
            raise ValueError("a weight is not a number: decide what an unknown one counts for")
        self.whole, self._flat = whole, values.ndim == 1
        shapes, kept = outside(shapes, without)
        left = kept > 0
        self.geometries = shapes[left]
        self.weights = (values[:, None] if self._flat else values)[left] * (1.0 if whole else kept[left, None])

    def totals(self, regions: Sequence[Region | None], among: Sequence[Region | None] | None = None) -> Array:
        """The weights in each region (regions, or regions × columns). Pass them all at once: discs go together.

        If they are a part of `among`, they are counted by the same means as the whole would be, to the last digit.
        """
        totals = np.zeros((len(regions), self.weights.shape[1]))
        discs = {rank: region for rank, region in enumerate(regions) if isinstance(region, Disc)}
        if not discs or sum(isinstance(region, Disc) for region in among or regions) < _FEW_DISCS:
            discs = {}
        else:
            x, y, apothem = np.array([(disc.x, disc.y, disc.apothem) for disc in discs.values()]).T
            for overlay in self._disc_overlays:
                totals[list(discs)] += overlay.totals(x, y, apothem)
        for rank, region in enumerate(regions):
            if region is not None and rank not in discs:
                found, shares = self._shares(region.geometry)
                totals[rank] = shares @ self.weights[found]
        return totals[:, 0] if self._flat else totals

    def _shares(self, geometry: BaseGeometry) -> tuple[Indices, Array]:
        shapely.prepare(geometry)
        found = np.sort(self._index.query(geometry))
        near, held = np.ones((2, len(found)), bool)
        if len(found) > _MANY:  # one whose box meets no side is all in or all out, and any of its points says which
            near = np.isin(found, self._index.query(_sides(geometry))[1], kind="table")
            held = shapely.intersects_xy(geometry, *self._corners[found].T)
        held[near] = shapely.intersects(geometry, self.geometries[found[near]])
        found, cut = found[held], np.flatnonzero(near[held])
        shares = np.ones(len(found))
        if not self.whole:
            shapes = self.geometries[found[cut]]
            crossed = ~shapely.contains_properly(geometry, shapes) & (shapely.get_dimensions(shapes) > 0)
            shares[cut[crossed]] = share_of(shapely.intersection(shapes[crossed], geometry), shapes[crossed])
        return found, shares

    @cached_property
    def _corners(self) -> Array:
        """The first point of each feature."""
        counts = shapely.get_num_coordinates(self.geometries)
        return np.asarray(shapely.get_coordinates(self.geometries)[counts.cumsum() - counts])

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree(self.geometries)

    @cached_property
    def _disc_overlays(self) -> list[DiscOverlay]:
        dimensions = shapely.get_dimensions(self.geometries)
        return [
            DiscOverlay(self.geometries[dimensions == d], self.weights[dimensions == d], self.whole)
            for d in np.unique(dimensions)
        ]


def _sides(area: BaseGeometry) -> Geometries:
    ends, _ = segments(np.array([polygonal(area)]), 2)
    return np.asarray(shapely.linestrings(ends.T.reshape(-1, 2, 2)))


def outside(geometries: Geometries, area: BaseGeometry | None) -> tuple[Geometries, Array]:
    """Each geometry less an area, and the share of it that is left."""
    shapes, kept = geometries.copy(), np.ones(len(geometries))
    if area is not None and len(shapes):
        shapely.prepare(area)
        cut = np.flatnonzero(shapely.intersects(area, shapes))
        shapes[cut] = shapely.difference(shapes[cut], area)
        kept[cut] = share_of(shapes[cut], geometries[cut])
    return shapes, kept


def inside(geometries: Geometries, area: BaseGeometry) -> Geometries:
    """Each geometry's part in an area, without the lines and points that a cut leaves of a larger kind of shape."""
    shapely.prepare(area)
    parts, cut = geometries.copy(), np.flatnonzero(~shapely.contains_properly(area, geometries))
    parts[cut] = shapely.intersection(geometries[cut], area)
    for rank in cut[shapely.get_type_id(parts[cut]) == shapely.GeometryType.GEOMETRYCOLLECTION]:
        pieces = shapely.get_parts(parts[rank])
        parts[rank] = shapely.union_all(
            pieces[shapely.get_dimensions(pieces) == shapely.get_dimensions(geometries[rank])]
        )
    return parts


def share_of(parts: Geometries, wholes: Geometries) -> Array:
    """By area, length or number of points, as each whole is."""

    def size(shapes: Geometries) -> Array:
        measures = [shapely.get_num_coordinates(shapes), shapely.length(shapes), shapely.area(shapes)]
        return np.asarray(np.choose(shapely.get_dimensions(wholes), measures), dtype=float)

    return size(parts) / size(wholes)
