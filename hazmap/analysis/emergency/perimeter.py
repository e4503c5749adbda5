"""The perimeter of an off-site emergency plan (PPI): who is inside, where to close roads, and what is cut off."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.assessment import Assessment, once
from hazmap.errors import located
from hazmap.journal import Journal
from hazmap.rules.effects import LEVELS
from hazmap.study.surroundings import load_role
from hazmap.text import Text
from hazmap.zones.field import Geometries
from hazmap.zones.region import polygonal, union

_JOINED = 0.5  # m between two lines that meet
_EDGE = 20.0  # m from the edge of the data, where a road is taken to go on
_SERVED = 50.0  # m on each side of a road that is cut off
_SET_BACK = 500.0  # m from such a road, within which a building is cut off too if it has no nearer one
_FOLLOWED = 5000.0  # m beyond the perimeter, for which a road is followed to see where it leads

_GO_ON = Text(
    "Outside the PPI perimeter, these roads do not join one another in the data. Each is taken to lead out, for it "
    "runs to the edge of the data or for over 5 km: check that none is a dead end."
)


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
    return closure_of(assessment, perimeter(assessment))


def closure_of(assessment: Assessment, area: BaseGeometry | None) -> Closure | None:
    """None if there is no area, or no road in the data."""
    study = assessment.study
    if area is None or assessment.surroundings.roads is None or assessment.surroundings.roads.empty:
        return None
    followed = area.convex_hull.buffer(_FOLLOWED)
    with located(study.path):  # what is wrong with roads that far changes no count, so it is not told
        found = load_role("roads", study.spec.layers, study.folder, study.site, followed.bounds, Journal())
    assert found is not None
    roads, coverage = found
    shapely.prepare(area)
    lines = roads.geometry.to_numpy().copy()
    crossing = shapely.intersects(area, lines)
    lines[crossing] = shapely.difference(lines[crossing], area)
    pieces, row = shapely.get_parts(lines, return_index=True)
    pieces, row = pieces[shapely.length(pieces) > 0], row[shapely.length(pieces) > 0]
    known = coverage.intersection(followed).buffer(-_EDGE)
    shapely.prepare(known)
    leaves, levels = ~shapely.covers(known, pieces), roads["crossing_level"].to_numpy()[row]
    at_edge = crossing[row]
    at_edge[crossing[row]] = shapely.dwithin(area.boundary, pieces[crossing[row]], 1e-3)
    near = _touching(pieces)
    open_to_world = _leads_out(pieces, near, leaves, None)[1]
    blocks = _roadblocks(roads, pieces[at_edge & open_to_world], row[at_edge & open_to_world], area, assessment)
    driven = roads["road_class"].to_numpy()[row] != "path"
    groups, out = _leads_out(pieces, near[:, driven[near].all(axis=0)], leaves & driven, levels)
    stranded = pieces[driven & ~out & np.isin(groups, groups[at_edge & driven])]
    if len(set(groups[exits := at_edge & out])) > 1:
        ways = roads.iloc[row[exits][np.unique(groups[exits], return_index=True)[1]]]
        assessment.journal.warn("roads-taken-to-go-on", _GO_ON, *ways["name"].where(ways["name"] != "", ways["id"]))
    served = shapely.buffer(stranded, _SERVED, quad_segs=3)
    ground = shapely.union_all([*served, *_set_back(assessment, stranded, pieces[driven])]).difference(area)
    return Closure(blocks, [part for part in polygonal(ground).geoms if shapely.intersects(part, stranded).any()])


def _touching(lines: Geometries) -> np.ndarray:
    """Each pair once. Most that are near meet end to end, which their ends alone tell."""
    boxes = shapely.bounds(lines).reshape(-1, 4) + _JOINED * np.array([-1, -1, 1, 1])
    a, b = shapely.STRtree(lines).query(shapely.box(*boxes.T))
    a, b = a[a < b], b[a < b]
    ends = shapely.get_coordinates([shapely.get_point(lines, 0), shapely.get_point(lines, -1)]).reshape(2, -1, 2)
    meet = (np.linalg.norm(ends[:, None, a] - ends[None, :, b], axis=-1) <= _JOINED).any(axis=(0, 1))
    rest = np.flatnonzero(~meet)
    meet[rest] = shapely.dwithin(lines[a[rest]], lines[b[rest]], _JOINED)
    return np.array([a[meet], b[meet]])


def _set_back(assessment: Assessment, stranded: Geometries, driven: Geometries) -> Geometries:
    """Each building or place farther from the road whose nearest road is `stranded`, with a strip to that road."""
    if not len(stranded):
        return stranded
    west, south, east, north = shapely.total_bounds(stranded)
    around = assessment.reading((west - _SET_BACK, south - _SET_BACK, east + _SET_BACK, north + _SET_BACK)).surroundings
    layers = [layer.geometry.to_numpy() for layer in (around.buildings, around.places) if layer is not None]
    shapes = np.concatenate([stranded[:0], *layers])
    counts = shapely.get_num_coordinates(shapes)
    corners = shapely.get_coordinates(shapes)[counts.cumsum() - counts]
    by_a_road = KDTree(shapely.get_coordinates(driven)).query(corners, distance_upper_bound=0.9 * _SERVED)[0] < np.inf
    shapes, roads = shapes[~by_a_road], shapely.STRtree(driven)
    (near, road), gap = shapely.STRtree(stranded).query_nearest(
        shapes, _SET_BACK, return_distance=True, all_matches=False
    )
    any_road = roads.query_nearest(shapes[near], return_distance=True, all_matches=False)[1]
    own = (gap <= any_road + 1e-6) & (gap > 0.9 * _SERVED)
    drives = shapely.shortest_line(shapes[near[own]], stranded[road[own]])
    return np.asarray(shapely.buffer(np.concatenate([shapes[near[own]], drives]), 5.0, quad_segs=2))


def _leads_out(
    pieces: Geometries, near: np.ndarray, leaves: np.ndarray, levels: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """Each piece's connected group, and whether one of that group `leaves`. `near` are the pairs that touch.

    With `levels`, a bridge joins only what it ends on. Without, it joins all that it crosses, which can only add
    roadblocks.
    """
    if not len(pieces):
        return np.empty(0, int), np.empty(0, bool)
    a, b = near
    if levels is not None:
        meets = levels[a] == levels[b]
        one, other = pieces[a[~meets]], pieces[b[~meets]]
        meets[~meets] = shapely.dwithin(shapely.boundary([one, other]), [other, one], _JOINED).any(axis=0)
        a, b = a[meets], b[meets]
    groups = connected_components(coo_array((np.ones(len(a)), (a, b)), shape=(len(pieces),) * 2), directed=False)[1]
    return groups, np.isin(groups, groups[leaves])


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
