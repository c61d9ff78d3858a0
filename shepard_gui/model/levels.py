"""The one rule for a value that equals a level: it lies above, for contours, isosurfaces and amounts."""

from __future__ import annotations

import numpy as np


def as_stored(level: float) -> float:
    """The level in float32, as a volume would hold it, so that a node of 0.7 is at the level 0.7."""
    with np.errstate(over="ignore"):
        return float(np.float32(level))


def divides(level: float, low: float, high: float) -> bool:
    """Whether some values from `low` to `high` lie below the level, and some at or above it."""
    return as_stored(low) < as_stored(level) <= as_stored(high)
