"""One accident in one wind, for an exercise."""
