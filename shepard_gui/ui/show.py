"""The window, from Python."""

from __future__ import annotations

import os
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np

from ..api.origin import origin_of
from ..api.projects import Project
from ..methods.base import Method
from ..methods.nearest import Nearest
from ..model.errors import DataError
from ..model.points import Points
from ..model.volume import Volume
from ..project import storage
from ..project.grid_choice import GridChoice
from ..project.held_points import held

Shown = Points | Volume | Project | str | os.PathLike[str]


def show(
    what: Shown | None = None,
    method: Method | str | None = None,
    *,
    points: Points | None = None,
    **settings: Any,
) -> None:
    """Open the window, and return when it is closed.

    Parameters
    ----------
    what : Points, Volume, Project or path, optional
        A volume from `interpolate` opens with its points and settings, ready to be tuned further. A path
        is a file of points or a project. By default a sample opens.
    method : Method or str, optional
    points : Points, optional
        The points to open, where `what` is not given or is the volume that was made from them.
    **settings
        As for `Project.with_settings`.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> sg.show(sg.read_points("sample:plume"), sg.Kriging(), iso=40)  # doctest: +SKIP
    """
    with ExitStack() as files:
        project = _project_of(points if what is None else what, files)
        _run(project.with_settings(**settings, **({} if method is None else {"method": method})))


def _run(project: Project) -> None:
    """Unlike the command, this leaves the process as it found it, and works within a running Qt loop."""
    from .system import require_desktop

    require_desktop()
    from .app import application

    application()
    from PySide6.QtCore import QEventLoop, Qt

    from .window import MainWindow, user_settings

    window, loop = MainWindow(user_settings()), QEventLoop()
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    window.destroyed.connect(loop.quit)
    window.warm_up_later()
    window.show()
    window.documents.open(project)
    loop.exec()


def _project_of(what: Shown | None, files: ExitStack) -> Project:
    if isinstance(what, Volume):
        origin = origin_of(what)
        project, points = (origin.project, origin.points) if origin else _of_its_nodes(what)
        project = Project(**vars(project))
        return replace(project, source=files.enter_context(held(points)), grid=GridChoice.of(what.grid))
    if isinstance(what, Points):
        return Project(source=files.enter_context(held(what)))
    if what is None or isinstance(what, Project):
        return what or Project()
    return Project.load(what) if os.fspath(what).lower().endswith(storage.SUFFIX) else Project.of(what)


def _of_its_nodes(volume: Volume) -> tuple[Project, Points]:
    """A volume from elsewhere is the nearest of its own nodes, and its gaps stay gaps."""
    known = np.isfinite(volume.values.ravel())
    if not known.any():
        raise DataError("The volume has no value anywhere.")
    points = Points(volume.grid.nodes()[known], volume.values.ravel()[known], labels=volume.labels)
    steps = (volume.grid.spacing * points.space.scale)[np.greater(volume.grid.resolution, 1)]
    project = Project(method=Nearest()).with_settings(show_points=False, extrapolation="show")
    return project if known.all() else project.with_settings(mask_distance=0.9 * steps.min()), points
