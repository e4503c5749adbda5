"""The study's schema and the loaded study."""
