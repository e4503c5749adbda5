"""The rows of a worksheet as XML. Each distinct value is worded once, which is far faster than cell by cell."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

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


def content(value: Any, booleans: tuple[str, str]) -> str | None:
    """What follows a cell's address and style, if it is not empty. Text is an inline string, never a formula."""
    if isinstance(value, bool | np.bool_):
        value = booleans[bool(value)]
    elif isinstance(value, int | float | np.number) and math.isfinite(value):
        return f"><v>{value:.16G}</v></c>"
    if value is None or not (text := str(value)):
        return None
    text = text if len(text) <= _CELL_LENGTH else f"{text[: _CELL_LENGTH - 1]}…"
    text = escape(_ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", text))
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def contents(cells: pd.Series, booleans: tuple[str, str]) -> pa.Array:
    """The `content` of each cell."""
    if cells.dtype == float and not np.isinf(cells.to_numpy()).any():
        return _joined("><v>", pa.array(cells.to_numpy(), from_pandas=True).cast(pa.string()), "</v></c>")
    return pa.array(by_value(cells, lambda value: content(value, booleans)), pa.string())


def rows(columns: Sequence[tuple[np.ndarray, pa.Array]]) -> bytes:
    """From the second row down. Each column is its cells' style numbers and their `contents`."""
    from xlsxwriter.utility import xl_col_to_name

    numbers = pa.array(np.arange(2, 2 + len(columns[0][0]))).cast(pa.string())
    parts = [
        _joined(f'<c r="{xl_col_to_name(rank)}', numbers, '" s="', pa.array(styles).cast(pa.string()), '"', filled)
        for rank, (styles, filled) in enumerate(columns)
    ]
    lines = _joined('<row r="', numbers, '">', *(part.fill_null("") for part in parts), "</row>")
    return b"".join(lines.cast(pa.binary()).to_pylist())


def _joined(*parts: str | pa.Array) -> pa.Array:
    """Null wherever a part is."""
    return pc.binary_join_element_wise(*parts, "")
