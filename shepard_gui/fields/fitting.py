"""Fits a method to points whatever their kind: with or without times, and for any quantity."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..methods.base import Method, scale_notes
from ..model.arrays import Floats, Integers
from ..model.errors import DataError
from ..model.field import Field
from ..model.notes import Note, Setting
from ..model.points import Points, as_xyz
from ..model.task import Task
from .digits import Digits
from .directions import Circle, period_notes
from .limits import Limits
from .logarithmic_units import logarithmic_unit_notes
from .quantity import PLAIN, Exponential, Quantity, Shown, exponential, logarithms
from .skew import skew_notes
from .step_fit import StepFit, fit_step, modelled
from .time_series import AtMoment, SeriesAtMoment, SpaceTime, TimeSeries

#: A normal error stays within this many standard deviations 95 times in 100.
DEVIATIONS_OF_95_PERCENT = 1.959964


class Fit:
    """A method fitted to all the points, from which the field at any moment can be had.

    `raster` is the quantity's covariate between the points. The time steps share one choice of the automatic
    parameters, unless `each_time` asks for their own.
    """

    def __init__(
        self,
        method: Method,
        points: Points,
        task: Task,
        quantity: Quantity = PLAIN,
        raster: Field | None = None,
        each_time: bool = False,
    ) -> None:
        _require_suited(method, points, quantity)
        self.points, self._quantity, self._raster = points, quantity, raster
        fitted_points, self._notes = logarithms(points) if quantity.log else (points, ())
        self._notes += () if raster is None else raster.notes
        self._notes += period_notes(points) if quantity.period is None else ()
        self._notes += logarithmic_unit_notes(points.labels)
        self._digits = Digits.needed(method, points, quantity)
        self._circle = None if quantity.period is None else Circle.of(points.values, quantity.period)
        self._limits = Limits(quantity, points)
        self._series: TimeSeries | None = None
        self._method = method
        if points.times is None or method.spans_time:
            self._step = self._fit(fitted_points, task)
        else:
            # Every step must measure distance alike, whichever stations report in it.
            self._notes += tuple(scale_notes(method, points))
            self._method = replace(method, scale=points.space.pinned(method.scale))
            if not each_time:
                sample = task.run(lambda: modelled(fitted_points, quantity))
                self._method, notes = self._method.resolved_with_notes(sample, task.part(0, 0.5))
                self._notes, task = (*notes, *self._notes), task.part(0.5, 1)
            self._series = TimeSeries(fitted_points, self._fit, task, self._circle)
            self._step = self._series.fullest
        #: The method's own field; for a time series, that of the step with the most points.
        self.fitted = self._step.fitted
        #: Whether the time steps have automatic parameters of their own.
        self.each_time = each_time and self._series is not None
        self._asked = method
        #: That of `fitted`, with its automatic parameters filled in.
        self.method = self._as_stated(getattr(self.fitted, "method", method))

    def methods(self, task: Task, moment: float | None = None) -> dict[float | None, Method]:
        """The methods behind the field at a moment, or at all: by their times, or the only one by None."""
        if self._series is None or not self.each_time:
            return {None: self.method}
        series, found = self._series, dict[float | None, Method]()
        for step in range(len(series.steps)) if moment is None else dict(series.blend(moment)):
            if (method := series.method_at(step, task)) is not None:
                found[float(series.steps[step])] = self._as_stated(method)
        distinct = set(found.values()) or {self._asked}
        return {None: distinct.pop()} if len(distinct) == 1 else found

    def points_behind(self, moment: float | None) -> Points:
        """Those that the field at a moment is interpolated from."""
        if self._series is None or moment is None:
            return self.points
        return self.points.take(
            np.concatenate([self._series.rows[step] for step, _ in self._series.blend(moment)])
        )

    def _as_stated(self, fitted: Method) -> Method:
        """Without a scale that only repeats the points' own."""
        is_usual = fitted.scale == self.points.space.pinned(self._asked.scale)
        return replace(fitted, scale=self._asked.scale) if is_usual else fitted

    @property
    def notes(self) -> tuple[str, ...]:
        return (*(self._series or self._step).notes, *self._notes, *self._skew_notes, *self._limits.notes)

    @cached_property
    def _skew_notes(self) -> tuple[str, ...]:
        return skew_notes(self.points, self._quantity)

    def field(self, task: Task, moment: float | None = None) -> Field:
        """The field in space; for points with times and no `moment`, in (x, y, time)."""
        field: Field = self._step
        if self._series is not None:
            field = SpaceTime(self._series) if moment is None else SeriesAtMoment(self._series, moment, task)
        elif self.points.times is not None and moment is not None:
            field = AtMoment(field, moment)
        if self._quantity.needs_variance:
            return field
        return self._limits.applied_to(Exponential(field) if self._quantity.log else field)

    def predict(
        self, xyz: Floats, times: Floats | None, task: Task, covariate: Floats | None = None
    ) -> Floats:
        """Values at positions, each at its own time if the points have times, and for its own covariate."""
        values = self._predict(self._quantity.field, xyz, times, task, covariate)
        if self._quantity.needs_variance:
            return values
        return self._limits.apply(exponential(values) if self._quantity.log else values)

    def interval(self, xyz: Floats, task: Task, moment: float | None = None) -> tuple[Floats, Floats] | None:
        """Where the true value lies 95 times in 100; None if the method has no variance.

        With times and no `moment`, the third coordinate is the time.
        """
        if not self._method.has_variance or self._circle is not None:
            return None
        xyz = as_xyz(xyz)
        times = xyz[:, 2] if moment is None else np.full(len(xyz), moment)
        centre = self._predict("value", xyz, times, task, None)
        margin = DEVIATIONS_OF_95_PERCENT * np.sqrt(self._predict("variance", xyz, times, task, None))
        ends = np.array([centre - margin, centre + margin])
        if self._skew_notes and self._quantity.at_least is None:
            # Such values are amounts, which end at zero.
            ends[0] = np.maximum(ends[0], np.minimum(centre, 0))
        low, high = self._quantity.bounded(exponential(ends) if self._quantity.log else ends)
        return low, high

    def _predict(
        self, shown: Shown, xyz: Floats, times: Floats | None, task: Task, covariate: Floats | None
    ) -> Floats:
        def view(step: StepFit, rows: Integers | slice = slice(None)) -> Field:
            return step.showing(shown, None if covariate is None else _Listed(covariate[rows]))

        if self.points.times is None:
            return view(self._step).predict(xyz, task)
        if times is None:
            raise DataError("The points have times, so the places to predict at need times too.")
        if self._series is None:
            return view(self._step).predict(np.column_stack([as_xyz(xyz)[:, :2], times]), task)
        return self._series.predict(as_xyz(xyz), times, task, view)

    def _fit(self, points: Points, task: Task) -> StepFit:
        return fit_step(self._method, points, task, self._quantity, self._circle, self._raster).keeping(
            self._digits
        )


class _Listed(Field):
    """Values that are known for the one list of positions that it will be asked about."""

    def __init__(self, values: Floats) -> None:
        self._values = values

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self._values


def _require_suited(method: Method, points: Points, quantity: Quantity) -> None:
    quantity.kind.require_suited(method)
    if method.spans_time and (points.times is None or points.dimensions == 3):
        text = "The method {method} needs 2D stations with times; {option} names their column."
        raise DataError(Note("needs-times", text, method=method.name, option=Setting("time")))
