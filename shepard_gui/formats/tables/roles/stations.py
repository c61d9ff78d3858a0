"""The rows that share a place on the map, and what a column does from one of them to the next."""

from __future__ import annotations

import numpy as np

from ....model.arrays import Array, Floats
from ..table import GUESS_ROWS
from .places import place_keys


class Stations:
    """Of a long table it looks at some of the places only, but at all of their rows."""

    def __init__(self, *coordinates: Floats) -> None:
        rows = _of_some_places(coordinates)
        rows = rows[np.logical_and.reduce([np.isfinite(numbers[rows]) for numbers in coordinates])]
        keys = place_keys(*(numbers[rows] for numbers in coordinates))
        order = np.argsort(keys, kind="stable")
        #: Station by station, and within one in the order of the file.
        self.rows, keys = rows[order], keys[order]
        self._goes_on: Array = keys[1:] == keys[:-1]
        #: The station of each of `rows`, from 0.
        self.numbers = np.concatenate([[0], np.cumsum(~self._goes_on)])[: len(rows)]
        sizes = np.bincount(self.numbers)
        self.count = len(sizes)
        #: Whether most rows share their place with another.
        self.repeat = bool(2 * sizes[sizes > 1].sum() > len(rows))

    def steps(self, numbers: Floats) -> Floats:
        """The changes from each row to its station's next."""
        with np.errstate(invalid="ignore", over="ignore"):
            steps: Floats = np.diff(numbers[self.rows])[self._goes_on]
        return steps[np.isfinite(steps)]

    def vary(self, numbers: Floats) -> bool:
        """Whether the column changes within most of the stations that have several rows."""
        ordered = numbers[self.rows]
        known = self._goes_on & np.isfinite(ordered[1:]) & np.isfinite(ordered[:-1])
        stations = self.numbers[1:]
        changing = np.unique(stations[known & (ordered[1:] != ordered[:-1])])
        return self.repeat and 2 * len(changing) > len(np.unique(stations[known]))

    def are_constant(self, numbers: Floats) -> bool:
        """Whether the column describes the stations, and not what was measured at them."""
        steps = self.steps(numbers)
        return (
            self.repeat
            and len(steps) >= 3
            and 20 * int(np.count_nonzero(steps)) < len(steps)
            and not self.vary(numbers)
        )

    def one_way(self, numbers: Floats) -> float:
        """The share of the changes that go the commoner way: 1 for the depths of a cast."""
        steps = self.steps(numbers)
        rising, falling = int(np.sum(steps > 0)), int(np.sum(steps < 0))
        return max(rising, falling) / max(1, rising + falling)


def _of_some_places(coordinates: tuple[Floats, ...]) -> Array:
    count = len(coordinates[0])
    if count <= GUESS_ROWS:
        return np.arange(count)
    # A rough hash of x alone, which is the same for all rows of a place.
    keys = np.ascontiguousarray(coordinates[0], np.float64).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    some = np.sort(keys[:: 1 + count // 2000])
    return np.flatnonzero(keys <= some[len(some) * GUESS_ROWS // count])[: 5 * GUESS_ROWS]
