"""The entities of a drawing, out of their blocks and arrays, as shapes and texts."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.errors import InputError
from hazmap.io.limits import MAX_ENTITIES, at_most
from hazmap.text import Text, fold

TEXTS = ("TEXT", "MTEXT", "MULTILEADER")
FILLS = ("HATCH", "MPOLYGON", "SOLID", "TRACE")
ANNOTATIONS = ("DIMENSION", "ARC_DIMENSION", "LEADER", "ATTDEF", "VIEWPORT", "WIPEOUT", "XLINE", "RAY")
_CURVES = ("ELLIPSE", "ARC", "LINE", "LWPOLYLINE", "POLYLINE", "SPLINE", "SOLID", "TRACE")
_DEEPEST = 40  # blocks within blocks


@dataclass(eq=False)
class Entity:
    """`layers` are its own, then those of the blocks around it. `block` numbers the outermost; 0 is none."""

    drawn: Any
    layers: tuple[str, ...]
    block: int = 0
    attributes: Mapping[str, str] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        return str(self.drawn.dxftype())


class Blocks:
    """What each block holds, found without exploding it, so that a drawing too large is refused at once."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[int, frozenset[str]]] = {}

    def content(self, entity: Any, depth: int = 0) -> tuple[int, frozenset[str]]:
        """How many entities it stands for; and the folded names of their layers, with "TEXT" if any is a text."""
        own = frozenset({fold(layer_of(entity)), *["TEXT"] * (entity.dxftype() in TEXTS)})
        if entity.dxftype() != "INSERT":
            return 1, own
        if depth > _DEEPEST:
            raise InputError("blocks are nested without end", "Explode them, or export only the layers that you need.")
        if (name := entity.dxf.name) not in self._known:
            parts = [self.content(part, depth + 1) for part in entity.block() or ()]
            self._known[name] = max(sum(n for n, _ in parts), 1), frozenset().union(*(names for _, names in parts))
        count, layers = self._known[name]
        return count * max(entity.mcount, 1), layers | own


def layer_of(entity: Any) -> str:
    return str(entity.dxf.get("layer", "0")) if entity.dxf.is_supported("layer") else "0"


def exploded(modelspace: Any, wanted: str | None) -> tuple[list[Entity], int, set[str]]:
    """The entities; how many more are in blocks that hold no text and nothing of the wanted layer; and all layers."""
    blocks = Blocks()
    tops = [(entity, *blocks.content(entity)) for entity in modelspace]
    needed = [not wanted or entity.dxftype() != "INSERT" or bool(names & {wanted, "TEXT"}) for entity, _, names in tops]
    count = sum(number for (_, number, _), kept in zip(tops, needed, strict=True) if kept)
    at_most(count, MAX_ENTITIES, Text("entities in the drawing"), Text("Export only the layers that you need."))
    found, block = list[Entity](), 0
    for (entity, _, _), kept in zip(tops, needed, strict=True):
        for copy in _copies(entity) if kept else ():
            block += 1
            found += _leaves(copy, (), block * (copy.dxftype() == "INSERT"), {})
    layers = {name for *_, names in tops for name in names} - {"TEXT"}
    return found, sum(number for _, number, _ in tops) - count, layers


def _copies(entity: Any) -> list[Any]:
    return list(entity.multi_insert()) if entity.dxftype() == "INSERT" and entity.mcount > 1 else [entity]


def _leaves(entity: Any, around: tuple[str, ...], block: int, attributes: Mapping[str, str]) -> Iterator[Entity]:
    layers = (around[0] if around and layer_of(entity) == "0" else layer_of(entity), *around)
    if entity.dxftype() != "INSERT":
        yield Entity(entity, layers, block, attributes)
        return
    attributes = {attribute.dxf.tag: attribute.dxf.text for attribute in entity.attribs} or attributes
    parts = list(entity.virtual_entities()) if entity.block() else []
    if not parts:  # an external reference, or attributes alone
        yield Entity(entity, layers, block, attributes)
    for copy in (copy for part in parts for copy in _copies(part)):
        yield from _leaves(copy, layers, block, attributes)


def written(text: Any) -> tuple[list[str], shapely.Point]:
    """A text's lines, and the point that it stands at or points to."""
    from ezdxf.tools.text import plain_mtext

    if text.dxftype() == "MULTILEADER":
        own, tips = (
            text.context.mtext,
            [v for leader in text.context.leaders for line in leader.lines for v in line.vertices],
        )
        words, at = str(plain_mtext(own.default_content)) if own else "", tips[0] if tips else text.context.base_point
    else:
        words = text.plain_text()
        at = text.dxf.insert if text.dxftype() == "MTEXT" else text.ocs().to_wcs(text.get_placement()[1])
    return [" ".join(line.split()) for line in words.splitlines()], shapely.Point(at.x, at.y)


def shape_of(entity: Any) -> BaseGeometry | None:
    from ezdxf import path

    kind = entity.dxftype()
    if kind == "POINT":
        return shapely.Point(entity.dxf.location.x, entity.dxf.location.y)
    if kind == "CIRCLE":
        centre = entity.ocs().to_wcs(entity.dxf.center)
        return circle(centre.x, centre.y, abs(entity.dxf.radius))
    if kind in ("HATCH", "MPOLYGON"):
        rings = [_flattened(ring) for outline in path.from_hatch(entity) for ring in outline.sub_paths()]
        areas = [shapely.make_valid(shapely.Polygon(ring), method="structure") for ring in rings if len(ring) > 2]
        return reduce(shapely.symmetric_difference, areas) if areas else None
    if kind not in _CURVES or (kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)):
        return None
    points = _flattened(path.make_path(entity))
    if len(points) > 3 and math.dist(points[0], points[-1]) <= 1e-6 * np.ptp(points, axis=0).max():
        return shapely.Polygon(points)
    return shapely.LineString(points) if len(points) > 1 else None


def _flattened(outline: Any) -> list[tuple[float, float]]:
    size = float(np.ptp([(vertex.x, vertex.y) for vertex in outline.control_vertices()] or [(0, 0)], axis=0).max())
    return [(vertex.x, vertex.y) for vertex in outline.flattening(size / 5000)] if size else []


def circle(x: float, y: float, radius: float) -> shapely.Polygon:
    """A 128-gon with the circle's area, so that the diameter derived from it is the one given."""
    step = 2 * math.pi / 128
    return shapely.Point(x, y).buffer(radius * math.sqrt(step / math.sin(step)), quad_segs=32)
