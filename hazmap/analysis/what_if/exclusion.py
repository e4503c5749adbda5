"""The moves of a shape that bring it into conflict with one hazard, as an area of offsets."""

from collections.abc import Callable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.domino.screening import struck
from hazmap.analysis.domino.shell import Attack
from hazmap.physics.constants import Array
from hazmap.zones.flame import roundness
from hazmap.zones.radial import RadialField
from hazmap.zones.region import Disc, around

MARGIN = 0.15  # m by which an area is drawn too wide
_PRECISION, _SCAN, _RAYS, _REFINEMENTS = 0.03, 10, 40, 6

Hit = Callable[[Array], np.ndarray]
"""Whether a target is in conflict with its centre at each of some points (n × 2)."""


def is_even(attack: Attack) -> bool:
    """Whether it is the same on every side of a point."""
    fields = [hazard.field for hazard in attack.hazards]
    steps = [zone.region for zone in attack.phenomenon.zones if zone.effect == attack.effect and zone.region]
    radial = (
        all(isinstance(field, RadialField) for field in fields)
        if attack.field.exact
        else all(isinstance(step, Disc) for step in steps)
    )
    flame = attack.flame.is_empty or roundness(attack.flame) > 0.7
    return radial and isinstance(attack.field.source, shapely.Point) and flame


def conflict_area(attack: Attack, shape: BaseGeometry, height: float, limit: float, reach: float) -> BaseGeometry:
    """Where the centre of a target of this shape may not stand. `reach` is the attack's, from its source."""
    origin, centre = np.array(attack.field.source.centroid.coords[0]), np.array(shape.centroid.coords[0])
    own = shapely.transform(shape, lambda points: points - centre)
    if is_even(attack):
        # A flame that stands on a lumpy outline touches farthest towards its farthest corner.
        outline = attack.phenomenon.equipment.geometry if attack.flame.is_empty else attack.flame
        east, north = max(shapely.get_coordinates(outline) - origin, key=np.linalg.norm)
        radius = _outermost(_hit(attack, shapely.Point(0, 0), height, limit), origin, np.arctan2([north], east), reach)[
            0
        ]
        if not radius:
            return shapely.Polygon()
        return around(shapely.transform(own, lambda points: origin - points), radius + MARGIN).geometry
    size = shapely.Point(0, 0).hausdorff_distance(own) + attack.field.source.centroid.hausdorff_distance(
        attack.field.source
    )
    traced = _traced(_hit(attack, own, height, limit), origin, reach + size)
    flames = swept(attack.flame, shapely.transform(own, np.negative)) if attack.flame.area else shapely.Polygon()
    return traced.union(flames).buffer(1.5 * MARGIN, quad_segs=2)


def _hit(attack: Attack, shape: BaseGeometry, height: float, limit: float) -> Hit:
    count = shapely.get_num_coordinates(shape)

    def hit(centres: Array) -> np.ndarray:
        placed = shapely.transform(
            np.full(len(centres), shape), lambda points: points + np.repeat(centres, count, axis=0)
        )
        intensity, engulfed, limits = struck(
            attack, placed, np.full(len(centres), height), np.full(len(centres), limit)
        )
        return np.asarray(engulfed | (intensity >= limits))

    return hit


def _outermost(hit: Hit, origin: Array, angles: Array, far: float) -> Array:
    """Along each ray, the distance beyond which there is no conflict; 0 if there is none at all."""
    rays, steps = (
        np.column_stack([np.cos(angles), np.sin(angles)]),
        far * np.linspace(0, 1, _SCAN + 20 * (len(angles) == 1)) ** 2,
    )
    found = hit((origin + steps[:, None, None] * rays).reshape(-1, 2)).reshape(len(steps), -1)
    last = len(steps) - 1 - found[::-1].argmax(axis=0)
    low, high = steps[last], np.append(steps, 2 * far)[last + 1]
    return _bisected(hit, origin, rays, low * found.any(axis=0), high * found.any(axis=0))


def _bisected(hit: Hit, origin: Array, rays: Array, low: Array, high: Array) -> Array:
    while len(wide := np.flatnonzero(high - low > _PRECISION)):
        middle = (low[wide] + high[wide]) / 2
        inside = hit(origin + middle[:, None] * rays[wide])
        low[wide[inside]], high[wide[~inside]] = middle[inside], middle[~inside]
    return high


def _traced(hit: Hit, origin: Array, far: float) -> BaseGeometry:
    """Along rays, with more of them wherever a side of the outline is off the true edge."""
    angles = np.arange(_RAYS) * 2 * np.pi / _RAYS
    radii = _outermost(hit, origin, angles, far)
    doubtful = np.ones(_RAYS, bool)
    for _ in range(_REFINEMENTS):
        step, a, b = np.diff(angles, append=2 * np.pi)[doubtful], radii[doubtful], np.roll(radii, -1)[doubtful]
        middles, chord = angles[doubtful] + step / 2, 2 * a * b * np.cos(step / 2) / np.maximum(a + b, 1e-9)
        rays, slack = np.column_stack([np.cos(middles), np.sin(middles)]), 0.5 + abs(a - b) / 4 + chord * step**2 / 4
        low, high = np.maximum(chord - slack, 0), chord + slack
        sure = hit(origin + low[:, None] * rays) & ~hit(origin + high[:, None] * rays)
        found = _bisected(hit, origin, rays, low * sure, high * sure)
        if not sure.all():
            found[~sure] = _outermost(hit, origin, middles[~sure], far)
        off = abs(found - chord) > MARGIN
        doubtful[doubtful] = off
        order = np.argsort(np.concatenate([angles, middles]))
        angles, radii = np.concatenate([angles, middles])[order], np.concatenate([radii, found])[order]
        doubtful = np.concatenate([doubtful, off])[order]
        if not doubtful.any():
            break
    outline = shapely.Polygon(origin + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
    return shapely.make_valid(outline, method="structure", keep_collapsed=False)


def swept(shape: BaseGeometry, brush: BaseGeometry) -> BaseGeometry:
    """All that the convex hull of a `brush` covers as its origin goes over a shape: their Minkowski sum."""
    corners = shapely.get_coordinates(brush.convex_hull)
    if shape.area > 0.999 * shape.convex_hull.area:
        parts = [shapely.get_coordinates(shape.convex_hull)]
    else:
        lines = shapely.get_parts(shape.boundary if shape.area else shape)
        paths = [shapely.get_coordinates(line) for line in lines]
        parts = [path[start : start + 2] for path in paths for start in range(max(len(path) - 1, 1))]
    hulls = [
        shapely.convex_hull(
            shapely.linestrings(
                (part[:, None] + corners).reshape(-1, 2).repeat(1 + (len(part) * len(corners) == 1), axis=0)
            )
        )
        for part in parts
    ]
    return shapely.union_all([*hulls, shapely.transform(shape, lambda points: points + corners[0])])
