"""The ground that a fence closes in, across its gates."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.account import Account
from hazmap.errors import InputError
from hazmap.text import Text

_WIDEST_GAP_M = 50.0
_TOUCHING_M = 0.1

_GAPS = Text("The outline in {file} has gaps, each closed by a straight line: check that they are gates.")
_OPEN = Text("lines or points that close nothing in")


def enclosed(shapes: np.ndarray, account: Account | None = None) -> BaseGeometry:
    """The polygons, and the ground that the lines close in, once their loose ends are joined two by two."""
    account, dimensions = account or Account(), shapely.get_dimensions(shapes)
    lines = shapely.union_all(shapes[dimensions == 1])
    bridges = _bridges(lines, shapely.boundary(shapes[dimensions == 2]))
    edges = shapely.union_all([lines, *bridges, *shapely.boundary(shapes[dimensions == 2])])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    drawn = shapely.union_all([lines, *bridges]).buffer(1e-3)
    faces = faces[shapely.length(shapely.intersection(shapely.boundary(faces), drawn)) > _TOUCHING_M]
    area = shapely.union_all([*shapes[dimensions == 2], *faces])
    if not area.area:
        remedy = Text(
            "Draw it as a polygon, or as lines with no gap over {widest_gap_m:g} m.", widest_gap_m=_WIDEST_GAP_M
        )
        raise InputError("the outline does not close", remedy)
    gaps = [gap for gap in bridges if gap.length > _TOUCHING_M and area.boundary.distance(gap.centroid) < 1e-3]
    if gaps:
        places = (f"{gap.length:.1f} m ({_side(gap, area)})" for gap in gaps)
        account.warn("boundary-gap", _GAPS.format(file=account.file), *places)
    within = shapely.length(shapely.intersection(shapes, area.buffer(_TOUCHING_M))) >= 0.5 * shapely.length(shapes)
    idle = (dimensions == 0) | ~within
    account.set_aside(idle.sum(), _OPEN, code="boundary-open")
    account.used[account.unit] += int((~idle).sum())
    return area


def _side(gap: BaseGeometry, area: BaseGeometry) -> str:
    return f"{np.degrees(np.arctan2(gap.centroid.x - area.centroid.x, gap.centroid.y - area.centroid.y)) % 360:.0f}°"


def _bridges(lines: BaseGeometry, rims: np.ndarray) -> list[shapely.LineString]:
    """The shortest first. An end that is left joins the line or the wall that it nearly touches."""
    if lines.is_empty:
        return []
    parts = shapely.get_parts(shapely.line_merge(lines))
    points = np.concatenate([shapely.get_point(parts, 0), shapely.get_point(parts, -1)])
    owner, tree = np.tile(np.arange(len(parts)), 2), shapely.STRtree(points)
    loose = np.bincount(tree.query(points, predicate="dwithin", distance=1e-9)[0]) == 1
    a, b = tree.query(points, predicate="dwithin", distance=min(_WIDEST_GAP_M, lines.length / 4))
    found = []
    for gap, i, j in sorted(zip(shapely.distance(points[a], points[b]), a, b, strict=True)):
        doubles_back = owner[i] == owner[j] and gap > parts[owner[i]].length / 3
        if i < j and loose[i] and loose[j] and not doubles_back:
            found.append(shapely.LineString([points[i], points[j]]))
            loose[[i, j]] = False
    for i in np.flatnonzero(loose):
        others = shapely.union_all([*np.delete(parts, owner[i]), *rims])
        if 0 < others.distance(points[i]) < 1:
            start, end = shapely.get_coordinates(shapely.shortest_line(points[i], others))
            found.append(shapely.LineString([start, end + 0.01 * (end - start)]))
    return found
