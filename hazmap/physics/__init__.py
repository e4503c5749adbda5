"""Formulas: SI numbers and arrays in and out. No GIS, files or plots."""
