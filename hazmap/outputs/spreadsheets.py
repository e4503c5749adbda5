"""Writes tables as CSV files and as one workbook. Text stays text in both."""

import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hazmap.outputs.products import Table
from hazmap.text import Language, Text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SHEET_ROWS = 1_048_575  # Excel's limit, less the headings
_MOST_CELLS = 250_000
_TOO_LONG = Text("This table has {n} rows: see {name}.csv.", "Ce tableau a {n} lignes : voir {name}.csv.")
_CELL_LENGTH = 32_767
_YES, _NO = Text("yes", "oui"), Text("no", "non")


def write_csv(table: Table, path: Path, language: Language) -> None:
    """UTF-8 with commas. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    frame = table.plain(language).rename(columns=_defused)
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        frame[column] = frame[column].map({value: _defused(value) for value in frame[column].dropna().unique()})
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.to_csv(path, index=False, float_format="%.9g", encoding="utf-8", lineterminator="\r\n")


def _defused(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def write_workbook(tables: Iterable[Table], path: Path, language: Language, *, beside_csv: bool = False) -> None:
    """A sheet for each table, in the study's language. With `beside_csv`, a huge one only points to its CSV file."""
    import xlsxwriter

    with path.open("wb") as stream:
        book = xlsxwriter.Workbook(stream, {"in_memory": True})
        for table in tables:
            taken = {sheet.name.casefold() for sheet in book.worksheets()}
            sheet = book.add_worksheet(_sheet_name(table.title(language), taken))
            if len(table.frame) > _SHEET_ROWS or (beside_csv and table.frame.size > _MOST_CELLS):
                sheet.write_string(0, 0, _TOO_LONG.format(n=len(table.frame), name=table.name)(language))
            else:
                _fill(book, sheet, table, table.worded(language), language)
        book.close()


def _sheet_name(title: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\]", " ", title).strip("' ")
    names = (stem[:31].rstrip("'") if rank == 1 else f"{stem[:26]} ({rank})" for rank in range(1, 100))
    return next(name for name in names if name.casefold() not in taken)


def _fill(book: Any, sheet: Any, table: Table, frame: pd.DataFrame, language: Language) -> None:
    heading = book.add_format(
        {"bold": True, "font_color": "white", "bg_color": "#2b3a4a", "text_wrap": True, "valign": "vcenter"}
    )
    styles: dict[tuple[str, str | None], Any] = {}

    def style(pattern: str, fill: str | None = None) -> Any:
        if (pattern, fill) not in styles:
            styles[pattern, fill] = book.add_format({"num_format": pattern} | ({"bg_color": fill} if fill else {}))
        return styles[pattern, fill]

    for rank, (column, cells) in enumerate(frame.items()):
        label, pattern = table.heading(str(column), language), _number_format(cells)
        longest = 0 if pattern != "General" else max((len(str(value)) for value in cells.head(300)), default=0)
        sheet.set_column(rank, rank, min(max(len(label) * 0.6 + 5, longest + 2, 11), 70), style(pattern))
        sheet.write_string(0, rank, label, heading)
        for row, (value, code) in enumerate(zip(cells.tolist(), table.frame[column].tolist(), strict=False), start=1):
            fill = table.colours and table.colours(str(column), code)
            own = style(pattern, fill) if fill else None
            if isinstance(value, bool):
                sheet.write_string(row, rank, (_YES if value else _NO)(language), own)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, rank, value, own)
            elif not pd.isna(value) and (text := str(value)):
                sheet.write_string(
                    row, rank, text if len(text) <= _CELL_LENGTH else f"{text[: _CELL_LENGTH - 1]}…", own
                )
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)


def _number_format(cells: pd.Series) -> str:
    """Enough decimals that a figure which is not zero never shows as one."""
    if cells.dtype.kind != "f":
        return "General"
    values = np.abs(cells.to_numpy(float, na_value=np.nan))
    values = values[np.isfinite(values) & (values > 0)]
    if (values == np.round(values)).all():
        return "#,##0"
    return "#,##0.0" if values.min() >= 1 else "[=0]0;[<0.01]0.00E+00;#,##0.00"
