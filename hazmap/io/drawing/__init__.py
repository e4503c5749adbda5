"""DXF drawings: from their entities, through outlines and their labels, to features."""
