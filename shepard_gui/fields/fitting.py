"""Fits a method to points whatever their kind: with or without times, in values or in logarithms."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..methods.base import Fitted, Method, scale_notes
from ..model.arrays import Floats
from ..model.errors import DataError, ParameterError
from ..model.field import Field
from ..model.notes import Note, Setting
from ..model.points import Points, as_xyz
from ..model.task import Task
from .quantity import PLAIN, Exponential, Quantity, logarithms
from .time_series import AtMoment, SeriesAtMoment, SpaceTime, TimeSeries


class Fit:
    """A method fitted to all the points, from which the field at any moment can be had."""

    def __init__(
        self, method: Method, points: Points, task: Task, quantity: Quantity = PLAIN, **former: bool
    ) -> None:
        log, variance = former.get("log", quantity.log), former.get("variance", quantity.field == "variance")
        if variance and not method.has_variance:
            raise ParameterError(f"The method {method.name} has no variance; kriging has.")
        if method.spans_time and (points.times is None or points.dimensions == 3):
            text = "The method {method} needs 2D stations with times; {option} names their column."
            raise DataError(Note("needs-times", text, method=method.name, option=Setting("time")))
        self.points, self._variance = points, variance
        fitted_points, self._notes = logarithms(points) if log else (points, ())
        self._exponential = log and not variance
        self._series: TimeSeries | None = None
        self._method = method
        if points.times is None or method.spans_time:
            #: The method's own field; for a time series, that of the step with the most points.
            self.fitted = self._fit(fitted_points, task)
        else:
            # Every step must measure distance alike, whichever stations report in it.
            self._notes += tuple(scale_notes(method, points))
            self._method = replace(method, scale=points.space.pinned(method.scale))
            self._series = TimeSeries(fitted_points, self._fit, task)
            self.fitted = self._series.fullest
        #: With its automatic parameters filled in.
        self.method: Method = replace(getattr(self.fitted, "method", method), scale=method.scale)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*(self._series or self.fitted).notes, *self._notes)

    def field(self, task: Task, moment: float | None = None) -> Field:
        """The field in space; for points with times and no `moment`, in (x, y, time)."""
        field = self.fitted
        if self._series is not None:
            field = SpaceTime(self._series) if moment is None else SeriesAtMoment(self._series, moment, task)
        elif self.points.times is not None and moment is not None:
            field = AtMoment(field, moment)
        return Exponential(field) if self._exponential else field

    def predict(self, xyz: Floats, times: Floats | None, task: Task) -> Floats:
        """Values at positions, each at its own time if the points have times."""
        if self.points.times is None:
            return self.field(task).predict(xyz, task)
        if times is None:
            raise DataError("The points have times, so the places to predict at need times too.")
        if self._series is None:
            return self.field(task).predict(np.column_stack([as_xyz(xyz)[:, :2], times]), task)
        values = self._series.predict(as_xyz(xyz), times, task)
        return np.exp(values) if self._exponential else values

    def _fit(self, points: Points, task: Task) -> Field:
        field = self._method.fit(points, task)
        return (field.variance() or field) if self._variance and isinstance(field, Fitted) else field
