"""The ground, and the region below it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...model.arrays import Array, Counts, Floats
from ...model.grid import Grid
from ...model.task import Task
from .regions import NodeTest, Region


@dataclass(frozen=True, eq=False)
class Ground:
    """A surface with one z at each place on the map."""

    #: The ground's z at positions (n, 2), in the data's own unit and sense; NaN where it is not known.
    z_at: Callable[[Floats], Floats]
    #: 1 if z grows upwards, -1 for a depth. A floor has the opposite, since it keeps what lies over it.
    up: int
    notes: tuple[str, ...] = ()

    def is_below(self, z: Floats, ground: Floats) -> Array:
        """On the ground counts as below it, and so does a place where it is not known."""
        return ~(self.up * (z - ground) > 1e-7 * np.abs(ground) + 1e-9)

    def region_below(self) -> Region:
        """What lies on or under the ground."""
        return Region(
            lambda xyz: self.is_below(xyz[:, 2], self.z_at(xyz[:, :2])), False, self._on_grid, self.notes
        )

    def _on_grid(self, grid: Grid, task: Task) -> NodeTest:
        x, y, z = map(grid.axis, range(3))

        # The bricks of a column come one after another.
        @lru_cache(maxsize=256)
        def ground_under(i: int, j: int, height: int, width: int) -> Floats:
            places = np.stack(np.meshgrid(x[i : i + width], y[j : j + height]), axis=-1)
            return self.z_at(places.reshape(-1, 2)).reshape(height, width)

        def kept(start: Counts, shape: Counts) -> Array:
            levels = z[start[2] : start[2] + shape[0], None, None]
            return self.is_below(levels, ground_under(*start[:2], *shape[1:]))

        return kept
