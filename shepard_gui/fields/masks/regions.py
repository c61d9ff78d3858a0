"""A field that has no value outside some regions."""

from __future__ import annotations

import itertools
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Bricks, Field, Lattice
from ...model.grid import Grid
from ...model.points import as_xyz
from ...model.task import Task
from ..derived import Derived

#: Says which of some positions (n, 3) are kept. It is called from many threads at once.
Region = Callable[[Floats], Array]


@dataclass(frozen=True)
class AtLeast:
    """The region where a field reaches a level. The field must fill bricks of any size."""

    field: Field
    level: float

    def __call__(self, xyz: Floats) -> Array:
        return self.field.predict(xyz) >= self.level


def masked(field: Field, regions: Sequence[Region], flat: bool = False) -> Field:
    """`field`, NaN wherever a region does not hold. `flat` promises that none depends on z."""
    return _Masked(field, list(regions), flat) if regions else field


class Masking(Derived):
    """The inner field where it is kept, and NaN elsewhere."""

    #: Whether what is kept does not depend on z.
    flat = False

    @abstractmethod
    def kept(self, xyz: Floats) -> Array: ...

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return np.where(self.kept(as_xyz(xyz)), self.inner.predict(xyz, task), np.nan)


class _Masked(Masking):
    def __init__(self, inner: Field, regions: list[Region], flat: bool) -> None:
        super().__init__(inner)
        self.regions, self.flat = regions, flat

    def kept(self, xyz: Floats) -> Array:
        return reduce(np.logical_and, (region(xyz) for region in self.regions))

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        bricks, regions = self.inner.bricks(grid, task), [_on(grid, each, task) for each in self.regions]

        def fill(start: Counts, out: Singles) -> None:
            kept = np.ones((1, *out.shape[1:]) if self.flat else out.shape, bool)
            layers = max(1, 2**15 // out[0].size)
            for z, region in itertools.product(range(0, len(kept), layers), regions):
                task.check()
                part = kept[z : z + layers]
                part &= region((*start[:2], start[2] + z), part.shape)
            if kept.any():
                bricks.fill(start, out)
            np.copyto(out, np.nan, where=~kept)

        return Bricks(bricks.size, fill)


def _on(grid: Grid, region: Region, task: Task) -> Callable[[Counts, Counts], Array]:
    """Says which nodes are kept in a part of the grid, given its first node and its shape."""
    if not isinstance(region, AtLeast):
        lattice = Lattice.of(grid)
        return lambda start, shape: region(lattice.positions(start, shape)).reshape(shape)
    bricks = region.field.bricks(grid, task)

    def kept(start: Counts, shape: Counts) -> Array:
        bricks.fill(start, values := np.empty(shape, np.float32))
        return values >= region.level

    return kept
