"""Study and Results as users hold them."""
