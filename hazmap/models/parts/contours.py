"""What a drawn contour stands for, from its level, its threshold or the name that another tool gave it."""

import re
from typing import Any, NamedTuple

from hazmap.errors import InputError
from hazmap.io.phenomena.headings import PhenomenaHeaders
from hazmap.rules.effects import LEVELS
from hazmap.text import Text, fold

_UNITS = {  # as written after a figure: the effect, and the factor to its unit
    r"ppm": ("toxic", 1.0),
    r"kw": ("thermal", 1.0),
    r"mbar|hpa": ("overpressure", 1.0),
    r"kpa": ("overpressure", 10.0),
    r"bar": ("overpressure", 1000.0),
    r"psi": ("overpressure", 68.9476),
}
# As for threshold_set = "aegl": the third tier is lethal, the second irreversible, and the first no level.
_TIERS = {"3": "SEL", "2": "SEI", "1": ""}
_COLOURS = {"red": "SELS", "orange": "SEL", "yellow": "SEI"}


class Contour(NamedTuple):
    """`level` is None if only the `value` can tell it, and "" for none. `effect` is "" if it is not told."""

    level: str | None
    value: float | None = None
    effect: str = ""


def is_no_zone(name: str) -> bool:
    """ALOHA also draws its source, its points of interest, and how far the wind may swing."""
    return bool(re.search(r"confidence|source_point|threat_point|^aloha_source", fold(name)))


def contour(cells: dict[str, Any]) -> Contour:
    """
    >>> contour({"name": "Red Threat Zone 1100 ppm = AEGL-3 (60 min)"})
    Contour(level='SEL', value=1100.0, effect='toxic')
    """
    written = next((cells[key] for key in ("level", "threshold", "name", "id") if key in cells), "")
    if named := [level for level in LEVELS if fold(level) == fold(str(written))]:
        return Contour(named[0])
    if re.fullmatch(r"\d+(?:\.\d+)?", str(written)) and ("level" in cells or "threshold" in cells):
        return Contour(None, float(written))
    text, value, effect = str(written), None, ""
    for unit, (own, factor) in _UNITS.items():
        if value is None and (found := re.search(rf"(?i)(\d+(?:,\d{{3}})*(?:[.,]\d+)?)\s*(?:{unit})", text)):
            value, effect = factor * float(re.sub(r",(?=\d{3}\b)", "", found[1]).replace(",", ".")), own
    if re.search(r"(?i)\b(?:lel|lie|lii)\b", text):  # a share of the flammable limit is no toxic dose
        value, effect = None, ""
    tier = re.search(r"(?:aegl|erpg|pac|teel)_?([123])", fold(text))
    header = PhenomenaHeaders().read(re.sub(r"(?i)\(.*?\)|[\d.,]+\s*ppm", "", text)).key
    if tier or "idlh" in fold(text):
        return Contour(_TIERS[tier[1]] if tier else "SEI", value, "toxic")
    if effect in ("thermal", "overpressure"):
        return Contour(None, value, effect)
    colour = next((level for word, level in _COLOURS.items() if word in fold(text).split("_")), None)
    if level := (header.partition(":")[2] or colour):
        return Contour(level, value, effect)
    raise InputError(
        Text("{written!r} is no level", written=written),
        Text("Give a column `level` with {names}.", names=", ".join(LEVELS)),
    )
