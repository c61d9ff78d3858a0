"""Bounds on the estimates, and the note that offers one."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Array, Counts, Floats, Singles
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.notes import Answer, Note, Setting
from ..model.points import Points
from ..model.task import Task
from .derived import Derived
from .quantity import Quantity

#: As a share of the values' range: an estimate this little below zero is rounding.
ROUNDING = 1e-4


class Limits:
    """Holds one fit's estimates within the quantity's bounds, and notices when a bound is missing."""

    def __init__(self, quantity: Quantity, points: Points) -> None:
        self._lower, self._upper = quantity.at_least, quantity.at_most
        self._beyond = int(np.count_nonzero(quantity.bounded(points.values) != points.values))
        least, greatest = points.range
        self._watches = least >= 0 and self._lower is None and not quantity.log and quantity.period is None
        self._negligible, self._went_negative = ROUNDING * (greatest - least or greatest), False

    @property
    def notes(self) -> tuple[Note, ...]:
        """Of the estimates that were made so far."""
        notes = []
        if self._beyond:
            text = "{count:,} measured values lie beyond the bounds, and the field does not reach them."
            notes.append(Note("values-beyond-bounds", text, count=self._beyond))
        if self._went_negative:
            text = "No measured value is negative, but some estimates are; {fix} prevents that."
            fix = Setting("at_least", 0)
            notes.append(Note("negative-estimates", text, fix=fix, answers=[Answer("Stop at zero", (fix,))]))
        return tuple(notes)

    def applied_to(self, field: Field) -> Field:
        idle = not self._watches and self._lower is None and self._upper is None
        return field if idle else _Limited(field, self.apply)

    def apply(self, values: Array) -> Array:
        """In place."""
        if self._watches and not self._went_negative and (values < -self._negligible).any():
            self._went_negative = True
        if self._lower is not None or self._upper is not None:
            np.clip(values, self._lower, self._upper, out=values)
        return values


class _Limited(Derived):
    def __init__(self, inner: Field, apply: Callable[[Array], Array]) -> None:
        super().__init__(inner)
        self._apply = apply

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self._apply(self.inner.predict(xyz, task))

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        bricks = self.inner.bricks(grid, task)

        def fill(start: Counts, out: Singles) -> None:
            bricks.fill(start, out)
            self._apply(out)

        return Bricks(bricks.size, fill)
