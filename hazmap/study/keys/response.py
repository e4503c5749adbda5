"""Keys of emergency plans."""

from hazmap.schema import Schema


class ResponseKeys(Schema):
    """At the top of the study."""


class ResponseScenarioKeys(Schema):
    """In a scenario."""
