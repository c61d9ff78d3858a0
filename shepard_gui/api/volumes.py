"""From points to a volume."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from .. import workflow
from ..methods.base import Method
from ..model.errors import DataError, ParameterError
from ..model.grid import Grid
from ..model.notes import Note, Setting, doubts_in
from ..model.points import Points
from ..model.settings.read_options import ReadOptions
from ..model.task import Cancel, Task
from ..model.volume import Volume
from ..project.document import Project
from ..project.grid_choice import GridChoice
from ..project.sources import Source
from ..workflow.idle import idle_in_field, idle_notes
from .keywords import project_with, warn_of
from .origin import volume_of

#: The share of the progress that fitting gets.
FIT_SHARE = 0.1
#: The parts of a project that decide a volume, beside its points and its method.
VOLUME_PARTS = ("grid", "quantity", "mask", "surroundings", "time")


def interpolate(
    points: Points,
    method: Method | str = "modified",
    grid: Grid | None = None,
    *,
    progress: Callable[[float], None] | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
    **settings: Any,
) -> Volume:
    """Fit a method to points, and sample it on a grid.

    Parameters
    ----------
    points : Points
        For 2D points with times the grid's z is time, unless a `moment` is given.
    method : Method or str
        A method such as ``Kriging()``, or its name on the command line.
    grid : Grid, optional
        By default the points' box, with 128 nodes on its longest side.
    progress : callable, optional
        Called with the share done, from 0 to 1. It may be called on a worker thread.
    cancel : threading.Event or callable, optional
        Once it is set, or returns true, the call raises `Cancelled`.
    threads : int, optional
        By default all cores. The result does not depend on it.
    **settings
        The command line's flags for the grid, the field, masks and time, with underscores: among them
        ``res``, ``log``, ``field``, ``mask_distance``, ``mask_hull``, ``border`` (a file or vertices) and
        ``moment`` (a number, a date or its text).

    Returns
    -------
    Volume

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (2, 2)], [1, 100])
    >>> volume = sg.interpolate(points, sg.BasicShepard(), res=3, log=True)
    >>> round(float(volume.values[0, 1, 1]), 3)
    10.0
    """
    task = Task(progress, cancel, threads)
    model = model_of(points, method, grid, settings, task.part(0, FIT_SHARE))
    warn_of(doubts_in(model.notes))
    return volume_of(model, task.part(FIT_SHARE, 1))


def project_for(points: Points, method: Method | str, settings: Mapping[str, Any], *parts: str) -> Project:
    """For points that are already read."""
    if not isinstance(points, Points):
        raise ParameterError(
            f"The points must be Points, such as read_points gives, not a {type(points).__name__}."
        )
    source = Source("-", ReadOptions(vector=None if points.vectors is None else "u,v"))
    project = project_with(Project(source=source), {"method": method, **settings}, parts, ["method"])
    # A moment without times is an error here.
    asked = [keyword for keyword, value in settings.items() if value is not None and keyword != "moment"]
    warn_of(idle_notes(asked, idle_in_field(project, points, asked)), depth=3)
    return project


def model_of(
    points: Points, method: Method | str, grid: Grid | None, settings: Mapping[str, Any], task: Task
) -> workflow.PreparedField:
    project = project_for(points, method, settings, *VOLUME_PARTS)
    if points.times is not None and points.dimensions == 3 and project.time.moment is None:
        text = "3D points over time make a volume for each step; {moment} picks one."
        raise DataError(Note("needs-moment", text, moment=Setting("moment")))
    if points.times is None and project.time.moment is not None:
        text = "The points have no times, so {moment} cannot pick one."
        raise DataError(Note("no-times", text, moment=Setting("moment")))
    if grid is not None and project.grid != GridChoice():
        raise ParameterError("Give either a Grid, or settings such as res and min_x, and not both.")
    if grid is not None and project.quantity.kind.is_map:
        project, grid = replace(project, grid=GridChoice.of(grid)), None
    return workflow.prepare(project, points, task, grid=grid)
