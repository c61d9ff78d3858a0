"""Fits a method to points whatever their kind: with or without times, and for any quantity."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..methods.base import Method, scale_notes
from ..model.arrays import Array, Counts, Floats, Integers
from ..model.earth.vector_axes import VectorAxes
from ..model.errors import DataError
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.points import Points, as_xyz, concatenated
from ..model.task import Task
from .derived import Derived
from .kinds.base import FieldKind
from .quantity import PLAIN, Quantity
from .step_estimator import StepEstimator
from .steps import is_drawn, points_at, step_counts
from .time_series import AtMoment, SeriesAtMoment, SpaceTime, TimeSeries
from .transforms.advice import composite_notes, logarithmic_unit_notes, period_notes, skew_notes
from .transforms.chain import Transforms
from .transforms.components import ComponentFits
from .vectors import VectorField

#: A normal error stays within this many standard deviations 95 times in 100.
DEVIATIONS_OF_95_PERCENT = 1.959964


class Estimator:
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
        self.points, self._quantity, self._asked = points, quantity, method
        self._transforms = transforms = Transforms(quantity, points, raster)
        self._notes = transforms.notes()
        self._notes += (
            period_notes(points) if quantity.period is None else composite_notes(points, quantity.period)
        )
        self._notes += logarithmic_unit_notes(points.labels)
        self._series: TimeSeries | None = None
        if points.times is None or method.spans_time:
            self._step = transforms.fit_step(method, transforms.points, task)
        else:
            # Every step must measure distance alike, whichever stations report in it.
            self._notes += tuple(scale_notes(method, points))
            method = replace(method, scale=points.space.pinned(method.scale))
            if not each_time:
                method, notes = method.resolved_with_notes(task.run(transforms.modelled), task.part(0, 0.5))
                self._notes, task = (*notes, *self._notes), task.part(0.5, 1)
            self._series = TimeSeries(
                transforms.points, partial(transforms.fit_step, method), task, transforms.circle
            )
            self._step = self._series.fullest
        #: The method's own field; for a time series, that of the step with the most points.
        self.method_field = self._step.method_field
        #: Whether the time steps have automatic parameters of their own.
        self.each_time = each_time and self._series is not None
        #: That of `method_field`, with its automatic parameters filled in.
        self.method = self._as_stated(self._step.method)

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
        if is_drawn(self.points):
            steps = [step for step, _ in self._series.blend(moment)]
            return concatenated([points_at(self.points, step) for step in steps], self._series.steps[steps])
        return self.points.take(
            np.concatenate([self._series.rows[step] for step, _ in self._series.blend(moment)])
        )

    def steps_behind(self, moment: float | None, task: Task) -> list[tuple[StepEstimator, Integers, float]]:
        """The fits that are blended at a moment, each with the indices of its points and its share.

        Where `points` are only a draw, the indices are of `points_behind`.
        """
        if self._series is None or moment is None:
            return [(self._step, np.arange(len(self.points))[self._step.used], 1.0)]
        series, blend = self._series, self._series.blend(moment)
        rows_of: Any = series.rows
        if is_drawn(self.points):
            counts = step_counts(self.points)[[step for step, _ in blend]]
            rows_of = dict(zip(dict(blend), np.split(np.arange(counts.sum()), counts[:1]), strict=False))
        fits = [(series.field(step, task), rows_of[step], share) for step, share in blend]
        fitted = [(fit, rows[fit.used], share) for fit, rows, share in fits if fit]
        return fitted if len(fitted) == len(blend) else []

    def notes_on_weights(self, value: float) -> tuple[str, ...]:
        """How an estimate differs from the weighted mean of the measured values."""
        return self._transforms.notes_on_weights(value)

    def _as_stated(self, fitted: Method) -> Method:
        """Without a scale that only repeats the points' own."""
        is_usual = fitted.scale == self.points.space.pinned(self._asked.scale)
        return replace(fitted, scale=self._asked.scale) if is_usual else fitted

    @property
    def notes(self) -> tuple[str, ...]:
        """On the fit itself. They never change."""
        return (*self._step.notes, *self._notes, *self._skew_notes)

    def notes_from(self, task: Task) -> tuple[str, ...]:
        """On what was sampled of this fit during the task: time steps without a value, negative estimates."""
        return (*(self._series.notes_from(task) if self._series else ()), *self._transforms.notes_from(task))

    @cached_property
    def _skew_notes(self) -> tuple[str, ...]:
        return skew_notes(self.points, self._quantity) if self._asked.estimates else ()

    def field(self, task: Task, moment: float | None = None) -> Field:
        """The field in space; for points with times and no `moment`, in (x, y, time)."""
        kind = self._quantity.kind
        if isinstance(self._step, ComponentFits) and not kind.needs_variance:
            # It is the vectors' components that are blended in time.
            views = (partial(_component, index) for index in range(len(self._step.parts)))
            return VectorField(VectorAxes(self.points.space), [self._in_time(v, task, moment) for v in views])
        field = self._in_time(partial(_step_field, kind, self._transforms), task, moment)
        return field if kind.needs_variance else _TransformedBack(field, self._transforms)

    def _in_time(self, view: Callable[[StepEstimator], Field], task: Task, moment: float | None) -> Field:
        if self._series is None:
            is_slow = self._quantity.kind.needs_variance
            field = task.run(lambda: view(self._step)) if is_slow else view(self._step)
            return field if self.points.times is None or moment is None else AtMoment(field, moment)
        if moment is None:
            return SpaceTime(self._series, view)
        return SeriesAtMoment(self._series, moment, task, view)

    def predict(
        self, xyz: Floats, times: Floats | None, task: Task, covariate: Floats | None = None
    ) -> Floats:
        """Values at positions, each at its own time if the points have times, and for its own covariate.

        Of vectors, each value is a row of components.
        """
        kind = self._quantity.kind
        if isinstance(self._step, ComponentFits) and not kind.needs_variance:
            views = (partial(_component, index) for index in range(len(self._step.parts)))
            fixed = np.column_stack([self._predict(view, xyz, times, task) for view in views])
            return VectorAxes(self.points.space).from_fixed(as_xyz(xyz), fixed)
        values = self._predict(partial(_step_field, kind, self._transforms), xyz, times, task, covariate)
        return values if kind.needs_variance else self._transforms.back(values, task)

    def interval(self, xyz: Floats, task: Task, moment: float | None = None) -> tuple[Floats, Floats] | None:
        """Where a new measurement lies 95 times in 100; None if the method has no variance.

        With times and no `moment`, the third coordinate is the time.
        """
        if (
            not self.method.has_variance
            or self._transforms.circle is not None
            or self.points.vectors is not None
        ):
            return None
        xyz = as_xyz(xyz)
        times = xyz[:, 2] if moment is None else np.full(len(xyz), moment)
        centre = self._predict(lambda step, _: step.estimate(), xyz, times, task)
        variance = self._predict(lambda step, _: step.variance(), xyz, times, task)
        ends = centre + DEVIATIONS_OF_95_PERCENT * np.sqrt(variance) * np.array([[-1], [1]])
        if self._skew_notes and self._quantity.at_least is None:
            # Such values are amounts, which end at zero.
            ends[0] = np.maximum(ends[0], np.minimum(centre, 0))
        low, high = self._transforms.back(ends)
        return low, high

    def _predict(
        self,
        field_of: Callable[[StepEstimator, Field | None], Field],
        xyz: Floats,
        times: Floats | None,
        task: Task,
        covariate: Floats | None = None,
    ) -> Floats:
        def view(step: StepEstimator, rows: Integers | slice = slice(None)) -> Field:
            return field_of(step, None if covariate is None else _Listed(covariate[rows]))

        if self.points.times is None:
            return view(self._step).predict(xyz, task)
        if times is None:
            raise DataError("The points have times, so the places to predict at need times too.")
        if self._series is None:
            return view(self._step).predict(np.column_stack([as_xyz(xyz)[:, :2], times]), task)
        return self._series.predict(as_xyz(xyz), times, task, view)


