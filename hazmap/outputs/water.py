"""The sea, lakes and rivers, for the background of maps."""

import numpy as np
import shapely

from hazmap.analysis.assessment import Assessment, of_the_ground
from hazmap.errors import located
from hazmap.journal import Journal
from hazmap.study.surroundings import load_role
from hazmap.zones.field import Geometries


@of_the_ground
def water(assessment: Assessment) -> Geometries:
    """Areas and lines: the study's own layer, else what its OpenStreetMap file of roads holds."""
    study, around = assessment.study, assessment.surroundings
    if (layer := around.water) is None:
        with located(study.path):
            found = load_role("water", study.spec.layers, study.folder, study.site, assessment.window, Journal())
        if found is None:
            return np.empty(0, object)
        layer = found[0]
    shapes, coast = layer.geometry.to_numpy(), layer["coast"].to_numpy(bool)
    known = shapely.box(*assessment.window).intersection(around.coverage.get("roads", shapely.box(*assessment.window)))
    islands = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(shapes[coast])))
    lines = np.concatenate([islands, shapely.get_parts(shapes[coast & (shapely.get_dimensions(shapes) == 1)])])
    return np.concatenate([sea(lines, known), lines, shapes[~coast]])


def sea(coast: Geometries, known: shapely.Geometry) -> Geometries:
    """The pieces of the `known` ground that lie to the right of the coastlines. A broken coast gives none."""
    if not len(coast) or not known.area:
        return coast[:0]
    ends = shapely.get_parts(shapely.boundary(shapely.line_merge(shapely.multilinestrings(coast))))
    closing = shapely.shortest_line(ends[shapely.contains(known, ends)], known.boundary)
    closing = shapely.buffer(closing[shapely.length(closing) < 0.05 * known.length], 0.5)
    outlines = shapely.union_all([*coast, known.boundary, *shapely.boundary(closing)])
    pieces = shapely.get_parts(shapely.polygonize([outlines]))
    points, line = shapely.get_coordinates(coast, return_index=True)
    steps, middles = np.diff(points, axis=0), (points[1:] + points[:-1]) / 2
    long = (np.diff(line) == 0) & (np.hypot(*steps.T) > 1)
    right = 0.1 * steps[long, ::-1] * (1, -1) / np.hypot(*steps[long].T)[:, None]
    shapely.prepare(pieces)
    wet, dry = (shapely.contains_xy(pieces[:, None], *(middles[long] + side * right).T).sum(axis=1) for side in (1, -1))
    return np.asarray(pieces[(wet > 20 * dry) & shapely.contains(known, shapely.point_on_surface(pieces))])
