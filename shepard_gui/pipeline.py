"""From a project to its volume: the one path that the window and the command line share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from . import engine
from .analysis import timing
from .analysis.fitting import Fit
from .analysis.known_fields import KNOWN_FIELDS
from .analysis.quantity import Error, GradientMagnitude
from .formats.reading import Reading, read_file
from .methods.base import Method
from .model.appearance import Appearance
from .model.arrays import Floats
from .model.errors import DataError
from .model.field import Field
from .model.grid import Grid
from .model.parameters import parameters_of
from .model.points import Labels, Points, as_xyz
from .model.task import Task
from .model.times import format_time, slice_count
from .model.volume import Volume, VolumeStream
from .project.document import Project, Source
from .project.grid_choice import GridChoice
from .shipped import SAMPLES

#: The size of the coarse volume that is shown while a slider moves.
PREVIEW_VOXELS = 32**3
#: A place's history is traced at no more steps than this.
HISTORY_STEPS = 1000
#: A derived field's range over time is judged from this many steps, and places at each.
SURVEYED_STEPS, SURVEYED_PLACES = 8, 250


def load(source: Source, task: Task) -> Reading:
    file, options = source.file, source.options
    if source.sample is not None and options.time is None:
        options = replace(options, time=SAMPLES[source.sample].time)
    return task.run(lambda: read_file(file, options, task))


def adopt(project: Project, reading: Reading) -> Project:
    """The project with the reader's guesses spelled out, and for an image with its pixels as the grid."""
    grid, pixels = project.grid, reading.grid
    if pixels is not None and grid == GridChoice():
        grid = replace(
            grid.with_box(pixels.lower, pixels.upper),
            res_x=pixels.resolution[0],
            res_y=pixels.resolution[1],
            registration=pixels.registration,
        )
    return replace(project, source=replace(project.source, options=reading.options), grid=grid)


def within_times(project: Project, points: Points) -> Project:
    """The project with its moment brought within the points' period, which binning may have moved."""
    if project.time.moment is None or points.times is None:
        return project
    ends = points.take(np.array([points.times.argmin(), points.times.argmax()]))
    steps = timing.time_steps(timing.binned(ends, project.time.step))
    return project.at(float(np.clip(project.time.moment, steps[0], steps[-1])))


@dataclass(frozen=True, eq=False)
class Model:
    """A project's fitted field and the grid to sample it on."""

    project: Project
    #: The points as they were read.
    source_points: Points
    #: The points to draw with the volume: those of the moment, or with time as their z.
    points: Points
    fit: Fit
    #: What the volume holds, masks included.
    field: Field
    grid: Grid
    labels: Labels
    #: The distinct times after binning; empty without times.
    steps: Floats
    #: For a derived field with times, a draw of its values from all through the period.
    survey: Floats | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        return self.fit.notes

    def volume(self, task: Task, preview: bool = False) -> Volume:
        grid = self.grid.coarsened(PREVIEW_VOXELS) if preview else self.grid
        return replace(engine.sample(self.field, grid, task, self.labels), notes=self.notes)

    def stream(self, task: Task) -> VolumeStream:
        return engine.stream(self.field, self.grid, task, self.labels)


def prepare(project: Project, points: Points, task: Task, previous: Model | None = None) -> Model:
    """Fit the method, or reuse the fit of `previous` if only grid, mask, moment or looks differ."""
    reusable = (
        previous and previous.source_points is points and _fit_key(previous.project) == _fit_key(project)
    )
    binned = previous.fit.points if previous and reusable else timing.binned(points, project.time.step)
    moment = moment_of(project, binned)
    grid = grid_of(project, binned)
    fit = previous.fit if previous and reusable else fit_of(project, binned, task)
    shown = _points_shown(binned, moment)
    field, survey = _field_of(project, fit, grid, task), None
    if previous and reusable and previous.project.series == project.series:
        survey = previous.survey
    elif binned.times is not None and project.quantity.field != "value":
        survey = _survey(project, fit, task.silent())
    labels = replace(shown.labels, value=project.quantity.name(shown.labels.value))
    return Model(project, points, shown, fit, field, grid, labels, timing.time_steps(binned), survey)


def _field_of(project: Project, fit: Fit, grid: Grid, task: Task) -> Field:
    field = fit.field(task, moment_of(project, fit.points))
    if project.quantity.field == "gradient":
        field = GradientMagnitude(field, grid, axes=fit.points.dimensions)
    elif project.quantity.field == "error":
        truth = true_field(project, fit.points)
        if truth is None:
            raise DataError("Only a sample, read as it ships, has a true field to measure the error from.")
        field = Error(field, truth)
    return task.run(lambda: project.mask.apply(field, fit.points))


def _survey(project: Project, fit: Fit, task: Task) -> Floats:
    steps, random, drawn = timing.time_steps(fit.points), np.random.default_rng(0), []
    grid = grid_of(project.at(float(steps[0])), fit.points)
    for index in np.unique(np.linspace(0, len(steps) - 1, SURVEYED_STEPS).round().astype(int)):
        nodes = grid.origin + random.integers(grid.resolution, size=(SURVEYED_PLACES, 3)) * grid.spacing
        drawn.append(_field_of(project.at(float(steps[index])), fit, grid, task).predict(nodes, task))
    values = np.concatenate(drawn)
    return values[np.isfinite(values)]


@dataclass(frozen=True, eq=False)
class PlaceHistory:
    place: Floats
    times: Floats
    values: Floats
    #: The readings of the nearest station, at the times that they were made.
    station: Points


