"""Where to measure next."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..methods.base import Method
from ..model.errors import ParameterError
from ..model.grid import Grid
from ..model.notes import code_of, doubts_in
from ..model.points import Points
from ..model.task import Task
from ..project.grid_choice import GridChoice
from ..workflow import suggesting
from .keywords import project_with, warn_of
from .projects import Project, read_for_fitting
from .volumes import VOLUME_PARTS, project_for

if TYPE_CHECKING:
    import pandas


def suggest(
    what: Points | Project,
    method: Method | str | None = None,
    grid: Grid | None = None,
    *,
    add: int | None = None,
    drop: int | None = None,
    threshold: float | None = None,
    **settings: Any,
) -> pandas.DataFrame:
    """Find the places most worth measuring next, or the stations missed least, as ``shepard suggest`` does.

    Parameters
    ----------
    what : Points or Project
    method : Method or str, optional
        The kriging whose variogram judges the places; by default a fitted one, or the project's own.
    grid : Grid, optional
        The places are among its nodes.
    add, drop : int, optional
        How many places to add, or stations to drop; one of the two. Holes count whole.
    threshold : float, optional
        Add the places that best settle where this value is exceeded.
    **settings
        As for `interpolate`, such as ``border``, ``log`` and ``moment``.

    Returns
    -------
    pandas.DataFrame
        A row for each place in the order of choosing, with ``x``, ``y``, its ``gain`` or ``loss``, and the
        ``mean_variance`` that remains; with a threshold, the share that stays ``misclassified``.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> corners = sg.Points([(0, 0), (4, 0), (0, 4), (4, 4)], [1, 2, 4, 3])
    >>> found = sg.suggest(corners, sg.Kriging("linear", nugget=0, slope=1), add=1, res=9)
    >>> found[["x", "y"]].values.tolist()
    [[2.0, 2.0]]
    """
    import pandas

    task = Task()
    if isinstance(what, Project):
        stated = settings | ({} if method is None else {"method": method})
        project, points = read_for_fitting(what.with_settings(**stated), task)
    else:
        project, points = project_for(what, method or "kriging", settings, *VOLUME_PARTS), what
        if grid is not None and project.grid != GridChoice():
            raise ParameterError("Give either a Grid, or settings such as res and min_x, and not both.")
    asked: dict[str, Any] = {} if add is None and drop is None else {"add": add, "drop": drop}
    asked |= {} if threshold is None else {"threshold": threshold}
    found = suggesting.suggest(
        project_with(project, asked, ["sampling", "quantity"]), points, task, grid=grid
    )
    warn_of(doubts_in(found.model.notes))
    warn_of(note for note in found.notes if code_of(note) in ("judged-by-kriging", "thinned", "no-effect"))
    return pandas.DataFrame(found.columns)
