"""Any file that the command line can write."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .. import workflow
from ..exports.request import FILE_SETTINGS, Request
from ..formats.atomic import PathLike, Written
from ..model.errors import ParameterError
from ..model.notes import doubts_in
from ..model.task import Cancel, Task
from ..model.volume import Volume
from ..project import document
from ..project.grid_choice import GridChoice
from ..project.parts import files_in
from ..project.picture_settings import slices_of
from ..workflow.cache import Cache
from ..workflow.idle import idle_in_appearance, idle_notes
from .keywords import warn_of
from .origin import model_behind, points_to_cut
from .outputs import surprises_in
from .projects import Project, read_for_fitting


def export(
    what: Project | Volume,
    path: PathLike,
    *,
    kind: str | None = None,
    progress: Callable[[float], None] | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
    **settings: Any,
) -> Written:
    """Write what the command line writes: a volume, contours, meshes, values, a picture, a GIF or a figure.

    Parameters
    ----------
    what : Project or Volume
        A project is read and fitted. A volume is used with its fit if it has one, and else by its values.
    path : path
        Its ending decides what is written, as for ``--output``; .pdf and .svg are figures, .jpg a picture,
        and .html a web page with the live view.
    kind : str, optional
        Where the ending leaves it open: a .png is a coloured slice, unless this is "picture" or "figure".
        With "report", a .pdf or an .html is what ``--report`` writes.
    progress, cancel, threads : optional
        As for `interpolate`.
    **settings
        The command line's flags, with underscores: among them ``format``, ``resample``, ``frames``, ``at``,
        ``section``, ``size``, ``range``, ``iso`` and ``sweep=("p", 1, 8)``.
        A volume takes only those that leave its values alone.

    Returns
    -------
    Written
        Its ``paths`` are the files, which appear all or not at all. Its ``notes`` are the writer's.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> project = sg.Project.of("sample:plume", res=16)
    >>> [path.name for path in sg.export(project, "plume.raw", format="vpt").paths]
    ['plume.raw', 'plume.raw.json', 'plume.raw.transfer.json']
    >>> written = sg.export(project.compute(), "plume.glb", iso=[20, 60])
    """
    task, asked = Task(progress, cancel, threads), _as_flags_give(settings)
    stored = {keyword: value for keyword, value in settings.items() if keyword not in FILE_SETTINGS}
    if isinstance(what, Volume):
        model = model_behind(what, stored, FILE_SETTINGS)
        if asked.get("frames") and what.labels.third_axis == "time" and model.source_points.times is None:
            raise ParameterError("A volume without its fit has no frames; NetCDF holds all its times.")
        files = _request(model.project, path, kind, asked)
        project = files.with_points(model.project, points_to_cut(what, model))
        if asked.get("frames") and workflow.grid_of(project, model.fit.points) != what.grid:
            project = replace(project, grid=GridChoice.of(what.grid))
        model, volume = replace(model, project=project), replace(what, _is_private=True)
    elif isinstance(what, Project):
        edited = what.with_settings(**stored)
        files = _request(edited, path, kind, asked)
        project, points = read_for_fitting(edited, task.part(0, 0.1), cache := Cache())
        project = files.with_points(project, points)
        files.checked_grid(project, points)
        model, volume = workflow.prepare(project, points, task.part(0.1, 0.2), cache), None
        warn_of(doubts_in(model.notes))
    else:
        raise ParameterError(f"This exports a Project or a Volume, not a {type(what).__name__}.")
    (written,) = files.write(model, task.part(0.2, 1), volume)
    idle = (*files.idle(project), *idle_in_appearance(project, model.source_points))
    warn_of([*surprises_in(written), *idle_notes(asked, idle)])
    return written


def _request(
    project: document.Project, path: PathLike, kind: str | None, asked: Mapping[str, Any]
) -> Request:
    inputs: list[Any] = [*files_in(project), *filter(None, [asked.get("at")])]
    files = Request({None: path}, asked, inputs, kind)
    files.require_fitting(project)
    return files


def _as_flags_give(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Without those left at None, and with a list for each flag that may be repeated."""
    asked = {keyword: value for keyword, value in settings.items() if value is not None}
    for keyword, count in (("resample", 3), ("size", 2)):
        if keyword in asked:
            asked[keyword] = numbers = tuple(np.ravel(asked[keyword]).tolist())
            if len(numbers) != count or not all(type(each) is int and each > 0 for each in numbers):
                raise ParameterError(
                    f"{keyword}= takes {count} whole numbers above 0, not {settings[keyword]}."
                )
    if not isinstance(table := asked.get("at", ""), str | os.PathLike):
        raise ParameterError(f"at= takes the name of a file, not a {type(table).__name__}.")
    if "slice" in asked:
        asked["slice"] = slices_of(asked["slice"])
    if "section" in asked and not _are_paths(asked["section"]):
        asked["section"] = [asked["section"]]
    return asked


def _are_paths(given: Any) -> bool:
    """Whether it lists several paths, and not the vertices or the holes of one."""
    if not isinstance(given, list | tuple):
        return False
    return all("," in each if isinstance(each, str) else np.ndim(each) == 2 for each in given)
