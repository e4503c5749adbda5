"""The perimeter of an off-site emergency plan (PPI): who is inside, where to close roads, and what is cut off."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.assessment import Assessment, once
from hazmap.rules.effects import LEVELS
from hazmap.zones.field import Geometries
from hazmap.zones.region import polygonal, union

_JOINED = 0.5  # m between two lines that meet
_EDGE = 20.0  # m from the edge of the data, where a road is taken to go on
_SERVED = 50.0  # m on each side of a road that is cut off


@once
def perimeter(assessment: Assessment) -> BaseGeometry | None:
    """Around all phenomena, slow ones and those left out of land use included, with no holes."""
    levels = list(LEVELS)[: list(LEVELS).index(assessment.study.spec.ppi.level) + 1]
    if (whole := union(zone.region for zone in assessment.zones if zone.level in levels)) is None:
        return None
    parts = polygonal(shapely.union_all([whole.geometry, assessment.study.site.boundary])).geoms
    return shapely.union_all([shapely.Polygon(part.exterior) for part in parts])


def sectors(assessment: Assessment, area: BaseGeometry) -> dict[str, BaseGeometry]:
    """Wedges from the site's centre, the first centred on north, named by their bearings."""
    count, centre = assessment.study.spec.ppi.sectors, (assessment.study.site.boundary or area).centroid
    far, step, found = 2 * area.hausdorff_distance(centre), 360 / count, {}
    for rank in range(count):
        angles = np.radians(np.linspace(rank - 0.5, rank + 0.5, 9) * step)
        wedge = shapely.Polygon(
            [(centre.x, centre.y), *(far * np.column_stack([np.sin(angles), np.cos(angles)]) + (centre.x, centre.y))]
        )
        name = f"{(rank - 0.5) * step % 360:g}°–{(rank + 0.5) * step:g}°"
        found[name] = area if count == 1 else polygonal(area.intersection(wedge))
    return found


@dataclass
class Closure:
    roadblocks: pd.DataFrame
    """number, road, road_class, crossings, geometry; clockwise from north."""
    cut_off: list[BaseGeometry]
    """Ground outside the perimeter whose only road out goes through it."""


@once
def closure(assessment: Assessment) -> Closure | None:
    area, roads = perimeter(assessment), assessment.surroundings.roads
    if area is None or roads is None or roads.empty:
        return None
    shapely.prepare(area)
    lines = roads.geometry.to_numpy().copy()
    crossing = shapely.intersects(area, lines)
    lines[crossing] = shapely.difference(lines[crossing], area)
    pieces, row = shapely.get_parts(lines, return_index=True)
    pieces, row = pieces[shapely.length(pieces) > 0], row[shapely.length(pieces) > 0]
    known = assessment.surroundings.coverage["roads"].intersection(shapely.box(*assessment.window)).buffer(-_EDGE)
    shapely.prepare(known)
    leaves, levels = ~shapely.covers(known, pieces), roads["crossing_level"].to_numpy()[row]
    at_edge = crossing[row]
    at_edge[crossing[row]] = shapely.dwithin(area.boundary, pieces[crossing[row]], 1e-3)
    open_to_world = _leads_out(pieces, leaves, None)[1]
    blocks = _roadblocks(roads, pieces[at_edge & open_to_world], row[at_edge & open_to_world], area, assessment)
    driven = roads["road_class"].to_numpy()[row] != "path"
    groups, out = _leads_out(pieces[driven], leaves[driven], levels[driven])
    stranded = pieces[driven][~out & np.isin(groups, groups[at_edge[driven]])]
    ground = shapely.union_all(shapely.buffer(stranded, _SERVED, quad_segs=3)).difference(area)
    return Closure(blocks, [part for part in polygonal(ground).geoms if shapely.intersects(part, stranded).any()])


def _leads_out(pieces: Geometries, leaves: np.ndarray, levels: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    """Each piece's connected group, and whether that group is the largest or runs to the edge of the data.

    With `levels`, a bridge joins only what it ends on. Without, it joins all that it crosses, which can only add
    roadblocks.
    """
    if not len(pieces):
        return np.empty(0, int), np.empty(0, bool)
    a, b = shapely.STRtree(pieces).query(pieces, predicate="dwithin", distance=_JOINED)
    if levels is not None:
        meets = levels[a] == levels[b]
        meets[~meets] = shapely.dwithin(shapely.boundary(pieces[a[~meets]]), pieces[b[~meets]], _JOINED)
        a, b = a[meets], b[meets]
    groups = connected_components(coo_array((np.ones(len(a)), (a, b)), shape=(len(pieces),) * 2), directed=False)[1]
    return groups, np.isin(groups, [*groups[leaves], np.bincount(groups, shapely.length(pieces)).argmax()])


def _roadblocks(
    roads: gpd.GeoDataFrame, pieces: Geometries, rows: np.ndarray, area: BaseGeometry, assessment: Assessment
) -> pd.DataFrame:
    ends, rows = np.concatenate([shapely.get_point(pieces, 0), shapely.get_point(pieces, -1)]), np.tile(rows, 2)
    on_edge = shapely.dwithin(area.boundary, ends, 1e-3)
    found = pd.DataFrame(roads.iloc[rows[on_edge]][["name", "road_class"]]).assign(point=ends[on_edge])
    importance = [
        "motorway",
        "trunk",
        "primary",
        "secondary",
        "tertiary",
        "local",
        "unknown",
        "service",
        "track",
        "path",
    ]
    left, blocks = found.sort_values("road_class", key=lambda names: names.map(importance.index), kind="stable"), []
    centre = area.centroid
    while len(left):  # the main road takes its near neighbours
        first = left.iloc[0]
        near = shapely.distance(left["point"].to_numpy(), first["point"]) <= assessment.study.spec.ppi.merge_m
        bearing = np.arctan2(first["point"].x - centre.x, first["point"].y - centre.y) % (2 * np.pi)
        names = " / ".join(dict.fromkeys(filter(None, left["name"][near])))
        blocks.append((bearing, names, first["road_class"], int(near.sum()), first["point"]))
        left = left[~near]
    numbered = [(rank, *block[1:]) for rank, block in enumerate(sorted(blocks, key=lambda block: block[0]), start=1)]
    return pd.DataFrame(numbered, columns=["number", "road", "road_class", "crossings", "geometry"])
