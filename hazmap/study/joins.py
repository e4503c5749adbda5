"""Joins a table of attributes to a layer, by id."""

from pathlib import Path

import pandas as pd

from hazmap.errors import InputError, Problems, located, suggest
from hazmap.io.paths import resolve
from hazmap.io.tables import read_table
from hazmap.journal import Journal
from hazmap.study.layers import TableSpec


def load_table(spec: TableSpec, folder: Path, journal: Journal, aliases: dict[str, str] | None = None) -> pd.DataFrame:
    """A table of the study; `attrs["path"]` is its file."""
    path = resolve(folder, spec.path)
    both = (aliases or {}) | spec.aliases
    table = read_table(path, sheet=spec.sheet, encoding=spec.encoding, aliases=both, journal=journal)
    table.attrs["path"] = path
    return table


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
                problems.add(f"the id {written!r} is on row {seen[name]} too", "Keep one row.", place=f"row {number}")
            elif not written:
                problems.add("the row has no id", "Fill it in, or remove the row.", place=f"row {number}")
            elif name not in ids and not partial:
                problems.add(f"no feature has the id {written!r}", suggest(written, ids), place=f"row {number}")
            seen[name] = number
        problems.raise_if_any()
    rows = table.drop(columns="id").set_axis(list(seen)).reindex(features["id"]).set_axis(features.index)
    merged = features.copy()
    for name, column in rows.items():
        filled = column.notna() & (column != "")
        merged[name] = column.where(filled, features[name]) if name in features else column
    return merged
