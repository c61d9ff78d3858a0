"""Which quantity a volume holds, and fields that are derived from another."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Array, Counts, Floats, Singles
from ..model.errors import DataError
from ..model.field import Bricks, Field, Lattice
from ..model.grid import Grid
from ..model.parameters import Settings, parameter
from ..model.points import Points, as_xyz
from ..model.task import Task

Shown = Literal["value", "variance", "gradient", "error"]


@dataclass(frozen=True, kw_only=True)
class Quantity(Settings):
    field: Shown = parameter(
        "value",
        label="Field",
        help="The value, its kriging variance, its gradient's magnitude, or a sample's true error.",
        flag="--field",
        kind="choice",
        choices=("value", "variance", "gradient", "error"),
    )
    log: bool = parameter(
        False,
        label="Log transform",
        help="Interpolate the logarithms and transform back, which suits skewed positive values.",
        flag="--log",
        kind="switch",
    )

    @property
    def estimate(self) -> Self:
        """The value itself, whichever field is shown: what scores and tuning depend on."""
        return replace(self, field="value")

    @property
    def fitted(self) -> Self:
        """All that a fit depends on: a gradient and a true error are derived from the value's fit."""
        return self.estimate if self.field in ("gradient", "error") else self

    def name(self, value: str) -> str:
        """What to call the volume when the points' values are called `value`."""
        if self.field == "variance" and self.log:
            return f"variance of ln {value}"
        return value if self.field == "value" else f"{self.field} of {value}"


#: The values as they are.
PLAIN = Quantity()


def logarithms(points: Points) -> tuple[Points, tuple[str, ...]]:
    """The points with the logarithms of their values, and a note if zeros had to be raised."""
    least, greatest = points.range
    if least < 0 or greatest == 0:
        raise DataError(f"The log transform needs positive values, but the least is {least:g}.")
    # A zero among concentrations means "below detection", by custom taken as half the least detected.
    floor = points.values[points.values > 0].min() / 2
    zeros = int(np.count_nonzero(points.values == 0))
    notes = (f"For the log transform {zeros:,} zeros count as {floor:g}, half the least positive value.",)
    return replace(points, values=np.log(np.maximum(points.values, floor))), notes if zeros else ()


class Derived(Field):
    """A field that is computed from another, and passes on its notes."""

    def __init__(self, inner: Field, notes: tuple[str, ...] = ()) -> None:
        self.inner, self._notes = inner, notes

    @property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        return (*self.inner.notes, *self._notes)


class Exponential(Derived):
    """Undoes `logarithms`."""

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return _exp(self.inner.predict(xyz, task))

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        bricks = self.inner.bricks(grid, task)

        def fill(start: Counts, out: Singles) -> None:
            bricks.fill(start, out)
            _exp(out)

        return Bricks(bricks.size, fill)


def _exp(values: Array) -> Array:
    # Wild extrapolation must not turn into infinity, which no colour scale can hold.
    return np.exp(np.minimum(values, np.log(np.finfo(values.dtype).max) - 1, out=values), out=values)


class Error(Derived):
    """The difference from a known true field."""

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
