"""Which points belong to each time. Every frame asks, and must not search all the reports again."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats, Integers
from ..model.points import Points
from ..model.times import rows_by_time


def steps_and_rows(points: Points) -> tuple[Floats, list[Integers]]:
    """The distinct times in order, and the indices of the points at each."""
    times = points.times
    assert times is not None
    return points.kept("steps", None, lambda: (np.unique(times), rows_by_time(times)))
