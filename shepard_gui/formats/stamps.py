"""Tells whether a file is still as it was read."""

from __future__ import annotations

import os
from typing import NamedTuple

from .atomic import PathLike


class Stamp(NamedTuple):
    """Changes when the file does."""

    path: str
    size: int
    modified: int


def stamp_of(path: PathLike) -> Stamp | None:
    """None for what is no plain file, or is gone."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    is_file = os.path.isfile(path) and os.fspath(path) != "-"
    return Stamp(os.path.abspath(path), status.st_size, status.st_mtime_ns) if is_file else None
