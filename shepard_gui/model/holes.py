"""Which hole or station each point belongs to."""

from __future__ import annotations

import re

import numpy as np

from .arrays import Array
from .points import Points

_HOLE_COLUMN = re.compile(
    r"((bore|drill)?[ _-]?hole|well|boring|bore|bh|dh|station|stn|site|cast)[ _-]?(id|name|no|code)?",
    re.IGNORECASE,
)


def hole_names(points: Points) -> Array | None:
    """The hole or station of each point: its group, or else its cell in a column that is named like one."""
    if points.groups is not None:
        return points.groups
    name = next((name for name in points.columns if _HOLE_COLUMN.fullmatch(name.strip())), None)
    if name is None:
        return None
    cells = points.columns[name]
    return (cells.astype(np.int64) if cells.dtype.kind == "f" and (cells % 1 == 0).all() else cells).astype(
        str
    )
