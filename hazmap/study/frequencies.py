"""Yearly frequencies that a study derives: layers of protection, event trees and fault trees."""

import math
from collections.abc import Sequence

from hazmap.errors import InputError, Problems, located, suggest
from hazmap.journal import Journal
from hazmap.physics.fault_tree import Node, TooEntangledError, top_probability
from hazmap.rules.book import Rules
from hazmap.rules.domino import IGNITION
from hazmap.study.keys.frequency import EventTree, FaultTree, Lopa
from hazmap.study.spec import Scenario, StudySpec
from hazmap.text import Text

OUTCOMES = {
    "immediate_fire": Text("immediate ignition: fire"),
    "explosion": Text("delayed ignition: explosion"),
    "delayed_fire": Text("delayed ignition: flash fire"),
    "no_ignition": Text("no ignition"),
}


class Frequencies:
    """Each by the name that `frequency_from` uses. All are computed and checked at once."""

    def __init__(self, spec: StudySpec, rules: Rules, journal: Journal) -> None:
        self._rules, self._journal = rules, journal
        self._items: dict[str, Lopa | EventTree | FaultTree] = {}
        self._open: list[str] = []
        self.values: dict[str, float] = {}
        problems = Problems()
        items: list[Lopa | EventTree | FaultTree] = [*spec.lopa, *spec.event_tree, *spec.fault_tree]
        for item in items:
            if self._items.setdefault(item.id, item) is not item:
                problems.add(Text("the id {id!r} is used twice", id=item.id), "Give each LOPA line and tree its own.")
        for name in self._items:
            with problems.collect():
                self._derive(name)
        problems.raise_if_any()

    def of(self, given: Scenario | Lopa | EventTree) -> float | None:
        """A scenario's frequency on each piece of its equipment, or an initiating event's; None if none is given."""
        if given.frequency_from and given.frequency_per_year is not None:
            raise InputError("frequency_per_year and frequency_from are both given", "Keep one of the two.")
        return self._sum(given.frequency_from) if given.frequency_from else given.frequency_per_year

    def _sum(self, names: Sequence[str]) -> float:
        for name in names:
            if (owner := name if name in self._items else name.rpartition(".")[0]) in self._items:
                self._derive(owner)
            if name not in self.values:
                raise InputError(
                    Text("unknown frequency {name!r}", name=name),
                    suggest(name, {*self.values, *self._items}),
                    place="frequency_from",
                )
        return math.fsum(self.values[name] for name in names)

    def _derive(self, name: str) -> None:
        if name in self.values:
            return
        if name in self._open:
            raise InputError(
                Text("it depends on itself: {names}", names=" → ".join([*self._open, name])), "Break the loop."
            )
        item = self._items[name]
        self._open.append(name)
        try:
            with located(place=repr(name)):
                self.values |= self._outcomes(item)
        finally:
            self._open.pop()

    def _outcomes(self, item: Lopa | EventTree | FaultTree) -> dict[str, float]:
        if isinstance(item, FaultTree):
            return {item.id: item.demands_per_year * _solve(item)}
        if (start := self.of(item)) is None:
            raise InputError("the initiating frequency is missing", "Give frequency_per_year, or frequency_from.")
        if isinstance(item, Lopa):
            return {item.id: start * math.prod(item.barriers.values()) * math.prod(item.modifiers.values())}
        at_once, later, explodes = self._ignition(item)
        delayed = (1 - at_once) * later
        shares = (at_once, delayed * explodes, delayed * (1 - explodes), (1 - at_once) * (1 - later))
        found = {f"{item.id}.{outcome}": start * share for outcome, share in zip(OUTCOMES, shares, strict=True)}
        return found | {item.id: start, f"{item.id}.fire": start * (shares[0] + shares[2])}

    def _ignition(self, tree: EventTree) -> list[float]:
        given = [tree.immediate_ignition, tree.delayed_ignition, tree.explosion]
        if tree.ignition:
            self._journal.cite(self._rules[IGNITION].source)
            published = getattr(self._rules[IGNITION].values, tree.ignition)
            given = [default if value is None else value for value, default in zip(given, published, strict=True)]
        if None in given:
            remedy = Text('Give immediate_ignition, delayed_ignition and explosion, or ignition = "crude" or "gas".')
            raise InputError("an ignition probability is missing", remedy)
        return [value for value in given if value is not None]


def _solve(tree: FaultTree) -> float:
    built: dict[str, Node] = {}

    def node(name: str, above: tuple[str, ...]) -> Node:
        if name in above:
            raise InputError(Text("the gate {name!r} depends on itself", name=name), "Break the loop.")
        if (name in tree.events) == (name in tree.gates):
            cause = (
                Text("is both an event and a gate") if name in tree.events else Text("is neither an event nor a gate")
            )
            raise InputError(
                Text("{name!r} {cause}", name=name, cause=cause), suggest(name, {*tree.events, *tree.gates} - {name})
            )
        if name in tree.gates and name not in built:
            ((kind, inputs),) = tree.gates[name].items()
            if not inputs:
                raise InputError(Text("the gate {name!r} has no input", name=name), "List its events and gates.")
            built[name] = kind, frozenset(node(part, (*above, name)) for part in inputs)
        return built.setdefault(name, name)

    try:
        chance = top_probability(node(tree.top, ()), tree.events)
    except (TooEntangledError, RecursionError):
        raise InputError(
            "too many events are repeated for an exact value", "Split the tree into smaller ones."
        ) from None
    if unused := sorted({*tree.events, *tree.gates} - set(built)):
        raise InputError(
            Text("{names} does not lead to the top", names=", ".join(unused)), "Add it to a gate, or remove it."
        )
    return chance
