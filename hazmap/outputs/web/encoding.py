"""Data for the page's scripts. Shapes stay in the local frame; the page turns them into longitude and latitude."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.io.frame import LocalFrame
from hazmap.text import Language, Text, Worded, say
from hazmap.zones.contour import Bounds
from hazmap.zones.field import Geometries
from hazmap.zones.region import Disc, Region

_DEGREE = 5  # of the polynomials that stand for the projection: under a centimetre over 200 km


def script_json(data: Any, language: Language) -> str:
    """JSON that is safe inside a script element: ASCII only, with no angle bracket."""
    text = json.dumps(_plain(data, language), separators=(",", ":"), allow_nan=False)
    return text.replace("<", "\\u003c").replace(">", "\\u003e").replace("&", "\\u0026")


def _plain(value: Any, language: Language) -> Any:
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    if isinstance(value, Text | Worded):
        return say(value, language)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray) and value.dtype.kind in "iu":
        return value.tolist()
    if isinstance(value, np.generic):
        return _plain(value.item(), language)
    if isinstance(value, Disc):
        return {"disc": [round(value.x, 3), round(value.y, 3), round(value.apothem, 3)]}
    if isinstance(value, Region | BaseGeometry):
        return _shape(value.geometry if isinstance(value, Region) else value)
    if isinstance(value, Mapping):
        return {str(key): _plain(part, language) for key, part in value.items()}
    return [_plain(part, language) for part in value]


def _shape(geometry: BaseGeometry) -> dict[str, Any] | None:
    """Flat lists x, y, x, y… to the centimetre: `polygons` (each a list of rings), `lines`, `points`."""

    def flat(part: BaseGeometry) -> list[float]:
        return list(shapely.get_coordinates(part).round(2).ravel().tolist())

    shape: dict[str, Any] = {}
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        if part.is_empty:
            continue
        if isinstance(part, shapely.Polygon):
            shape.setdefault("polygons", []).append([flat(ring) for ring in shapely.get_rings(part)])
        else:
            shape.setdefault("points" if isinstance(part, shapely.Point) else "lines", []).append(flat(part))
    return shape or None


def packed(geometries: Geometries, step: float) -> dict[str, Any]:
    """Many shapes, small: each path's feature and size, and all their points as differences in units of `step` m."""
    parts, feature = shapely.get_parts(geometries, return_index=True)
    areas = shapely.get_dimensions(parts) == 2
    rings, part = shapely.get_rings(parts[areas], return_index=True)
    paths, owners = np.concatenate([rings, parts[~areas]]), np.concatenate([feature[areas][part], feature[~areas]])
    points = np.round(shapely.get_coordinates(paths) / step).astype(np.int64)
    return {
        "step": step,
        "owners": np.diff(owners, prepend=0),
        "sizes": shapely.get_num_coordinates(paths),
        "moves": np.diff(points, axis=0, prepend=[[0, 0]]).ravel(),
    }


def projection(frame: LocalFrame, window: Bounds) -> dict[str, Any]:
    """Polynomials from the local frame to degrees from the site, and back, on coordinates divided by `size`."""
    size = max(3 * max(map(abs, window)), 20_000.0)
    x, y = (part.ravel() for part in np.meshgrid(*[np.linspace(-1, 1, 15)] * 2))
    degrees = shapely.get_coordinates(frame.from_local(shapely.points(x * size, y * size), "EPSG:4326"))
    east, north = (degrees[:, 0] - frame.lon + 180) % 360 - 180, degrees[:, 1] - frame.lat
    powers = [(i, j) for i in range(_DEGREE + 1) for j in range(_DEGREE + 1 - i)]
    span = float(np.abs(east).max())

    def fit(u: np.ndarray, v: np.ndarray, *targets: np.ndarray) -> list[np.ndarray]:
        terms = np.column_stack([u**i * v**j for i, j in powers])
        return [np.linalg.lstsq(terms, target, rcond=None)[0] for target in targets]

    return {
        "lon": frame.lon,
        "lat": frame.lat,
        "size": size,
        "span": span,
        "powers": powers,
        "forward": fit(x, y, east, north),
        "inverse": fit(east / span, north / span, x * size, y * size),
    }
