import csv
import math

import openpyxl
import pandas as pd
from python_calamine import CalamineWorkbook

from hazmap.outputs.products import Table
from hazmap.outputs.spreadsheets import write_csv, write_workbook
from hazmap.text import Text

NAMES = ["<b>&amp;</row>", ' "a", b ', "two\nlines", "bell\x07", "_x0041_", "خزان", "007", "=1+1"]
FRAME = pd.DataFrame(
    {
        "name": NAMES,
        "size": [1 / 3, math.nan, 1e-12, 0, -2, 1e20, 5, 5],
        "mixed": [True, 1, 1.0, "1", None, Text("no", "non"), False, 0],
        "count": pd.array([1, None, *range(6)], "Int64"),
    }
)
TABLE = Table("t", Text("T", "T"), FRAME, colours=lambda column, value: "#ff0000" if value == 5 else None)


def test_a_workbook_reads_back_the_same_in_two_other_readers(tmp_path):
    write_workbook([Table("e", Text("E", "E"), FRAME[:0]), TABLE], path := tmp_path / "a.xlsx", "fr")
    names, sizes, mixed, counts = zip(
        *CalamineWorkbook.from_path(path).get_sheet_by_name("T").to_python()[1:], strict=True
    )
    assert list(names) == NAMES
    assert sizes == (1 / 3, "", 1e-12, 0, -2, 1e20, 5, 5)
    assert mixed == ("oui", 1, 1, "1", "", "non", "non", 0)
    assert counts == (1, "", 0, 1, 2, 3, 4, 5)
    book = openpyxl.load_workbook(path)
    assert (book["E"].max_row, book["T"].dimensions, book["T"]["A9"].data_type) == (1, "A1:D9", "s")
    assert [cell.fill.fgColor.rgb == "FFFF0000" for cell in book["T"]["B"][5:]] == [False, False, True, True]


def test_a_csv_file_reads_back_the_same(tmp_path):
    write_csv(TABLE, path := tmp_path / "a.csv", "en")
    with path.open(encoding="utf-8", newline="") as stream:
        names, sizes, mixed, counts = zip(*list(csv.reader(stream))[1:], strict=True)
    assert names == (*NAMES[:-1], "'=1+1")
    assert sizes == ("0.333333333", "", "1e-12", "0", "-2", "1e+20", "5", "5")
    assert mixed == ("True", "1", "1", "1", "", "no", "False", "0")
    assert counts == ("1", "", "0", "1", "2", "3", "4", "5")
