"""Printed documents: the atlas, the POI sheets and the report."""
