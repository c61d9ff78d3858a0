"""What a field's values are, and so how they are blended and coloured."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..model.arrays import Array
from .directions import Circle


@dataclass(frozen=True)
class Continuous:
    """Numbers on a line. Each other type of value overrides what is different for it."""

    #: What it takes while the user has chosen none; None for the usual.
    colour_map: ClassVar[str | None] = None

    def blended(self, values: Array, blend: Callable[[Array], Array], span: tuple[float, float]) -> Array:
        """Values between these, given a weighted mean of plain numbers and the range of the whole field."""
        return blend(values)

    def wrapped(self, values: Array) -> Array:
        """The results of arithmetic, as values of this type."""
        return values

    def whole_range(self, values: Array) -> tuple[float, float] | None:
        """The ends of all that such values can be, in the convention of these; None if there are none."""
        return None


@dataclass(frozen=True)
class Cyclic(Continuous):
    """Numbers that wrap around after a period, as directions do."""

    period: float
    colour_map = "phase"

    def blended(self, values: Array, blend: Callable[[Array], Array], span: tuple[float, float]) -> Array:
        circle = Circle.of(np.array(span), self.period)
        along, across = map(blend, circle.components(values, 0))
        return circle.direction(along, across, 0)

    def wrapped(self, values: Array) -> Array:
        return Circle(self.period).wrapped(values)

    def whole_range(self, values: Array) -> tuple[float, float]:
        start = Circle.of(values, self.period).start
        return start, start + self.period


def value_type(period: float | None) -> Continuous:
    """The type of values with that period, as a `Quantity` or a volume's labels have it."""
    return Continuous() if period is None else Cyclic(period)
