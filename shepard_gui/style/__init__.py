"""Colour maps, colour ranges, opacity, contour levels and titles, without VTK."""
