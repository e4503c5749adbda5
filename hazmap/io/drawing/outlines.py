"""From the shapes on a drawing's layer to the things that they draw."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.io.drawing.entities import FILLS, Entity


@dataclass(eq=False)
class Outline:
    """With the entities that it was made from."""

    shape: BaseGeometry
    entities: list[Entity]

    @property
    def area(self) -> BaseGeometry:
        return self.shape if self.shape.is_valid else shapely.make_valid(self.shape, method="structure")


def _shapes(outlines: list[Outline]) -> np.ndarray:
    return np.array([outline.area for outline in outlines], object)


def without_repeats(outlines: list[Outline]) -> list[Outline]:
    """Less what is drawn twice on one layer, and the hatches that only fill outlines. Each island of a hatch is one."""
    drawn = {
        (each.entities[0].layers[0], shapely.normalize(each.shape).wkb, str(each.entities[0].attributes)): each
        for each in reversed(outlines)
        if each.entities[0].kind not in FILLS
    }
    kept = list(reversed(drawn.values()))
    fills = [
        Outline(part, each.entities)
        for each in outlines
        if each.entities[0].kind in FILLS
        for part in shapely.get_parts(each.area)
        if part.area
    ]
    shapes, own = _shapes(kept + fills), len(kept)
    tree = shapely.STRtree(shapes)
    for rank, fill in enumerate(fills, start=own):
        near, whole = tree.query(fill.shape, predicate="intersects"), shapely.Polygon(fill.shape.exterior).area
        alike = shapes[near[(near < rank) & (shapely.area(shapes[near]) < 1.2 * whole)]]
        if fill.shape.intersection(shapely.union_all(alike)).area < 0.9 * fill.shape.area:
            kept.append(fill)
    return kept


def closed(outlines: list[Outline], tolerance: float, role: str) -> list[Outline]:
    """Lines that close are an area. Those of equipment must meet end to end, for pipes cross; others may branch."""
    lines = [each for each in outlines if shapely.get_dimensions(each.shape) == 1]
    if not lines:
        return outlines
    rest, strokes = [each for each in outlines if shapely.get_dimensions(each.shape) != 1], _joined(lines, tolerance)
    areas = [each for each in rest if each.shape.area]
    touched = [areas[i] for i in np.unique(shapely.STRtree(_shapes(areas)).query(strokes, "dwithin", tolerance)[1])]
    if role == "equipment":
        faces = shapely.get_parts(shapely.polygonize(strokes))
        faces = shapely.polygons(shapely.get_exterior_ring(faces))
    else:
        edges = shapely.union_all([*strokes, *shapely.boundary(_shapes(touched))], grid_size=tolerance / 50)
        faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
        if role != "parcels":  # a line across a parcel divides it; across a building, it is a ridge
            faces = faces[~shapely.intersects(shapely.union_all(_shapes(touched)), shapely.point_on_surface(faces))]
    faces = faces[shapely.area(faces) > 100 * tolerance**2]
    makers = lines + (touched if role == "parcels" else [])
    edges = np.array([each.shape.boundary if each.shape.area else each.shape for each in makers], object)
    tree, made, spent = shapely.STRtree(edges), [], set()
    for face in faces:
        rim = face.boundary.buffer(2 * tolerance, quad_segs=2)
        near = tree.query(rim, predicate="intersects")
        along = shapely.length(shapely.intersection(edges[near], rim))
        if sides := [makers[i] for i in near[along > np.minimum(10 * tolerance, 0.9 * shapely.length(edges[near]))]]:
            made.append(Outline(face, [entity for side in sides for entity in side.entities]))
            spent.update(sides)
    return [each for each in rest + lines if each not in spent] + made


def _joined(lines: list[Outline], tolerance: float) -> np.ndarray:
    """With ends that nearly meet brought together, and an end that nearly meets a line carried across it."""
    points = [shapely.get_coordinates(each.shape) for each in lines]
    ends = shapely.points([line[end] for line in points for end in (0, -1)])
    a, b = shapely.STRtree(ends).query(ends, predicate="dwithin", distance=tolerance)
    first = np.arange(len(ends))
    np.minimum.at(first, a, b)
    at, alone = shapely.get_coordinates(ends[first]), np.bincount(a) == 1
    for rank, line in enumerate(points):
        for end, inner, index in ((0, 1, 2 * rank), (-1, -2, 2 * rank + 1)):
            step = line[end] - line[inner]
            line[end] = at[index] + alone[index] * tolerance * step / max(np.hypot(*step), 1e-12)
    return np.array([shapely.LineString(line) for line in points], object)


def without_detail(outlines: list[Outline], anchors: np.ndarray, role: str) -> list[Outline]:
    """In a block, what lies in or against a larger outline is its detail, unless it has a name of its own."""
    blocks = defaultdict(list)
    for each in outlines:
        blocks[each.entities[0].block].append(each)
    details, texts = set(), shapely.STRtree(anchors)
    for parts in (parts for block, parts in blocks.items() if block and len(parts) > 1):
        parts.sort(key=lambda each: (-each.shape.area, -each.shape.length))
        shapes = _shapes(parts)
        tree, areas = shapely.STRtree(shapes), shapely.area(shapes)
        labels = np.bincount(texts.query(shapes, predicate="contains")[0], minlength=len(parts))
        for rank, part in enumerate(parts[1:], start=1):
            near = tree.query(shapes[rank], predicate="dwithin", distance=0.5 * np.sqrt(areas[rank]))
            for larger in (other for other in np.sort(near[near < rank]) if parts[other] not in details):
                inside = shapes[larger].intersects(shapes[rank].representative_point())
                own = part.entities[0].attributes != parts[larger].entities[0].attributes
                named = own or (labels[rank] and (not inside or labels[larger] > labels[rank]))
                fitting = role == "equipment" and areas[rank] < 0.1 * areas[larger]  # a stair, a nozzle
                if (inside and areas[rank] > 0.5 * areas[larger]) or (
                    not named and (inside or fitting or not areas[rank])
                ):
                    details.add(part)
    return [each for each in outlines if each not in details]
