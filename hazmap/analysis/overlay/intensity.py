"""The level and the intensity that phenomena bring to places, buildings and roads."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.overlay.envelopes import nested
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.physics.constants import Array
from hazmap.progress import tracked
from hazmap.rules.effects import BUILDING_DAMAGE, EFFECTS
from hazmap.text import Text
from hazmap.zones.field import Geometries
from hazmap.zones.region import Region, union

PLACE_COLUMNS = ["place", "scenario", "equipment", "effect", "intensity", "unit", "level"]


def worst_levels(regions: Mapping[str, Region | None], geometries: Geometries) -> Geometries:
    """For each geometry, the first of these levels whose region it touches; "" if there is none."""
    levels = np.full(len(geometries), "", dtype=object)
    for level, region in reversed(list(regions.items())):
        if region is not None:
            shapely.prepare(region.geometry)
            levels[shapely.intersects(region.geometry, geometries)] = level
    return levels


@once
def effect_regions(assessment: Assessment) -> dict[str, dict[str, Region]]:
    """By effect and level, the union of all zones, fast and slow."""
    by_effect = {effect: nested(zone for zone in assessment.zones if zone.effect == effect) for effect in EFFECTS}
    return {effect: regions for effect, regions in by_effect.items() if regions}


def levels_by_effect(assessment: Assessment, geometries: Geometries) -> pd.DataFrame:
    """A column for each effect, with the worst level that reaches each geometry."""
    levels = {effect: worst_levels(regions, geometries) for effect, regions in effect_regions(assessment).items()}
    return pd.DataFrame(levels, index=range(len(geometries)))


def at_places(assessment: Assessment) -> pd.DataFrame:
    """Every place against every phenomenon and effect.

    Where a method gives only contours, `intensity` is empty and `intensity_at_least` is the threshold passed.
    """
    places = assessment.surroundings.places
    if places is None or places.empty:
        return pd.DataFrame(columns=PLACE_COLUMNS)
    shapes, names, kinds = places.geometry.to_numpy(), places["name"].to_numpy(), places["kind"].to_numpy()
    blocks = [
        {"place": names, "kind": kinds, **_intensities(phenomenon, effect, shapes)}
        for phenomenon in tracked(assessment.as_stated, Text("Intensities at places"), assessment.progress)
        for effect in dict.fromkeys(zone.effect for zone in phenomenon.zones)
    ]
    columns = dict.fromkeys([*PLACE_COLUMNS, *(column for block in blocks for column in block)])
    return pd.DataFrame(
        {
            column: np.concatenate([np.broadcast_to(block.get(column, np.nan), len(shapes)) for block in blocks])
            for column in columns
        }
    )


def _intensities(phenomenon: Phenomenon, effect: str, shapes: Geometries) -> dict[str, object]:
    hazards = phenomenon.hazards_of(effect)
    regions = {zone.level: zone.region for zone in phenomenon.zones if zone.effect == effect and zone.level}
    centre, quantified = phenomenon.equipment.centre, all(hazard.quantified for hazard in hazards)
    row: dict[str, object] = {
        "scenario": phenomenon.scenario.id,
        "equipment": phenomenon.equipment.id,
        "effect": effect,
        "unit": EFFECTS[effect].unit if quantified else "",
        "level": worst_levels(regions, shapes),
        "distance_m": shapely.distance(shapes, centre),
    }
    if quantified:
        peaks = phenomenon.field_of(effect).peak(shapes)
        if phenomenon.measures(effect):
            row["intensity"] = peaks
        else:
            row["intensity_at_least"] = np.where(peaks > 0, peaks, np.nan)
    soonest: dict[str, Array] = {}
    for hazard in hazards:
        if hazard.details:
            x, y = shapely.get_coordinates(shapely.shortest_line(shapes, centre))[::2].T
            for column, values in hazard.details(
                x, y
            ).items():  # over weathers, the earliest time and the most of the rest
                pick = np.fmin if column.endswith("_time_s") else np.fmax
                soonest[column] = pick(soonest.get(column, values), values)
    return row | soonest


_DAMAGE_AT_LEAST = Text("Only a few overpressure contours are known, so a building's damage class is a lower bound.")

DAMAGE_CLASSES = {
    "total": Text("total destruction"),
    "heavy": Text("heavy damage"),
    "moderate": Text("moderate damage"),
    "light": Text("light damage"),
}


def damage_classes(assessment: Assessment, geometries: Geometries) -> Geometries:
    """For each building, the worst damage by overpressure; "" for none."""
    rule = assessment.study.rules[BUILDING_DAMAGE]
    found: dict[str, list[Region | None]] = {name: [] for name, _ in rule.values}
    for phenomenon in assessment.phenomena:
        if "overpressure" not in phenomenon.effects:
            continue
        assessment.journal.cite(rule.source)
        field = phenomenon.field_of("overpressure")
        zones = [zone for zone in phenomenon.zones if zone.effect == "overpressure"]
        for name, threshold in rule.values:
            if field.defines(threshold):
                found[name].append(field.region(threshold))
            else:
                found[name] += [zone.region for zone in zones if zone.threshold and zone.threshold >= threshold]
                assessment.journal.warn("damage-at-least", _DAMAGE_AT_LEAST, phenomenon.label)
    return worst_levels({name: union(regions) for name, regions in found.items()}, geometries)
