"""Layers, tables, maps and reports."""
