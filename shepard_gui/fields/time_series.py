"""Measurements over time: their steps, and fields that move."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from ..methods.base import Method
from ..model.arrays import Array, Counts, Floats, Integers, Singles
from ..model.errors import DataError, ParameterError
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.notes import Note, Setting, message_of
from ..model.parameters import Settings, parameter
from ..model.points import Points, as_xyz
from ..model.task import Task
from ..model.times import ON_STEP, binned_times, rows_by_time
from ..text.times import SECONDS, Duration, format_time
from .derived import Combined, Derived
from .directions import Circle
from .engine import sample
from .step_estimator import StepEstimator
from .steps import is_drawn, points_at, step_counts, steps_and_rows

MOST_STEPS = 20_000
#: How many steps' fits are kept: as a rule, and where the steps are read only when they are needed.
FITS_KEPT, READ_FITS_KEPT = 128, 2
#: In seconds: from one, by minutes and hours, to a day, a week, a month, a quarter and a year.
_CLOCK_STEPS = (
    1,
    5,
    10,
    30,
    60,
    300,
    600,
    900,
    1800,
    *(3600 * n for n in (1, 2, 3, 6, 12, 24, 168)),
    SECONDS["mo"],
    3 * SECONDS["mo"],
    SECONDS["y"],
)


@dataclass(frozen=True, kw_only=True)
class TimeChoice(Settings):
    """The settings that say how reports are gathered into steps, and which moment is shown."""

    step: Duration | float | None = parameter(
        None,
        label="Time step",
        help="Gather reports to the nearest 10min, 1h or number, or by the calendar: 1d, 1w, 1mo, 1q, 1y.",
        flag="--time-step",
        measured_in="time",
        positive=True,
        metavar="DURATION",
    )
    moment: float | None = parameter(
        None,
        label="Moment",
        help="The field at this time alone; by default 2D gives a space-time volume, and 3D the first step.",
        flag="--moment",
        measured_in="time",
        metavar="TIME",
    )
    fit_each_time: bool = parameter(
        False,
        label="Fit each time",
        help="Choose the automatic parameters for each time step anew, not once for all of them together.",
        flag="--fit-each-time",
        kind="switch",
        version_2=True,
    )


def binned(points: Points, step: float | None) -> Points:
    """The points with each time moved to its step; the same points without times or without a `step`."""
    if points.times is None or step is None:
        return points
    times, steps = binned_times(points.times, step, points.labels.time, points.labels.dates), points.steps
    if steps is not None:
        steps = replace(steps, times=times[[rows[0] for rows in steps_and_rows(points)[1]]])
    return replace(points, times=times).with_steps(steps)


def usual_step(points: Points) -> float | None:
    """A round step near the time between a station's reports, if the stations do not report together."""
    if points.times is None or points.steps is not None:
        return None
    order = np.lexsort((points.times, *points.xyz.T))
    gaps = np.diff(points.times[order])[~np.diff(points.xyz[order], axis=0).any(axis=1)]
    if not (gaps > 0).any():
        return None
    gap, steps = float(np.median(gaps[gaps > 0])), time_steps(points)
    decade = 10.0 ** np.floor(np.log10(gap))
    rounds = _CLOCK_STEPS if points.labels.dates and gap >= 1 else decade * np.array([1, 2, 5, 10])
    step = float(min(rounds, key=lambda each: abs(np.log(each / gap))))
    # Months and other uneven calendars lose few steps by binning, and are best left as they are.
    return step if len(steps) > 1.5 * len(time_steps(binned(points, min(step, gap)))) else None


def time_steps(points: Points) -> Floats:
    """The distinct times, in order; empty for points without times."""
    return np.empty(0) if points.times is None else steps_and_rows(points)[0]


def in_space_time(points: Points) -> Points:
    """2D points with times, as 3D points whose z is their time."""
    assert points.times is not None
    labels = points.labels
    labels = replace(labels, axes=(*labels.axes[:2], labels.time), third_axis="time", depth=False)
    return replace(points, xyz=np.column_stack([points.xyz[:, :2], points.times]), times=None, labels=labels)


def fits_kept(points: Points) -> int:
    return READ_FITS_KEPT if is_drawn(points) else FITS_KEPT


def _empty_slot(step: int) -> list[StepEstimator | None]:
    return []


