"""From a project and its points to a fit, a field and a volume."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..fields import engine, time_series
from ..fields.fitting import Fit
from ..fields.kinds.base import FitContext
from ..fields.known_fields import KNOWN_FIELDS
from ..fields.steps import steps_and_rows
from ..methods.base import Method
from ..model.arrays import Floats
from ..model.field import Field
from ..model.grid import Grid, at_levels
from ..model.labels import Labels
from ..model.parameters import parameters_of
from ..model.points import Points, as_xyz
from ..model.task import Task
from ..model.times import layer_times
from ..model.volume import Volume, VolumeStream
from ..project.document import Project
from .covariates import covariate_field, with_covariate
from .surroundings import within_surroundings

#: The size of the coarse volume that is shown while a slider moves.
PREVIEW_VOXELS = 32**3
#: A derived field's range over time is judged from this many steps, and places at each.
SURVEYED_STEPS, SURVEYED_PLACES = 8, 250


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
        return tuple(dict.fromkeys((*self.fit.notes, *self.field.notes)))

    @property
    def method(self) -> Method:
        """The method as it is stated: with the automatic parameters that hold for all of this field."""
        if self.fit.each_time and self.labels.moment is None:
            return method_of(self.project)
        return self.fit.methods(Task(), self.labels.moment).get(None, method_of(self.project))

    def volume(self, task: Task, preview: bool = False) -> Volume:
        grid = self.grid.coarsened(PREVIEW_VOXELS) if preview else self.grid
        return replace(engine.sample(self.field, grid, task, self.labels), notes=self.notes)

    def stream(self, task: Task) -> VolumeStream:
        return engine.stream(self.field, self.grid, task, self.labels)


def prepare(
    project: Project, points: Points, task: Task, previous: Model | None = None, grid: Grid | None = None
) -> Model:
    """Fit the method, or reuse the fit of `previous` if only grid, mask, moment or looks differ.

    A `grid` stands in for the project's.
    """
    reusable = (
        previous and previous.source_points is points and _fit_key(previous.project) == _fit_key(project)
    )
    binned = previous.fit.points if previous and reusable else time_series.binned(points, project.time.step)
    moment = moment_of(project, binned)
    grid = grid or grid_of(project, binned)
    fit = previous.fit if previous and reusable else fit_of(project, binned, task)
    shown = _points_shown(binned, moment)
    field, survey = _field_of(project, fit, grid, task), None
    if previous and reusable and previous.project.series == project.series:
        survey = previous.survey
    elif binned.times is not None and not project.quantity.kind.is_estimate:
        survey = _survey(project, fit, task.silent())
    labels = replace(project.quantity.labels(shown.labels), moment=moment)
    return Model(project, points, shown, fit, field, grid, labels, time_series.time_steps(binned), survey)


def _field_of(project: Project, fit: Fit, grid: Grid, task: Task) -> Field:
    kind = project.quantity.kind
    context = FitContext(
        fit.points, fit.method, grid, true_field(project, fit.points) if kind.needs_truth else None
    )
    field = kind.from_estimate(fit.field(task, moment_of(project, fit.points)), context)
    field = task.run(
        lambda: project.mask.apply(field, fit.points, fit.method, moment_of(project, fit.points))
    )
    return task.run(lambda: within_surroundings(field, project.surroundings, fit.points))


def _survey(project: Project, fit: Fit, task: Task) -> Floats:
    steps, random, drawn = time_series.time_steps(fit.points), np.random.default_rng(0), []
    grid = grid_of(project.at(float(steps[0])), fit.points)
    for index in np.unique(np.linspace(0, len(steps) - 1, SURVEYED_STEPS).round().astype(int)):
        nodes = grid.origin + random.integers(grid.resolution, size=(SURVEYED_PLACES, 3)) * grid.spacing
        drawn.append(_field_of(project.at(float(steps[index])), fit, grid, task).predict(nodes, task))
    values = np.concatenate(drawn)
    return values[np.isfinite(values)]


def fit_of(project: Project, points: Points, task: Task) -> Fit:
    quantity = project.quantity.fitted
    points = with_covariate(points, quantity)
    return Fit(
        method_of(project),
        points,
        task,
        quantity,
        covariate_field(points, quantity),
        project.time.fit_each_time,
    )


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
        return _grid_in_time(project, points)
    if points.dimensions == 3:
        return project.grid.resolve(points)
    # The z settings of 2D stations speak of time, which a single map does not have.
    return replace(project.grid, min_z=None, max_z=None, res_z=None).resolve(points)


def _grid_in_time(project: Project, points: Points) -> Grid:
    """With a layer for each time step within the box, unless the project asks for others."""
    choice, steps = project.grid, time_series.time_steps(points)
    grid = choice.resolve(time_series.in_space_time(points), len(steps))
    within = steps[(steps >= grid.lower[2]) & (steps <= grid.upper[2])]
    within = layer_times(within, points.labels.dates, project.time.step is not None)
    # The count that the steps have, typed back, must give the same grid.
    if not len(within) or choice.res_z not in (None, len(within)) or len(choice.cell_sizes) == 3:
        return grid
    return at_levels(grid, within)


def require_possible(project: Project, points: Points, copies: float = 1) -> None:
    """Refuse a grid that contradicts the points, or of which that many copies do not fit in memory."""
    engine.require_memory(grid_of(project, time_series.binned(points, project.time.step)), copies)


def moment_of(project: Project, points: Points) -> float | None:
    """The time that the volume shows; None if the points have no times, or it shows them all."""
    if points.times is None or (project.time.moment is None and points.dimensions == 2):
        return None
    steps = time_series.time_steps(points)
    moment = steps[0] if project.time.moment is None else project.time.moment
    time_series.require_within(moment, steps, points.labels.dates)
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
    return method_of(project), project.quantity.fitted, replace(project.time, moment=None)


def points_beside(volume: Volume, points: Points) -> Points:
    """The points to draw with a volume whose project is not known."""
    in_time = volume.labels.third_axis == "time" and points.times is not None
    return time_series.in_space_time(points) if in_time else points


def _points_shown(points: Points, moment: float | None) -> Points:
    if points.times is None:
        return points
    if moment is None:
        return time_series.in_space_time(points)
    steps, rows = steps_and_rows(points)
    return points.take(rows[np.abs(steps - moment).argmin()])
