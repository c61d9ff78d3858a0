"""Keeps a volume in step with a project: coarse at once, and in full when the changes rest."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from ... import workflow
from ...datasets.preparation.prepared import PreparedReading
from ...fields import engine
from ...fields.time_series import usual_step
from ...model.points import Points
from ...model.task import Task
from ...model.volume import Volume
from ...project.document import Project, Source
from .jobs import Job

REST_MILLISECONDS = 250
PREVIEW_PATIENCE = 0.6
#: Previews that take longer than this are made from fewer of the points.
PREVIEW_SECONDS = 0.03
FEWEST_DRAFT_POINTS = 300
HURRIED_VOXELS = 24**3
#: The volume, the one it replaces, its texture and the surfaces' working copy.
COPIES_IN_MEMORY = 4


@dataclass(frozen=True, eq=False)
class Loaded:
    source: Source
    reading: PreparedReading
    #: The time step that suits irregular reports.
    usual_step: float | None = None
    _thinned: dict[int, Points] = field(default_factory=dict)

    @classmethod
    def read(cls, source: Source, task: Task) -> Loaded:
        reading = workflow.load(source, task)
        return cls(source, reading, usual_step(reading.points))

    def thinned(self, share: float) -> Points:
        """A fixed random draw of about that share of the points, or all of them if there are few."""
        points = self.reading.points
        step = 2 ** int(math.log2(max(1, min(1 / share, len(points) / FEWEST_DRAFT_POINTS))))
        if step == 1 or points.times is not None:
            return points
        if step not in self._thinned:
            chosen = np.random.default_rng(0).random(len(points)) < 1 / step
            # With the outermost, the automatic box and scale stay the same.
            chosen[points.xyz.argmin(axis=0)] = chosen[points.xyz.argmax(axis=0)] = True
            self._thinned[step] = points.take(chosen)
        return self._thinned[step]


@dataclass(frozen=True, eq=False)
class Result:
    loaded: Loaded
    model: workflow.Model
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
        if is_answered := self._recipe == project.recipe:
            self._answered[:] = [project]
        return is_answered

    @cached_property
    def _recipe(self) -> Project:
        return self.model.project.recipe


def compute(
    project: Project, loaded: Loaded | None, previous: Result | None, task: Task, preview: float = 0
) -> Result:
    """The project's volume, reusing what holds; or a coarse one from the share `preview` of the points."""
    if loaded is None or loaded.source != project.source:
        loaded = Loaded.read(project.source, task.part(0, 0.1))
    project = workflow.within_times(project, loaded.reading.points)
    known = previous if previous is not None and previous.loaded is loaded else None
    if known is not None and known.is_full and known.answers(project):
        return known
    points = loaded.thinned(preview or 1)
    if known is not None and known.answers(project) and known.model.source_points is points:
        model = known.model
    else:
        model = workflow.prepare(project, points, task.part(0.1, 0.3), known.model if known else None)
    if points is not loaded.reading.points:
        model = replace(model, points=loaded.reading.points)
    engine.require_memory(model.grid, COPIES_IN_MEMORY)
    # Once few points are left, it is the voxels that take the time.
    sampled = replace(model, grid=model.grid.coarsened(HURRIED_VOXELS)) if 0 < preview < 0.1 else model
    return Result(loaded, model, sampled.volume(task.part(0.3, 1), preview > 0))


class Computation(QObject):
    arrived = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject, job: Job) -> None:
        super().__init__(parent)
        self.job = job
        self.loaded: Loaded | None = None
        self.result: Result | None = None
        self._wanted = Project()
        self._share = 1.0
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(partial(self._submit, preview=False))

    @property
    def busy(self) -> bool:
        return self.job.busy or self._rest.isActive()

    def request(self, project: Project, dragging: bool = False) -> None:
        self._wanted = project
        self._rest.stop()
        self._rest.setInterval(REST_MILLISECONDS if dragging else 0)
        self._submit(preview=True)

    def show(self, result: Result) -> None:
        """Take a result that was computed ahead."""
        self.cancel()
        self._receive(result)

    def restart(self, loaded: Loaded) -> None:
        self.cancel()
        self.loaded, self.result = loaded, None

    def cancel(self) -> None:
        self._rest.stop()
        self.job.cancel()

    def _submit(self, preview: bool) -> None:
        project, loaded, previous = self._wanted, self.loaded, self.result
        # A fit that can be reused is quicker than any draft, and the first picture deserves every point.
        refits = previous is not None and (
            previous.is_draft or previous.model.project.method != project.method
        )

        def work(task: Task) -> Result:
            start, share, result = time.perf_counter(), self._share if refits else 1.0, None
            try:
                result = compute(project, loaded, previous, task, share * preview)
                return result
            finally:
                seconds = time.perf_counter() - start
                if preview and (seconds > PREVIEW_SECONDS or result not in (None, previous)):
                    self._share = float(np.clip(share * min(PREVIEW_SECONDS / seconds, 2), 1e-3, 1))

        self.job.submit(work, self._receive, partial(self._fail, project), PREVIEW_PATIENCE * preview)

    def _receive(self, result: Result) -> None:
        self.loaded, self.result = result.loaded, result
        if not result.is_full and not self.job.busy:
            self._rest.start()
        self.arrived.emit()

    def _fail(self, project: Project, error: BaseException) -> None:
        if project is self._wanted:
            self.failed.emit(error)
