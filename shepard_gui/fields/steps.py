"""Which points belong to each time. Every frame asks, and must not search all the reports again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..model.arrays import Floats, Integers
from ..model.points import Points, concatenated
from ..model.times import rows_by_time


def steps_and_rows(points: Points) -> tuple[Floats, list[Integers]]:
    """The distinct times in order, and the indices of the points at each."""
    times = points.times
    assert times is not None
    return points.kept("steps", None, lambda: (np.unique(times), rows_by_time(times)))


def points_at(points: Points, step: int) -> Points:
    """All the points of one step, without their time. Of a series of files, they are that file's own."""
    times, rows = steps_and_rows(points)
    if points.steps is None:
        return replace(points.take(rows[step]), times=None)
    parts = [points.steps.read(int(index)) for index in np.flatnonzero(points.steps.times == times[step])]
    return parts[0] if len(parts) == 1 else concatenated(parts)


def nearest_step(points: Points, moment: float) -> int:
    return int(np.abs(steps_and_rows(points)[0] - moment).argmin())


def step_counts(points: Points) -> Integers:
    """How many points each step has."""
    times, rows = steps_and_rows(points)
    if points.steps is None:
        return np.array(list(map(len, rows)))
    return np.bincount(np.searchsorted(times, points.steps.times), points.steps.counts).astype(np.int64)


def is_drawn(points: Points) -> bool:
    """Whether they are only a draw from a series of files."""
    return points.steps is not None and points.steps.is_drawn


def at_every_step(points: Points, change: Callable[[Points], Points]) -> Points:
    """The changed points. Of a series of files, each step is changed alike when it is read."""
    changed = change(points)
    return changed if changed is points else changed.with_steps(points.steps and points.steps.then(change))


def own_at(points: Points, moment: float | None) -> tuple[Points, float | None]:
    """The points that say where there is data at a moment, and that moment if they still have times.

    The files of a series each cover a space of their own, so the nearest speaks alone.
    """
    if points.steps is None or moment is None:
        return points, moment
    return points_at(points, nearest_step(points, moment)), None
