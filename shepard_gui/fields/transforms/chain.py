"""The transforms that a quantity calls for, composed into one."""

from __future__ import annotations

from functools import partial, reduce

from ...methods.base import Method
from ...model.arrays import Array
from ...model.field import Field
from ...model.points import Points
from ...model.task import Task
from ..quantity import Quantity
from ..step_estimator import StepEstimator
from ..steps import at_every_step, is_drawn, points_at, step_counts
from .base import FitStep, Transform
from .components import Components
from .covariate import Covariate
from .digits import Digits
from .limits import Limits
from .logarithm import Logarithm
from .period import Period

#: Values pass down this list to the method, and its estimates come back up.
TRANSFORMS: tuple[type[Transform], ...] = (
    Components,
    Limits,
    Logarithm,
    Period,
    Covariate,
    Digits,
)


class Transforms:
    """The transforms that a quantity's settings call for, on the `points` of all times.

    `raster` is the quantity's covariate between the points.
    """

    def __init__(self, quantity: Quantity, points: Points, raster: Field | None = None) -> None:
        self._chain = [each for kind in TRANSFORMS if (each := kind.of(quantity, points, raster))]
        #: The points, with their values on the scale on which they are fitted and blended in time.
        self.points = reduce(lambda points, each: at_every_step(points, each.forward), self._chain, points)
        #: Around which the estimates wrap, if they do.
        self.circle = next((each.circle for each in self._chain if each.circle), None)

    def notes(self) -> tuple[str, ...]:
        return tuple(note for each in reversed(self._chain) for note in each.notes())

    def notes_from(self, task: Task) -> tuple[str, ...]:
        """On the estimates that were transformed back during this task."""
        return tuple(note for each in self._chain for note in each.notes_from(task))

    def notes_on_weights(self, value: float) -> tuple[str, ...]:
        return tuple(note for each in reversed(self._chain) for note in each.notes_on_weights(value))

    def modelled(self) -> Points:
        """The points with the values that the method sees, which its automatic parameters are to suit."""
        # A draw is sparser than the points, and would give too wide a radius.
        points = self.points
        points = points_at(points, int(step_counts(points).argmax())) if is_drawn(points) else points
        return reduce(lambda points, each: each.modelled(points), self._chain, points)

    def fit_step(self, method: Method, points: Points, task: Task) -> StepEstimator:
        """Fit the method to those of `self.points` that are of one time."""
        fit: FitStep = StepEstimator.of
        for each in reversed(self._chain):
            fit = partial(each.fit_step, fit)
        return fit(method, points, task)

    def back(self, values: Array, task: Task | None = None) -> Array:
        """A step's estimates in the values' own unit, in place. A `task` keeps what `notes_from` says."""
        return reduce(lambda values, each: each.back(values, task), reversed(self._chain), values)

    def level(self, value: float) -> float:
        """A threshold on the scale of a step's estimates; infinite where the limits leave no doubt."""
        return reduce(lambda value, each: each.level(value), self._chain, value)
