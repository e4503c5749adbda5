"""A control on the web map that turns a cloud with the wind, for exercises."""

from collections.abc import Iterator

import numpy as np
import shapely

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.emergency.reached import arrival
from hazmap.outputs.products import Addon, Topic
from hazmap.text import Text
from hazmap.zones.plume import FlashFire, Plume
from hazmap.zones.wind import PatternEnvelope

_WORDS = {
    "turn": Text("Turn the cloud: wind from"),
    "note": Text("The counts below are those of the study's zones, not of this wind."),
    "from": Text("wind from"),
    "zone": Text("Zone"),
    "arrival": Text("Reached in (min)"),
    "clear": Text("In this wind, the cloud does not reach this spot."),
    "zoning": Text("The zoning holds for every wind."),
}


def _addons(assessment: Assessment) -> Iterator[Addon]:
    clouds, arrivals = {}, {}
    for rank, phenomenon in enumerate(assessment.as_stated):
        fields = [(hazard, hazard.field.in_any_wind()) for hazard in phenomenon.hazards]
        plumes = [
            (h, f.pattern)
            for h, f in fields
            if isinstance(f, PatternEnvelope) and isinstance(f.pattern, Plume | FlashFire)
        ]
        if plumes and isinstance(fields[0][1].source, shapely.Point):
            centre, far = phenomenon.equipment.centre, np.linspace(0, max(phenomenon.reaches), 200).round()
            arrivals[rank] = np.column_stack([far, arrival(phenomenon, centre.x + far, centre.y + 0 * far) // 1])
            clouds[rank] = [
                shapely.union_all(
                    [
                        pattern.outline((h.thresholds or {}).get(zone.level) or zone.threshold or 0)
                        for h, pattern in plumes
                    ]
                )
                for zone in phenomenon.zones
            ]
    if clouds:
        yield Addon("wind.js", {"clouds": clouds, "arrivals": arrivals, "words": _WORDS})


TOPIC = Topic(16, addons=_addons)
