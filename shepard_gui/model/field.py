"""What the engine asks of anything that has a value at every position."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Counts, Floats, Singles
from .grid import Grid
from .task import Task


@dataclass(frozen=True)
class Bricks:
    """How to fill one grid: in bricks of `size` nodes (x, y, z), clipped at the far faces.

    `fill(start, out)` gets the brick's first node (x, y, z) and a contiguous array [z, y, x] of the field's
    `dtype`, for a method always float32. It runs on many threads at once. Its result may not depend on
    which bricks came before, and it returns within about 50 ms or watches the task's stop flag.
    """

    size: Counts
    fill: Callable[[Counts, Array], None]


@dataclass(frozen=True, eq=False)
class Lattice:
    """A grid as a method sees it, after anisotropy: node (i, j, k) is at `origin + (i, j, k) @ steps`."""

    origin: Floats
    steps: Floats
    counts: Counts
    #: In place of k, for layers that are unevenly spaced in time.
    layers: Floats | None = None

    @classmethod
    def of(cls, grid: Grid) -> Lattice:
        layers = (grid.axis(2) - grid.origin[2]) / grid.spacing[2] if grid.levels else None
        return cls(grid.origin, np.diag(grid.spacing), grid.resolution, layers)

    def positions(self, start: Counts, shape: tuple[int, ...]) -> Floats:
        """The nodes of the brick with that first node and that array shape, x fastest."""
        k, j, i = (np.arange(first, first + count) for first, count in zip(start[::-1], shape, strict=True))
        along, z = self.steps, k if self.layers is None else self.layers[k]
        xyz = z[:, None, None, None] * along[2] + j[:, None, None] * along[1] + i[:, None] * along[0]
        return (xyz + self.origin).reshape(-1, 3)

    def bricks_by(self, predict: Callable[[Floats], Floats]) -> Bricks:
        """The plain way to fill a grid: predict at its nodes."""

        def fill(start: Counts, out: Singles) -> None:
            out[...] = predict(self.positions(start, out.shape)).reshape(out.shape)

        return Bricks((16, 16, 8) if self.counts[2] > 1 else (64, 32, 1), fill)


class Field(ABC):
    """A function of position in the data's own coordinates."""

    #: What the user should know about the fit, a sentence each.
    notes: tuple[str, ...] = ()
    #: Of its values on a grid: float64 only where float32 would lose digits that matter.
    dtype: np.dtype = np.dtype(np.float32)

    @abstractmethod
    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        """float64 values at positions of the shape (n, 3) or (n, 2); NaN where there is none."""

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        return Lattice.of(grid).bricks_by(lambda xyz: self.predict(xyz, task.silent()))
