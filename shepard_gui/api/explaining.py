"""Why a field has its value at one place."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .. import workflow
from ..methods.base import Method
from ..model.errors import ParameterError
from ..model.notes import doubts_in
from ..model.points import Points
from ..model.task import Task
from ..model.volume import Volume
from ..workflow import explaining
from .keywords import warn_of
from .origin import origin_of
from .projects import Project, read_for_fitting
from .volumes import model_of


def explain(
    what: Points | Project | Volume, position: ArrayLike, method: Method | str | None = None, **settings: Any
) -> explaining.Explanation:
    """Give the value at one position and the points behind it, as ``shepard explain`` does.

    Parameters
    ----------
    what : Points, Project or Volume
        A volume must be as `interpolate` or `Project.compute` gave it.
    position : sequence of float
        x, y and z; a map needs no z. In a space-time volume, z is the time.
    method : Method or str, optional
        By default modified Shepard, or the project's own. A volume takes no method and no settings.
    **settings
        As for `interpolate`, such as ``log`` and ``moment``.

    Returns
    -------
    Explanation
        It has the ``value``, and ``points`` with ``row``, ``distance``, ``value`` and ``weight``, the
        weightiest first. The weights sum to 1. A method without weights gives the nearest points, with None.
        ``notes`` say where the value is not the plain weighted mean, as under the log transform.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> found = sg.explain(sg.Points([(0, 0), (3, 0)], [10, 20]), (1, 0), sg.BasicShepard(power=2))
    >>> round(found.value, 3), [(point.row, round(point.weight, 3)) for point in found.points]
    (12.0, [(1, 0.8), (2, 0.2)])
    """
    task, stated = Task(), settings | ({} if method is None else {"method": method})
    if isinstance(what, Project):
        model = workflow.prepare(*read_for_fitting(what.with_settings(**stated), task), task)
    elif not isinstance(what, Volume):
        model = model_of(what, method or "modified", None, settings, task)
    elif stated:
        raise ParameterError("A volume has its method and settings; to try others, explain its points.")
    elif (origin := origin_of(what)) is None:
        raise ParameterError("This volume was not interpolated, or was changed, so no points explain it.")
    else:
        model = origin.model()
    warn_of(doubts_in(model.notes))
    return explaining.explain(model, position, task)
