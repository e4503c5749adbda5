"""map.html: one file that works with no network."""
