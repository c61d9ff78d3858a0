"""The one rule for a value that equals a level: it lies above, for contours, isosurfaces and amounts."""

from __future__ import annotations

import numpy as np

from .precision import needs_float64


def stored_type(low: float, high: float) -> np.dtype:
    """The type in which a volume would hold values of this range."""
    return np.dtype(np.float64 if needs_float64(low, high) else np.float32)


def as_stored(level: float, dtype: np.dtype) -> float:
    """The level as a volume would hold it, so that a node of 0.7 in float32 is at the level 0.7."""
    with np.errstate(over="ignore"):
        return float(dtype.type(level))


def divides(level: float, low: float, high: float) -> bool:
    """Whether some values from `low` to `high` lie below the level, and some at or above it."""
    dtype = stored_type(low, high)
    return as_stored(low, dtype) < as_stored(level, dtype) <= as_stored(high, dtype)
