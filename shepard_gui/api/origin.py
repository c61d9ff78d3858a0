"""What a volume was made from, so that its pictures and sections can come from the fit."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any
from weakref import WeakSet

import numpy as np

from .. import workflow
from ..fields.quantity import Quantity
from ..fields.unfitted import Unfitted, VoxelField
from ..methods.nearest import Nearest
from ..model.errors import ParameterError
from ..model.points import Points
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from ..project.parts import described_in
from ..project.picture_settings import KEYWORDS
from ..project.sources import VolumeFile
from ..workflow.cache import Cache
from ..workflow.sources import fit_of
from .keywords import project_with


class Origin:
    """The `project` and the `points` that a volume was interpolated from.

    A fit may be far larger than its volume. So of the volumes that share their points, only the one last used
    holds its fit, and the others make theirs again.
    """

    def __init__(self, model: workflow.PreparedField, volume: Volume, task: Task) -> None:
        self.project, self.points, self._grid = model.project, model.source_points, volume.grid
        self._labels, self._fingerprint = volume.labels, _fingerprint(volume, task)
        self._hold(model)

    def describes(self, volume: Volume) -> bool:
        """Whether the volume still has the values, the grid and the labels that it was made with."""
        return self.has_the_frame_of(volume) and _fingerprint(volume, Task()) == self._fingerprint

    def has_the_frame_of(self, volume: Volume) -> bool:
        """Whether the volume still has that grid and those labels, whatever its values."""
        return (volume.grid, volume.labels) == (self._grid, self._labels)

    def model(self) -> workflow.PreparedField:
        """The fitted field that the volume was sampled from."""
        return self._hold(self._model or workflow.prepare(self.project, self.points, Task(), grid=self._grid))

    def _hold(self, model: workflow.PreparedField) -> workflow.PreparedField:
        siblings = self.points.kept("origins", None, WeakSet[Origin])
        for origin in list(siblings):
            origin._model = None
        siblings.add(self)
        self._model: workflow.PreparedField | None = model
        return model


def volume_of(model: workflow.PreparedField, task: Task) -> Volume:
    """The model's volume with its origin, to hand to a user."""
    volume = model.volume(task)
    return replace(volume, origin=Origin(model, volume, task.silent()), _is_private=False)


def require_volume(volume: object) -> None:
    if not isinstance(volume, Volume):
        raise ParameterError(
            f"This takes a Volume, such as interpolate gives, not a {type(volume).__name__}."
        )


def origin_of(volume: Volume) -> Origin | None:
    """None if it has none, or has been changed since."""
    require_volume(volume)
    origin = volume.origin
    return origin if isinstance(origin, Origin) and origin.describes(volume) else None


def project_behind(volume: Volume, origin: Origin | None) -> Project:
    """That of its valid `origin`. Once its values were changed, only the look and the cuts remain."""
    if origin:
        return origin.project
    if (former := _former_origin(volume)) is None:
        return Project()
    parts = ("appearance", "sections", "figure", "cutoffs", "camera")
    return Project(**{name: getattr(former.project, name) for name in parts})


def points_to_cut(volume: Volume, model: workflow.PreparedField) -> Points:
    """The points whose holes a section may name. Changed values leave the holes where they were."""
    former = _former_origin(volume)
    if former is None or former.points is model.source_points:
        return model.source_points
    return replace(former.points, times=None)


def _former_origin(volume: Volume) -> Origin | None:
    origin = volume.origin
    return origin if isinstance(origin, Origin) and origin.has_the_frame_of(volume) else None


def with_picture_keywords(project: Project, settings: Mapping[str, Any], also: Iterable[str] = ()) -> Project:
    """The project with these settings of its picture. `also` are keywords to allow and pass over."""
    parts = ["appearance", "surroundings", "sections", "figure"]
    for part in ("method", "grid", "quantity", "mask", "time"):
        for keyword in settings.keys() & described_in(getattr(project, part)).keys():
            raise TypeError(
                f"There is no setting {keyword!r} here; give it in the call that makes the volume."
            )
    changed = project_with(project, settings, parts, [*KEYWORDS, *also])
    if changed.volume_inputs != project.volume_inputs:
        raise ParameterError("A setting that changes the volume belongs in the call that makes the volume.")
    return changed


def model_behind(
    volume: Volume, settings: Mapping[str, Any], also: Iterable[str] = ()
) -> workflow.PreparedField:
    """The volume's fit, or else its values, with these settings of its picture."""
    origin = origin_of(volume)
    project = with_picture_keywords(project_behind(volume, origin), settings, also)
    return replace(origin.model(), project=project) if origin else model_of_values(volume, project)


def model_of_values(volume: Volume, project: Project, points: Points | None = None) -> workflow.PreparedField:
    """A field that is trilinear between the volume's nodes, with the project's picture and those points."""
    from ..style.automatic import nodes_as_points

    look, cache, measured = project.appearance, Cache(), []
    if points is None:
        hidden: dict[str, Any] = dict.fromkeys(("show_points", "show_delaunay", "show_voronoi"), False)
        look, points = replace(look, extrapolation="show", **hidden), nodes_as_points(volume)
    else:
        # Only so that the picture fades away from them.
        points = workflow.points_beside(volume, points)
        measured.append(fit_of(Project(method=Nearest()), points, Task(), cache))
    quantity, field = Quantity(period=volume.labels.period), VoxelField(replace(volume, _is_private=True))
    shown = {name: getattr(project, name) for name in ("surroundings", "sections", "figure", "camera")}
    project = Project(source=VolumeFile("-"), quantity=quantity, appearance=look, **shown)
    fit = Unfitted(points, project.method, lambda task, moment: field, volume.grid, tuple(measured))
    return workflow.PreparedField(
        project, points, points, fit, field, volume.grid, volume.labels, np.empty(0), cache
    )


def _fingerprint(volume: Volume, task: Task) -> tuple[object, ...]:
    return volume.dtype, task.map(lambda slab: zlib.crc32(slab.data), volume.slabs())
