"""What an OpenDocument sheet shows beside its values: per cents, units, merged cells, and what is hidden."""

import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from hazmap.io import units
from hazmap.io.limits import MAX_TABLE_CELLS, at_most
from hazmap.io.numbers import Measured, Uncalculated
from hazmap.text import Text

_TABLE, _OFFICE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office"))
_WIDEST = 2000  # columns: the empty ones at the end of a row are stored as one, repeated


@dataclass
class Look:
    """Rows and columns count from 0. `merged` are (first row, last row, column)."""

    cells: dict[tuple[int, int], Any] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def looks(path: Path) -> dict[str, Look]:
    """By sheet."""
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as stream:
        return {
            table.get(f"{_TABLE}name", ""): _look(table) for table in ElementTree.parse(stream).iter(f"{_TABLE}table")
        }


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", "1"))


def _is_hidden(element: ElementTree.Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _look(table: ElementTree.Element) -> Look:
    look, left, top = Look(), 0, 0
    for column in table.iter(f"{_TABLE}table-column"):
        ranks = range(left, min(left := left + _count(column, "columns-repeated"), _WIDEST))
        look.hidden_columns.update(ranks if _is_hidden(column) else ())
    for row in table.iter(f"{_TABLE}table-row"):
        rows, left = range(top, top := top + _count(row, "rows-repeated")), 0
        if _is_hidden(row) and any(cell.get(f"{_OFFICE}value-type") for cell in row):
            look.hidden_rows.update(rows)
        for cell in row:
            columns = range(left, min(left := left + _count(cell, "columns-repeated"), _WIDEST))
            if (span := _count(cell, "rows-spanned")) > 1:
                look.merged.append((rows.start, rows.start + span - 1, columns.start))
            if (shown := _shown(cell)) is not None:
                at_most(len(look.cells) + len(rows) * len(columns), MAX_TABLE_CELLS, Text("cells"))
                look.cells.update({(a, b): shown for a in rows for b in columns})
    return look


def _shown(cell: ElementTree.Element) -> Any:
    """None if its value says it all."""
    kind, value, text = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value"), "".join(cell.itertext())
    if (formula := cell.get(f"{_TABLE}formula")) and not kind and not len(cell):
        return Uncalculated(formula.removeprefix("of:"))
    if kind == "percentage" and value:
        return Measured(100 * float(value), "%")
    after = re.fullmatch(r"[-+\d\s.,]+([^\d\s.,].*)", text.strip())
    return Measured(float(value), after[1]) if kind == "float" and value and after and units.is_unit(after[1]) else None
