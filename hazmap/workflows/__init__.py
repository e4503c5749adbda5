"""What runs studies, or makes them."""
