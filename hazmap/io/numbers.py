"""Numbers, angles and ids as people type them."""

import math
import re
from collections.abc import Iterable
from typing import Any

from hazmap.errors import InputError
from hazmap.io import units
from hazmap.text import Text

_BLANKS = {"", "-", "–", "—", "/", "n/a", "na", "nd", "n.d.", "nc", "s.o.", "so", "null", "none"}
_NUMBER = re.compile(r"([+-]?(?:\d[\d.,\s'’]*|[.,]\d+))(?:[eE]([+-]?\d{1,4}))?\s*([^\d\s.,+-].*)?")
_POWER = re.compile(r"(?:([\d.,]+)\s*[x×*·.]\s*)?10\s*\^?\s*(-\s*\d{1,2})")
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,\s'’])\d{3}(?:\1\d{3})*")
_ANGLE = re.compile(
    r"([NSEWO+-])?\s*(\d+(?:[.,]\d+)?)\s*[°ºd:\s]?\s*(?:(?<=[°ºd:\s])(\d+(?:[.,]\d+)?)\s*['’′m:\s]?\s*"
    r"""(?:(?<=['’′m:\s])(\d+(?:[.,]\d+)?)\s*(?:["”″]|''|’’)?)?)?\s*([NSEWO])?"""
)


class Measured(float):
    """A number whose cell shows a unit by its format."""

    unit: str

    def __new__(cls, value: float, unit: str = "") -> "Measured":
        made = super().__new__(cls, float(f"{value:.12g}"))
        made.unit = unit
        return made


class Uncalculated(str):
    """A formula whose result is not stored."""

    def refusal(self) -> InputError:
        remedy = Text("Open the workbook, recalculate it (Ctrl+Shift+F9 in LibreOffice), and save it.")
        return InputError(Text("the formula {formula} was never calculated", formula=str(self)), remedy)


def in_ascii(text: str) -> str:
    """With the digits and separators of other scripts, and the minus sign, as Python reads them.

    >>> in_ascii("١٬١٥٠٫٥"), in_ascii("−２０．５")
    ('1 150.5', '-20.5')
    """
    if text.isascii():
        return text
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text).translate(str.maketrans("−٫٬．，", "-. .,"))


def has_unit(cell: Any) -> bool:
    return isinstance(cell, Measured) or bool(
        isinstance(cell, str) and (found := _NUMBER.fullmatch(in_ascii(cell))) and found[3]
    )


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().casefold() in _BLANKS)


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The marks, "." or ",", that these cells use beyond doubt for decimals."""
    marks = set()
    for cell in cells:
        found = isinstance(cell, str) and _NUMBER.fullmatch(in_ascii(cell).strip())
        if (
            found
            and (last := re.search(r"([.,])\d+\s*$", found[1]))
            and (found[2] or not _GROUPED.fullmatch(found[1].strip()))
        ):
            marks.add(last[1])
    return marks


def to_number(cell: Any, marks: set[str], key: str = "", scale: float = 1.0) -> float:
    """A cell's number in the key's unit; NaN if it is blank. `marks` are the decimal marks seen elsewhere.

    >>> to_number("38 600,5 t", set(), "mass_kg"), to_number("1,500", {","}), to_number("2x10-5", set())
    (38600500.0, 1.5, 2e-05)
    """
    if is_blank(cell):
        return math.nan
    if isinstance(cell, Uncalculated):
        raise cell.refusal()
    if isinstance(cell, Measured) and (cell.unit == "%" or units.suffix_of(key)):
        share = cell.unit == "%" and units.suffix_of(key) != "pct"  # what is shown as 80 % is 0.8
        value = float(cell) * (0.01 * scale if share else units.factor(key, cell.unit))
        if not share and scale not in (1, units.factor(key, cell.unit)):
            raise InputError(
                Text("the cell is shown in {unit}, and its heading has another unit", unit=cell.unit),
                "Keep one of them.",
            )
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        value = float(cell) * scale
    else:
        text = in_ascii(str(cell)).strip().lstrip("'")
        if not units.suffix_of(key) and (power := _POWER.fullmatch(text.translate(_RAISED))):
            text = f"{power[1] or 1}e{power[2].replace(' ', '')}"
        found = _NUMBER.fullmatch(text)
        if not found or (found[3] and not units.suffix_of(key)):
            raise InputError(
                Text("{cell!r} is not a number", cell=cell), "Write one finite number, or leave the cell empty."
            )
        value = float(
            f"{_digits(found[1].strip(), marks | ({'.', ','} if found[2] else set()), bool(found[2]))}e{found[2] or 0}"
        )
        value *= units.factor(key, found[3]) if found[3] else scale
    if not math.isfinite(value):
        raise InputError(
            Text("{cell!r} is not a finite number", cell=cell), "Write one finite number, or leave the cell empty."
        )
    return value


def _digits(text: str, marks: set[str], scientific: bool) -> str:
    if not scientific and (grouped := _GROUPED.fullmatch(text)):
        mark = grouped[1]
        if mark not in ".," or text.count(mark) > 1:
            return text.replace(mark, "")
        if marks != {mark} and not (mark == "." and not marks):
            remedy = Text(
                "Write {mark} for thousands, or {text}0 for decimals.", mark=text.replace(mark, ""), text=text
            )
            raise InputError(
                Text("{text!r} is ambiguous: its mark may be decimal or set off thousands", text=text), remedy
            )
    whole, decimals = (found[1], found[3]) if (found := re.fullmatch(r"(.*)([.,])(\d*)", text)) else (text, "")
    if not re.fullmatch(r"[+-]?\d*", whole) and not _GROUPED.fullmatch(re.sub(r"\s", " ", whole)):
        raise InputError(Text("{text!r} is not a number", text=text), "Write one number in the cell.")
    return f"{re.sub(r'[^0-9+-]', '', whole)}.{decimals}0"


def to_degrees(cell: Any, hemispheres: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EWO" (O for ouest).

    >>> round(to_degrees("0°18'36\\" O", "EWO"), 4)
    -0.31
    """
    if is_blank(cell) or not isinstance(cell, str) or re.fullmatch(r"[+-]?[\d.,]+[eE][+-]\d+", cell):
        return to_number(cell, set())
    found = _ANGLE.fullmatch(in_ascii(cell).strip())
    parts = [float((part or "0").replace(",", ".")) for part in found.groups()[1:4]] if found else []
    if not found or max(parts[1:]) >= 60:
        raise InputError(Text("{cell!r} is not an angle", cell=cell), "Write decimal degrees, or as in 35°49'48\" N.")
    signs = (found[1] or "") + (found[5] or "")
    if set(signs) - set(f"{hemispheres}+-"):
        raise InputError(
            Text("{cell!r} is in the wrong column", cell=cell), "Latitude and longitude are swapped: swap them back."
        )
    return (parts[0] + parts[1] / 60 + parts[2] / 3600) * (-1 if set(signs) & set("SWO-") else 1)


def to_id(cell: Any) -> str:
    """Text that keeps its leading zeros, and loses the decimals that a spreadsheet adds to a whole number.

    >>> [to_id(cell) for cell in ("007", 813.0, "813,0", " T 1 ", None)]
    ['007', '813', '813', 'T 1', '']
    """
    if cell is None or cell != cell:
        return ""
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip()
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)
