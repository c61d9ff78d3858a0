"""Whether a table holds the same cloud of points at several times, as a solver's or a tracker's does."""

from __future__ import annotations

import numpy as np

from ....model.arrays import Floats
from ..names import is_label, words_of
from ..table import GUESS_ROWS, Column
from .assignment import Assignment
from .places import place_keys

FEWEST_IN_A_STEP = 5
_STEP_NAMES = {"time", "timestep", "step", "sim", "simulation", "value", "s", "ms", "sec"}


def move_together(roles: Assignment, time: tuple[int, ...], place: list[Floats]) -> bool:
    """By ids that stay near where they were, or by a clock of plain numbers under which the rows stand."""
    column = roles.table.columns[time[0]]
    if not column.is_numeric and len(roles.table) > 10 * GUESS_ROWS:
        return False
    if len(time) == 1 and column.is_numeric and set(words_of(column.meaning)) <= _STEP_NAMES:
        changes = np.diff(column.numbers)
        starts = np.flatnonzero(changes) + 1
        is_stepped = (changes >= 0).all() and 0 < len(starts) < len(changes) / FEWEST_IN_A_STEP
        if is_stepped and _fill_one_space(place, starts):
            return True
    ids = (c for i, c in enumerate(roles.table.columns) if is_label(c.name) and i not in time)
    return any(_stay_near(each, roles, time, place) for each in ids)


def _fill_one_space(place: list[Floats], starts: np.ndarray) -> bool:
    """Whether each step's box overlaps the last one's, which the stretches of a survey's track do not."""
    for numbers in place[:2]:
        low, high = (end.reduceat(numbers, [0, *starts]) for end in (np.fmin, np.fmax))
        shared = np.minimum(high[1:], high[:-1]) - np.maximum(low[1:], low[:-1])
        if not np.mean(shared > 0.5 * np.minimum((high - low)[1:], (high - low)[:-1])) > 0.5:
            return False
    return True


def _stay_near(ids: Column, roles: Assignment, time: tuple[int, ...], place: list[Floats]) -> bool:
    """Whether each id is there once at most times, and its neighbours are others at the same times."""
    if not ids.is_numeric and len(ids.numbers) > 10 * GUESS_ROWS:
        return False
    keys = place_keys(ids.numbers) if ids.is_numeric else np.array(ids.texts())
    order = np.argsort(keys, kind="stable")
    goes_on = keys[order][1:] == keys[order][:-1]
    if 2 * (goes_on.sum() + 1) < len(keys) or (~goes_on).sum() + 1 < FEWEST_IN_A_STEP:
        return False
    times = roles.clock.keys(time)[order]
    steps = len(np.unique(times))
    is_once = len(np.unique(place_keys(np.cumsum([0, *~goes_on]).astype(float), times))) == len(keys)
    if not is_once or 2 * len(keys) < steps * ((~goes_on).sum() + 1):
        return False
    x, y = (numbers[order] for numbers in place[:2])
    moves = np.hypot(np.diff(x), np.diff(y))[goes_on]
    return bool(np.nanmedian(moves) < 0.5 * np.hypot(np.nanstd(x), np.nanstd(y)))
