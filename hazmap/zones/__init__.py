"""Kinds of effect field, and the zones drawn from them."""
