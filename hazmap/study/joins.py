"""Joins a table of attributes to a layer, by id."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from hazmap.errors import InputError, Problems, located, suggest
from hazmap.io.frame import WGS84, LocalFrame
from hazmap.io.paths import resolve
from hazmap.io.table_layers import COORDINATES
from hazmap.io.tables import read_table
from hazmap.journal import Journal
from hazmap.study.layers import TableSpec
from hazmap.text import Text

_UNMATCHED = Text("they match no feature around the site")
_NOT_MOVED = Text(
    "The coordinates in {file} are not used, for a table of attributes moves nothing: edit the layer itself."
)
_ALWAYS = ("id", "name", "equipment", "scenario", "probability", "frequency_per_year")
_SAME_PLACE_M = 5.0


def load_table(
    spec: TableSpec, folder: Path, journal: Journal, aliases: dict[str, str] | None = None, role: str = "table"
) -> pd.DataFrame:
    """A table of the study; `attrs["path"]` is its file. With `aliases`, the columns that they lack are not read."""
    path = resolve(folder, spec.path)
    both, account = (aliases or {}) | spec.aliases, journal.account(path.name, role, spec.model_dump_json())
    table = read_table(path, sheet=spec.sheet, encoding=spec.encoding, aliases=both, journal=journal, account=account)
    account.used["row"] += len(table)
    if aliases:
        account.columns = {
            heading: key if key in both or key in _ALWAYS else "" for heading, key in account.columns.items()
        }
    table.attrs["path"] = path
    return table


def with_attributes(
    features: pd.DataFrame,
    shapes: np.ndarray,
    spec: TableSpec,
    role: str,
    folder: Path,
    frame: LocalFrame,
    journal: Journal,
    aliases: dict[str, str] | None = None,
    *,
    partial: bool = False,
) -> pd.DataFrame:
    """A layer's table, joined with that of its attributes."""
    rows = load_table(spec, folder, journal, aliases, f"{role} attributes")
    account = journal.accounts[rows.attrs["path"].name, f"{role} attributes", spec.model_dump_json()]
    merged = joined(features.drop(columns=list(COORDINATES), errors="ignore"), rows, partial=partial)
    known = {name.lstrip("0") for name in features["id"]}
    if unmatched := [name for name in rows["id"] if name.lstrip("0") not in known]:
        account.used["row"] -= len(unmatched)
        account.set_aside(len(unmatched), _UNMATCHED, unmatched, code="rows-unmatched")
    placed = merged.reindex(columns=list(COORDINATES))
    moved = placed.notna().any(axis=1).to_numpy().copy()
    if (given := placed[["lon", "lat"]].notna().all(axis=1).to_numpy()).any():
        points = frame.to_local(shapely.points(placed[["lon", "lat"]][given].to_numpy(float)), WGS84)
        moved[given] = ~shapely.dwithin(points, shapely.centroid(shapes[given]), _SAME_PLACE_M)
    if moved.any():
        journal.warn("coordinates-unused", _NOT_MOVED.format(file=account.file), *merged["id"][moved])
    account.columns = {heading: "" if key in COORDINATES else key for heading, key in account.columns.items()}
    return merged.drop(columns=list(COORDINATES), errors="ignore")


def joined(features: pd.DataFrame, table: pd.DataFrame, *, partial: bool = False) -> pd.DataFrame:
    """A filled cell of the table wins. A feature with no row stays; a row with no feature is an error.

    `partial` says that only a part of the layer was read, so that rows may well have no feature.
    """
    with located(table.attrs["path"]):
        if "id" not in table:
            raise InputError("the table has no column `id`", "Add one, with the id of each row's feature.")
        ids, problems = set(features["id"]), Problems()
        seen: dict[str, int] = {}
        unpadded = {name.lstrip("0"): name for name in ids if name.isdigit()}  # a spreadsheet makes 7 of 007
        padded_once = len(unpadded) == sum(name.isdigit() for name in ids)
        for number, written in table["id"].items():
            name = written if written in ids or not padded_once else unpadded.get(written.lstrip("0"), written)
            if name in seen:
                problems.add(
                    Text("the id {written!r} is on row {seen} too", written=written, seen=seen[name]),
                    "Keep one row.",
                    place=Text("row {number}", number=number),
                )
            elif not written:
                problems.add(
                    "the row has no id", "Fill it in, or remove the row.", place=Text("row {number}", number=number)
                )
            elif name not in ids and not partial:
                problems.add(
                    Text("no feature has the id {written!r}", written=written),
                    suggest(written, ids),
                    place=Text("row {number}", number=number),
                )
            seen[name] = number
        problems.raise_if_any()
    rows = table.drop(columns="id").set_axis(list(seen)).reindex(features["id"]).set_axis(features.index)
    merged = features.copy()
    for name, column in rows.items():
        filled = column.notna() & (column != "")
        merged[name] = column.where(filled, features[name]) if name in features else column
    return merged
