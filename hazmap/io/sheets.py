"""The cells of a CSV file or a workbook, as they stand."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hazmap.errors import InputError, located
from hazmap.io import ods, units
from hazmap.io.limits import MAX_TABLE_CELLS, MAX_TEXT_BYTES, at_most
from hazmap.io.numbers import Measured, Uncalculated
from hazmap.io.text import read_text
from hazmap.text import Text

_DELIMITERS = ";\t,|"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_LONE_QUOTE = re.compile(r'(?m)(?<=[;\t,|])"(?=[;\t,|]|\r?$)')


@dataclass
class Sheet:
    """`rows[i]` is the row that the user sees as number i + 1."""

    name: str
    rows: list[list[Any]]
    delimiter: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    """Both by rank, from 0."""
    all_zero: bool = False
    """Every formula of the workbook gives 0, as when a program wrote it and none calculated it."""


def workbook_kind(path: Path) -> str | None:
    """By content: "xlsx", "ods", "xls", or None for any other file."""
    with path.open("rb") as stream:
        head = stream.read(4)
    if head == _OLD_EXCEL:
        return "xls"
    if not head.startswith(b"PK") or not zipfile.is_zipfile(path):
        return None
    with zipfile.ZipFile(path) as archive:
        names = set(archive.namelist())
        kind = "xlsx" if "xl/workbook.xml" in names else "ods" if {"content.xml", "mimetype"} <= names else None
        if kind:
            size = sum(entry.file_size for entry in archive.infolist())
            at_most(
                size,
                2 * MAX_TEXT_BYTES,
                Text("bytes in the unpacked workbook"),
                Text("Keep only the rows that you need."),
            )
    return kind


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    with located(path):
        try:
            kind = workbook_kind(path)
            if kind:
                return _excel(path) if kind == "xlsx" else _other_workbook(path, kind)
        except InputError:
            raise
        except Exception as error:  # noqa: BLE001 (these libraries raise anything on a damaged file)
            raise InputError(
                Text("the workbook cannot be read ({error})", error=error), "Open it, and save it again as .xlsx."
            ) from None
        return [_delimited(read_text(path, encoding))]


def _delimited(text: str) -> Sheet:
    if "\x00" in text:
        raise InputError("this is not a table", "Save it as CSV, XLSX or ODS.")
    declared = re.match(r'"?sep=(.)"?\s*?\r?\n', text)
    text = f"\n{text[declared.end() :]}" if declared else text
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda mark: _regularity(text[:20_000], mark))
    if not re.search(r'(?m)(?:^|[;\t,|])"[^;\t,|\r\n]', text):  # no cell is quoted, so a lone quote is a ditto mark
        text = _LONE_QUOTE.sub("〃", text)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return Sheet("", _bounded(reader), delimiter)
    except csv.Error as error:
        raise InputError(
            Text("the quotes do not pair up ({error})", error=error),
            "Save it again as CSV.",
            place=Text("line {line_num}", line_num=reader.line_num),
        ) from None


def _regularity(sample: str, delimiter: str) -> tuple[int, bool, int]:
    """How many lines split into the same number of cells. Decimal commas may be regular too, so commas come last."""
    unquoted = re.sub(r'"[^"]*"', "", sample)
    counts = Counter(line.count(delimiter) for line in unquoted.splitlines() if delimiter in line)
    width, _ = counts.most_common(1)[0] if counts else (0, 0)
    return sum(counts.values()), delimiter != ",", width


def _bounded(rows: Iterable[Iterable[Any]]) -> list[list[Any]]:
    kept, cells = [], 0
    for row in rows:
        kept.append(list(row))
        cells += len(kept[-1]) + 1
        at_most(cells, MAX_TABLE_CELLS, Text("cells"), Text("Keep only the rows and columns that you need."))
    return kept


def _excel(path: Path) -> list[Sheet]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not change a value
        values, formulas = (openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=v) for v in (True, False))
    results = [values[s.title][c.coordinate].value for s in formulas for c in s._cells.values() if c.data_type == "f"]
    all_zero = 0 in results and not any(results)
    with zipfile.ZipFile(path) as archive:  # a program that cannot calculate stores 0, and asks Excel to do it
        dummy = all_zero and bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    sheets = []
    for sheet in values.worksheets:
        written = formulas[sheet.title]
        cells = [c for c in sheet._cells.values() if c.value is not None or written[c.coordinate].data_type == "f"]
        height, width = (max((getattr(c, axis) for c in cells), default=0) for axis in ("row", "column"))
        at_most(height * width, MAX_TABLE_CELLS, Text("cells"), Text("Keep only the rows and columns that you need."))
        rows: list[list[Any]] = [[None] * width for _ in range(height)]
        for cell in cells:
            formula = written[cell.coordinate]
            lacking = dummy or (cell.value is None and cell.data_type not in ("s", "str"))
            rows[cell.row - 1][cell.column - 1] = (
                Uncalculated(f"{cell.coordinate} {getattr(formula.value, 'text', formula.value)}")
                if formula.data_type == "f" and lacking
                else _shown(cell)
            )
        _fill_merged(rows, [(r.min_row - 1, r.max_row - 1, r.min_col - 1) for r in sheet.merged_cells.ranges])
        hidden_rows = {number - 1 for number, row in sheet.row_dimensions.items() if row.hidden}
        columns = [column for column in sheet.column_dimensions.values() if column.hidden]
        hidden_columns = {rank for each in columns for rank in range((each.min or 1) - 1, min(each.max or 0, width))}
        hidden = sheet.sheet_state != "visible"
        sheets.append(Sheet(sheet.title, rows, "", hidden, hidden_rows, hidden_columns, all_zero and not dummy))
    return sheets


def _shown(cell: Any) -> Any:
    value, pattern = cell.value, cell.number_format
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if re.fullmatch(r"00+", pattern) and value == int(value):
            return str(int(value)).zfill(len(pattern))
        if pattern.endswith("%") and '"' not in pattern and "\\%" not in pattern:
            return Measured(100 * value, "%")
        after = re.search(r"""[0#]((?:"[^"]*"|\\.|_.|\s)+)$""", pattern.partition(";")[0])
        if after and units.is_unit(unit := re.sub(r'["\\]|_.', "", after[1]).strip()):
            return Measured(value, unit)
    return value


def _other_workbook(path: Path, kind: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
    looks, sheets = ods.looks(path) if kind == "ods" else {}, []
    for about in book.sheets_metadata:
        sheet, look = book.get_sheet_by_name(about.name), looks.get(about.name, ods.Look())
        rows = _bounded(sheet.to_python(skip_empty_area=False))
        for (row, column), cell in look.cells.items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = cell
        _fill_merged(rows, [(first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ()])
        _fill_merged(rows, look.merged)
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append(Sheet(about.name, rows, "", hidden, look.hidden_rows, look.hidden_columns))
    return sheets


def _fill_merged(rows: list[list[Any]], ranges: list[tuple[int, int, int]]) -> None:
    """A cell merged downward holds for each of its rows."""
    for first, last, column in ranges:
        for row in rows[first + 1 : last + 1]:
            if column < len(row):
                row[column] = rows[first][column]
