"""Regions of space, and a field that has no value outside them."""

from __future__ import annotations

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

NODES_AT_ONCE = 2**15
#: These find an edge to a thousandth of the distance between two nodes.
BISECTIONS = 9
#: Says which nodes are kept in a part of a grid, given its first node (x, y, z) and its shape [z, y, x].
NodeTest = Callable[[Counts, Counts], Array]


@dataclass(frozen=True, eq=False)
class Region:
    """Where a mask keeps the values. It is used from many threads at once."""

    #: Says which of some positions (n, 3) are kept.
    keeps: Callable[[Floats], Array]
    #: Whether that does not depend on z.
    flat: bool = False
    #: Does the same for the nodes of a grid, where there is a quicker way than by their positions.
    on_grid: Callable[[Grid, Task], NodeTest] | None = None
    notes: tuple[str, ...] = ()

    def node_test(self, grid: Grid, task: Task) -> NodeTest:
        if self.on_grid is not None:
            return self.on_grid(grid, task)
        lattice = Lattice.of(grid)
        return lambda start, shape: self.keeps(lattice.positions(start, shape)).reshape(shape)


def at_least(field: Field, level: float, flat: bool) -> Region:
    """The region where a field reaches a level. The field must fill bricks of any size."""

    def on_grid(grid: Grid, task: Task) -> NodeTest:
        bricks = field.bricks(grid, task)

        def kept(start: Counts, shape: Counts) -> Array:
            bricks.fill(start, values := np.empty(shape, np.float32))
            return values >= level

        return kept

    return Region(lambda xyz: field.predict(xyz) >= level, flat, on_grid)


def masked(field: Field, regions: Sequence[Region]) -> Field:
    """`field`, NaN outside any of the regions. These are asked before those that it already has."""
    if isinstance(field, Masked):
        return Masked(field.inner, (*regions, *field.regions))
    return Masked(field, regions) if regions else field


def edges_between(field: Field, inside: Floats, outside: Floats) -> tuple[Floats, Floats]:
    """Where a field ends on the lines from positions (n, 3) that have a value to positions that have none.

    Returns the share of each line that has values, and the value at its far end if no mask had hidden it.
    """
    field, regions = (field.inner, field.regions) if isinstance(field, Masked) else (field, ())
    beyond, shares = field.predict(outside), np.full(len(inside), 0.5)
    ends_itself = np.isnan(beyond)
    for step in 0.25 / 2 ** np.arange(BISECTIONS):
        xyz, kept = inside + shares[:, None] * (outside - inside), np.ones(len(inside), bool)
        if ends_itself.any():
            kept[ends_itself] = ~np.isnan(field.predict(xyz[ends_itself]))
        for region in regions:
            kept &= region.keeps(xyz)
        shares += np.where(kept, step, -step)
    return shares, beyond


class Masked(Derived):
    """The inner field within all the regions, and NaN elsewhere."""

    def __init__(self, inner: Field, regions: Sequence[Region]) -> None:
        super().__init__(inner, tuple(note for region in regions for note in region.notes))
        self.regions = regions

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        kept = reduce(np.logical_and, (region.keeps(as_xyz(xyz)) for region in self.regions))
        return np.where(kept, self.inner.predict(xyz, task), np.nan)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        bricks = self.inner.bricks(grid, task)
        tests = [(region.node_test(grid, task), region.flat) for region in self.regions]

        def fill(start: Counts, out: Singles) -> None:
            _, height, width = out.shape
            kept, layers = np.ones(out.shape, bool), max(1, NODES_AT_ONCE // (height * width))
            for test, flat in tests:
                for z in range(0, 1 if flat else len(out), layers):
                    task.check()
                    part = kept if flat else kept[z : z + layers]
                    if part.any():
                        part &= test((*start[:2], start[2] + z), (1 if flat else len(part), height, width))
            if kept.any():
                bricks.fill(start, out)
            np.copyto(out, np.nan, where=~kept)

        return Bricks(bricks.size, fill)
