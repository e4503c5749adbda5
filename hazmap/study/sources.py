"""The points that a table of phenomena places, as equipment."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from hazmap.account import Account
from hazmap.errors import InputError
from hazmap.io.phenomena.table import read_phenomena
from hazmap.io.source import Features, Request
from hazmap.io.table_layers import COORDINATES, positions

Row = tuple[Path, str, int]
"""A file, a sheet and a row's number."""


def read_sources(path: Path, request: Request, taken: Collection[str]) -> tuple[Features, dict[Row, str]]:
    """One point for each position, and the id of each row's. It takes its equipment's name, unless that is `taken`."""
    records = read_phenomena(path, Account(), request.layer, request.aliases)
    table = (
        pd.DataFrame([record.keys for record in records]).reindex(columns=list(COORDINATES)).dropna(axis=1, how="all")
    )
    shapes, crs = positions(table, request)
    if shapely.is_missing(shapes).all():
        raise InputError("no row has coordinates", "Add columns x and y, or lon and lat; or remove `phenomena`.")
    ids: dict[bytes, str] = {}
    rows, first = {}, []
    for rank in np.flatnonzero(~shapely.is_missing(shapes)):
        record, key = records[rank], shapes[rank].wkb
        if key not in ids:
            name, number = record.keys.get("equipment", ""), record.keys.get("number", str(len(ids) + 1))
            choices = (name, f"{name} {number}" if name else f"P{number}", f"{name or 'P'} {number} ({rank + 1})")
            ids[key] = next(each for each in choices if each and each not in taken and each not in ids.values())
            first.append(rank)
        rows[path, record.sheet, record.row] = ids[key]
    attributes = pd.DataFrame({"id": list(ids.values())}, index=[records[rank].row for rank in first], dtype=object)
    if not attributes.index.is_unique:  # rows of several sheets
        attributes.index = pd.RangeIndex(1, len(first) + 1)
    return Features(attributes, shapes[first], crs, origin="table"), rows
