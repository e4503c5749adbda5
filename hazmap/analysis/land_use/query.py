"""May I build here? The answer for points, parcels and projects."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.land_use.loads import Load, band, loads
from hazmap.analysis.land_use.zoning import land_use, level_regions
from hazmap.analysis.overlay.envelopes import nested
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.rules.effects import LEVELS
from hazmap.rules.land_use import BANDS, FAMILIES, HAZARD, MEASURES, PAC_RULES, ZONE_RULES, ZONING
from hazmap.text import Text, joined
from hazmap.zones.field import Geometries
from hazmap.zones.region import Region, union

SLOW = Text("A slow phenomenon reaches it: people must be able to leave in time.")
UNRATED = Text("The answer is incomplete: a phenomenon with no probability reaches it.")
UNKNOWN = Text("The zone is unknown.")
MEASURE = Text("Land measure for housing: {measure}.")


@dataclass
class Answer:
    """`zone` is the strictest that any part is in: G, R, r, B, b, rec, or ""."""

    zone: str = ""
    shares: dict[str, float] = field(default_factory=dict)
    hazard: dict[str, str] = field(default_factory=dict)
    """By effect, the worst level on any part."""
    governing: list[Phenomenon] = field(default_factory=list)
    intensity: dict[str, float] = field(default_factory=dict)
    """By effect, the greatest among the phenomena whose zones reach it, but for those that the zoning leaves out."""
    bounded: set[str] = field(default_factory=set)
    """The effects for which a phenomenon gives only contours, so that the intensity is a lower bound."""
    pac: str = ""
    slow: bool = False
    unrated: list[Phenomenon] = field(default_factory=list)
    to_unrestricted_m: float = 0.0
    loads: list[Load] = field(default_factory=list)
    """Of every phenomenon that reaches it."""
    bands: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By effect, the band that a building there is designed for."""

    @property
    def rule(self) -> Text:
        parts = [UNKNOWN if self.unrated and not self.zone else ZONE_RULES[self.zone]]
        if self.zone != "G" and (measure := MEASURES.get(self.hazard.get("all", ""))):
            parts.append(MEASURE.format(measure=measure))
        parts += [SLOW] * self.slow + [UNRATED] * bool(self.unrated)
        return joined(" ", parts)

    @property
    def pac_rule(self) -> Text | str:
        return PAC_RULES.get(self.pac, "")


def answers(assessment: Assessment, shapes: Geometries) -> list[Answer]:
    """One for each geometry of the local frame."""
    plan, tree, found = land_use(assessment), shapely.STRtree(shapes), [Answer() for _ in shapes]

    def reached(area: BaseGeometry | Region | None) -> list[int]:
        geometry = area.geometry if isinstance(area, Region) else area
        return list(tree.query(geometry, predicate="intersects"))

    for zone, area in reversed(plan.zoning.items()):
        for index, share in _shares(area, shapes, reached(area)).items():
            found[index].zone, found[index].shares = zone, {zone: share} | found[index].shares
    for effect, levels in plan.hazard.items():
        for level, area in reversed(levels.items()):
            for index in reached(area):
                found[index].hazard[effect] = level
    for code, area in reversed(plan.pac.items()):
        for index in reached(area):
            found[index].pac = code
    for index in reached(plan.slow):
        found[index].slow = True
    for phenomenon in plan.unrated:
        for index in reached(union(nested(phenomenon.zones).values())):
            found[index].unrated.append(phenomenon)
    restricted = plan.restricted
    for index in tree.query(restricted, predicate="covers"):
        found[index].to_unrestricted_m = float(shapes[index].distance(restricted.boundary))
    _add_governing(assessment, tree, found)
    _add_intensities(assessment, tree, found)
    return found


def status(assessment: Assessment) -> str:
    """The mark of the rules behind an answer."""
    return assessment.mark(HAZARD, ZONING).value


def _shares(area: BaseGeometry, shapes: Geometries, indices: list[int]) -> Mapping[int, float]:
    shapely.prepare(area)
    shares = {}
    for index in indices:
        shape = shapes[index]
        part = shape if area.covers(shape) else shape.intersection(area)
        share = part.area / shape.area if shape.area else part.length / shape.length if shape.length else 1.0
        if share > 1e-9:  # a parcel that only borders a zone is not in it
            shares[index] = float(share)
    return shares


def _add_governing(assessment: Assessment, tree: shapely.STRtree, found: list[Answer]) -> None:
    """For each effect, the phenomena that reach it at that effect's highest level: those whose classes were added."""
    for effect in FAMILIES:
        regions = {phenomenon: level_regions(phenomenon, effect) for phenomenon in land_use(assessment).rated}
        settled = np.zeros(len(found), bool)
        for level in LEVELS:
            earlier = settled.copy()
            for phenomenon in (phenomenon for phenomenon, levels in regions.items() if level in levels):
                hits = tree.query(regions[phenomenon][level].geometry, predicate="intersects")
                settled[hits] = True
                for index in hits[~earlier[hits]]:
                    found[index].governing.append(phenomenon)
    for answer in found:
        answer.governing = list(dict.fromkeys(answer.governing))


def _add_intensities(assessment: Assessment, tree: shapely.STRtree, found: list[Answer]) -> None:
    edges = dict(assessment.rule(BANDS))
    for index, load in loads(assessment, tree):
        (answer := found[index]).loads.append(load)
        if load.in_zoning and load.quantified:
            answer.intensity[load.effect] = max(answer.intensity.get(load.effect, 0.0), load.least)
            answer.bounded |= set() if load.phenomenon.measures(load.effect) else {load.effect}
        if load.in_zoning and load.effect in edges and (load.level or load.most >= min(edges[load.effect])):
            own = band(edges[load.effect], load.most)
            answer.bands[load.effect] = max(answer.bands.get(load.effect, own), own)
