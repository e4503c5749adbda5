"""A layer of edits, laid over the equipment of other layers, which are then never rewritten."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd
from shapely.geometry.base import BaseGeometry

from hazmap.errors import InputError
from hazmap.io.frame import LocalFrame
from hazmap.journal import Journal
from hazmap.study.equipment import CONTENTS, CONTENTS_KEPT, SIZES, is_empty, resized
from hazmap.study.workbook.names import HEADINGS
from hazmap.text import Text, Worded, fold

KEYS = ("removed", "cleared", "in_place", "was", "over", "drawn")
_SAME_M = 0.1
_EDITED = Text("A layer of edits changes or removes this equipment: what it gives overrules the equipment's own layer.")
_OVERTAKEN = Text(
    "This equipment was moved or reshaped by an edit, and its own layer has changed since. The edit still places it: "
    "check where it stands."
)
_ORPHAN = Text("This equipment has left its own layer, but an edit still holds it: remove it, or describe it again.")
_HIDES = Text("The layer has changed since these values were typed. The typed ones are used: check them.")
_BOTH = Text("{name}, {key}: {layer} in the layer, {edit} typed")
_SAME_ID = Text(
    "The layer now has equipment with the id of a piece that was drawn. Only the drawn one is studied: remove it, or "
    "give the other a new id in its file."
)
_BACK = Text("This equipment was removed by an edit, but its own layer has changed it since, so it is studied again.")


def trace(shape: BaseGeometry, frame: LocalFrame) -> str:
    """Longitude, latitude and perimeter: enough to tell later whether it has changed."""
    lon, lat = frame.projection(shape.centroid.x, shape.centroid.y, inverse=True)
    return f"{lon:.8f};{lat:.8f};{shape.length:.2f}"


def _is_as_it_was(shape: BaseGeometry, was: str, frame: LocalFrame) -> bool:
    with suppress(ValueError):
        lon, lat, length = map(float, was.split(";"))
        return math.dist((*frame.projection(lon, lat), length), (*shape.centroid.coords[0], shape.length)) < _SAME_M
    return False


def _yes(cell: Any) -> bool:
    return fold(str(cell)) in ("true", "1", "1_0", "yes", "oui")


def own_values(row: Mapping[Any, Any], *, sized: bool) -> dict[str, Any]:
    """What a piece's own layer says of it. If `sized`, with the diameter of its outline."""
    found = {key: value for key, value in row.items() if isinstance(value, str | int | float) and not is_empty(value)}
    return ({"diameter_m": round(row["geometry"].length / math.pi, 2)} if sized else {}) | found


def _recorded(over: Any) -> dict[str, Any]:
    try:
        return dict(json.loads(over or "{}"))
    except (ValueError, TypeError):
        raise InputError(Text("{shown} is not accepted", shown=repr(over)), "Empty the cell.", place="over") from None


def _review(row: dict[Any, Any], given: dict[Any, Any], over: dict[str, Any], journal: Journal) -> None:
    """`given` is what the edit says, with None for what it empties."""
    now = own_values(row, sized="diameter_m" in given)
    for key in (key for key in given if over and now.get(key) not in (None, over.get(key), given[key])):
        typed = "–" if given[key] is None else given[key]
        told = _BOTH.format(name=row["id"], key=HEADINGS.get(key, key), layer=now[key], edit=typed)
        journal.warn("edit-hides-revision", _HIDES, Worded(told))
    if any(given.get(key, now.get(key)) != now.get(key) for key in SIZES) and (now.keys() - given.keys()) & CONTENTS:
        journal.warn("variant-size", CONTENTS_KEPT, row["id"])


def overlaid(own: pd.DataFrame, edits: pd.DataFrame, frame: LocalFrame, journal: Journal) -> pd.DataFrame:
    """A feature gives its filled cells to the equipment of its id, or is a new piece. See docs/inputs.md for `KEYS`."""
    rows = {row["id"]: row for row in own.to_dict("records")}
    for edit in edits.drop(columns="source_file").to_dict("records"):
        cells = {key: value for key, value in edit.items() if not is_empty(value)}
        removed, cleared, in_place, was, over, drawn = (cells.pop(key, "") for key in KEYS)
        if (name := cells.get("id")) is None:
            raise InputError("an edit has no id", "Give each its own.", edits["source_file"].iloc[0])
        row, emptied = rows.get(name), str(cleared).split(";")
        if row is not None and _yes(drawn):
            journal.warn("edit-hides-equipment", _SAME_ID, name)
            row = None
        if row is not None:
            journal.assume("equipment-edited", _EDITED, name)
        overtaken = row is not None and was and not _is_as_it_was(row["geometry"], str(was), frame)
        if _yes(removed):
            if overtaken:
                journal.warn("edit-lapsed", _BACK, name)
            else:
                rows.pop(name, None)
            continue
        if row is not None:
            _review(row, dict.fromkeys(emptied) | cells, _recorded(over), journal)
            if _yes(in_place):
                shape, diameter = row["geometry"], cells.get("diameter_m")
                cells["geometry"] = resized(shape, diameter) if diameter else shape
            elif overtaken:
                journal.warn("edit-overtaken", _OVERTAKEN, name)
        elif was or _yes(in_place):
            journal.warn("edit-orphan", _ORPHAN, name)
            row = _recorded(over)
        kept = {key: value for key, value in (row or {}).items() if key not in emptied}
        rows[name] = {"name": name, "kind": "other"} | kept | cells
    if not rows:
        raise InputError("the edits remove all the equipment", "Keep some.", edits["source_file"].iloc[0])
    table = pd.DataFrame(list(rows.values()))
    return table[list(dict.fromkeys(["id", "name", "kind", *table]))]
