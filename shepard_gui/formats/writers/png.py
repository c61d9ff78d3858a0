"""Slices as PNG, transparent where there is no value."""

from .export import Export
from .slices import write_slices


def write(export: Export) -> None:
    write_slices(export, "PNG", "RGBA")
