"""The ways by road to the site that keep out of a cordon."""

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.assessment import Assessment

_FROM = 1500.0  # m from the site, where an approach starts
_AT_THE_SITE = 50.0  # m from its fence, where one ends
_COSTS = {"motorway": 1, "trunk": 1, "primary": 1, "secondary": 1.2, "tertiary": 1.4, "service": 4, "track": 6}


def approaches(assessment: Assessment, site: BaseGeometry, cordon: BaseGeometry) -> pd.DataFrame:
    """The best from each eighth of the compass: from_deg, roads, length_m and geometry, which runs towards the site.

    Roads are taken to join wherever they cross, and to go both ways.
    """
    found, roads = pd.DataFrame(columns=["from_deg", "roads", "length_m", "geometry"]), assessment.surroundings.roads
    if roads is None:
        return found
    known = site.convex_hull.buffer(_FROM).intersection(assessment.surroundings.coverage["roads"].buffer(1))
    roads = roads[(roads["road_class"] != "path") & roads.intersects(known)]
    clear, near = known.difference(cordon), site.buffer(_AT_THE_SITE)
    lines = shapely.union_all(shapely.intersection(roads.geometry.to_numpy(), clear), grid_size=0.1)
    pieces = shapely.get_parts([lines.difference(near, grid_size=0.1)] if lines.length else [])
    if not len(pieces := pieces[shapely.length(pieces) > 0]):
        return found
    road = shapely.STRtree(roads.geometry.to_numpy()).nearest(
        shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    )
    ends = shapely.get_coordinates([shapely.get_point(pieces, 0), shapely.get_point(pieces, -1)])
    nodes, (a, b) = (numbered := np.unique(ends, axis=0, return_inverse=True))[0], numbered[1].reshape(2, -1)
    costs = shapely.length(pieces) * roads["road_class"].map(_COSTS).fillna(2).to_numpy()[road]
    piece_of = {(min(a[k], b[k]), max(a[k], b[k])): k for k in np.argsort(-costs)}  # of two in parallel, the cheaper
    graph = coo_array(
        (costs[list(piece_of.values())], np.array(list(piece_of)).T.astype(np.int32)), shape=(len(nodes),) * 2
    )
    points = shapely.points(nodes)
    if not len(gates := np.flatnonzero(shapely.dwithin(near, points, 0.2))):
        return found
    cost, previous, _ = dijkstra(graph, directed=False, indices=gates, min_only=True, return_predecessors=True)
    starts = np.flatnonzero(np.isfinite(cost) & (cost > 0) & shapely.dwithin(known.boundary, points, 20))
    bearings = np.degrees(np.arctan2(*(nodes - site.centroid.coords[0]).T)) % 360
    eighths = (bearings[starts] + 22.5) // 45 % 8
    for eighth in np.unique(eighths):
        node = start = min(starts[eighths == eighth], key=cost.__getitem__)
        route = []
        while previous[node] >= 0:
            route.append(piece_of[min(node, previous[node]), max(node, previous[node])])
            node = previous[node]
        line = shapely.line_merge(shapely.multilinestrings(pieces[route]))
        line = line if points[start].dwithin(shapely.get_point(line, 0), 0.5) else line.reverse()
        names = dict.fromkeys(filter(None, roads["name"].to_numpy()[road[route]]))
        found.loc[len(found)] = [round(bearings[start]), " → ".join(names), line.length, line]
    return found
