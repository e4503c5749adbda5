"""Problems as a workbook's user needs them: by sheet and cell, with no word of TOML."""

import re
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from hazmap.errors import InputError, Problem, Words, within
from hazmap.io.layout import find_headings
from hazmap.study.workbook import is_workbook, sheet_rows, study_sheets
from hazmap.study.workbook.names import STUDY_KEYS, headers, key_of
from hazmap.study.workbook.remedies import without_toml
from hazmap.text import Text
from hazmap.words import ROLE_NAMES

_NAME = r"""(?:'[^']*'|"[^"]*")"""


def in_cells(problems: list[Problem]) -> list[Problem]:
    """Those that are in no study's workbook stay as they are."""
    books = {file: _Book(Path(file)) for file in {problem.file for problem in problems} if is_workbook(Path(file))}
    found = list(problems)
    for rank, problem in enumerate(problems):
        with suppress(InputError, OSError):  # then that is the problem
            if (book := books.get(problem.file)) and "scenario" in book.sheets:
                place = book.cell(problem.place) or problem.place
                found[rank] = Problem(problem.cause, without_toml(problem.remedy.text), problem.file, place)
    return list(dict.fromkeys(found))


class _Book:
    def __init__(self, path: Path) -> None:
        self.path, self._rows = path, dict[str, dict[int, dict[str, Any]]]()

    @cached_property
    def sheets(self) -> dict[str, Any]:
        return study_sheets(self.path)

    def rows(self, table: str) -> dict[int, dict[str, Any]]:
        if table not in self._rows:
            self._rows[table] = sheet_rows(self.sheets[table]) if table in self.sheets else {}
        return self._rows[table]

    def cell(self, place: str) -> Words:
        """From a place as Python names it, such as "scenario 'fire', equipment 'T1', height_m"; "" if unknown."""
        place = re.sub(rf"(column {_NAME}), (row \d+)$", r"\2, \1", place)
        if found := re.fullmatch(rf"(?:as (\w+)|sheet ({_NAME})), row (\d+)(?: \(.*\)|, column ({_NAME}))?", place):
            table = found[1] or next((key for key, sheet in self.sheets.items() if repr(sheet.name) == found[2]), "")
            key = found[4] and headers().read(found[4][1:-1]).key
            return self._at(table, int(found[3]), key) if table in self.sheets else ""
        if found := re.fullmatch(r"layers, (\w+)(?: no\. (\d+))?(?:, (\w+).*)?", place):
            own = [n for n, row in self.rows("layers").items() if key_of(row.get("role"), ROLE_NAMES) == found[1]]
            number = own[int(found[2] or 1) - 1 :][:1] if found[2] or len(own) == 1 else []
            return self._at("layers", number[0], found[3] or "path") if number else ""
        if found := re.match(rf"variant ({_NAME}), \w+ ({_NAME})", place):
            names = {
                n: {str(row.get(key)) for key in ("equipment", "scenario")} for n, row in self.rows("variant").items()
            }
            for line in (n for n in self._named("variant", found[1]) if found[2][1:-1] in names[n]):
                return self._at("variant", line, None)
        if found := re.match(rf"(\w+) (?:({_NAME})|no\. (\d+))(?:(?: on|, equipment) ({_NAME})[^a-z]*)?", place):
            return self._of_entry(found[1], found[2], found[3], found[4], re.search(r"(?:, |^)(\w+)$", place))
        dotted = place.replace(", ", ".")
        named = [n for n, row in self.rows("study").items() if key_of(row.get("key"), STUDY_KEYS) == dotted]
        return self._at("study", named[0], "value") if named else ""

    def _of_entry(self, table: str, name: str | None, rank: str | None, item: str | None, last: Any) -> Words:
        rows, key = self.rows(table), last and last[1]
        if not (numbers := self._named(table, name) if name else list(rows)[int(rank or 1) - 1 :]):
            return ""
        if item and key not in rows[numbers[0]]:  # the value, or its gap, may be the equipment's
            for number in self._named("equipment", item):
                if self._column("equipment", key):
                    return self._at("equipment", number, key)
        at = self._at(table, numbers[0], key)
        return within(at, Text("equipment {names}", names=Text("{id!r}", id=item[1:-1]))) if item else at

    def _named(self, table: str, quoted: str) -> list[int]:
        return [number for number, row in self.rows(table).items() if str(row.get("id")) == quoted[1:-1]]

    def _column(self, table: str, key: str | None) -> tuple[str, str] | None:
        """Its letter and its heading."""
        from openpyxl.utils import get_column_letter

        named = enumerate(find_headings(self.sheets[table], headers())[0], start=1)
        return next(
            ((get_column_letter(n), name) for n, name in named if name and headers().read(name).key == key), None
        )

    def _at(self, table: str, number: int, key: str | None) -> Text:
        values = {"sheet": self.sheets[table].name, "row": number}
        if column := self._column(table, key):
            text = Text("sheet {sheet!r}, cell {letter}{row} ({heading})")
            return text.format(letter=column[0], heading=str(column[1]), **values)
        text = Text("sheet {sheet!r}, row {row}").format(**values)
        return text + Text(", in a new column {key}", key=key) if key else text
