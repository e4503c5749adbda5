"""Keys of domino screening."""

from hazmap.schema import Schema


class DominoKeys(Schema):
    """At the top of the study."""


class DominoScenarioKeys(Schema):
    """In a scenario."""
