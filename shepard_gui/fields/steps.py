"""Which points belong to each time. Every frame asks, and must not search all the reports again."""

from __future__ import annotations

import weakref

import numpy as np

from ..model.arrays import Floats, Integers
from ..model.points import Points
from ..model.times import rows_by_time

_known: weakref.WeakKeyDictionary[Points, tuple[Floats, list[Integers]]] = weakref.WeakKeyDictionary()


def steps_and_rows(points: Points) -> tuple[Floats, list[Integers]]:
    """The distinct times in order, and the indices of the points at each."""
    assert points.times is not None
    if points not in _known:
        _known[points] = np.unique(points.times), rows_by_time(points.times)
    return _known[points]
