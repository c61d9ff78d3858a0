"""Bounds on the estimates, and the note that offers one."""

from __future__ import annotations

import math
from typing import Self

import numpy as np

from ...model.arrays import Array
from ...model.field import Field
from ...model.notes import Answer, Note, Setting
from ...model.points import Points
from ...model.task import Task
from ..quantity import Quantity
from .base import Transform

#: As a share of the values' range: an estimate this little below zero is rounding.
ROUNDING = 1e-4


class Limits(Transform):
    """Holds the estimates within the quantity's bounds, and notices when a bound is missing."""

    def __init__(self, quantity: Quantity, points: Points) -> None:
        self._lower, self._upper = quantity.at_least, quantity.at_most
        self._beyond = int(np.count_nonzero(quantity.bounded(points.values) != points.values))
        least, greatest = points.range
        self._watches = least >= 0 and self._lower is None and not quantity.log
        self._negligible = ROUNDING * (greatest - least or greatest)

    @classmethod
    def of(cls, quantity: Quantity, points: Points, raster: Field | None) -> Self | None:
        return cls(quantity, points) if quantity.period is None else None

    def notes(self) -> tuple[str, ...]:
        text = "{count:,} measured values lie beyond the bounds, and the field does not reach them."
        return (Note("values-beyond-bounds", text, count=self._beyond),) if self._beyond else ()

    def notes_from(self, task: Task) -> tuple[str, ...]:
        if (self, "negative") not in task.findings:
            return ()
        text = "No measured value is negative, but some estimates are; {fix} prevents that."
        fix = Setting("at_least", 0)
        return (Note("negative-estimates", text, fix=fix, answers=[Answer("Stop at zero", (fix,))]),)

    def notes_on_weights(self, value: float) -> tuple[str, ...]:
        text = "The estimate is held at the bound {bound:g}."
        return (Note("held-at-bound", text, bound=value),) if value in (self._lower, self._upper) else ()

    def back(self, values: Array, task: Task | None) -> Array:
        if self._watches and task is not None and (values < -self._negligible).any():
            task.findings.add((self, "negative"))
        if self._lower is not None or self._upper is not None:
            np.clip(values, self._lower, self._upper, out=values)
        return values

    def level(self, value: float) -> float:
        if self._upper is not None and value >= self._upper:
            return math.inf
        return -math.inf if self._lower is not None and value < self._lower else value
