"""A fitted project through time."""

from __future__ import annotations

import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import Floats
from ..model.colour_scale import SKEWED, is_centred, scale_for, skewness_of
from ..model.errors import DataError
from ..model.notes import Note, Setting
from ..model.points import Points, as_xyz
from ..model.settings.appearance import Appearance
from ..model.task import Task
from ..model.times import rows_by_time
from ..model.volume import Volume
from ..shipped import SAMPLES
from ..text.times import format_time
from .prepared import PreparedField
from .preparing import prepare

#: A place's history is traced at no more steps than this.
HISTORY_STEPS = 1000


@dataclass(frozen=True, eq=False)
class PlaceHistory:
    place: Floats
    times: Floats
    values: Floats
    #: The readings of the nearest station, at the times that they were made.
    station: Points


class Frames:
    """A project with times at each of its steps, all from one fit and on one colour scale."""

    def __init__(self, model: PreparedField) -> None:
        if model.fit.points.times is None:
            text = "The points have no times, so there are no frames; {fix} names their column."
            raise DataError(Note("no-times", text, fix=Setting("time")))
        self._model = model
        self.moments: list[float] = model.steps.tolist()
        self.appearance = steady_appearance(model, in_steps=True)

    def model(self, moment: float, task: Task) -> PreparedField:
        return prepare(self._model.project.at(moment), self._model.source_points, task, self._model)

    def captioned(self, task: Task) -> Iterator[tuple[PreparedField, Volume, str]]:
        for index, moment in enumerate(self.moments):
            model = self.model(moment, task.silent())
            volume = model.volume(task.part(index / len(self.moments), (index + 1) / len(self.moments)))
            yield model, volume, format_time(moment, model.labels.dates)

    def predict(self, xyz: Floats, times: Floats, task: Task) -> Floats:
        """The field at each position at its own time; NaN outside the data's period."""
        values = np.full(len(xyz), np.nan)
        within = np.flatnonzero((times >= self.moments[0]) & (times <= self.moments[-1]))
        groups = [within[rows] for rows in rows_by_time(times[within]) if len(rows)]
        for index, rows in enumerate(groups):
            task.report(index / len(groups))
            values[rows] = self.model(times[rows[0]], task.silent()).field.predict(xyz[rows], task.silent())
        return values

    def history(self, position: Floats, task: Task) -> PlaceHistory:
        """The field through time at a position, whose z does not count for 2D stations."""
        points, steps = self._model.source_points, self._model.steps
        place = as_xyz(position[: points.dimensions], points.xyz[0, 2])[0]
        # A spline curves between the steps, where other methods run straight.
        parts = 4 if self._model.project.method.spans_time else 1
        times = np.interp(np.arange((len(steps) - 1) * parts + 1) / parts, np.arange(len(steps)), steps)
        times = times[:: -(-len(times) // HISTORY_STEPS)]
        nearest = points.xyz[points.space.distances(points.xyz, place).argmin()]
        values = self.predict(np.tile(place, (len(times), 1)), times, task)
        return PlaceHistory(place, times, values, points.take((points.xyz == nearest).all(axis=1)))


def period_of(model: PreparedField) -> str:
    labels = model.fit.points.labels
    first, last = (format_time(time, labels.dates) for time in model.steps[[0, -1]])
    return f"{first} to {last}, UTC" if labels.dates else labels.time


def steady_appearance(model: PreparedField, in_steps: bool = False) -> Appearance:
    """The project's appearance, with the colour range that its quantity or all its moments call for."""
    look, quantity = model.project.appearance, model.project.quantity
    if not quantity.kind.fades and look.extrapolation == "fade":
        look = replace(look, extrapolation="show")
    look = _as_published(model, look)
    if look.colour_range is None and not look.log_colours:
        if quantity.kind.colour_range:
            return replace(look, colour_range=quantity.kind.colour_range, log_colours=False)
        if ends := model.project.field.value_type.whole_range(model.fit.points.values):
            return replace(look, colour_range=ends, log_colours=False)
    if model.points.times is None and not in_steps:
        return look
    # Every frame asks for the colours of all times, and must not sort all the reports again.
    inputs = (weakref.ref(model.fit), look, model.project.series)
    return model.cache.get("colours", inputs, lambda: replace(_over_all_times(model, look)))


def _as_published(model: PreparedField, look: Appearance) -> Appearance:
    """A sample that is known by one of its surfaces is solid above that level, unless the user chose."""
    level = usual_level(model)
    if level is None or look.render != "lit" or look.opacity or look.colour_range or look.log_colours:
        return look
    place = float(scale_for(look, model.fit.points.values).place(level))
    if not 0.01 < place < 0.99:
        return look
    return replace(look, opacity=((round(place - 0.01, 3), 0.0), (round(place + 0.01, 3), 1.0)))


def usual_level(model: PreparedField) -> float | None:
    """Return the level at which the literature shows this field, if it is a sample that has one."""
    sample = SAMPLES.get(model.project.source.sample or "")
    return sample.level if sample and model.project.quantity.kind.is_estimate else None


def _over_all_times(model: PreparedField, look: Appearance) -> Appearance:
    values = model.fit.points.values if model.survey is None else model.survey
    values = values[values > 0] if look.log_colours else values
    if look.colour_range or not len(values) or not np.ptp(values):
        return look
    if look.follow_skew and not model.project.quantity.kind.diverges:
        scale = scale_for(look, values)
        if scale.log or look.colour_steps or abs(skewness_of(values)) > SKEWED:
            return replace(look, colour_range=(scale.low, scale.high), log_colours=scale.log)
    # A few faulty reports must not wash out the rest.
    low, high = np.quantile(values, [0.001, 0.999]).tolist()
    if (model.project.quantity.kind.diverges or is_centred(look, values)) and not look.log_colours:
        low, high = -max(-low, high), max(-low, high)
    if low < high and not look.log_colours:
        low, high = np.round([low, high], 3 - int(np.floor(np.log10(high - low)))).tolist()
    return replace(
        look,
        colour_range=(low, high) if low < high else (values.min(), values.max()),
        log_colours=bool(look.log_colours),
    )
