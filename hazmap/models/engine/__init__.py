"""What a model is, and how models are found, planned, run and described."""
