"""Keys of frequencies that the study derives."""

from hazmap.schema import Schema


class FrequencyKeys(Schema):
    """At the top of the study."""


class FrequencyScenarioKeys(Schema):
    """In a scenario."""
