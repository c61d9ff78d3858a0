"""From a project and its points to a validation, a tuning or a ranking."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..fields.steps import at_every_step, is_drawn, points_at, step_counts
from ..fields.time_series import binned
from ..model.arrays import Floats
from ..model.errors import ParameterError
from ..model.notes import Note, Setting, as_one_note
from ..model.points import Points
from ..model.task import Task
from ..project.document import Project
from ..project.editing import own_method
from ..validation import ranking, scores, tuning
from ..validation.distances import targets_within
from ..validation.ranking import Ranking
from ..validation.scores import Validation
from ..validation.trials import Trial
from ..validation.tuning import Tuning
from .covariates import Coordinate, covariate_field, with_covariate
from .grids import grid_of
from .prepared import method_of
from .surroundings import within_surroundings


def validate(project: Project, points: Points, task: Task, against: Points | None = None) -> Validation:
    """How well the project's method predicts: by cross-validation, or `against` separate points."""
    _require_estimate(project, against is not None)
    method, points = method_of(project), _scored(project, points, whole=against is not None)
    each_time = project.time.fit_each_time
    if against is None:
        targets = _targets(project, points, task)
        return scores.cross_validate(
            method, points, project.validation, task, project.quantity, targets, each_time
        )
    truth, raster = binned(against, project.time.step), covariate_field(points, project.quantity)
    return scores.validate_against(method, points, truth, task, project.quantity, raster, each_time)


def tune(project: Project, points: Points, task: Task) -> Tuning:
    """Better parameters for the project's method, from what the user chose. Their anisotropy is kept."""
    _require_estimate(project)
    points, project = _scored(project, points), replace(project, method=own_method(project))
    found = tuning.tune(
        method_of(project),
        points,
        project.validation,
        task,
        project.quantity,
        _targets(project, points, task),
        project.time.fit_each_time,
    )
    notes = _time_notes(project, points)
    return replace(found, reason=as_one_note("tuned", [found.reason, *notes])) if notes else found


def find_best(
    project: Project,
    points: Points,
    task: Task,
    on_leader: Callable[[Trial], None] | None = None,
    try_log: bool = True,
) -> Ranking:
    """Every method, tuned and ranked, each with the anisotropy that the user chose, if any.

    `on_leader` is called on the working thread whenever another method or setting takes the lead.
    """
    own, points = own_method(project), _scored(project, points)
    found = ranking.find_best(
        points,
        project.validation,
        task,
        project.quantity,
        border=project.mask.border,
        scale=own.scale,
        angles=own.angles,
        targets=_targets(project, points, task),
        on_leader=on_leader,
        try_log=try_log,
        each_time=project.time.fit_each_time,
    )
    return replace(found, notes=(*found.notes, *_time_notes(project, points)))


def _time_notes(project: Project, points: Points) -> list[Note]:
    text = "What is chosen here holds for all the times; {option} fits only what it leaves automatic."
    note = Note("tuned-for-all-times", text, option=Setting("fit_each_time", True))
    return [note] if project.time.fit_each_time and points.times is not None else []


def region_of(project: Project) -> tuple[object, ...]:
    """The settings that decide where the grid has values, if the folds are to match that."""
    grid = project.grid
    box = (grid.min_x, grid.min_y, grid.min_z, grid.max_x, grid.max_y, grid.max_z)
    return (box, project.mask, project.surroundings.masking) if project.validation.may_match else ()


def _targets(project: Project, points: Points, task: Task) -> Floats | None:
    """Places within the user's box and masks; None if there are none, and the points' own box counts."""
    if region_of(project) in ((), region_of(Project())):
        return None
    moment = None if points.times is None else float(np.median(points.times))
    masked = task.run(lambda: project.mask.apply(Coordinate(0), points, None, moment))
    masked = task.run(partial(within_surroundings, masked, project.surroundings, points))
    return targets_within(grid_of(project, points), lambda xyz: ~np.isnan(masked.predict(xyz, task.silent())))


def _require_estimate(project: Project, has_other_points: bool = False) -> None:
    if project.method.sums or not (project.method.estimates or has_other_points):
        text = "{method} estimates nothing between the points, so leaving some out cannot score or tune it."
        raise ParameterError(Note("no-estimate", text, method=Setting("method", project.method.name)))


def _scored(project: Project, points: Points, whole: bool = False) -> Points:
    if not project.field.is_fitted:
        raise ParameterError(f"No method is fitted for the field {project.field.name!r}, so it has no score.")
    points = binned(
        at_every_step(points, partial(with_covariate, quantity=project.quantity)), project.time.step
    )
    # A draw is sparser than the points, and would score worse than they do.
    return points_at(points, int(step_counts(points).argmax())) if is_drawn(points) and not whole else points
