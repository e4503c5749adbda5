"""Keys of individual and societal risk."""

from hazmap.schema import Schema


class RiskKeys(Schema):
    """At the top of the study."""


class RiskScenarioKeys(Schema):
    """In a scenario."""
