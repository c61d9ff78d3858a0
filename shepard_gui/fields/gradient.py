"""How steeply a field changes."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Counts, Floats, Singles
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.points import as_xyz
from ..model.task import Task
from .engine import sample
from .quantity import Derived


class GradientMagnitude(Derived):
    """The length of the gradient in space, by central differences one voxel of `grid` to each side."""

    def __init__(self, inner: Field, grid: Grid, axes: int) -> None:
        super().__init__(inner)
        self.grid = grid
        self.axes = [axis for axis in range(axes) if grid.resolution[axis] > 1 and grid.spacing[axis]]

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        positions = as_xyz(xyz)
        total = np.zeros(len(positions))
        for axis in self.axes:
            step = np.eye(3)[axis] * self.grid.spacing[axis]
            rise = self.inner.predict(positions + step, task) - self.inner.predict(positions - step, task)
            total += (rise / (2 * step[axis])) ** 2
        return np.sqrt(total)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        # Differences need their neighbours, so the inner field is sampled whole.
        values = sample(self.inner, grid, task).values

        def fill(start: Counts, out: Singles) -> None:
            first = start[2]
            below = min(first, 1)
            padded = values[first - below : first + len(out) + 1].astype(np.float64)
            slopes = (np.gradient(padded, grid.spacing[axis], axis=2 - axis) for axis in self.axes)
            total = sum((slope**2 for slope in slopes), padded * 0)
            out[...] = np.sqrt(total[below : below + len(out)])

        return Bricks((*grid.resolution[:2], 2), fill)
