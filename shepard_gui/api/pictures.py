"""Pictures of a volume."""

from __future__ import annotations

import os
from contextlib import closing
from pathlib import Path
from typing import Any

from .. import workflow
from ..formats.atomic import Written, require_writable
from ..model.points import Points
from ..model.volume import Volume
from ..project.document import Project
from .origins import model_behind, origin_of, with_look_settings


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
    from ..scene.picture import Picture, picture_of
    from ..scene.rendering.screenshot import OffscreenRenderer, image_format, save_image

    image_format(path)
    require_writable(path)
    project, own = origin_of(volume) or (Project(), None)
    with closing(OffscreenRenderer(size)) as renderer:
        if own is not None and (points is None or points is own):
            # A project brings its points along; a volume from `interpolate` shows them when they are given.
            hidden = {"show_points": False} if points is None and project.source.path == "-" else {}
            model = model_behind(volume, {**hidden, **settings})
            picture, project = picture_of(model, volume), model.project
        else:
            project = with_look_settings(project, settings)
            picture = Picture(volume, points and workflow.points_beside(volume, points), project.appearance)
        save_image(path, renderer.render(picture, project.camera))
    return Written((Path(path),), tuple(picture.notes))
