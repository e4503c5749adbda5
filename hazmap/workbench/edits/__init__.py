"""What the page may change. Each edit takes the bench, a copy of its state, and what the page sent."""
