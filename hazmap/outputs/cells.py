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
    codes, words = _coded(cells, word)
    return np.array(words, object)[codes]


def as_texts(cells: pd.Series, word: Callable[[Any], str | None]) -> pa.Array:
    """As `by_value`."""
    codes, words = _coded(cells, word)
    return pa.array(words, pa.string()).take(codes % len(words))


def _coded(cells: pd.Series, word: Callable[[Any], Any]) -> tuple[np.ndarray, list[Any]]:
    if cells.dtype == object and pd.api.types.infer_dtype(cells) not in ("string", "boolean", "empty"):
        values = [None if pd.isna(value) is True else value for value in cells.tolist()]
        return np.arange(len(values)), [*map(word, values), word(None)]  # of mixed types, True is not 1
    codes, distinct = pd.factorize(cells)
    return codes, [*map(word, distinct.tolist()), word(None)]


def figures(values: np.ndarray) -> pa.Array:
    """To nine significant digits; NaN is empty.

    >>> figures(np.array([1 / 3, np.nan, 1e-12, -2, 123456789012])).to_pylist()
    ['0.333333333', '', '1e-12', '-2', '1.23456789e+11']
    """
    usual, unknown = (abs(values) >= 1e-4) & (abs(values) < 9e8), np.isnan(values)
    scale = 10.0 ** (8 - np.floor(np.log10(np.where(usual, abs(values), 1))))
    texts = pa.array(np.where(usual, np.round(np.where(usual, values, 0) * scale) / scale, 0), mask=unknown).cast(
        pa.string()
    )
    if (others := ~usual & ~unknown & (values != 0)).any():
        texts = pc.replace_with_mask(texts, others, as_texts(pd.Series(values[others]), lambda v: v and f"{v:.9g}"))
    return texts.fill_null("")


def content(value: Any, booleans: tuple[str, str]) -> str | None:
    """What follows a cell's style, if it is not empty. Text is an inline string, never a formula."""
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
    return as_texts(cells, lambda value: content(value, booleans))


def rows(columns: Sequence[tuple[np.ndarray, pa.Array]]) -> bytes:
    """From the second row down. Each column is its cells' style numbers and their `contents`."""
    numbers, parts = pa.array(np.arange(2, 2 + len(columns[0][0]))).cast(pa.string()), []
    for styles, filled in columns:  # a cell needs no address if no cell before it is left out
        start = (
            f'<c s="{styles[0]}"' if not np.ptp(styles) else _joined('<c s="', pa.array(styles).cast(pa.string()), '"')
        )
        parts += [pc.if_else(filled.is_null(), "<c/>", start), filled.fill_null("")]
    return whole(_joined('<row r="', numbers, '">', *parts, "</row>"))


def whole(texts: pa.Array) -> bytes:
    """End to end, in UTF-8."""
    return bytes(pc.binary_join(pa.ListArray.from_arrays([0, len(texts)], texts), "")[0].as_buffer())


def _joined(*parts: str | pa.Array) -> pa.Array:
    """Null wherever a part is."""
    return pc.binary_join_element_wise(*parts, "")
