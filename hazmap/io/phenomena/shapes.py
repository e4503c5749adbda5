"""Brings a sheet to one shape: one table, with a column for each level."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from hazmap.io.headers import Headers
from hazmap.io.layout import find_headings, recognised
from hazmap.io.numbers import to_id
from hazmap.io.sheets import Sheet
from hazmap.text import fold

_LEVEL = re.compile(r"(?:seuils?|niveaux?|level|threshold|zones?|intensites?)(?:_\w+)?")
_DISTANCE = re.compile(r"(?:distances?|rayons?|portees?|radius)(?:_\w+)?")
_FROM_EDGE = re.compile(
    r"(?:depuis|partir|from|rapport)_(?:\w+_)?(?:bords?|bordure|parois?|robe|edges?|merlons?)(?:_|$)"
)


def has_distances(headings: list[Any], headers: Headers) -> bool:
    """Whether these cells head a column of distances, and another that is known."""
    keys = recognised(headings, headers)
    return len(keys) > 1 and any(":" in key for key in keys)


def tables_of(sheet: Sheet, headers: Headers) -> Iterator[Sheet]:
    """Each table of a sheet, with the titles above it. Rows keep their numbers."""
    sheet = _widened(sheet, headers)
    starts, rows = [0], sheet.rows
    for rank in range(find_headings(sheet, headers)[1] + 1, len(rows)):
        words = [cell for cell in rows[rank] if cell is not None]
        worded = all(isinstance(cell, str) for cell in words) and 2 * len(recognised(words, headers)) > len(words) > 2
        if worded and rank > starts[-1] + 3 * (len(starts) > 1):
            start = rank
            while start - 1 > starts[-1] and sum(cell is not None for cell in rows[start - 1]) < 2:
                start -= 1
            if has_distances(find_headings(replace(sheet, rows=rows[start : rank + 4]), headers)[0], headers):
                starts.append(start)
    for start, end in pairwise([*starts, len(rows)]):
        yield replace(sheet, rows=[[]] * start + rows[start:end])


def _widened(sheet: Sheet, headers: Headers) -> Sheet:
    """From a table that has a row for each level, with its name in one column and its distance in another."""
    headings, start = find_headings(sheet, headers)
    level, distance = (
        [rank for rank, name in enumerate(headings) if name and form.fullmatch(fold(name))]
        for form in (_LEVEL, _DISTANCE)
    )
    if has_distances(headings, headers) or len(level) != 1 or len(distance) != 1:
        return sheet
    own, unit = (level[0], distance[0]), "".join(re.findall(r"\(.*\)", str(headings[distance[0]])))
    rows = [(row + [None] * len(headings))[: max(len(row), len(headings))] for row in sheet.rows]
    names = list(dict.fromkeys(row[own[0]] for row in rows[start:] if row[own[1]] is not None))
    if None in names:
        return sheet
    for rank, row in enumerate(rows):
        more = [row[own[1]] if rank >= start and row[own[0]] == name else None for name in names]
        rows[rank] = [None if column in own else cell for column, cell in enumerate(row[: len(headings)])]
        rows[rank] += [f"{to_id(name)} {unit}".strip() for name in names] if rank == start - 1 else more
        rows[rank] += row[len(headings) :]
    return replace(sheet, rows=rows)


def from_edge(sheet: Sheet, start: int) -> str:
    """The title or heading, in the rows before `start`, which says that distances start at the edge; else ""."""
    return next((c for row in sheet.rows[:start] for c in row if isinstance(c, str) and _FROM_EDGE.search(fold(c))), "")