def _step_field(
    kind: FieldKind, transforms: Transforms, step: StepEstimator, covariate: Field | None = None
) -> Field:
    """What is blended in time: the estimate before it is transformed back, or what comes of its variance."""
    if not kind.needs_variance:
        return step.estimate(covariate)
    return kind.from_variance(step.estimate(covariate), step.variance(covariate), transforms.level)


def _component(index: int, step: StepEstimator, covariate: Field | None = None) -> Field:
    assert isinstance(step, ComponentFits)
    return step.parts[index].estimate()


class _TransformedBack(Derived):
    def __init__(self, inner: Field, transforms: Transforms) -> None:
        super().__init__(inner)
        self._back = transforms.back

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self._back(self.inner.predict(xyz, task), task)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        bricks = self.inner.bricks(grid, task)

        def fill(start: Counts, out: Array) -> None:
            bricks.fill(start, out)
            self._back(out, task)

        return Bricks(bricks.size, fill)


class _Listed(Field):
    """Values that are known for the one list of positions that it will be asked about."""

    def __init__(self, values: Floats) -> None:
        self._values = values

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self._values


def _require_suited(method: Method, points: Points, quantity: Quantity) -> None:
    quantity.kind.require_suited(method)
    if method.sums and (quantity.log or quantity.period or quantity.covariate_name):
        text = "{method} adds the values up, so it takes no logarithm, period or covariate; {fix} may help."
        facts = {"method": Setting("method", method.name), "fix": Setting("log_colours", True)}
        raise DataError(Note("not-with-sums", text, **facts))
    if method.spans_time and is_drawn(points):
        raise DataError(
            f"The method {method.name} needs all times at once, and this series is too long for that."
        )
    if method.spans_time and (points.times is None or points.dimensions == 3):
        text = "The method {method} needs 2D stations with times; {option} names their column."
        raise DataError(Note("needs-times", text, method=method.name, option=Setting("time")))
