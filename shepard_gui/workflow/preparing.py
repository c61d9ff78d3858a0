"""From a project and its points to its selected field."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..fields import engine, time_series
from ..fields.estimator import Estimator
from ..fields.steps import nearest_step, points_at, steps_and_rows
from ..fields.unfitted import Unfitted
from ..model.arrays import Floats
from ..model.grid import Grid
from ..model.points import Points
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from .adopting import within_times
from .cache import Cache
from .grids import grid_of, moment_of
from .loading import loaded_from
from .prepared import PreparedField
from .sources import field_of, fit_of, grid_for, random_nodes

#: A derived field's range over time is judged from this many steps, and places at each.
SURVEYED_STEPS, SURVEYED_PLACES = 8, 250
SURVEYED_VOXELS = 64**3


def prepare(
    project: Project,
    points: Points,
    task: Task,
    previous: PreparedField | Cache | None = None,
    grid: Grid | None = None,
) -> PreparedField:
    """The project's selected field, given the points that `project.source` was read as.

    `previous` is a cache or an earlier model, whose stages are used again as far as they hold. A `grid`
    stands in for the project's.
    """
    cache = previous.cache if isinstance(previous, PreparedField) else previous or Cache()
    fit = fit_of(project, points, task, cache)
    moment = moment_of(project, fit.points)
    if grid is None:
        grid = grid_for(project, fit)
        grid = _on_first_grid(project, fit.points, grid, task, cache) if project.follows_first_grid else grid
    shown, steps = _points_shown(fit.points, moment), time_series.time_steps(fit.points)
    shown = _on_map(shown) if project.maps_columns else shown
    field, labels, survey = field_of(project, fit, grid, task), shown.labels, None
    labels = fit.method.labelled(labels, fit.points.dimensions) if project.field.is_fitted else labels
    if project.field.source.operands:
        labels = replace(labels, value=project.field.name, units=(*labels.units[:3], ""), calculated=True)
    elif project.field.is_named:
        labels = replace(labels, value=project.field.name, units=(*labels.units[:3], labels.value_unit))
    if len(steps) and not project.shows_estimate:
        survey = cache.get("survey", (fit, project.series), lambda: _survey(project, fit, task.silent()))
    labels = replace(project.quantity.labels(labels), moment=moment)
    return PreparedField(project, points, shown, fit, field, grid, labels, steps, cache, survey)


def _on_first_grid(project: Project, points: Points, own: Grid, task: Task, cache: Cache) -> Grid:
    """A map among volumes, or a volume among maps, shares only x and y."""
    first = project.select(project.fields[0].name)
    theirs = cache.hold(("reading", first.field.name), loaded_from(first.source, task.silent(), cache))
    placed = time_series.binned(theirs.reading.points, first.time.step)
    first = within_times(first, placed)
    grid = (
        grid_of(first, placed)
        if first.field.is_fitted
        else grid_for(first, fit_of(first, placed, task, cache))
    )
    if points.dimensions == placed.dimensions and (own.resolution[2] == 1) == (grid.resolution[2] == 1):
        return grid
    parts = ((grid.lower, own.lower), (grid.upper, own.upper), (grid.resolution, own.resolution))
    lower, upper, counts = ((*shared[:2], kept[2]) for shared, kept in parts)
    return Grid(lower, upper, counts, registration=grid.registration)  # type: ignore[arg-type]


def _survey(project: Project, fit: Estimator | Unfitted, task: Task) -> Floats:
    steps, random, drawn = time_series.time_steps(fit.points), np.random.default_rng(0), []
    grid = grid_of(project.at(float(steps[0])), fit.points)
    for index in np.unique(np.linspace(0, len(steps) - 1, SURVEYED_STEPS).round().astype(int)):
        field = field_of(project.at(float(steps[index])), fit, grid, task)
        if project.method.sums:
            # Most of its box is empty, so a few places would miss the peaks.
            values = engine.sample(field, grid.coarsened(SURVEYED_VOXELS), task).values
            drawn += [values[values != 0], np.zeros(values.size // 100 * (not values.all()))]
        else:
            drawn.append(field.predict(random_nodes(grid, SURVEYED_PLACES, random), task))
    values = np.concatenate(drawn)
    return values[np.isfinite(values)]


def points_beside(volume: Volume, points: Points) -> Points:
    """The points to draw with a volume whose project is not known."""
    in_time = volume.labels.third_axis == "time" and points.times is not None
    return time_series.in_space_time(points) if in_time else points


def _on_map(points: Points) -> Points:
    """One point for each place on the map, as where a hole or a cast was made."""
    some = points.take(np.unique(points.xyz[:, :2], axis=0, return_index=True)[1])
    return Points(some.xyz[:, :2], some.values, groups=some.groups, columns=some.columns, labels=some.labels)


def _points_shown(points: Points, moment: float | None) -> Points:
    if points.times is None:
        return points
    if moment is None:
        return time_series.in_space_time(points)
    (steps, rows), step = steps_and_rows(points), nearest_step(points, moment)
    if points.steps is None:
        return points.take(rows[step])
    own = points_at(points, step)
    return replace(own, times=np.full(len(own), steps[step]), labels=points.labels)
