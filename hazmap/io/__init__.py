"""Reading layers and tables; coordinate systems."""
