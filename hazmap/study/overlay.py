"""A layer of edits, laid over the equipment of other layers, which are then never rewritten."""

import math
from contextlib import suppress
from typing import Any

import pandas as pd
from shapely.geometry.base import BaseGeometry

from hazmap.errors import InputError
from hazmap.io.frame import LocalFrame
from hazmap.journal import Journal
from hazmap.study.equipment import is_empty, resized
from hazmap.text import Text, fold

KEYS = ("removed", "cleared", "in_place", "was")
_SAME_M = 0.1
_EDITED = Text("A layer of edits changes or removes this equipment: what it gives overrules the equipment's own layer.")
_OVERTAKEN = Text(
    "This equipment was moved or reshaped by an edit, and its own layer has changed since. The edit still places it: "
    "check where it stands."
)
_ORPHAN = Text("This equipment has left its own layer, but an edit still holds it: remove it, or describe it again.")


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


def overlaid(own: pd.DataFrame, edits: pd.DataFrame, frame: LocalFrame, journal: Journal) -> pd.DataFrame:
    """A feature gives its filled cells to the equipment of its id, or is a new piece. See docs/inputs.md for `KEYS`."""
    rows = {row["id"]: row for row in own.to_dict("records")}
    for edit in edits.drop(columns="source_file").to_dict("records"):
        cells = {key: value for key, value in edit.items() if not is_empty(value)}
        removed, cleared, in_place, was = (cells.pop(key, "") for key in KEYS)
        if (name := cells.get("id")) is None:
            raise InputError("an edit has no id", "Give each its own.", edits["source_file"].iloc[0])
        if (row := rows.get(name)) is not None:
            journal.assume("equipment-edited", _EDITED, name)
        if _yes(removed):
            rows.pop(name, None)
            continue
        if row is None and (was or _yes(in_place)):
            journal.warn("edit-orphan", _ORPHAN, name)
        elif row is not None and _yes(in_place):
            shape, diameter = row["geometry"], cells.get("diameter_m")
            cells["geometry"] = resized(shape, diameter) if diameter else shape
        elif row is not None and was and not _is_as_it_was(row["geometry"], str(was), frame):
            journal.warn("edit-overtaken", _OVERTAKEN, name)
        kept = {key: value for key, value in (row or {}).items() if key not in str(cleared).split(";")}
        rows[name] = {"name": name, "kind": "other"} | kept | cells
    if not rows:
        raise InputError("the edits remove all the equipment", "Keep some.", edits["source_file"].iloc[0])
    table = pd.DataFrame(list(rows.values()))
    return table[list(dict.fromkeys(["id", "name", "kind", *table]))]
