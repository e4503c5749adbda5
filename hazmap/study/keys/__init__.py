"""The keys that each analysis adds to the study file, and to a scenario."""
