"""Changes to equipment that no phenomenon takes in: the changed study would then look as mild as the first."""

from collections.abc import Iterable, Sequence

from hazmap.journal import Journal
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.models.engine.watch import NO_EFFECT
from hazmap.study.equipment import Equipment
from hazmap.text import Text

_OF_A_TARGET = {"id", "name", "kind", "substance", "roof", "protection", "domino_class", "diameter_m", "height_m"}
_SHADOWED = Text("Scenario {id} gives these inputs itself, so the equipment's new values have no effect on it.")
_NO_SCENARIO = Text("This new equipment has no scenario, so it has no zone.")


def review_changes(
    before: Iterable[Equipment], after: Sequence[Equipment], phenomena: Sequence[Phenomenon], journal: Journal
) -> None:
    known = {item.id: item for item in before}
    for item in after:
        if (was := known.get(item.id) or known.get(item.like or "")) is item:
            continue
        own = [phenomenon for phenomenon in phenomena if phenomenon.equipment.id == item.id]
        if item.id not in known and not own and item.kind not in ("bund", "congested_area"):
            journal.warn("variant-no-scenario", _NO_SCENARIO, item.name)
        for key in (key for key, value in item.attributes.items() if not was or was.attributes.get(key) != value):
            taken = [p.scenario for p in own if key in p.keys_read]
            stated = [each for each in taken if key in each.inputs]
            for scenario in stated:
                journal.warn("variant-shadowed", _SHADOWED.format(id=scenario.id), f"{item.name}: {key}")
            if own and not taken and key not in _OF_A_TARGET:
                journal.warn("key-unused", NO_EFFECT, f"{item.name}: {key}")