class TimeSeries:
    """One fit for each time step, made when it is first needed, and straight lines in time between them."""

    def __init__(
        self,
        points: Points,
        fit: Callable[[Points, Task], StepEstimator],
        task: Task,
        circle: Circle | None = None,
    ) -> None:
        assert points.times is not None
        self.points, self._fit, self.circle = points, fit, circle
        self.steps, self.rows = steps_and_rows(points)
        counts = step_counts(points)
        if len(self.steps) > MOST_STEPS or counts.max() == 1 < len(points):
            text = "The {reports:,} reports have {times:,} times; bin them with {fix}."
            facts = {"reports": len(points), "times": len(self.steps)}
            raise DataError(Note("too-many-times", text, fix=Setting("time_step"), **facts))
        self._failures: dict[int, str] = {}
        self._methods: dict[int, Method | None] = {}
        self._slots = lru_cache(fits_kept(points))(_empty_slot)
        #: The fit of the step with the most points. If that cannot be made, nothing can, and it raises.
        self.fullest = fit(self.points_at(int(counts.argmax())), task)
        self._fullest_step = int(counts.argmax())

    def notes_from(self, task: Task) -> tuple[str, ...]:
        """On the steps that were sampled during the task, and could not be fitted."""
        if not (failed := [step for step in list(self._failures) if (self, step) in task.findings]):
            return ()
        first = min(failed)
        when = format_time(self.steps[first], self.points.labels.dates)
        text = "{count:,} time steps have no value. At {when}: {cause}"
        return (Note("steps-failed", text, count=len(failed), when=when, cause=self._failures[first]),)

    def points_at(self, step: int) -> Points:
        return points_at(self.points, step)

    def field(self, step: int, task: Task) -> StepEstimator | None:
        """None where the step has too few points for the method."""
        slot: list[StepEstimator | None]
        slot = [self.fullest] if step == self._fullest_step else self._slots(step)
        if not slot:
            try:
                slot.append(self._fit(self.points_at(step), task.silent()))
            except DataError as error:
                self._failures[step] = message_of(error)
                slot.append(None)
        self._methods[step] = slot[0].method if slot[0] else None
        return slot[0]

    def method_at(self, step: int, task: Task) -> Method | None:
        """With the automatic parameters that the step got. They outlast its fit."""
        if step not in self._methods:
            self.field(step, task)
        return self._methods[step]

    def blend(self, moment: float) -> list[tuple[int, float]]:
        """The steps around a moment and their weights; none outside the series."""
        if len(self.steps) == 1:
            return [(0, 1.0)] if moment == self.steps[0] else []
        before = int(np.clip(np.searchsorted(self.steps, moment) - 1, 0, len(self.steps) - 2))
        share = float((moment - self.steps[before]) / (self.steps[before + 1] - self.steps[before]))
        if not -ON_STEP <= share <= 1 + ON_STEP:
            return []
        if ON_STEP < share < 1 - ON_STEP:
            return [(before, 1 - share), (before + 1, share)]
        return [(before + round(share), 1.0)]

    def predict(
        self, xyz: Floats, times: Floats, task: Task, view: Callable[[StepEstimator, Integers], Field]
    ) -> Floats:
        """`view` picks the field of a step's fit that some of the rows are to get."""
        moments, groups = np.unique(times), rows_by_time(times)
        values = np.full(len(xyz), np.nan)

        def predict_moment(index: int) -> None:
            rows = groups[index]
            field = SeriesAtMoment(self, moments[index], task, lambda step: view(step, rows))
            values[rows] = field.predict(xyz[rows], task)

        task.map(predict_moment, range(len(moments)))
        return values


class SeriesAtMoment(Field):
    """A time series at one moment. `view` picks one of the fields of each step's fit."""

    def __init__(
        self, series: TimeSeries, moment: float, task: Task, view: Callable[[StepEstimator], Field]
    ) -> None:
        blend = series.blend(moment)
        fits = {step: series.field(step, task) for step, _ in blend}
        self._failed = {(series, step) for step, fit in fits.items() if fit is None}
        self._field: Field | None = None
        if parts := [view(fit) for fit in fits.values() if fit and not self._failed]:
            between = partial(_between, share=blend[-1][1], circle=series.circle)
            self._field = Combined(between, *parts) if len(parts) > 1 else parts[0]
        self.dtype = (self._field or view(series.fullest)).dtype

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        if self._field is not None:
            return self._field.predict(xyz, task)
        if task is not None:
            task.findings.update(self._failed)
        return np.full(len(as_xyz(xyz)), np.nan)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        if self._field is not None:
            return self._field.bricks(grid, task)
        task.findings.update(self._failed)
        return Bricks(grid.resolution, lambda start, out: out.fill(np.nan))


def _between(before: Array, after: Array, share: float, circle: Circle | None) -> Array:
    if circle is None:
        return before + share * (after - before)
    return circle.wrapped(before + share * circle.shorter_way(after - before))


class SpaceTime(Field):
    """A 2D time series as a function of (x, y, time). `view` picks one of the fields of each step's fit."""

    def __init__(self, series: TimeSeries, view: Callable[[StepEstimator], Field]) -> None:
        self.series, self._view, self.dtype = series, view, view(series.fullest).dtype

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        positions = as_xyz(xyz)
        return self.series.predict(
            positions, positions[:, 2], task or Task(), lambda step, _: self._view(step)
        )

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        moments, plane = grid.axis(2), replace(grid, resolution=(*grid.resolution[:2], 1))

        def fill(start: Counts, out: Singles) -> None:
            layer = SeriesAtMoment(self.series, moments[start[2]], task, self._view)
            out[...] = sample(layer, plane, task).values

        return Bricks(plane.resolution, fill)


class AtMoment(Derived):
    """A function of (x, y, time) at one time, as a map."""

    def __init__(self, inner: Field, moment: float) -> None:
        super().__init__(inner)
        self.moment = moment

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self.inner.predict(as_xyz(as_xyz(xyz)[:, :2], self.moment), task)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        if grid.resolution[2] > 1:
            return super().bricks(grid, task)
        lower, upper = (*grid.lower[:2], self.moment), (*grid.upper[:2], self.moment)
        return self.inner.bricks(replace(grid, lower=lower, upper=upper), task)


def require_within(moment: float, steps: Floats, dates: bool) -> None:
    if not steps[0] <= moment <= steps[-1]:
        asked, first, last = (format_time(time, dates) for time in (moment, steps[0], steps[-1]))
        raise ParameterError(f"The moment {asked} lies outside the data's times, {first} to {last}.")
