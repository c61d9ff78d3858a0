"""Pictures of a volume."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..exports.base import Target
from ..exports.kinds.picture import PictureExport
from ..exports.registry import export
from ..formats.atomic import Written
from ..model.points import Points
from ..model.task import Task
from ..model.volume import Volume
from ..workflow.idle import idle_notes
from .keywords import warn_of
from .origin import model_of_values, origin_of, project_behind, with_picture_keywords

_NO_MASKS: dict[str, Any] = {"mask_land": False, "mask_sea": False, "terrain": None, "floor": None}


def screenshot(
    volume: Volume,
    path: str | os.PathLike[str],
    *,
    points: Points | None = None,
    size: tuple[int, int] = (1600, 1000),
    **settings: Any,
) -> Written:
    """Draw a volume as the window would, into a .png, .jpg or .tif file. It needs no display.

    Parameters
    ----------
    volume : Volume
        One from `Project.compute` starts from its project's look, and is drawn with its points.
    path : path
    points : Points, optional
        The measurements to draw with it.
    size : tuple of int
        The width and the height in pixels.
    **settings
        The command line's flags for the picture, with underscores: among them ``colour_map``,
        ``colour_range``, ``log_colours``, ``iso`` (a level or several), ``extrapolation``, ``background``
        and ``view`` (azimuth and elevation).

    Returns
    -------
    Written
        With ``paths``, and ``notes`` on what was chosen for the picture or could not be drawn.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.read_points("sample:plume")
    >>> volume = sg.interpolate(points, res=32)
    >>> written = sg.screenshot(volume, "plume.png", points=points, iso=[20, 60], size=(480, 300))
    """
    origin = origin_of(volume)
    project = project_behind(volume, origin)
    if origin and (points is None or points is origin.points):
        # A project brings its points along; a volume from `interpolate` shows them when they are given.
        hidden = {"show_points": False} if points is None and project.source.path == "-" else {}
        model = replace(origin.model(), project=with_picture_keywords(project, {**hidden, **settings}))
    else:
        masks = {keyword: settings.pop(keyword, None) for keyword in _NO_MASKS}
        asked = [keyword for keyword, value in masks.items() if value]
        warn_of(idle_notes(asked, [(asked, "on a finished volume; interpolate takes the masks")]))
        project = replace(project, surroundings=replace(project.surroundings, **_NO_MASKS))
        model = model_of_values(volume, with_picture_keywords(project, settings), points)
    target = Target(Path(path), PictureExport.name, size=size)
    return export(model, replace(volume, _is_private=True), target, Task())
