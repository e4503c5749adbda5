"""The rows of a worksheet as XML. Each distinct value is worded once, which is ten times as fast as cell by cell."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd

_CELL_LENGTH = 32_767
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def by_value(cells: pd.Series, word: Callable[[Any], Any]) -> np.ndarray:
    """`word` of each cell, and of None for an empty one."""
    if cells.dtype == object and pd.api.types.infer_dtype(cells) not in ("string", "boolean", "empty"):
        found = np.empty(len(cells), object)  # of mixed types, True and 1 would be taken as one value
        found[:] = [word(None if pd.isna(value) is True else value) for value in cells.tolist()]
        return found
    codes, values = pd.factorize(cells)
    return np.array([*map(word, values.tolist()), word(None)], object)[codes]


def content(value: Any, booleans: tuple[str, str]) -> str:
    """What follows a cell's address and style. Text is always an inline string, so it is never a formula."""
    if isinstance(value, bool | np.bool_):
        value = booleans[bool(value)]
    elif isinstance(value, int | float | np.number) and math.isfinite(value):
        return f"><v>{value:.16G}</v></c>"
    if value is None or not (text := str(value)):
        return "/>"
    text = text if len(text) <= _CELL_LENGTH else f"{text[: _CELL_LENGTH - 1]}…"
    text = escape(_ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", text))
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def rows(columns: Sequence[tuple[np.ndarray, np.ndarray]]) -> str:
    """From the second row down. Each column is its cells' style numbers and their `content`."""
    from xlsxwriter.utility import xl_col_to_name

    numbers = np.arange(2, 2 + (len(columns[0][0]) if columns else 0)).astype(str).astype(object)
    parts = np.full((len(numbers), len(columns) + 2), "", object)
    parts[:, 0], parts[:, -1] = '<row r="' + numbers + '">', "</row>"
    for rank, (styles, contents) in enumerate(columns):
        used = contents != "/>"
        parts[used, rank + 1] = [
            f'<c r="{name}{number}" s="{style}"{rest}'
            for name in [xl_col_to_name(rank)]
            for number, style, rest in zip(numbers[used], styles[used].tolist(), contents[used], strict=True)
        ]
    return "".join(parts.ravel().tolist())
