"""Zones that another tool drew, as polygons with a level."""

import math

import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.errors import InputError, Problems, suggest
from hazmap.models.engine.base import Context, Hazard, Model, given
from hazmap.models.parts.contours import Contour, contour, is_no_zone
from hazmap.models.parts.imported import check_size, imported_method
from hazmap.rules.effects import EFFECTS, RANKS, THRESHOLDS, EffectName, thresholds
from hazmap.schema import Schema, parse
from hazmap.study.equipment import is_empty
from hazmap.study.layers import LayerSpec
from hazmap.study.site import read_features
from hazmap.text import Text, joined
from hazmap.zones.region import Region, polygonal
from hazmap.zones.stepped import SteppedField

_READ = ("id", "name", "level", "threshold", "effect", "equipment", "scenario")


class Inputs(Schema):
    layer: str | dict[str, object] = given(
        "Polygons with a column `level` (or `threshold`, or ALOHA's names): a path, or a table as in [layers]"
    )
    effect: EffectName | None = given("Effect, unless the layer has a column `effect`", default=None)


def compute(inputs: Inputs, context: Context) -> list[Hazard]:
    if context.study is None:
        raise InputError("drawn zones need a site", "Use this model in a study.")
    spec = parse(LayerSpec, {"path": inputs.layer} if isinstance(inputs.layer, str) else inputs.layer)
    features = read_features(spec, context.study.folder, context.study.site, context.study.journal, "zones")
    account = next(
        each
        for each in reversed(context.study.journal.accounts.values())
        if each.role == "zones" and each.file == spec.title
    )
    shapes: dict[str, dict[Contour, list[shapely.MultiPolygon]]] = {}
    problems, others, item = Problems(), [], context.equipment
    if any(item.shift):
        context.assume("drawn-moved", "Drawn zones move with their equipment, unchanged.")
        features = features.assign(geometry=features.translate(*item.shift))
    for rank, feature in enumerate(features.to_dict("records"), start=1):
        cells = {key: value for key, value in feature.items() if not is_empty(value)}
        if is_no_zone(name := str(cells.get("name", ""))):
            others.append(name)
            continue
        if cells.get("equipment", context.equipment.id) not in (item.id, item.name, item.like):
            continue
        if cells.get("scenario") and cells["scenario"] != next(iter(features["scenario"].dropna())):
            raise InputError("the layer holds several scenarios", "Choose one with `where`.", spec.path)
        with problems.collect(spec.path, Text("feature {rank}", rank=rank)):
            drawn = contour(cells)
            effect = cells.get("effect", inputs.effect or drawn.effect or None)
            if effect not in EFFECTS:
                raise InputError(Text("unknown effect {effect!r}", effect=effect), suggest(str(effect), EFFECTS))
            if drawn.effect not in ("", effect) or (drawn.level == "indirect" and effect != "overpressure"):
                raise InputError(
                    Text("the zone {value!r} is not one of {effect}", value=name or drawn.level, effect=effect),
                    "Mend `effect`.",
                )
            if drawn.level is None and effect not in THRESHOLDS:
                raise InputError(
                    Text("{value:g} is no level of {effect}", value=drawn.value, effect=effect),
                    "Give a column `level` with SELS, SEL, SEI.",
                )
            if (shape := polygonal(_area(feature["geometry"]))).is_empty:
                raise InputError("the zone is not a polygon", "Close the contour into a polygon.")
            shapes.setdefault(effect, {}).setdefault(drawn, []).append(shape)
    problems.raise_if_any()
    account.used[account.unit] -= len(others)
    account.set_aside(len(others), Text("not zones"), others)
    account.columns = {heading: key if key in _READ else "" for heading, key in account.columns.items()}
    if not shapes:
        raise InputError(
            Text("no zone belongs to {id!r}", id=context.equipment.id), "Check the column `equipment`.", spec.path
        )
    return [_hazard(effect, contours, context) for effect, contours in shapes.items()]


def _area(shape: BaseGeometry) -> BaseGeometry:
    return shape if shape.area else shapely.build_area(shape)


def _hazard(effect: str, contours: dict[Contour, list[shapely.MultiPolygon]], context: Context) -> Hazard:
    """The polygons may be whole zones or rings: each takes in the worse ones."""
    usual = thresholds(context.rules, effect) if effect in THRESHOLDS else RANKS
    measured = effect in THRESHOLDS or all(each.value for each in contours)
    values = {each: (measured and each.value) or usual.get(each.level or "", 0.5) for each in contours}
    steps, whole = {}, shapely.Polygon()
    for each in sorted(contours, key=values.__getitem__, reverse=True):
        whole = shapely.union_all([whole, *contours[each]])
        steps[values[each]] = Region(whole)
    centre = context.equipment.centre
    check_size(effect, Region(whole).reach(centre), context)
    if effect in THRESHOLDS:  # a level with no contour of its own takes the next wider one, unless that is a level's
        wider = {level: max((v for v in steps if v <= limit), default=0) for level, limit in usual.items()}
        levels = {level: v if v and v not in usual.values() else usual[level] for level, v in wider.items()}
    elif measured:
        levels = {each.level: value for each, value in values.items() if each.level}
    else:
        levels = dict(RANKS)
    if measured and not set(steps) <= set(usual.values()):
        _state_levels(effect, list(steps), levels, context)
    extras = tuple(value for value in steps if measured and value not in levels.values())
    levels = dict.fromkeys(RANKS, math.inf) | levels  # no contour is known there, which the run then says
    return Hazard(effect, SteppedField(centre, steps), levels, quantified=measured, extras=extras)


def _state_levels(effect: str, values: list[float], levels: dict[str, float], context: Context) -> None:
    def taken(value: float) -> Text:
        names = " + ".join(level for level, own in levels.items() if own == value) or Text("no level")
        return Text("{v} {u}: {names}", v=value, u=EFFECTS[effect].unit, names=names)

    context.warn(
        "levels-assigned",
        "The zones are not drawn at the French thresholds. They are taken as: {how}. A column `level` overrides this.",
        how=joined("; ", map(taken, values)),
    )


MODEL = Model(
    name="drawn_zones",
    title=Text("Zones from another tool"),
    guidance="For contours exported from Phast, Flumilog or a CFD study. Whole zones and rings are both accepted. With "
    "a column `equipment`, each piece of equipment takes its own polygons. Only levels are known, so intensities are "
    "lower bounds.",
    inputs=Inputs,
    methods=imported_method(Text("Zones given by the study")),
    compute=compute,
)
