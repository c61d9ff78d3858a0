"""From a project and its points to a validation, a tuning or a ranking."""

from __future__ import annotations

from collections.abc import Callable

from ..fields.time_series import binned
from ..model.points import Points
from ..model.task import Task
from ..project.document import Project
from ..validation import ranking, scores, tuning
from ..validation.ranking import Ranking
from ..validation.scores import Validation
from ..validation.tuning import Tuning
from .model import method_of


def validate(project: Project, points: Points, task: Task, against: Points | None = None) -> Validation:
    """How well the project's method predicts: by cross-validation, or `against` separate points."""
    method, points = method_of(project), binned(points, project.time.step)
    if against is None:
        return scores.cross_validate(method, points, project.validation, task, project.quantity)
    return scores.validate_against(method, points, binned(against, project.time.step), task, project.quantity)


def tune(project: Project, points: Points, task: Task) -> Tuning:
    """Better parameters for the project's method. Its scale and angles, if it has any, are kept."""
    points = binned(points, project.time.step)
    return tuning.tune(method_of(project), points, project.validation, task, project.quantity)


def find_best(
    project: Project, points: Points, task: Task, on_leader: Callable[[Tuning], None] | None = None
) -> Ranking:
    """Every method, tuned and ranked, each with the scale and angles of the project's if it has any.

    `on_leader` is called on the working thread whenever another method or setting takes the lead.
    """
    return ranking.find_best(
        binned(points, project.time.step),
        project.validation,
        task,
        project.quantity,
        border=project.mask.border,
        scale=project.method.scale,
        angles=project.method.angles,
        on_leader=on_leader,
    )


def grounds_of_scores(project: Project) -> tuple[object, ...]:
    """Beside the method and the folds, all that a score depends on."""
    return project.source, project.time.step, project.quantity.estimate
