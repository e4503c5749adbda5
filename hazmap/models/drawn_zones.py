"""Zones that another tool drew, as polygons with a level."""

import shapely

from hazmap.errors import InputError, Problems, suggest
from hazmap.models._imported import imported_hazard, imported_method
from hazmap.models.base import Context, Hazard, Model, given
from hazmap.rules.effects import EFFECTS, LEVELS, THRESHOLDS, EffectName, thresholds
from hazmap.schema import Schema, parse
from hazmap.study.equipment import is_empty
from hazmap.study.layers import LayerSpec
from hazmap.study.site import read_features
from hazmap.text import Text, fold
from hazmap.zones.region import Region, polygonal


class Inputs(Schema):
    layer: str | dict[str, object] = given(
        "Polygons with a column `level` (or `threshold`): a path, or a table as in [layers]", "Couche des zones"
    )
    effect: EffectName | None = given("Effect, unless the layer has a column `effect`", "Effet", None)


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    if context.study is None:
        raise InputError("drawn zones need a site", "Use this model in a study.")
    spec = parse(LayerSpec, {"path": inputs.layer} if isinstance(inputs.layer, str) else inputs.layer)
    features = read_features(spec, context.study.folder, context.study.site, context.study.journal, "zones")
    shapes: dict[str, dict[str, list[shapely.MultiPolygon]]] = {}
    problems = Problems()
    for rank, feature in enumerate(features.to_dict("records"), start=1):
        cells = {key: value for key, value in feature.items() if not is_empty(value)}
        if cells.get("equipment", context.equipment.id) not in (context.equipment.id, context.equipment.name):
            continue
        if cells.get("scenario") and cells["scenario"] != next(iter(features["scenario"].dropna())):
            raise InputError("the layer holds several scenarios", "Choose one with `where`.", spec.path)
        with problems.collect(spec.path, f"feature {rank}"):
            effect = cells.get("effect", inputs.effect)
            if effect not in EFFECTS:
                raise InputError(f"unknown effect {effect!r}", suggest(str(effect), EFFECTS))
            if (shape := polygonal(feature["geometry"])).is_empty:
                raise InputError("the zone is not a polygon", "Close the contour into a polygon.")
            shapes.setdefault(effect, {}).setdefault(_level(cells, effect, context), []).append(shape)
    problems.raise_if_any()
    if not shapes:
        raise InputError(f"no zone belongs to {context.equipment.id!r}", "Check the column `equipment`.", spec.path)
    return [_hazard(effect, by_level, context) for effect, by_level in shapes.items()]


def _level(cells: dict[str, object], effect: str, context: Context) -> str:
    values = thresholds(context.rules, effect) if effect in THRESHOLDS else {}
    levels = values or list(LEVELS)[:3]
    written = cells.get("level", cells.get("threshold"))
    for level in levels:
        if fold(str(written)) == fold(level) or written == values.get(level, level):
            return level
    raise InputError(f"{written!r} is no level of {effect}", f"Give a column `level` with {', '.join(levels)}.")


def _hazard(effect: str, by_level: dict[str, list[shapely.MultiPolygon]], context: Context) -> Hazard:
    """The polygons may be whole zones or rings: each level takes in the worse ones."""
    regions, whole = {}, shapely.Polygon()
    for level in LEVELS:
        if level in by_level:
            whole = shapely.union_all([whole, *by_level[level]])
            regions[level] = Region(whole)
    return imported_hazard(effect, context.equipment.centre, regions, context)


MODEL = Model(
    name="drawn_zones",
    title=Text("Zones from another tool", "Zones issues d'un autre outil"),
    guidance="For contours exported from Phast, Flumilog or a CFD study. Whole zones and rings are both accepted. With "
    "a column `equipment`, each piece of equipment takes its own polygons. Only levels are known, so intensities are "
    "lower bounds.",
    inputs=Inputs,
    methods=imported_method(Text("Zones given by the study", "Zones fournies par l'étude")),
    compute=compute,
)
