"""Headerless little-endian float32, x fastest."""

from .export import Export


def write(export: Export) -> None:
    export.write_floats(export.create())
