"""What zones mean for people, land and equipment. Analyses see fields and zones, never models."""
