"""Whether each bund holds what its tanks may spill."""

from hazmap.journal import Journal
from hazmap.rules.domino import BUNDS
from hazmap.study.equipment import Equipment
from hazmap.study.reading import StudyData
from hazmap.text import Text, Worded

_SHORT = Text(
    "These bunds hold less than is required of them, so a spill could burn beyond them, and beyond the zones of their "
    "fire. Their capacity is net of the tanks that stand in them, but for the largest."
)
_SMALL = Text("The volume_m3 of these tanks is under half that of their shell: check it and its unit.")
_UNKNOWN = Text("The capacity of these bunds is not checked, for they or one of their tanks have no height_m.")


def _shell(tank: Equipment) -> float:
    return float(tank.attributes.get("height_m", 0) * tank.geometry.area)


def check_bunds(study: StudyData, journal: Journal) -> None:
    every = [item for item in study.equipment if item.kind == "tank"]
    for tank in (tank for tank in every if 0 < tank.attributes.get("volume_m3", 0) < _shell(tank) / 2):
        journal.warn("volume-small", _SMALL, tank.name)
    for bund in (item for item in study.equipment if item.kind == "bund" and item.geometry.area):
        tanks = [tank for tank in every if bund.geometry.covers(tank.centre)]
        volumes, wall = (
            {tank: tank.attributes.get("volume_m3") or _shell(tank) for tank in tanks},
            bund.attributes.get("height_m"),
        )
        if tanks and not (wall and all(volumes.values())):
            journal.assume("bund-unchecked", _UNKNOWN, bund.name)
        if not (wall and any(volumes.values())):
            continue
        rule, largest = study.rules[BUNDS], max(tanks, key=volumes.__getitem__)
        journal.cite(rule.source)
        needed = max(rule.values.of_largest * volumes[largest], rule.values.of_all * sum(volumes.values()))
        taken = sum(tank.geometry.intersection(bund.geometry).area for tank in tanks if tank is not largest)
        if (held := wall * (bund.geometry.area - taken)) < needed * (1 - 1e-6):
            text = Text("{name}: {held:,.0f} m³ for {needed:,.0f} m³", name=bund.name, held=held, needed=needed)
            journal.warn("bund-short", _SHORT, Worded(text))
