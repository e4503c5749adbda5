"""Industrial hazard zoning."""
