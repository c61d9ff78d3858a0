"""The ground, and a field that has no value above it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Bricks, Field
from ...model.grid import Grid
from ...model.task import Task
from .regions import Masking


@dataclass(frozen=True, eq=False)
class Ground:
    #: The ground's z at positions (n, 2), in the data's own unit and sense; NaN where it is not known.
    z_at: Callable[[Floats], Floats]
    #: 1 if z grows upwards, -1 for a depth.
    up: int
    notes: tuple[str, ...] = ()

    def is_below(self, z: Floats, ground: Floats) -> Array:
        """On the ground counts as below it, and so does a place where it is not known."""
        return ~(self.up * (z - ground) > 1e-7 * np.abs(ground) + 1e-9)


class BelowGround(Masking):
    def __init__(self, inner: Field, ground: Ground) -> None:
        super().__init__(inner, ground.notes)
        self.ground = ground

    def kept(self, xyz: Floats) -> Array:
        return self.ground.is_below(xyz[:, 2], self.ground.z_at(xyz[:, :2]))

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        bricks, (x, y, z) = self.inner.bricks(grid, task), map(grid.axis, range(3))

        # The bricks of a column come one after another.
        @lru_cache(maxsize=256)
        def ground_under(i: int, j: int, height: int, width: int) -> Floats:
            places = np.stack(np.meshgrid(x[i : i + width], y[j : j + height]), axis=-1)
            return self.ground.z_at(places.reshape(-1, 2)).reshape(height, width)

        def fill(start: Counts, out: Singles) -> None:
            levels = z[start[2] : start[2] + len(out), None, None]
            kept = self.ground.is_below(levels, ground_under(*start[:2], *out.shape[1:]))
            if kept.any():
                bricks.fill(start, out)
            np.copyto(out, np.nan, where=~kept)

        return Bricks(bricks.size, fill)
