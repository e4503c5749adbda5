"""A safety study's table of phenomena, as consultants write it."""
