"""Volumes that other programs made."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from ..analysis.comparison import Difference, difference_of
from ..model.notes import doubts_in
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from ..project.grid_choice import GridChoice
from ..project.sources import VolumeFile
from ..workflow import load, prepare
from ..workflow.idle import idle_notes
from ..workflow.volume_files import volume_from
from .keywords import project_with, warn_of
from .origin import Origin, require_volume


def read_volume(path: str | os.PathLike[str], **settings: Any) -> Volume:
    """Read a volume or a map as it is, from any format that `write_volume` writes.

    Parameters
    ----------
    path : str or path
    **settings
        ``value`` names one of several arrays. A file without a header needs ``res_x``, ``res_y`` and
        ``res_z``, and may take ``raw_type``. One that does not say where it lies takes ``min_x`` to ``max_z``
        and ``registration``. ``nodata``, ``crs`` and ``vector`` are as for points.

    Returns
    -------
    Volume

    Examples
    --------
    >>> import numpy as np, shepard_gui as sg
    >>> np.arange(24, dtype="<f4").tofile("mine.raw")
    >>> volume = sg.read_volume("mine.raw", res_x=4, res_y=3, res_z=2, max_x=30)
    >>> float(volume.values[1, 0, 2]), volume.grid.axis(0).tolist()
    (14.0, [0.0, 10.0, 20.0, 30.0])
    """
    project = project_with(Project(), {"volume": path, **settings}, ["source", "grid"], ["volume"])
    assert isinstance(project.source, VolumeFile)
    volume = volume_from(project.source, Task())
    if project.source.options.has_vectors:
        model = prepare(project, load(project.source, Task()).points, Task(), grid=volume.grid)
        volume = replace(volume, origin=Origin(model, volume, Task()))
    own = GridChoice.of(volume.grid)
    unlike = [name for name in vars(own) if settings.get(name) not in (None, getattr(own, name))]
    unlike = [name for name in unlike if name != "res" or settings[name] != own.res_x]
    warn_of(
        [*doubts_in(volume.notes), *idle_notes(settings, [(unlike, "on a file that states its own grid")])]
    )
    return replace(volume, values=volume.values.copy(), _is_private=False)


def diff(first: Volume, second: Volume) -> Difference:
    """Compare two volumes at the nodes of the first, as ``shepard diff`` does.

    Parameters
    ----------
    first, second : Volume

    Returns
    -------
    Difference
        It has ``max_abs`` and its position ``at``, ``rmse``, the counts of nodes ``compared`` and
        ``only_one`` (with a value in only one volume), the likely ``cause`` or None, and as ``volume`` the
        first less the second.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> grid = sg.Grid((0, 0), (1, 1), (2, 2))
    >>> found = sg.diff(sg.Volume([[[1, 2], [3, 4]]], grid), sg.Volume([[[1, 2], [3, 7]]], grid))
    >>> found.max_abs, found.at, found.rmse
    (3.0, (1.0, 1.0, 0.0), 1.5)
    """
    require_volume(first)
    require_volume(second)
    found = difference_of(first, second, Task())
    warn_of(found.notes)
    return found
