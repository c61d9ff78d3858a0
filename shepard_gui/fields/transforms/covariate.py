"""Values that follow a covariate: the method gets the residuals, and the drift is added back."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...methods.base import Method, MethodField
from ...methods.sites import sites_of
from ...model.arrays import Floats, Integers
from ...model.errors import DataError, ParameterError
from ...model.field import Field
from ...model.notes import Note, Setting
from ...model.points import Points
from ...model.task import Task
from ...model.times import rows_by_time
from ..derived import Combined
from ..quantity import Quantity
from ..step_estimator import StepEstimator
from .base import FitStep, Transform
from .drift import Drift, covariate_of, fit_drift


@dataclass(frozen=True, eq=False)
class Covariate(Transform):
    #: Of the points' column.
    name: str
    #: The covariate between the points.
    raster: Field
    #: Whether the values are logarithms by now.
    log: bool

    @classmethod
    def of(cls, quantity: Quantity, points: Points, raster: Field | None) -> Self | None:
        name = quantity.covariate_name
        return None if name is None else cls(name, raster or _NoRaster(name), quantity.log)

    def notes(self) -> tuple[str, ...]:
        return self.raster.notes

    def notes_on_weights(self, value: float) -> tuple[str, ...]:
        text = "What is weighted is each value's residual from the drift with {name}, which is then added."
        return (Note("weights-of-residuals", text, name=self.name),)

    def modelled(self, points: Points) -> Points:
        if points.times is None:
            return _detrended(points, self.name)[0]
        # Each time has a slope of its own.
        residuals, failures = np.full(len(points), np.nan), []
        for rows in rows_by_time(points.times):
            step = replace(points.take(rows), times=None)
            try:
                known = ~np.isnan(covariate_of(step, self.name))
                residuals[rows[known]] = _detrended(step, self.name)[0].values
            except DataError as error:
                failures.append(error)
        if np.isnan(residuals).all():
            raise failures[0]
        return replace(points, values=np.ma.masked_invalid(residuals))

    def fit_step(self, inner: FitStep, method: Method, points: Points, task: Task) -> StepEstimator:
        covariate = covariate_of(points, self.name)
        known = ~np.isnan(covariate)
        residuals, drift = task.run(lambda: _detrended(points, self.name))
        if method.has_variogram:
            method = method.resolved(residuals, task.part(0, 0.3))
            measured = replace(residuals, values=points.values[known])
            drift = task.run(lambda: _drift_by_variogram(method, measured, covariate[known], task.silent()))
            residuals = replace(measured, values=measured.values - drift.at(covariate[known]))
        rest, own = inner(method, residuals, task.part(0.3, 1)), replace(residuals, values=covariate[known])
        step = _AboutDrift(rest, drift, covariate, self.raster, own)
        text, value = "{value} changes by {slope:.3g} for each unit of {covariate}.", points.labels.value
        step.notes += (
            Note("drift", text, value="ln " * self.log + value, slope=drift.slope, covariate=self.name),
        )
        if unknown := len(points) - len(residuals):
            text = "{count:,} points have no {covariate}, and are left out."
            step.notes += (Note("covariate-missing", text, count=unknown, covariate=self.name),)
        return step


class _AboutDrift(StepEstimator):
    """`covariate` is NaN at some points; `known` are the others, with it as their values."""

    def __init__(
        self, residuals: StepEstimator, drift: Drift, covariate: Floats, raster: Field, known: Points
    ) -> None:
        super().__init__(residuals.method, residuals.method_field)
        self._residuals, self._drift, self._raster = residuals, drift, raster
        self._covariate, self._known = covariate, known
        self.used = np.flatnonzero(~np.isnan(covariate))
        self._interpolated: StepEstimator | None = None

    def estimate(self, covariate: Field | None = None) -> Field:
        return Combined(self._drift.added_to, self._residuals.estimate(), covariate or self._raster)

    def variance(self, covariate: Field | None = None) -> Field:
        parts = self._residuals.variance(), covariate or self._raster, self._interpolation(Task()).estimate()
        return Combined(self._drift.added_to_variance, *parts)

    def left_out(self, tested: Integers, task: Task) -> Floats | None:
        has_one, predicted = ~np.isnan(self._covariate), np.full(len(tested), np.nan)
        known = has_one[tested]
        places, covariate = (np.cumsum(has_one) - 1)[tested[known]], self._covariate[tested[known]]
        residuals = self._residuals.left_out(places, task.part(0, 0.5))
        if residuals is None or not isinstance(self.method_field, MethodField):
            return None
        interpolated = self._interpolation(task.silent()).left_out(places, task.part(0.5, 1))
        if interpolated is None:
            return None
        # The slope, too, must not have seen the point. Methods are linear, so its change can be added.
        change = self._drift.slopes_without[self.method_field.sites.site_of[places]] - self._drift.slope
        predicted[known] = residuals + self._drift.at(covariate) + change * (covariate - interpolated)
        return predicted

    def _interpolation(self, task: Task) -> StepEstimator:
        """What the method makes of the covariate: only the rest of it is multiplied by the slope."""
        self._interpolated = self._interpolated or StepEstimator.of(self.method, self._known, task)
        return self._interpolated


@dataclass(frozen=True)
class _NoRaster(Field):
    """Fails only when it is asked, since places that list their own covariate need no raster."""

    name: str

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        text = "Between the points {covariate} is not known; {fix} gives its raster."
        facts = {"covariate": self.name, "fix": Setting("covariate_grid")}
        raise ParameterError(Note("needs-covariate-grid", text, **facts))


def _drift_by_variogram(method: Method, points: Points, covariate: Floats, task: Task) -> Drift:
    sites = method.sites(points)
    return fit_drift(sites, covariate, task, *method.covariance(sites))


def _detrended(points: Points, name: str) -> tuple[Points, Drift]:
    """The residuals of the points that have the covariate, about a drift that needs no variogram."""

    def make() -> tuple[Points, Drift]:
        covariate = covariate_of(points, name)
        present = ~np.isnan(covariate)
        if not present.any():
            raise DataError(Note("covariate-empty", "No point has a value of {name}.", name=name))
        measured, covariate = points.take(present), covariate[present]
        drift = fit_drift(sites_of(measured), covariate, Task())
        return replace(measured, values=measured.values - drift.at(covariate)), drift

    return points.kept("detrended", name, make)
