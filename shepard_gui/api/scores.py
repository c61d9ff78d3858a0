"""How well a method predicts, and which predicts best."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from ..datasets.second_file import matched
from ..methods.base import Method
from ..model.points import Points
from ..model.task import Cancel, Task
from ..project.document import Project
from ..validation.scores import Validation
from ..validation.tuning import Tuning
from ..workflow import scoring
from .keywords import warn_of
from .volumes import VOLUME_PARTS, project_for

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Tuned:
    """A method with the parameters that predict best, its scores, and why they were chosen."""

    method: Method
    #: What methods are ranked by. A point without a prediction counts as if the mean had been guessed.
    rmse: float
    scores: Validation
    reason: str
    #: Whether the method is for the values' logarithms, and so needs ``log=True``.
    log: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class Best(Tuned):
    """The winner of all the methods."""

    #: The winner, then the others by their error.
    ranking: tuple[Tuned, ...]
    #: The methods that do not suit the points, each with the cause.
    left_out: tuple[str, ...]


def validate(
    points: Points,
    method: Method | str = "modified",
    *,
    against: Points | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
    **settings: Any,
) -> Validation:
    """Score a method on values that it has not seen, as ``shepard validate`` does.

    Parameters
    ----------
    points, method, progress, cancel, threads
        As for `interpolate`.
    against : Points, optional
        Separate measurements to score on, in place of cross-validation.
    **settings
        ``cv``, ``folds``, ``cv_points`` and ``seed`` say what is held out. ``log``, ``time_step`` and the
        other settings of a fit are as for `interpolate`.

    Returns
    -------
    Validation
        With ``rmse``, ``mae``, ``bias``, ``r2``, ``count``, ``missing`` and ``scheme``, and with
        ``predicted`` and ``residuals`` for its ``points``. Unless ``cv`` or `against` says what is held
        out, ``near_data`` and ``whole_grid`` are two such results, and ``scope`` says which this one is.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (1, 0), (5, 5), (5, 6)], [1, 3, 10, 12])
    >>> sg.validate(points, sg.Nearest(), cv="loo").rmse
    2.0
    """
    project = _project(points, method, settings)
    if against is not None:
        against = replace(against, xyz=matched(against.xyz, against.labels, points)[0])
    scores = scoring.validate(project, points, Task(progress, cancel, threads), against)
    warn_of(scores.notes)
    return scores


def tune(
    points: Points,
    method: Method | str = "modified",
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
    **settings: Any,
) -> Tuned:
    """Find a method's best parameters, as ``--tune`` does. Its ``scale`` and ``angles`` are kept.

    Parameters
    ----------
    points, method, progress, cancel, threads, **settings
        As for `validate`.

    Returns
    -------
    Tuned
        With ``method``, ``rmse``, ``scores`` (a validation) and ``reason``.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.read_points("sample:franke")
    >>> sg.tune(points, sg.BasicShepard(power=1)).method.power > 1
    True
    """
    project = _project(points, method, settings)
    return _tuned(scoring.tune(project, points, Task(progress, cancel, threads)))


def find_best(
    points: Points,
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
    **settings: Any,
) -> Best:
    """Tune and rank every method that suits the points, as ``--method auto`` does.

    Parameters
    ----------
    points, progress, cancel, threads, **settings
        As for `validate`. ``scale`` and ``angles`` hold for every method. Unless ``log`` is stated,
        skewed positive values are also tried as logarithms.

    Returns
    -------
    Best
        The winner's ``method``, ``log``, ``rmse``, ``scores`` and ``reason``; ``ranking``, which has what
        `tune` returns for each method; and ``left_out``. Hand on both ``method`` and ``log``.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> best = sg.find_best(sg.read_points("sample:franke"))
    >>> best.method == best.ranking[0].method and best.rmse < best.ranking[-1].rmse
    True
    """
    project = _project(points, "nearest", settings, "method")
    ranking = scoring.find_best(
        project, points, Task(progress, cancel, threads), try_log="log" not in settings
    )
    entries = tuple(map(_tuned, ranking.entries))
    first = entries[0]
    warn_of([*ranking.notes, *[ranking.reason] * (first.log != project.quantity.log)])
    return Best(
        first.method, first.rmse, first.scores, ranking.reason, entries, ranking.left_out, log=first.log
    )


def _project(points: Points, method: Method | str, settings: dict[str, Any], *more: str) -> Project:
    return project_for(points, method, settings, "validation", *VOLUME_PARTS, *more)


def _tuned(tuning: Tuning) -> Tuned:
    assert tuning.best.validation is not None
    return Tuned(
        tuning.best.method, tuning.best.rmse, tuning.best.validation, tuning.reason, log=tuning.best.log
    )