class Frames:
    """A project with times at each of its steps, all from one fit and on one colour scale."""

    def __init__(self, model: Model) -> None:
        if model.fit.points.times is None:
            raise DataError("The points have no times, so there are no frames; --time names their column.")
        self._model, self.method = model, model.project.method
        self.moments: list[float] = model.steps.tolist()
        self.appearance = _over_all_times(model)

    def model(self, moment: float, task: Task) -> Model:
        return prepare(self._model.project.at(moment), self._model.source_points, task, self._model)

    def captioned(self, task: Task) -> Iterator[tuple[Volume, Points, str]]:
        for index, moment in enumerate(self.moments):
            model = self.model(moment, task.silent())
            volume = model.volume(task.part(index / len(self.moments), (index + 1) / len(self.moments)))
            yield volume, model.points, format_time(moment, model.labels.dates)

    def predict(self, xyz: Floats, times: Floats, task: Task) -> Floats:
        """The field at each position at its own time; NaN outside the data's period."""
        values = np.full(len(xyz), np.nan)
        moments = np.unique(times[(times >= self.moments[0]) & (times <= self.moments[-1])])
        for index, moment in enumerate(moments):
            task.report(index / len(moments))
            field = self.model(moment, task.silent()).field
            values[times == moment] = field.predict(xyz[times == moment], task.silent())
        return values

    def history(self, position: Floats, task: Task) -> PlaceHistory:
        """The field through time at a position, whose z does not count for 2D stations."""
        points, steps = self._model.source_points, self._model.steps
        place = as_xyz(position[: points.dimensions], points.xyz[0, 2])[0]
        # A spline curves between the steps, where other methods run straight.
        parts = 4 if self._model.project.method.spans_time else 1
        times = np.interp(np.arange((len(steps) - 1) * parts + 1) / parts, np.arange(len(steps)), steps)
        times = times[:: -(-len(times) // HISTORY_STEPS)]
        nearest = points.xyz[np.linalg.norm((points.xyz - place) * points.natural_scale, axis=1).argmin()]
        values = self.predict(np.tile(place, (len(times), 1)), times, task)
        return PlaceHistory(place, times, values, points.take((points.xyz == nearest).all(axis=1)))


def period_of(model: Model) -> str:
    labels = model.fit.points.labels
    first, last = (format_time(time, labels.dates) for time in model.steps[[0, -1]])
    return f"{first} to {last}, UTC" if labels.dates else labels.time


def steady_appearance(model: Model) -> Appearance:
    """The project's appearance; for one moment of many, on the colour scale of them all."""
    return model.project.appearance if model.points.times is None else _over_all_times(model)


def _over_all_times(model: Model) -> Appearance:
    look, values = model.project.appearance, model.fit.points.values if model.survey is None else model.survey
    values = values[values > 0] if look.log_colours else values
    if look.colour_range or not len(values) or not np.ptp(values):
        return look
    # A few faulty reports must not wash out the rest.
    low, high = np.quantile(values, [0.001, 0.999]).tolist()
    if model.project.quantity.field == "error" and not look.log_colours:
        low, high = -max(-low, high), max(-low, high)
    if low < high and not look.log_colours:
        low, high = np.round([low, high], 3 - int(np.floor(np.log10(high - low)))).tolist()
    return replace(
        look,
        colour_range=(low, high) if low < high else (values.min(), values.max()),
        log_colours=bool(look.log_colours),
    )


def fit_of(project: Project, points: Points, task: Task) -> Fit:
    quantity = project.quantity
    return Fit(method_of(project), points, task, log=quantity.log, variance=quantity.field == "variance")


def method_of(project: Project) -> Method:
    """The project's method; one that takes a polygon and has none gets the mask's border."""
    method = project.method
    unset = [
        n for n, p in parameters_of(method).items() if p.kind == "polygon" and getattr(method, n) is None
    ]
    return replace(method, **dict.fromkeys(unset, project.mask.border))


def grid_of(project: Project, points: Points) -> Grid:
    """The project's grid, for points whose times are already binned."""
    if points.times is None:
        return project.grid.resolve(points)
    if moment_of(project, points) is None:
        slices = slice_count(timing.time_steps(points))
        return project.grid.resolve(timing.in_space_time(points), slices)
    if points.dimensions == 3:
        return project.grid.resolve(points)
    # The z settings of 2D stations speak of time, which a single map does not have.
    return replace(project.grid, min_z=None, max_z=None, res_z=None).resolve(points)


def moment_of(project: Project, points: Points) -> float | None:
    """The time that the volume shows; None if the points have no times, or it shows them all."""
    if points.times is None or (project.time.moment is None and points.dimensions == 2):
        return None
    steps = timing.time_steps(points)
    moment = steps[0] if project.time.moment is None else project.time.moment
    timing.require_within(moment, steps, points.labels.dates)
    return float(moment)


def true_field(project: Project, points: Points) -> Callable[[Floats], Floats] | None:
    """The field that a sample was made from, in the volume's coordinates; None for any other data."""
    truth = KNOWN_FIELDS.get(project.source.sample or "")
    if truth is None:
        return None
    places = points.xyz if points.times is None else np.column_stack([points.xyz[:, :2], points.times])
    # Another column, or other axes, and the formula no longer describes the points.
    with np.errstate(all="ignore"):
        if not np.allclose(truth(places), points.values, rtol=0, atol=1e-3 * np.ptp(points.values)):
            return None
    moment = moment_of(project, points)
    return truth if moment is None else lambda xyz: truth(as_xyz(xyz[:, :2], moment))


def _fit_key(project: Project) -> tuple[object, ...]:
    return method_of(project), project.quantity.log, project.quantity.field == "variance", project.time.step


def _points_shown(points: Points, moment: float | None) -> Points:
    if points.times is None:
        return points
    if moment is None:
        return timing.in_space_time(points)
    return points.take(points.times == points.times[np.abs(points.times - moment).argmin()])
