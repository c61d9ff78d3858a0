"""What `prepare` gives, and all that draws, measures or writes a field takes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..fields import engine
from ..fields.estimator import Estimator
from ..fields.unfitted import Unfitted
from ..methods.base import Method
from ..model.arrays import Floats
from ..model.field import Field
from ..model.grid import Grid
from ..model.labels import Labels
from ..model.parameters import parameters_of
from ..model.points import Points
from ..model.task import Task
from ..model.volume import Volume, VolumeStream
from ..project.document import Project
from .cache import Cache

#: The size of the coarse volume that is shown while a slider moves.
PREVIEW_VOXELS = 32**3


@dataclass(frozen=True, eq=False)
class PreparedField:
    """A project's selected field, ready to be asked for values, and the grid to sample it on."""

    project: Project
    #: The points as they were read.
    source_points: Points
    #: The points to draw with the volume: those of the moment, or with time as their z.
    points: Points
    fit: Estimator | Unfitted
    #: What the volume holds, masks included.
    field: Field
    grid: Grid
    labels: Labels
    #: The distinct times after binning; empty without times.
    steps: Floats
    #: Has the stages that it was made in, for models that share some of them.
    cache: Cache
    #: For a derived field with times, a draw of its values from all through the period.
    survey: Floats | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.fit.notes, *self.field.notes)))

    def notes_after(self, task: Task) -> tuple[str, ...]:
        """The `notes`, and those on the values that were sampled during the task."""
        return (*self.notes, *self.fit.notes_from(task))

    @property
    def method(self) -> Method:
        """The method as it is stated: with the automatic parameters that hold for all of this field."""
        if self.fit.each_time and self.labels.moment is None:
            return method_of(self.project)
        return self.fit.methods(Task(), self.labels.moment).get(None, method_of(self.project))

    def volume(self, task: Task, preview: bool = False) -> Volume:
        grid = self.grid.coarsened(PREVIEW_VOXELS) if preview else self.grid
        return replace(engine.sample(self.field, grid, task, self.labels), notes=self.notes_after(task))

    def stream(self, task: Task) -> VolumeStream:
        return engine.stream(self.field, self.grid, task, self.labels)


def method_of(project: Project) -> Method:
    """The project's method; one that takes a polygon and has none gets the mask's border."""
    method = project.method
    unset = [
        n for n, p in parameters_of(method).items() if p.kind == "polygon" and getattr(method, n) is None
    ]
    return replace(method, **dict.fromkeys(unset, project.mask.border))


def with_presentation(model: PreparedField, project: Project) -> PreparedField:
    """The model with those parts of `project` that pictures and figures show, and the volume does not."""
    own, parts = model.project.field, dict[str, Any]()
    if len(project.layers) == len(model.project.layers) == 1:
        parts["appearance"] = project.appearance
    elif {own.name, *own.source.operands} <= {field.name for field in project.fields}:
        project = project if project.field.name == own.name else project.select(own.name)
        fields = tuple(own if field.name == own.name else field for field in project.fields)
        parts.update(fields=fields, layers=project.layers, selected=project.selected)
    parts |= {name: getattr(project, name) for name in ("figure", "sections", "surroundings")}
    return replace(model, project=replace(model.project, **parts))
