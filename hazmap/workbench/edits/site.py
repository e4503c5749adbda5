"""Edits of the equipment, the fence and the places. The page's shapes are in metres, in the site's frame."""

import json
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hazmap.analysis.what_if.variants import moved, with_values
from hazmap.errors import InputError, located, suggest
from hazmap.io.frame import locate, parse_crs
from hazmap.io.limits import MAX_LAYER_GAP_M
from hazmap.io.numbers import to_number
from hazmap.journal import Journal
from hazmap.schema import listed
from hazmap.study.equipment import Equipment
from hazmap.study.overlay import own_values, trace
from hazmap.study.reading import StudyData
from hazmap.text import Text
from hazmap.words import KINDS
from hazmap.workbench.bench import Bench
from hazmap.workbench.draft import State

_PREFIXES = {"tank": "T", "sphere": "S", "vessel": "V", "bund": "C", "pipe": "P", "congested_area": "Z"}
_FIRST_DIAMETERS = {"tank": 20.0, "sphere": 12.0, "vessel": 3.0}  # m: only so that there is something to see


def place_site(bench: Bench, state: State, x: float, y: float, crs: str) -> None:
    with located(place="x"):
        state.origin = list(locate((x, y, x, y), parse_crs(crs)))


def _shape(kind: str, points: list[list[float]]) -> BaseGeometry:
    if not (np.abs(xy := np.array(points, float).reshape(-1, 2)) < MAX_LAYER_GAP_M).all():
        raise InputError("it is far from the site", "Draw it nearer.")
    if kind in (*_FIRST_DIAMETERS, "place"):
        return shapely.Point(xy[0])
    shape = None if len(xy) < 2 + (kind != "pipe") else (shapely.LineString if kind == "pipe" else shapely.Polygon)(xy)
    if shape is None or not shape.is_valid:
        raise InputError("the outline crosses itself, or has too few corners", "Draw it again.")
    return shape


def _feature(study: StudyData, shape: BaseGeometry, properties: dict[str, Any]) -> dict[str, Any]:
    degrees = shapely.transform(
        shape, lambda xy: np.column_stack(study.site.frame.projection(xy[:, 0], xy[:, 1], inverse=True))
    )
    return {"type": "Feature", "properties": properties, "geometry": json.loads(shapely.to_geojson(degrees))}


def record(state: State, study: StudyData, item: Equipment, before: Equipment | None, *, placed: bool = True) -> None:
    """Those of its attributes that are no longer its own layer's; and its geometry, once it has been `placed`."""
    features, built = state.drawn["equipment"], _as_built(study)
    rank = next((k for k, feature in enumerate(features) if feature["properties"]["id"] == item.id), len(features))
    known = dict(features[rank]["properties"]) if rank < len(features) else {}
    known = {} if known.get("removed") else known  # its layer has brought it back
    old = before.attributes if before else {}
    cleared = ({*(known.pop("cleared", None) or "").split(";"), *old} - {""}) - item.attributes.keys()
    own = {key: value for key, value in item.attributes.items() if known.get(key) is not None or old.get(key) != value}
    if item.id not in built or known.get("drawn"):
        own = dict(item.attributes) | {"drawn": "yes"}
    else:
        over, seen = own_values(built[item.id], sized="diameter_m" in own), json.loads(known.get("over") or "{}")
        for key in (key for key in (*own, *cleared) if seen and old.get(key) == item.attributes.get(key)):
            over[key] = seen.get(key)  # it was typed against what the layer said then
        own["over"] = json.dumps(over, ensure_ascii=False)
        if placed:
            own["was"] = trace(built[item.id]["geometry"], study.site.frame)
        else:
            own |= {key: known[key] for key in ("in_place", "was") if known.get(key)} if known else {"in_place": "yes"}
    properties = {"id": item.id} | own | ({"cleared": ";".join(sorted(cleared))} if cleared else {})
    features[rank : rank + 1] = [_feature(study, item.geometry, properties)]


def _as_built(study: StudyData) -> dict[str, dict[Any, Any]]:
    """The equipment of the user's own layers."""
    built = study.site.equipment if study.site.as_built is None else study.site.as_built
    return {row["id"]: row for row in built.to_dict("records")}


def _item(study: StudyData, name: str) -> Equipment:
    items = {item.id: item for item in study.equipment}
    if name not in items:
        raise InputError(Text("no equipment has the id {name!r}", name=name), suggest(name, items))
    return items[name]


def _free_id(prefix: str, study: StudyData) -> str:
    taken = {item.id for item in (*study.equipment, *study.changes.former)}
    return next(name for rank in count(1) if (name := f"{prefix}{rank}") not in taken)


