"""A layer's `where`: one SQL condition, the same for every format, run where it can reach nothing else."""

import re
import sqlite3
from collections.abc import Callable
from contextlib import closing

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazmap.errors import InputError, suggest
from hazmap.text import Text, fold

_FUNCTIONS = {
    "like",
    "glob",
    "lower",
    "upper",
    "trim",
    "substr",
    "length",
    "abs",
    "coalesce",
    "ifnull",
    "round",
    "instr",
}


def names_in(where: str | None) -> set[str]:
    """The words of a condition that may be columns."""
    return {a or b for a, b in re.findall(r'"([^"]+)"|(\w+)', re.sub(r"'[^']*'", "", where or ""))}


def matches(table: pd.DataFrame, where: str) -> NDArray[np.bool_]:
    """Which rows meet the condition. Column names match whatever their case."""
    named = {fold(name) for name in names_in(where)}
    columns = list({str(name).lower(): name for name in table.columns if fold(str(name)) in named}.values())
    quoted = ['"{}" NUMERIC'.format(str(name).replace('"', '""')) for name in columns]
    cells = [table[name].astype(object).where(table[name].notna(), None).tolist() for name in columns]
    cells = [[c if c is None or isinstance(c, int | float | str) else str(c) for c in column] for column in cells]
    condition = re.sub(r"""('[^']*')|"([^"]+)"|\bILIKE\b""", _portable, where, flags=re.IGNORECASE)
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"CREATE TABLE layer ({', '.join(['_row INTEGER', *quoted])})")
        marks = ", ".join("?" * (len(columns) + 1))
        database.executemany(f"INSERT INTO layer VALUES ({marks})", zip(range(len(table)), *cells, strict=True))
        database.set_authorizer(_plain_condition())
        try:
            rows = [row[0] for row in database.execute(f"SELECT _row FROM layer WHERE ({condition}\n)")]
        except (sqlite3.Error, ValueError) as error:
            missing = str(error).partition("no such column: ")[2]
            remedy = suggest(missing, map(str, table.columns)) if missing else Text("Write it as in \"kind = 'tank'\".")
            raise InputError(
                Text("the condition {where!r} fails: {error}", where=where, error=error), remedy, place="where"
            ) from None
    return np.isin(np.arange(len(table)), rows)


def _portable(match: re.Match[str]) -> str:
    """SQLite would take an unknown "column" for text, and match nothing without a word."""
    return match[1] or (f"[{match[2]}]" if match[2] else "LIKE")


def _plain_condition() -> Callable[..., int]:
    selects = []

    def allow(action: int, first: str | None, second: str | None, *rest: object) -> int:
        if action == sqlite3.SQLITE_SELECT:
            selects.append(action)
        allowed = {
            sqlite3.SQLITE_SELECT: len(selects) == 1,
            sqlite3.SQLITE_READ: True,
            sqlite3.SQLITE_FUNCTION: second in _FUNCTIONS,
        }
        return sqlite3.SQLITE_OK if allowed.get(action) else sqlite3.SQLITE_DENY

    return allow
