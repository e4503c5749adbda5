"""Tables as users keep them, read into hazmap's keys, units and codes."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from hazmap.errors import InputError, Problems, located, suggest
from hazmap.io import units
from hazmap.io.headers import CODES, Header, Headers
from hazmap.io.numbers import decimal_marks, is_blank, to_degrees, to_id, to_number
from hazmap.io.sheets import Sheet, read_sheets
from hazmap.journal import Journal
from hazmap.text import fold

_DITTOS = {'"', "''", "〃", "»", "”", "″", "idem", "id.", "//", "ditto", '-"-', "-//-"}
_NUMBERS = {"x", "y", "frequency_per_year"}
_ANGLES = {"lat": "NS", "lon": "EWO"}
_IDS = {"id", "name", "equipment", "scenario"}
_SIGNED = ("c", "deg", "")
_HEADER_ROWS = 40  # searched for the headings, under titles and logos
_MOST_PROBLEMS = 50


def read_table(
    path: Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    known: Iterable[str] = (),
    aliases: Mapping[str, str] | None = None,
    journal: Journal | None = None,
) -> pd.DataFrame:
    """Indexed by the row numbers that the user sees. An empty cell is NaN in a quantity, and "" in an id."""
    if journal is not None:
        journal.read(path)
    headers = Headers(known, aliases)
    with located(path):
        chosen = choose_sheet(read_sheets(path, encoding), sheet, headers)
    with located(path, f"sheet {chosen.name!r}" if chosen.name else ""):
        return normalised(headed(chosen, headers), headers, semicolons=chosen.delimiter == ";")


def choose_sheet(sheets: Sequence[Sheet], name: object, headers: Headers) -> Sheet:
    if name is not None:
        for sheet in sheets:
            if fold(sheet.name) == fold(str(name)) or not sheet.name:
                return sheet
        raise InputError(f"there is no sheet {name!r}", suggest(str(name), (sheet.name for sheet in sheets)))
    tables = [sheet for sheet in sheets if any(_known(row, headers) >= 2 for row in sheet.rows[:_HEADER_ROWS])]
    if len(tables) > 1:
        names = ", ".join(sheet.name for sheet in tables)
        raise InputError(f"several sheets hold a table: {names}", 'Name one with sheet = "…".')
    return tables[0] if tables else max(sheets, key=lambda sheet: len(sheet.rows))


def _known(row: Sequence[Any], headers: Headers) -> int:
    found = [headers.read(cell) for cell in row if isinstance(cell, str) and len(cell) < 80]
    return len({header.key for header in found if header.rank is not None})


def headed(sheet: Sheet, headers: Headers) -> pd.DataFrame:
    """The rows under the headings, with the headings as written. Empty rows go, and ditto marks are filled in."""
    scores = [_known(row, headers) for row in sheet.rows[:_HEADER_ROWS]]
    if not any(scores):
        raise InputError("no heading is recognised", "Put headings such as id, name or diameter_m above the rows.")
    top = next(rank for rank, score in enumerate(scores) if 2 * score > max(scores))
    headings = [_trimmed(cell) for cell in sheet.rows[top]]
    rows: dict[int, list[Any]] = {}
    above: list[Any] = [None] * len(headings)
    for number, cells in enumerate(sheet.rows[top + 1 :], start=top + 2):
        row = [_trimmed(cell) for cell in cells]
        if any(cell is not None for cell in row[len(headings) :]):
            remedy = "Put quotes around cells that hold the separator, such as a decimal comma."
            raise InputError("there are more cells than headings", remedy, place=f"row {number}")
        row = (row + [None] * len(headings))[: len(headings)]
        filled = [cell for cell in row if cell is not None]
        if not rows and filled and all(isinstance(cell, str) and units.is_unit(cell) for cell in filled):
            headings = [
                f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(headings, row, strict=True)
            ]
        elif filled and row != headings:
            above = [up if str(cell).casefold() in _DITTOS else cell for cell, up in zip(row, above, strict=True)]
            rows[number] = above
    table = pd.DataFrame(list(rows.values()), index=list(rows), columns=headings, dtype=object)
    return table.loc[:, [name is not None or table.iloc[:, rank].notna().any() for rank, name in enumerate(headings)]]


def _trimmed(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    return unicodedata.normalize("NFC", cell).strip().strip("\u200b\u200e\u200f\ufeff").strip() or None


def normalised(table: pd.DataFrame, headers: Headers, *, semicolons: bool = False, row: str = "row") -> pd.DataFrame:
    """Headings become keys, quantities numbers in the key's unit, and French words codes."""
    chosen = headers.choose([None if pd.isna(name) else name for name in table.columns])
    cells = [table.iloc[:, rank].astype(object).where(table.iloc[:, rank].notna(), None) for rank in range(len(chosen))]
    numeric = [column for column, header in zip(cells, chosen, strict=True) if _is_number(header)]
    angles = [column for column, header in zip(cells, chosen, strict=True) if header.key in _ANGLES]
    french = semicolons or "," in decimal_marks(cell for column in angles for cell in column)
    marks = decimal_marks(cell for column in numeric for cell in column) or ({".", ","} if french else set())
    problems, columns = Problems(), {}
    for heading, header, column in zip(table.columns, chosen, cells, strict=True):
        with problems.collect(place=f"column {heading!r}"):
            columns[header.key] = _column(column, header, marks, row)
    problems.raise_if_any()
    return pd.DataFrame(columns, index=table.index)


def _is_number(header: Header) -> bool:
    return header.key in _NUMBERS or (bool(units.suffix_of(header.key)) and len(header.key) > 3)


def _column(cells: pd.Series, header: Header, marks: set[str], row: str) -> pd.Series:
    key = header.key
    if key in _IDS:
        return cells.map(to_id).astype(object)
    if key in CODES:
        return cells.map(lambda cell: None if is_blank(cell) else CODES[key].get(fold(str(cell)), cell)).astype(object)
    if not (_is_number(header) or key in _ANGLES) or cells.isna().all():
        return cells.astype(float) if _is_number(header) or key in _ANGLES else cells
    scale, problems, values = header.scale(), Problems(), {}
    for number, cell in cells.items():
        with problems.collect(place=f"{row} {number}"):
            values[number] = to_degrees(cell, _ANGLES[key]) if key in _ANGLES else to_number(cell, marks, key, scale)
            if values[number] < 0 and header.rank is not None and units.suffix_of(key) not in _SIGNED:
                raise InputError(f"{key} is negative ({cell})", "Give a positive value, or leave the cell empty.")
        if len(problems.found) >= _MOST_PROBLEMS:
            break
    if problems.found and header.rank is None and not header.unit:
        return cells  # a column of the user's own, whose name only looks like a quantity's
    problems.raise_if_any()
    return pd.Series(values, dtype=float)
