"""What each volume was made from, so that its pictures and sections can come from the fit."""

from __future__ import annotations

import weakref
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .. import workflow
from ..model.errors import ParameterError
from ..model.points import Points
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from ..project.picture_settings import KEYWORDS
from .keywords import project_with

_origins: weakref.WeakKeyDictionary[Volume, tuple[Project, Points]] = weakref.WeakKeyDictionary()
#: A fit may be far larger than its volume, so only the latest is kept, and the others are made again.
_latest: weakref.WeakKeyDictionary[Volume, workflow.PreparedField] = weakref.WeakKeyDictionary()


def volume_of(model: workflow.PreparedField, task: Task) -> Volume:
    volume = model.volume(task)
    _origins[volume] = model.project, model.source_points
    _keep(volume, model)
    return volume


def origin_of(volume: Volume) -> tuple[Project, Points] | None:
    if not isinstance(volume, Volume):
        raise ParameterError(
            f"This takes a Volume, such as interpolate gives, not a {type(volume).__name__}."
        )
    return _origins.get(volume)


def with_look_settings(project: Project, settings: Mapping[str, Any]) -> Project:
    return project_with(project, settings, ["appearance", "surroundings", "sections", "figure"], KEYWORDS)


def model_behind(volume: Volume, looks: Mapping[str, Any]) -> workflow.PreparedField:
    """The volume's fit, with these settings of its picture."""
    if (origin := origin_of(volume)) is None:
        raise ParameterError("This needs a volume's fit: give one from interpolate or Project.compute.")
    project, points = with_look_settings(origin[0], looks), origin[1]
    if project.volume_inputs != origin[0].volume_inputs:
        raise ParameterError("A setting that changes the volume belongs in the call that makes the volume.")
    model = _latest.get(volume) or workflow.prepare(origin[0], points, Task(), grid=volume.grid)
    _keep(volume, model)
    return replace(model, project=project)


def _keep(volume: Volume, model: workflow.PreparedField) -> None:
    _latest.clear()
    _latest[volume] = model
