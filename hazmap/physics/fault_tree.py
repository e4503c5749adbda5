"""The exact probability of an AND/OR tree of independent events, however often each appears."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import cache

Node = str | bool | tuple[str, frozenset["Node"]]
"""An event, a settled value, or ("and" | "or", its inputs)."""

_MOST_CASES = 200_000


class TooEntangledError(ValueError):
    """So many events are repeated that the exact value is out of reach."""


def top_probability(top: Node, chances: Mapping[str, float]) -> float:
    """Conditions on each repeated event in turn, until the inputs of every gate are independent.

    >>> pumps = ("and", frozenset({("or", frozenset({"power", "a"})), ("or", frozenset({"power", "b"}))}))
    >>> round(top_probability(pumps, {"power": 0.1, "a": 0.2, "b": 0.2}), 6)
    0.136
    """

    @cache
    def events(node: Node) -> frozenset[str]:
        if isinstance(node, tuple):
            return frozenset().union(*map(events, node[1]))
        return frozenset([node] if isinstance(node, str) else [])

    @cache
    def given(node: Node, event: str, happens: bool) -> Node:
        if event not in events(node):
            return node
        if not isinstance(node, tuple):
            return happens
        deciding, inputs = node[0] == "or", {given(part, event, happens) for part in node[1]}
        return deciding if deciding in inputs else (node[0], frozenset(inputs - {not deciding}))

    @cache
    def chance(node: Node) -> float:
        if not isinstance(node, tuple):
            return float(node) if isinstance(node, bool) else chances[node]
        if chance.cache_info().currsize > _MOST_CASES:
            raise TooEntangledError
        counts = Counter(event for part in node[1] for event in events(part))
        event = max(sorted(counts), key=counts.__getitem__, default="")
        if counts[event] > 1:
            return chances[event] * chance(given(node, event, True)) + (1 - chances[event]) * chance(
                given(node, event, False)
            )
        parts = sorted(map(chance, node[1]))
        if node[0] == "and":
            return math.prod(parts)
        return 1.0 if 1.0 in parts else -math.expm1(sum(math.log1p(-part) for part in parts))

    return chance(top)
