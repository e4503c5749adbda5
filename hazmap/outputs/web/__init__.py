"""map.html: one file that works with no network."""

from hazmap.outputs.web.page import study_map, write

__all__ = ["study_map", "write"]
