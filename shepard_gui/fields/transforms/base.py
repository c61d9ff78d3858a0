"""What a transform may change on the way to the method, and on the way back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self

from ...methods.base import Method
from ...model.arrays import Array
from ...model.field import Field
from ...model.points import Points
from ...model.task import Task
from ..directions import Circle
from ..quantity import Quantity
from ..step_estimator import StepEstimator

#: Fits a method to the points of one time step, through whatever transforms remain.
FitStep = Callable[[Method, Points, Task], StepEstimator]


class Transform(ABC):
    """Each step does nothing until it is overridden.

    One that acts on each value alone overrides `forward`, `back` and `level`; times are then blended on its
    scale. One that needs fits of its own overrides `modelled` and `fit_step`.
    """

    #: Around which its estimates wrap, if they do.
    circle: Circle | None = None

    @classmethod
    @abstractmethod
    def of(cls, quantity: Quantity, points: Points, raster: Field | None) -> Self | None:
        """For these points of all times, as they were measured; None if the settings do not call for it."""

    def notes(self) -> tuple[str, ...]:
        return ()

    def notes_from(self, task: Task) -> tuple[str, ...]:
        """On the estimates that `back` was given during this task."""
        return ()

    def notes_on_weights(self, value: float) -> tuple[str, ...]:
        """How an estimate differs from the weighted mean of the measured values."""
        return ()

    def forward(self, points: Points) -> Points:
        """The points with their values on this transform's scale."""
        return points

    def back(self, values: Array, task: Task | None) -> Array:
        """Undoes `forward` for estimates, in place."""
        return values

    def level(self, value: float) -> float:
        """The number that an estimate exceeds if, after `back`, it exceeds `value`. It may be infinite."""
        return value

    def modelled(self, points: Points) -> Points:
        """With the values that the method's automatic parameters are to suit, of all times."""
        return points

    def fit_step(self, inner: FitStep, method: Method, points: Points, task: Task) -> StepEstimator:
        """The fit to one time's points. `inner` fits the method to any values that this transform makes."""
        return inner(method, points, task)
