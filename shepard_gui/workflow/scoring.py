"""From a project and its points to a validation, a tuning or a ranking."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..fields.time_series import binned
from ..model.points import Points
from ..model.task import Task
from ..project.document import Project
from ..project.editing import own_method
from ..validation import ranking, scores, tuning
from ..validation.ranking import Ranking
from ..validation.scores import Validation
from ..validation.tuning import Tuning
from .covariates import covariate_field, with_covariate
from .model import method_of


def validate(project: Project, points: Points, task: Task, against: Points | None = None) -> Validation:
    """How well the project's method predicts: by cross-validation, or `against` separate points."""
    method, points = method_of(project), _scored(project, points)
    if against is None:
        return scores.cross_validate(method, points, project.validation, task, project.quantity)
    truth, raster = binned(against, project.time.step), covariate_field(points, project.quantity)
    return scores.validate_against(method, points, truth, task, project.quantity, raster)


def tune(project: Project, points: Points, task: Task) -> Tuning:
    """Better parameters for the project's method, from what the user chose. Their anisotropy is kept."""
    points, project = _scored(project, points), replace(project, method=own_method(project))
    return tuning.tune(method_of(project), points, project.validation, task, project.quantity)


def find_best(
    project: Project, points: Points, task: Task, on_leader: Callable[[Tuning], None] | None = None
) -> Ranking:
    """Every method, tuned and ranked, each with the anisotropy that the user chose, if any.

    `on_leader` is called on the working thread whenever another method or setting takes the lead.
    """
    own = own_method(project)
    return ranking.find_best(
        _scored(project, points),
        project.validation,
        task,
        project.quantity,
        border=project.mask.border,
        scale=own.scale,
        angles=own.angles,
        on_leader=on_leader,
    )


def grounds_of_scores(project: Project) -> tuple[object, ...]:
    """Beside the method and the folds, all that a score depends on."""
    return project.source, project.time.step, project.quantity.estimate


def _scored(project: Project, points: Points) -> Points:
    return binned(with_covariate(points, project.quantity), project.time.step)
