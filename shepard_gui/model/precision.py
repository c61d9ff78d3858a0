"""When values need more digits than float32 has."""

from __future__ import annotations

import math

import numpy as np

#: The accuracy of a volume, as a share of the values' range: by default, and with `exact`.
ACCURACY, EXACT_ACCURACY = 1e-4, 1e-5
#: What float32 holds, with room for a method to overshoot and to weigh.
SMALLEST, LARGEST = 1e-32, 1e37
_STEP = float(np.finfo(np.float32).eps)


def is_beyond_float32(size: float) -> bool:
    """Whether numbers of this magnitude would overflow or underflow when computed in float32."""
    return size > LARGEST or 0 < size < SMALLEST


def needs_float64(low: float, high: float, accuracy: float = ACCURACY, log: bool = False) -> bool:
    """Whether float32 would round values of this range by more than half the accuracy.

    With `log`, it is their logarithms that are computed, whose rounding grows with their size.
    """
    size, spread = max(abs(low), abs(high)), high - low
    if not 0 < size < math.inf:
        return False
    rounding = _STEP * size * (1 + log * abs(math.log(size)))
    # A spread at the end of float64's own digits is the noise of a constant.
    return is_beyond_float32(size) or (spread > 1e-14 * size and rounding > accuracy * spread)
