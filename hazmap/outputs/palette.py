"""Colours. Each effect has one hue, darker for a worse level, so that levels read in grey and to colour-blind eyes."""

from collections.abc import Mapping

from hazmap.outputs.products import Symbol
from hazmap.outputs.vocabulary import KINDS, level_name
from hazmap.rules.effects import LEVELS
from hazmap.text import Text, joined

_RAMPS = {  # from ColorBrewer (Cynthia Brewer, Pennsylvania State University)
    "all": ("#800026", "#e31a1c", "#fd8d3c", "#fed976"),
    "overpressure": ("#081d58", "#225ea8", "#41b6c4", "#c7e9b4"),
    "thermal": ("#7f0000", "#ef6548", "#fdbb84", "#fee8c8"),
    "thermal_dose": ("#67001f", "#e7298a", "#fa9fb5", "#fde0dd"),
    "toxic": ("#3f007d", "#6a51a3", "#a59fd0", "#dadaeb"),
}
LEVEL_COLOURS = {effect: dict(zip(LEVELS, ramp, strict=True)) for effect, ramp in _RAMPS.items()}
SLOW_COLOURS = dict(zip(LEVELS, ("#49006a", "#ae017e", "#f768a1", "#fbb4b9"), strict=True))
WATER = Symbol(Text("water"), "#cfe6f5", "#8fbfdd", 1, 0.15)
EXTRA_COLOUR = "#333333"
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")  # Okabe and Ito

EQUIPMENT = {
    "bund": Symbol(KINDS["bund"], "#e8e0cc", "#7a6a45", 0.5),
    "congested_area": Symbol(KINDS["congested_area"], "#cfd8dc", "#37474f", 0.5, dashed=True),
    "": Symbol(Text("equipment"), "#ffffff", "#1a1a1a", 0.9),
}
BOUNDARY = Symbol(Text("site boundary"), None, "#000000", width=0.6, dashed=True)


def level_symbols(effect: str = "all", *, filled: bool = True, opacity: float = 0.5) -> dict[str, Symbol]:
    """By level: fills, or outlines for zones that overlap by the hundred."""
    return {
        level: Symbol(level_name(level), colour if filled else None, colour, opacity, 0.2 if filled else 0.5)
        for level, colour in LEVEL_COLOURS[effect].items()
    }


# The colours of the CNIG standard for risk plans. It has one blue; b takes a paler one, to be told from B.
HAZARD_COLOURS = {
    "TF+": "#F08080",
    "TF": "#E9967A",
    "F+": "#EEDD82",
    "F": "#F5DEB3",
    "M+": "#B0C4DE",
    "M": "#87CEFA",
    "Fai": "#8FBC8F",
}
ZONE_COLOURS = {"G": "#BCBCBC", "R": "#E00000", "r": "#FF6060", "B": "#0000FF", "b": "#9999FF", "rec": "#B2DF8A"}


def coded_symbols(labels: Mapping[str, Text], colours: Mapping[str, str], opacity: float = 0.7) -> dict[str, Symbol]:
    """Fills whose legend reads "code, meaning"."""
    return {
        code: Symbol(joined(", ", (code, label)), colours[code], "#555555", opacity, 0.1)
        for code, label in labels.items()
    }
