"""Individual and societal risk."""
