"""A method's fit to the points of one time: as they are, as directions, or about an external drift."""

from __future__ import annotations

import weakref
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..methods.base import Fitted, Method
from ..methods.kriging import Kriging
from ..methods.sites import sites_of
from ..model.arrays import Floats, Integers
from ..model.errors import DataError, ParameterError
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.points import Points
from ..model.task import Task
from ..model.times import rows_by_time
from .derived import Combined
from .digits import Digits
from .directions import Circle
from .drift import Drift, covariate_of, fit_drift
from .exceedance import exceedance
from .quantity import Quantity, Shown


def modelled(points: Points, quantity: Quantity) -> Points:
    """The values that a method's automatic parameters are to suit; any logarithms are already taken."""
    if quantity.period is not None:
        circle = Circle(quantity.period)
        return replace(
            points, values=circle.components(points.values, circle.principal_axis(points.values))[0]
        )
    if (name := quantity.covariate_name) is None:
        return points
    if points.times is None:
        return _detrended(points, name)[0]
    # Each time has a slope of its own.
    residuals, failures = np.full(len(points), np.nan), []
    for rows in rows_by_time(points.times):
        step = replace(points.take(rows), times=None)
        try:
            residuals[rows[~np.isnan(covariate_of(step, name))]] = _detrended(step, name)[0].values
        except DataError as error:
            failures.append(error)
    if np.isnan(residuals).all():
        raise failures[0]
    return replace(points, values=np.ma.masked_invalid(residuals))


def fit_step(
    method: Method,
    points: Points,
    task: Task,
    quantity: Quantity,
    circle: Circle | None,
    raster: Field | None,
) -> StepFit:
    if circle is not None:
        return _DirectionFit(method, points, task, circle)
    if quantity.covariate_name is not None:
        return _DriftFit(method, points, task, quantity, raster)
    return StepFit(method.fit(points, task), quantity)


class StepFit(Field):
    """The quantity's value, variance or exceedance; under the log transform, the value is a logarithm."""

    _digits = Digits()

    def __init__(self, fitted: Field, quantity: Quantity) -> None:
        #: The method's own field.
        self.fitted = fitted
        self.notes = fitted.notes
        self._quantity = quantity
        self._own_variance: Field | None = None
        self._own_value = fitted

    def keeping(self, digits: Digits) -> StepFit:
        """Itself, with those of its fields in float64."""
        self._digits, self._own_value = digits, digits.values(self.fitted)
        return self

    @property
    def dtype(self) -> np.dtype:  # type: ignore[override]
        return self.showing(self._quantity.field).dtype

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self.showing(self._quantity.field).predict(xyz, task)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        return self.showing(self._quantity.field).bricks(grid, task)

    def showing(self, shown: Shown, covariate: Field | None = None) -> Field:
        """One of its fields; a `covariate` takes the place of the raster."""
        if shown == "variance":
            return self._variance(covariate)
        if shown == "exceedance":
            formula = partial(exceedance, self._quantity)
            return Combined(formula, self._value(covariate), self._variance(covariate))
        return self._value(covariate)

    def left_out(self, tested: Integers, task: Task) -> Floats | None:
        """The value at each of these points from a fit without its position; None if that takes a refit."""
        return _left_out(self.fitted, tested, task)

    def _value(self, covariate: Field | None) -> Field:
        return self._own_value

    def _variance(self, covariate: Field | None) -> Field:
        if self._own_variance is None and isinstance(self.fitted, Fitted):
            self._own_variance = self.fitted.variance()  # Made once, since it keeps a factorisation.
        assert self._own_variance is not None
        return self._digits.variances(self._own_variance)


class _DirectionFit(StepFit):
    """Both components of the unit vectors, with the same parameters and so with the same weights."""

    def __init__(self, method: Method, points: Points, task: Task, circle: Circle) -> None:
        axis = circle.principal_axis(points.values)
        along, across = (replace(points, values=part) for part in circle.components(points.values, axis))
        super().__init__(method.fit(along, task.part(0, 0.6)), Quantity())
        self._across = getattr(self.fitted, "method", method).fit(across, task.part(0.6, 1))
        self._direction = partial(circle.direction, axis=axis)

    def left_out(self, tested: Integers, task: Task) -> Floats | None:
        along = _left_out(self.fitted, tested, task.part(0, 0.5))
        across = None if along is None else _left_out(self._across, tested, task.part(0.5, 1))
        return None if along is None or across is None else self._direction(along, across)

    def _value(self, covariate: Field | None) -> Field:
        return Combined(self._direction, self.fitted, self._across)


