"""The grid and the moment that a project asks for, given its points."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..fields import engine, time_series
from ..model.arrays import Floats
from ..model.grid import Grid, at_levels
from ..model.nodes import Nodes
from ..model.points import Points
from ..model.times import layer_times
from ..project.document import Project
from ..project.grid_choice import GridChoice


def grid_of(project: Project, points: Points) -> Grid:
    """The project's grid, for points whose times are already binned."""
    grid = _whole_grid(project, points)
    return grid.flattened if project.maps_columns else grid


def _whole_grid(project: Project, points: Points) -> Grid:
    if isinstance(points, Nodes):
        return _grid_of_volume(project.grid, points)
    if project.method.sums and project.field.is_fitted:
        project = replace(project, grid=_around_all_mass(project, points))
    if points.times is None and not project.follows_first_grid:
        return project.grid.resolve(points)
    if points.times is not None and moment_of(project, points) is None:
        return _grid_in_time(project, points)
    if points.dimensions == 3:
        return project.grid.resolve(points)
    # The z settings of 2D stations speak of time, or of the first field. A single map has no use for them.
    return replace(project.grid, min_z=None, max_z=None, res_z=None).resolve(points)


def _around_all_mass(project: Project, points: Points) -> GridChoice:
    """The bounds that are not stated take in every point's reach, and at least a step beyond the points."""

    def reached() -> tuple[Floats, Floats]:
        reach = project.method.reach(points)
        return (points.xyz - reach).min(axis=0), (points.xyz + reach).max(axis=0)

    def within(lower: Floats, upper: Floats) -> GridChoice:
        axes = "xyz"[: points.dimensions]
        ends: dict[str, Any] = dict(zip((f"min_{axis}" for axis in axes), lower, strict=False))
        ends |= zip((f"max_{axis}" for axis in axes), upper, strict=False)
        return replace(
            project.grid, **{n: end for n, end in ends.items() if getattr(project.grid, n) is None}
        )

    lower, upper = points.kept("reach", project.method, reached)
    choice = within(lower, upper)
    grid = (choice if points.dimensions == 3 else replace(choice, res_z=None)).resolve(points)
    step = grid.extents / np.maximum(np.subtract(grid.resolution, 3), 2) * np.greater(grid.resolution, 1)
    return within(np.minimum(lower, points.bounds[0] - step), np.maximum(upper, points.bounds[1] + step))


def _grid_of_volume(choice: GridChoice, nodes: Nodes) -> Grid:
    """What is not stated stays as the volume has it: its box, and the distance between its nodes."""
    own = nodes.whole.grid
    if nodes.dimensions == 2:
        choice = replace(choice, min_z=None, max_z=None, res_z=None)
    stated = {name: value for name, value in vars(choice).items() if value != getattr(GridChoice, name)}
    box = replace(GridChoice.of(own), **stated).resolve(nodes)
    cells = np.rint(box.extents / np.where(own.spacing > 0, own.spacing, np.inf)).astype(int)
    x, y, z = np.where(np.equal(own.resolution, 1), 1, np.maximum(cells + (own.registration == "node"), 1))
    grid = replace(GridChoice.of(replace(box, resolution=(x, y, z))).yielding_to(stated), **stated)
    if choice.cell_size:
        grid = replace(grid, res_z=choice.res_z or (None if nodes.space.has_one_unit else z))
    return own if (found := grid.resolve(nodes)) == replace(own) else found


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
