"""Keys of the atlas and the report."""

from hazmap.schema import Schema


class PrintingKeys(Schema):
    """At the top of the study."""
