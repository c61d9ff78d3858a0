"""A method's fit to the points of one time."""

from __future__ import annotations

import numpy as np

from ..methods.base import Method, MethodField
from ..model.arrays import Floats, Integers
from ..model.field import Field
from ..model.points import Points
from ..model.task import Task


class StepEstimator:
    """Its numbers are on the scale of the points that it was fitted to. Transforms wrap one in another."""

    def __init__(self, method: Method, method_field: Field) -> None:
        #: With its automatic parameters filled in.
        self.method = method
        #: What the method itself made of the values that it got.
        self.method_field = method_field
        self.notes = method_field.notes
        #: Which of the step's points the method got.
        self.used: Integers | slice = slice(None)
        self._variance: Field | None = None

    @staticmethod
    def of(method: Method, points: Points, task: Task) -> StepEstimator:
        """The fit to the values as they are."""
        field = method.fit(points, task)
        return StepEstimator(getattr(field, "method", method), field)

    def estimate(self, covariate: Field | None = None) -> Field:
        """A `covariate` takes the place of the raster."""
        return self.method_field

    def variance(self, covariate: Field | None = None) -> Field:
        """Of the estimate's error, for a method that `has_variance`."""
        if self._variance is None and isinstance(self.method_field, MethodField):
            self._variance = self.method_field.variance()  # Made once, since it keeps a factorisation.
        assert self._variance is not None
        return self._variance

    def left_out(self, tested: Integers, task: Task) -> Floats | None:
        """The value at each of these points from a fit without its position; None if that takes a refit."""
        if not isinstance(field := self.method_field, MethodField):
            return None
        if len(field.sites) < 2 or not len(tested):
            return np.full(len(tested), np.nan)
        sites, back = np.unique(field.sites.site_of[tested], return_inverse=True)
        values = field.interpolant.leave_one_out(sites, task)
        return None if values is None else values[back]
