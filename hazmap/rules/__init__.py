"""Thresholds, counting rates, grids and substances: cited data and its loaders."""
