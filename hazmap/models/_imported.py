"""What typed distances and drawn zones have in common: levels computed elsewhere."""

from collections.abc import Mapping

from shapely.geometry.base import BaseGeometry

from hazmap.marks import Mark, Source
from hazmap.models.base import Context, Hazard, Method
from hazmap.rules.effects import RANKS, THRESHOLDS, thresholds
from hazmap.text import Text
from hazmap.zones.region import Region
from hazmap.zones.stepped import SteppedField


def imported_hazard(
    effect: str, source: BaseGeometry, regions: Mapping[str, Region | None], context: Context
) -> Hazard:
    """From nested regions by level. A toxic effect has no threshold, for the substance is not known."""
    quantified = effect in THRESHOLDS
    values = thresholds(context.rules, effect) if quantified else RANKS
    field = SteppedField(source, {values[level]: region for level, region in regions.items()})
    return Hazard(effect, field, quantified=quantified)


def imported_method(title: Text) -> dict[str, Method]:
    validity = Text("That of the tool which gave them.", "Celui de l'outil dont elles viennent.")
    formula = Text(
        "Nothing is computed: the zones are taken as given.", "Aucun calcul : les zones sont reprises telles quelles."
    )
    return {"given": Method(title, (Source(title, "–", Mark.STUDY),), validity, formula)}
