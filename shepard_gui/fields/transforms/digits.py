"""Fields in float64, for values whose digits float32 would lose."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...methods.base import Method, MethodField
from ...model.arrays import Array, Counts, Floats
from ...model.field import Bricks, Field
from ...model.grid import Grid
from ...model.points import Points
from ...model.precision import ACCURACY, EXACT_ACCURACY, is_beyond_float32, needs_float64
from ...model.task import Task
from ..quantity import Quantity
from ..step_estimator import StepEstimator
from .base import FitStep, Transform

#: The fit to the reduced values is compared with the true one at this many nodes.
PROBES = 64


@dataclass(frozen=True)
class Digits(Transform):
    """Goes by the range of the values of all times, so that every step of a series has one type."""

    low: float
    high: float
    log: bool

    @classmethod
    def of(cls, quantity: Quantity, points: Points, raster: Field | None) -> Self | None:
        return cls(*points.range, quantity.log) if quantity.period is None else None

    def fit_step(self, inner: FitStep, method: Method, points: Points, task: Task) -> StepEstimator:
        accuracy, spread = (
            EXACT_ACCURACY if getattr(method, "exact", False) else ACCURACY,
            self.high - self.low,
        )
        of_values = needs_float64(self.low, self.high, accuracy, self.log)
        of_variances = not self.log and is_beyond_float32(spread * spread)
        step = inner(method, points, task)
        return (
            _InFloat64(step, of_values, of_variances)
            if (of_values or of_variances) and not method.sums
            else step
        )


class _InFloat64(StepEstimator):
    def __init__(self, step: StepEstimator, of_values: bool, of_variances: bool) -> None:
        super().__init__(step.method, step.method_field)
        self._estimate, self._of_variances = (
            _Reduced(self.method_field) if of_values else self.method_field,
            of_variances,
        )

    def estimate(self, covariate: Field | None = None) -> Field:
        return self._estimate

    def variance(self, covariate: Field | None = None) -> Field:
        return _Predicted(super().variance()) if self._of_variances else super().variance()


class _Predicted(Field):
    """Fills a grid by predicting at each node, which every method does in float64."""

    dtype = np.dtype(np.float64)

    def __init__(self, inner: Field) -> None:
        self.inner, self.notes = inner, inner.notes

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self.inner.predict(xyz, task)


class _Reduced(_Predicted):
    """Keeps a method's quick float32 bricks, by giving them values from -1 to 1 and converting back.

    That holds for a method that is linear in the values. Any other is found out, and predicts.
    """

    _twin: MethodField | None = None

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        from ...methods.spherical.shells import fit_shells

        fitted = self.inner
        if not isinstance(fitted, MethodField) or fitted.sites.metric.on_sphere:
            return super().bricks(grid, task)
        values = fitted.sites.values
        middle, half = (values.min() + values.max()) / 2, np.ptp(values) / 2 or abs(values[0]) or 1.0
        if self._twin is None:
            sites = replace(fitted.sites, values=(values - middle) / half)
            self._twin = replace(fitted, sites=sites, interpolant=fit_shells(fitted.method, sites, task))
        indices = np.random.default_rng(0).integers(grid.resolution, size=(PROBES, 3))
        nodes = np.column_stack([grid.axis(axis)[indices[:, axis]] for axis in range(3)])
        true, reduced = fitted.predict(nodes, task), self._twin.predict(nodes, task)
        if not np.allclose(middle + half * reduced, true, 1e-14, EXACT_ACCURACY * half, equal_nan=True):
            return super().bricks(grid, task)
        bricks, measured = self._twin.bricks(grid, task), np.unique(values)
        rounded = ((measured - middle) / half).astype(np.float32)

        def fill(start: Counts, out: Array) -> None:
            bricks.fill(start, brick := np.empty(out.shape, np.float32))
            # A measured value comes back exactly, so that its plateau is at that level and not just below.
            index = np.searchsorted(rounded[:-1], brick)
            out[...] = np.where(rounded[index] == brick, measured[index], middle + half * brick.astype(float))

        return Bricks(bricks.size, fill)