class _DriftFit(StepFit):
    def __init__(
        self, method: Method, points: Points, task: Task, quantity: Quantity, raster: Field | None
    ) -> None:
        name = quantity.covariate_name
        assert name is not None
        self._covariate, self._raster = covariate_of(points, name), raster
        self._known = ~np.isnan(self._covariate)
        residuals, self._drift = task.run(lambda: _detrended(points, name))
        covariate = self._covariate[self._known]
        if isinstance(method, Kriging):
            method = method.resolved(residuals, task.part(0, 0.3))
            measured = replace(residuals, values=points.values[self._known])
            self._drift = task.run(partial(_kriging_drift, method, measured, covariate, task.silent()))
            residuals = replace(measured, values=measured.values - self._drift.at(covariate))
        super().__init__(method.fit(residuals, task.part(0.3, 1)), quantity)
        self._method = getattr(self.fitted, "method", method)
        self._covariate_points = replace(residuals, values=covariate)
        self._interpolated: Field | None = None
        if quantity.needs_variance:
            self._interpolated_covariate(task.silent())
        text = "{value} changes by {slope:.3g} for each unit of {covariate}."
        value = "ln " * quantity.log + points.labels.value
        self.notes += (Note("drift", text, value=value, slope=self._drift.slope, covariate=name),)
        if unknown := len(points) - len(residuals):
            text = "{count:,} points have no {covariate}, and are left out."
            self.notes += (Note("covariate-missing", text, count=unknown, covariate=name),)

    def left_out(self, tested: Integers, task: Task) -> Floats | None:
        known, predicted = self._known[tested], np.full(len(tested), np.nan)
        places, covariate = (np.cumsum(self._known) - 1)[tested[known]], self._covariate[tested[known]]
        residuals = _left_out(self.fitted, places, task.part(0, 0.5))
        if residuals is None or not isinstance(self.fitted, Fitted):
            return None
        interpolated = _left_out(self._interpolated_covariate(task.silent()), places, task.part(0.5, 1))
        if interpolated is None:
            return None
        # The slope, too, must not have seen the point. Methods are linear, so its change can be added.
        change = self._drift.slopes_without[self.fitted.sites.site_of[places]] - self._drift.slope
        predicted[known] = residuals + self._drift.at(covariate) + change * (covariate - interpolated)
        return predicted

    def _value(self, covariate: Field | None) -> Field:
        return Combined(self._drift.added_to, self._own_value, covariate or self._required_raster())

    def _variance(self, covariate: Field | None) -> Field:
        covariate = covariate or self._required_raster()
        return Combined(
            self._drift.added_to_variance,
            super()._variance(None),
            covariate,
            self._interpolated_covariate(Task()),
        )

    def _interpolated_covariate(self, task: Task) -> Field:
        """What the method makes of the covariate: only the rest of it is multiplied by the slope."""
        self._interpolated = self._interpolated or self._method.fit(self._covariate_points, task)
        return self._interpolated

    def _required_raster(self) -> Field:
        if self._raster is None:
            text = "Between the points {covariate} is not known; {fix} gives its raster."
            facts = {"covariate": self._quantity.covariate, "fix": Setting("covariate_grid")}
            raise ParameterError(Note("needs-covariate-grid", text, **facts))
        return self._raster


# Tuning and dragging a slider fit the same points many times.
_latest: weakref.WeakKeyDictionary[Points, tuple[str, Points, Drift]] = weakref.WeakKeyDictionary()


def _detrended(points: Points, name: str) -> tuple[Points, Drift]:
    """The residuals of the points that have the covariate, about a drift that needs no variogram."""
    known = _latest.get(points)
    if known is None or known[0] != name:
        covariate = covariate_of(points, name)
        present = ~np.isnan(covariate)
        if not present.any():
            raise DataError(Note("covariate-empty", "No point has a value of {name}.", name=name))
        measured, covariate = points.take(present), covariate[present]
        drift = fit_drift(sites_of(measured), covariate, Task())
        known = _latest[points] = name, replace(measured, values=measured.values - drift.at(covariate)), drift
    return known[1:]


def _kriging_drift(method: Kriging, points: Points, covariate: Floats, task: Task) -> Drift:
    from ..methods.kriging.variogram import variogram_of

    sites = method.sites(points)
    return fit_drift(
        sites, covariate, task, variogram_of(method).covariance(sites.tolerance), method.drift == "linear"
    )


def _left_out(fitted: Field, tested: Integers, task: Task) -> Floats | None:
    if not isinstance(fitted, Fitted):
        return None
    if len(fitted.sites) < 2 or not len(tested):
        return np.full(len(tested), np.nan)
    sites, back = np.unique(fitted.sites.site_of[tested], return_inverse=True)
    values = fitted.interpolant.leave_one_out(sites, task)
    return None if values is None else values[back]
