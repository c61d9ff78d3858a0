"""Conditional simulation: many fields that honour the points, with their histogram and their variogram."""
