"""A fitted project through time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Floats
from ..model.errors import DataError
from ..model.notes import Note, Setting
from ..model.points import Points, as_xyz
from ..model.task import Task
from ..model.times import rows_by_time
from ..model.volume import Volume
from ..text.times import format_time
from .prepared import PreparedField
from .preparing import prepare
from .vectors import component_models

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
    """A project with times at each of its steps, all from one fit."""

    def __init__(self, model: PreparedField) -> None:
        if model.fit.points.times is None:
            text = "The points have no times, so there are no frames; {fix} names their column."
            raise DataError(Note("no-times", text, fix=Setting("time")))
        self._model = model
        self.moments: list[float] = model.steps.tolist()

    def model(self, moment: float, task: Task) -> PreparedField:
        model = prepare(self._model.project.at(moment), self._model.source_points, task, self._model)
        name = self._model.labels.component
        return (
            next(each for each in component_models(model) if each.labels.component == name) if name else model
        )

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
