"""Zones as the standard wants them: single polygons, none under 25 m², and none with over a point a metre."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.overlay.partition import Partition
from hazmap.zones.field import Geometries

_LEAST_AREA = 25.0  # m²
_SAFE_AREA = 31.0  # m², from which simplifying leaves enough
_MARGIN = 0.02  # for the scale of the projection
_WIDENINGS = (0.25, 0.5, 1.0, 2.0, 3.5)  # m
_TOLERANCES = (0.02, 0.05, 0.1, 0.2, 0.28, 0.4, 0.56, 0.8, 1.6, 3.2)  # m


def conforming(areas: Sequence[BaseGeometry]) -> list[tuple[int, shapely.Polygon]]:
    """Disjoint `areas`, the strictest first, as polygons with the rank of their area.

    No ground gets a milder rank: a small piece joins a stricter neighbour, or else grows.
    """
    shapes, ranks = _tiled(list(areas), np.arange(len(areas)))
    for _ in range(20):
        if not len(small := np.flatnonzero(shapely.area(shapes) < _SAFE_AREA)):
            break
        tree, shapes, before = shapely.STRtree(shapes), shapes.copy(), ranks.copy()
        for index in small:
            beside = tree.query(shapes[index], predicate="intersects")
            shared = shapely.length(shapely.intersection(shapes[index], tree.geometries[beside])) > 0
            if len(stricter := before[beside][shared & (before[beside] < before[index])]):
                ranks[index] = stricter.max()
            else:
                grown = shapely.buffer(shapes[index], _WIDENINGS, quad_segs=2)
                shapes[index] = grown[shapely.area(grown) > _SAFE_AREA][0]
        shapes, ranks = _tiled(list(shapes), ranks)
    lighter = (shapely.coverage_simplify(shapes, tolerance) if tolerance else shapes for tolerance in (0, *_TOLERANCES))
    shapes = next((each for each in lighter if conforms(each, _MARGIN)), shapes)
    return list(zip(ranks.tolist(), shapes, strict=True))


def conforms(polygons: Geometries, margin: float = 0.0) -> bool:
    light = shapely.get_num_coordinates(polygons) * (1 + margin) <= shapely.length(polygons)
    return bool((light & (shapely.area(polygons) >= _LEAST_AREA * (1 + margin)) & shapely.is_valid(polygons)).all())


def _tiled(shapes: list[BaseGeometry], ranks: np.ndarray) -> tuple[Geometries, np.ndarray]:
    """Polygons that share their edges exactly. Where shapes overlap, the lowest rank wins."""
    partition, order = Partition(shapes), [str(rank) for rank in np.unique(ranks)]
    codes = partition.first([(str(ranks[index]), shapes[index]) for index in np.argsort(ranks)])
    merged = partition.merged(codes, order)
    parts, owner = shapely.get_parts(list(merged.values()), return_index=True)
    return parts, np.array(list(merged), int)[owner]
