"""The six maps of a French safety study: each effect, for classes A to D and for class E, merged by intensity."""

from dataclasses import dataclass

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.land_use.zoning import probability_classes
from hazmap.analysis.overlay.envelopes import nested
from hazmap.marks import Mark, Source
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.rules.effects import KINETICS
from hazmap.rules.land_use import family
from hazmap.text import Text
from hazmap.zones.region import Region

SOURCE = Source(Text("Intensity maps"), "Arrêté du 4 septembre 2025", Mark.SECOND_HAND)
CLASSES = {"A-D": Text("classes A to D"), "E": Text("class E")}
UNRATED = Text("Phenomena with no probability are on the intensity maps of classes A to D until they have one.")


@dataclass
class IntensityMap:
    effect: str
    classes: str
    phenomena: list[Phenomenon]
    regions: dict[str, dict[str, Region]]
    """By kinetics and level, the worst first, all the ground at that level or a worse one."""


@once
def intensity_maps(assessment: Assessment) -> list[IntensityMap]:
    """Always six. Slow phenomena are on them, apart, and so are those that land use leaves out."""
    classes, found = probability_classes(assessment), []
    assessment.journal.cite(SOURCE)
    if unrated := [phenomenon.label for phenomenon, name in classes.items() if not name]:
        assessment.journal.warn("intensity-maps-unrated", UNRATED, *unrated)
    for effect in ("overpressure", "toxic", "thermal"):
        for group in CLASSES:
            zones = [
                zone
                for zone in assessment.zones
                if family(zone.effect) == effect and (classes[zone.phenomenon] == "E") == (group == "E")
            ]
            regions = {name: nested(zone for zone in zones if zone.phenomenon.kinetics == name) for name in KINETICS}
            found.append(IntensityMap(effect, group, list(dict.fromkeys(zone.phenomenon for zone in zones)), regions))
    return found