def draw(bench: Bench, state: State, kind: str, points: list[list[float]]) -> None:
    study, shape = bench.study(), _shape(kind, points)
    if kind == "boundary":
        state.drawn["boundary"] = [_feature(study, shape, {"name": "boundary"})]
    elif kind == "place":
        state.drawn["places"].append(_feature(study, shape, {"name": "", "kind": "school", "capacity": None}))
    else:
        name = _free_id(_PREFIXES[kind], study)
        sizes = {"diameter_m": _FIRST_DIAMETERS[kind]} if kind in _FIRST_DIAMETERS else {}
        record(
            state, study, with_values(Equipment(name, shape, {"id": name, "kind": kind}), sizes, study, Journal()), None
        )


def move(bench: Bench, state: State, id: str, by: list[float]) -> None:
    item = _item(study := bench.study(), id)
    _shape("place", [[item.centre.x + by[0], item.centre.y + by[1]]])
    record(state, study, moved(item, float(by[0]), float(by[1])), item)


def reshape(bench: Bench, state: State, id: str, points: list[list[float]]) -> None:
    item = _item(study := bench.study(), id)
    record(state, study, replace(item, geometry=_shape("bund" if item.geometry.area else "pipe", points)), item)


def describe(bench: Bench, state: State, id: str, key: str, value: Any) -> None:
    item, told = _item(study := bench.study(), id), Journal()
    with located(place=key):
        if key == "substance" and value:
            value = study.substances[value].id
        changed = with_values(item, {key: value}, study, told)
    if key == "diameter_m" and not 0 < changed.attributes.get(key, 0) <= 2000:
        raise InputError(Text("{shown} is not accepted", shown=repr(value)), "Give it in metres.", place=key)
    bench.notes = told.lines("warning")
    record(state, study, changed, item, placed=False)


def copy(bench: Bench, state: State, id: str) -> None:
    """Beside it, with the scenarios that name it."""
    item = _item(study := bench.study(), id)
    name, width = _free_id(_PREFIXES.get(item.kind, "E"), study), item.geometry.bounds[2] - item.geometry.bounds[0]
    twin = replace(moved(item, 1.5 * width + 5, 0), id=name, attributes={**item.attributes, "id": name, "name": name})
    record(state, study, twin, None)
    for scenario in state.keys.get("scenario", []):
        if id in map(str, chosen := listed(scenario.get("equipment", []))):
            scenario["equipment"] = [*chosen, name]


def remove(bench: Bench, state: State, id: str) -> None:
    """With its place in the scenarios that name it, and those that name nothing else."""
    item, study = _item(bench.study(), id), bench.study()
    state.origin = state.origin or [study.site.frame.lon, study.site.frame.lat]
    drawn = any(each["properties"]["id"] == id and each["properties"].get("drawn") for each in state.drawn["equipment"])
    state.drawn["equipment"] = [each for each in state.drawn["equipment"] if each["properties"]["id"] != id]
    if own := _as_built(study).get(id):
        if drawn:  # the piece that it hid takes its place
            return
        keys = {"id": id, "kind": item.kind, "removed": "yes", "was": trace(own["geometry"], study.site.frame)}
        state.drawn["equipment"].append(_feature(study, item.centre, keys))
    for scenario in list(state.keys.get("scenario", [])):
        if id in map(str, chosen := listed(scenario.get("equipment", []))):
            scenario["equipment"] = [part for part in chosen if str(part) != id]
            if not scenario["equipment"]:
                state.keys["scenario"].remove(scenario)
    bench.study(state)


def edit_place(
    bench: Bench, state: State, rank: int, key: str = "", value: Any = "", at: list[float] | None = None
) -> None:
    """With no key and no position, it is removed."""
    places = state.drawn["places"]
    if at:
        places[rank] = _feature(bench.study(), _shape("place", [at]), places[rank]["properties"])
    elif key == "capacity":
        with located(place=key):
            if (number := to_number(value, set(), key) if value != "" else None) is not None and not 0 <= number < 1e6:
                raise InputError(Text("{shown} is not accepted", shown=repr(value)), "Give a number of people.")
        places[rank]["properties"][key] = number
    elif key == "name" or (key == "kind" and value in KINDS):
        places[rank]["properties"][key] = str(value)
    elif not key:
        del places[rank]


def clear_fence(bench: Bench, state: State) -> None:
    state.drawn["boundary"] = []


EDITS = (place_site, draw, move, reshape, describe, copy, remove, edit_place, clear_fence)
