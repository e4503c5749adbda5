"""The local web application of `hazmap serve`."""
