"""One file a model: inputs, validity, source and status; from physics to a field."""
