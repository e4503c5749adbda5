"""What runs of one study hand on to one another within a process, so that a change recomputes only what depends on it.

Everything is found by its value, or by the identity of what was found so: a stale entry is never used.
"""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from hazmap.study.equipment import Equipment
from hazmap.study.reading import StudyData
from hazmap.zones.region import Region

T = TypeVar("T")
S = TypeVar("S", bound=StudyData)


class Recent(OrderedDict[Hashable, Any]):
    """Keeps the entries that were used last."""

    def __init__(self, most: int = 1) -> None:
        super().__init__()
        self.most = most

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self:
            self[key] = make()
        self.move_to_end(key)
        while len(self) > self.most:
            self.popitem(last=False)
        found: T = self[key]
        return found


@dataclass(eq=False)
class Ground:
    """What was found of one reading of the surroundings."""

    analyses: dict[Any, Any] = field(default_factory=dict)
    counts: WeakKeyDictionary[Region, list[float]] = field(default_factory=WeakKeyDictionary)


class Memory:
    def __init__(self) -> None:
        self.equipment, self.phenomena, self.shapes, self.grounds = Recent(), Recent(), Recent(200), Recent(3)

    def recognised(self, study: S) -> S:
        """With each piece of equipment that was met before as the same object."""
        self.equipment.most = 3 * len(study.equipment) + 50

        def known(item: Equipment) -> Equipment:
            key = item.id, item.geometry.wkb, repr(sorted(item.attributes.items())), item.like, item.shift
            return self.equipment.kept(key, lambda: item)

        equipment = list(map(known, study.equipment))
        if equipment == study.equipment:
            return study
        former = tuple(replace(item) for item in study.changes.former)  # none may be taken for a present one
        return replace(study, equipment=equipment, changes=replace(study.changes, former=former))
