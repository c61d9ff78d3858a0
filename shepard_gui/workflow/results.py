"""A field's volume, with no more work than an edit calls for; or a coarse one at once."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

from ..fields import engine
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from .adopting import within_times
from .cache import Cache
from .loading import Loaded, loaded_from
from .prepared import PreparedField
from .preparing import prepare

HURRIED_VOXELS = 24**3
#: The volume, the one it replaces, its texture and the surfaces' working copy.
COPIES_IN_MEMORY = 4


@dataclass(frozen=True, eq=False)
class Result:
    """A field's volume, with all the stages behind it."""

    loaded: Loaded
    model: PreparedField
    volume: Volume
    #: The last project that it was found to answer. The window asks many times after each change.
    _answered: list[Project] = field(default_factory=list, init=False)

    @property
    def is_draft(self) -> bool:
        """Whether it is a preview that was fitted to only some of the points."""
        return self.model.source_points is not self.loaded.reading.points

    @property
    def is_full(self) -> bool:
        return self.volume.grid == self.model.grid and not self.is_draft

    def answers(self, project: Project) -> bool:
        return any(project is each for each in self._answered[:]) or self._compare(project)

    def _compare(self, project: Project) -> bool:
        if is_answered := self._inputs == project.volume_inputs:
            self._answered[:] = [project]
        return is_answered

    @cached_property
    def _inputs(self) -> Project:
        return self.model.project.volume_inputs


def compute(project: Project, task: Task, cache: Cache, preview: float = 0) -> Result:
    """The volume of the project's selected field; or a coarse one from the share `preview` of its points.

    Only the stages that `cache` lacks are run. It has them for as long as their result is kept.
    """
    loaded = loaded_from(project.source, task.part(0, 0.1), cache)
    project = within_times(project, loaded.reading.points)
    inputs = project.volume_inputs
    if (known := cache.find("volume", (loaded, inputs))) is not None:
        return known
    points = loaded.thinned(preview if preview and project.field.is_fitted else 1)

    def prepared() -> PreparedField:
        model = prepare(project, points, task.part(0.1, 0.3), cache)
        return model if points is loaded.reading.points else replace(model, points=loaded.reading.points)

    model = cache.get("field", (points, inputs), prepared)
    engine.require_memory(model.grid, COPIES_IN_MEMORY)
    # Once few points are left, it is the voxels that take the time.
    sampled = replace(model, grid=model.grid.coarsened(HURRIED_VOXELS)) if 0 < preview < 0.1 else model
    result = Result(loaded, model, sampled.volume(task.part(0.3, 1), preview > 0))
    return cache.keep("volume", (loaded, inputs), result) if result.is_full else result
