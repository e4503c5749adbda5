"""What typed distances and drawn zones have in common: levels computed elsewhere."""

from collections.abc import Mapping

from shapely.geometry.base import BaseGeometry

from hazmap.marks import Mark, Source
from hazmap.models.engine.base import Context, Hazard, Method
from hazmap.rules.effects import EFFECTS, RANKS, THRESHOLDS, thresholds
from hazmap.text import Text
from hazmap.zones.region import Region
from hazmap.zones.stepped import SteppedField

_USUAL_M = {"toxic": (10.0, 30_000.0), "overpressure": (5.0, 10_000.0)}  # hazmap's own bounds


def imported_hazard(
    effect: str, source: BaseGeometry, regions: Mapping[str, Region | None], context: Context
) -> Hazard:
    """From nested regions by level. A toxic effect has no threshold, for the substance is not known."""
    quantified = effect in THRESHOLDS
    values = thresholds(context.rules, effect) if quantified else RANKS
    field = SteppedField(source, {values[level]: region for level, region in regions.items()})
    return Hazard(effect, field, quantified=quantified)


def check_size(effect: str, metres: float, context: Context) -> None:
    """Of the widest zone: a wrong unit makes it a thousand times too small or too large."""
    least, most = _USUAL_M.get(effect, (2.0, 3000.0))
    if metres and not least <= metres <= most:
        context.warn(
            "zone-unlikely",
            "The widest zone ({effect}) is {m} m, which is unlikely: check its unit.",
            effect=EFFECTS[effect].label,
            m=float(metres),
        )


def imported_method(title: Text) -> dict[str, Method]:
    validity = Text("That of the tool which gave them.")
    formula = Text("Nothing is computed: the zones are taken as given.")
    return {"given": Method(title, (Source(title, "–", Mark.STUDY),), validity, formula)}
