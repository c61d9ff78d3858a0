"""The log transform, for skewed positive values."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...model.arrays import Array
from ...model.errors import DataError
from ...model.field import Field
from ...model.notes import Note
from ...model.points import Points
from ...model.task import Task
from ..quantity import Quantity
from .base import Transform


@dataclass(frozen=True)
class Logarithm(Transform):
    #: What zeros count as, and how many there are.
    floor: float
    zeros: int

    @classmethod
    def of(cls, quantity: Quantity, points: Points, raster: Field | None) -> Self | None:
        if not quantity.log:
            return None
        least, greatest = points.range
        if least < 0 or greatest == 0:
            raise DataError(f"The log transform needs positive values, but the least is {least:g}.")
        # A zero among concentrations means "below detection", by custom taken as half the least detected.
        positive = points.values[points.values > 0]
        return cls(positive.min() / 2, len(points) - len(positive))

    def notes(self) -> tuple[str, ...]:
        text = "For the log transform {count:,} zeros count as {floor:g}, half the least positive value."
        return (Note("zeros-raised", text, count=self.zeros, floor=self.floor),) if self.zeros else ()

    def notes_on_weights(self, value: float) -> tuple[str, ...]:
        text = "The logarithms are weighted, so the estimate is the weighted geometric mean."
        return (Note("weights-of-logarithms", text),)

    def forward(self, points: Points) -> Points:
        # Tuning fits the same points many times, and their sites are kept while they are the same object.
        return points.kept(
            "logarithms", None, lambda: replace(points, values=np.log(np.maximum(points.values, self.floor)))
        )

    def back(self, values: Array, task: Task | None) -> Array:
        # Wild extrapolation must not turn into infinity, which no colour scale can hold.
        return np.exp(np.minimum(values, np.log(np.finfo(values.dtype).max) - 1, out=values), out=values)

    def level(self, value: float) -> float:
        return math.log(value) if value > 0 else -math.inf
