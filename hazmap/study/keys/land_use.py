"""Keys of land-use planning."""

from hazmap.schema import Schema


class LandUseKeys(Schema):
    """At the top of the study."""


class LandUseScenarioKeys(Schema):
    """In a scenario."""
