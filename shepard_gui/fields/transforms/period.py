"""Values that wrap around, interpolated as the two components of unit vectors."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Self

from ...methods.base import Method
from ...model.arrays import Array, Floats, Integers
from ...model.field import Field
from ...model.notes import Note
from ...model.points import Points
from ...model.task import Task
from ..derived import Combined
from ..directions import Circle
from ..quantity import Quantity
from ..step_estimator import StepEstimator
from .base import FitStep, Transform


class Period(Transform):
    circle: Circle

    def __init__(self, circle: Circle) -> None:
        self.circle = circle

    @classmethod
    def of(cls, quantity: Quantity, points: Points, raster: Field | None) -> Self | None:
        return None if quantity.period is None else cls(Circle.of(points.values, quantity.period))

    def notes_on_weights(self, value: float) -> tuple[str, ...]:
        text = "The values are weighted as unit vectors, and the estimate is the direction of their sum."
        return (Note("weights-of-directions", text),)

    def modelled(self, points: Points) -> Points:
        along, _ = self.circle.components(points.values, self.circle.principal_axis(points.values))
        return replace(points, values=along)

    def fit_step(self, inner: FitStep, method: Method, points: Points, task: Task) -> StepEstimator:
        """Both components get the same parameters, and so the same weights."""
        axis = self.circle.principal_axis(points.values)
        along, across = (replace(points, values=part) for part in self.circle.components(points.values, axis))
        first = inner(method, along, task.part(0, 0.6))
        second = inner(first.method, across, task.part(0.6, 1))
        return _Directions(first, second, partial(self.circle.direction, axis=axis))


class _Directions(StepEstimator):
    def __init__(self, along: StepEstimator, across: StepEstimator, direction: Callable[..., Array]) -> None:
        super().__init__(along.method, along.method_field)
        self._along, self._across, self._direction = along, across, direction

    def estimate(self, covariate: Field | None = None) -> Field:
        return Combined(self._direction, self._along.estimate(covariate), self._across.estimate(covariate))

    def left_out(self, tested: Integers, task: Task) -> Floats | None:
        along = self._along.left_out(tested, task.part(0, 0.5))
        across = None if along is None else self._across.left_out(tested, task.part(0.5, 1))
        return None if along is None or across is None else self._direction(along, across)
