"""Drawings: circles, polylines and blocks, named by the texts that stand in or beside them."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.errors import InputError, suggest
from hazmap.io.frame import WGS84, LocalFrame, locate
from hazmap.io.limits import MAX_EQUIPMENT, MAX_TEXT_BYTES, at_most
from hazmap.io.source import Features, Request
from hazmap.text import fold

_CURVES = ("CIRCLE", "ELLIPSE", "ARC", "LINE", "LWPOLYLINE", "POLYLINE", "SPLINE")
_UNITS_M = (1.0, 1e-3, 1e-2, 1e-1, 1e3, 0.0254, 0.3048)
_MOST_ENTITIES = 10 * MAX_EQUIPMENT


def read_dxf(path: Path, request: Request) -> Features:
    """Columns: `layer`, `id` (the label, if any), and each block's attributes."""
    from ezdxf import DXFError, recover

    at_most(path.stat().st_size, MAX_TEXT_BYTES, "bytes of drawing", "Purge the drawing, or export one layer.")
    rows, shapes, labels, seen = [], [], [], [0]
    try:
        for entity in recover.readfile(path)[0].modelspace():
            parts = list(_exploded(entity, seen))
            texts = [part for part in parts if part.dxftype() in ("TEXT", "MTEXT")]
            labels += [(text.plain_text().strip(), _anchor(text)) for text in texts if text.plain_text().strip()]
            drawn = [shape for part in parts if (shape := _shape(part)) is not None]
            if drawn:  # a block stands for its largest outline; the rest is detail
                shapes.append(max(drawn, key=lambda shape: (shape.area, shape.length)))
                attributes = {attribute.dxf.tag: attribute.dxf.text for attribute in getattr(entity, "attribs", ())}
                rows.append({"layer": entity.dxf.layer, **attributes})
    except (DXFError, OSError, RecursionError) as error:
        raise InputError(f"the drawing cannot be read ({error})", "Save it again as an ASCII DXF file.") from None
    table = pd.DataFrame(rows, index=range(1, len(rows) + 1), columns=None if rows else ["layer"])
    kept = np.array([not request.layer or fold(name) == fold(request.layer) for name in table["layer"]], bool)
    if request.layer and not kept.any():
        raise InputError(f"nothing is drawn on a layer {request.layer!r}", suggest(request.layer, set(table["layer"])))
    everything = np.array(shapes, dtype=object)
    table["dxf_label"] = _labelled(everything, labels)
    return _placed(table[kept], everything[kept], request)


def _exploded(entity: Any, seen: list[int]) -> Iterator[Any]:
    seen[0] += 1
    at_most(seen[0], _MOST_ENTITIES, "entities in the drawing", "Export only the layers that you need.")
    if entity.dxftype() != "INSERT":
        yield entity
        return
    if entity.mcount > 1:
        raise InputError("a block is inserted as an array", "Explode the array, so that each copy stands alone.")
    for part in entity.virtual_entities():
        yield from _exploded(part, seen)


def _anchor(text: Any) -> shapely.Point:
    at = text.dxf.insert if text.dxftype() == "MTEXT" else text.ocs().to_wcs(text.get_placement()[1])
    return shapely.Point(at.x, at.y)


def _shape(entity: Any) -> BaseGeometry | None:
    from ezdxf.path import make_path

    kind = entity.dxftype()
    if kind == "POINT":
        return shapely.Point(entity.dxf.location.x, entity.dxf.location.y)
    if kind == "CIRCLE":
        centre = entity.ocs().to_wcs(entity.dxf.center)
        return circle(centre.x, centre.y, abs(entity.dxf.radius))
    if kind not in _CURVES or (kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)):
        return None
    outline = make_path(entity)
    size = float(np.ptp([(vertex.x, vertex.y) for vertex in outline.control_vertices()] or [(0, 0)], axis=0).max())
    points = [(vertex.x, vertex.y) for vertex in outline.flattening(size / 5000)] if size else []
    if len(points) > 3 and math.dist(points[0], points[-1]) <= 1e-6 * size:
        return shapely.Polygon(points)
    return shapely.LineString(points) if len(points) > 1 else None


def circle(x: float, y: float, radius: float) -> shapely.Polygon:
    """A 128-gon with the circle's area, so that the diameter derived from it is the one given."""
    step = 2 * math.pi / 128
    return shapely.Point(x, y).buffer(radius * math.sqrt(step / math.sin(step)), quad_segs=32)


def _labelled(shapes: np.ndarray, labels: list[tuple[str, shapely.Point]]) -> list[str | None]:
    """A text goes to the smallest outline around it, unless it stands just beside a smaller one that has none."""
    names: list[str | None] = [None] * len(shapes)
    sizes = np.where(shapely.area(shapes) > 0, np.sqrt(shapely.area(shapes)), shapely.length(shapes) / 10)
    claims = []
    for rank, (_, anchor) in enumerate(labels):
        gaps = shapely.distance(shapes, anchor)
        claims += [(sizes[i] + 20 * gaps[i], rank, i) for i in np.flatnonzero(gaps <= sizes / 2)]
    used = set()
    for _, rank, index in sorted(claims):
        if rank not in used and names[index] is None:
            names[index] = labels[rank][0]
            used.add(rank)
    return names


def _placed(table: pd.DataFrame, shapes: np.ndarray, request: Request) -> Features:
    if not request.control_points:
        if request.crs is None:
            remedy = "Give its `crs`, or two control_points = [{ drawing = [x, y], map = [lon, lat] }, …]."
            raise InputError("a drawing has no coordinate system", remedy)
        return Features(table, shapes, request.crs)
    crs = request.crs or WGS84
    on_map = shapely.points([point[1] for point in request.control_points])
    frame = LocalFrame(*locate(shapely.total_bounds(on_map), crs))
    drawn = [complex(*point[0]) for point in request.control_points]
    true = [complex(point.x, point.y) for point in frame.to_local(on_map, crs)]
    if drawn[0] == drawn[1] or true[0] == true[1]:
        raise InputError("the two control points are the same", "Choose two points far apart.", place="control_points")
    turn = (true[1] - true[0]) / (drawn[1] - drawn[0])
    if not any(abs(abs(turn) / unit - 1) < 0.05 for unit in _UNITS_M):
        cause = f"the control points make one unit of the drawing {abs(turn):.4g} m, which is no usual unit"
        raise InputError(cause, "Check them: x before y, longitude before latitude.", place="control_points")

    def place(points: np.ndarray) -> np.ndarray:
        moved = true[0] + turn * (points[:, 0] + 1j * points[:, 1] - drawn[0])
        return np.column_stack([moved.real, moved.imag])

    return Features(table, frame.from_local(shapely.transform(shapes, place), crs), crs)
