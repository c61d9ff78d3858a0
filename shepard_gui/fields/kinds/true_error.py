"""The estimate minus the true field, which is known for the shipped samples."""

from __future__ import annotations

from collections.abc import Callable

from numpy.typing import ArrayLike

from ...model.arrays import Counts, Floats, Singles
from ...model.errors import DataError
from ...model.field import Bricks, Field, Lattice
from ...model.grid import Grid
from ...model.points import as_xyz
from ...model.task import Task
from ..derived import Derived
from .base import FieldKind, FitContext


class TrueError(FieldKind):
    """The estimate minus the field that a sample was made from."""

    name, title, summary = "error", "True error", "a sample's true error"
    needs_truth = diverges = True
    colour_map = "coolwarm"

    def from_estimate(self, estimate: Field, context: FitContext) -> Field:
        if context.truth is None:
            raise DataError("Only a sample, read as it ships, has a true field to measure the error from.")
        return _Difference(estimate, context.truth)


class _Difference(Derived):
    def __init__(self, inner: Field, truth: Callable[[Floats], Floats]) -> None:
        super().__init__(inner)
        self.truth = truth

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self.inner.predict(xyz, task) - self.truth(as_xyz(xyz))

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        bricks, lattice = self.inner.bricks(grid, task), Lattice.of(grid)

        def fill(start: Counts, out: Singles) -> None:
            bricks.fill(start, out)
            out -= self.truth(lattice.positions(start, out.shape)).reshape(out.shape)

        return Bricks(bricks.size, fill)
