"""Holds the project that the window edits, and does the least work that each change needs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from .. import pipeline
from ..model.appearance import Camera
from ..model.errors import ShepardError
from ..model.task import Task
from ..project.document import Project
from ..scene.picture import Picture, PointColours
from .computation import Computation, Loaded, Result, compute
from .history import History
from .jobs import Job

PICTURE_PATIENCE = 2.0


class Controller(QObject):
    #: The project, the result, the picture or the work in hand changed.
    changed = Signal()
    camera_changed = Signal()
    #: Another file took the place of the last.
    opened = Signal()
    failed = Signal(object)
    #: Something was done that deserves a line in the status bar.
    said = Signal(str)

    def __init__(self, parent: QObject | None = None, threads: int | None = None) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []
        self._threads = threads
        #: Of projects without their cameras: looking around is not an edit.
        self.history = History(Project())
        self.camera: Camera | None = None
        self.picture: Picture | None = None
        self.auto_update = True
        self.dragging = False
        #: Why the last computation failed, until the next is asked for.
        self.problem = ""
        self._point_colours: PointColours | None = None
        self._opening, self._staging = self.new_job("Reading"), self.new_job()
        self.computation = Computation(self, self.new_job("Interpolating"))
        self.computation.arrived.connect(self._stage)
        self.computation.failed.connect(self._note_problem)

    @property
    def project(self) -> Project:
        return replace(self.history.present, camera=self.camera)

    @property
    def result(self) -> Result | None:
        """The latest volume, which may be a preview or belong to earlier settings."""
        return self.computation.result

    @property
    def is_current(self) -> bool:
        return self.result is not None and self.result.is_full and self.result.answers(self.project)

    @property
    def busy(self) -> bool:
        return self.computation.busy or any(job.busy for job in self.jobs)

    def new_job(self, title: str = "") -> Job:
        """A latest-wins job whose errors reach the user, and which stops when the window closes."""
        job = Job(self, title, self._threads)
        job.failed.connect(self.failed)
        if title:
            job.changed.connect(self.changed)
        self.jobs.append(job)
        return job

    def open(
        self,
        project: Project,
        done: Callable[[], object] = lambda: None,
        failed: Callable[[BaseException], object] | None = None,
    ) -> None:
        """Read the project's source, and only if that works put the project in place of this one."""

        def adopt(loaded: Loaded) -> None:
            self._staging.cancel()
            self.history, self.camera = History(replace(project, camera=None)), project.camera
            self.picture = self._point_colours = None
            self.computation.restart(loaded)
            done()
            self.opened.emit()
            self.update()

        self._opening.submit(
            lambda task: Loaded(project.source, pipeline.load(project.source, task)), adopt, failed
        )

    def edit(self, project: Project) -> None:
        """Make `project` the present one, as a step that can be undone. Its camera is not used."""
        before, after = self.history.present, replace(project, camera=None)
        if after != before:
            self.history.record(after)
            self._follow(before)

    def change(self, part: str, **fields: Any) -> None:
        """Edit fields of one part of the project, as in `change("method", radius=2)`."""
        try:
            settings = replace(getattr(self.project, part), **fields)
        except ShepardError as error:
            self.failed.emit(error)
        else:
            self.edit(replace(self.project, **{part: settings}))
        self.changed.emit()

    def set_dragging(self, dragging: bool) -> None:
        """All the edits of one drag are one step, and only previews are computed until it rests."""
        self.dragging = dragging
        self.history.merge(dragging)
        if not dragging:
            self._stage()
        self.changed.emit()

    def set_camera(self, camera: Camera | None) -> None:
        self.camera = camera
        self.camera_changed.emit()

    def set_auto_update(self, on: bool) -> None:
        self.auto_update = on
        if on and not self.is_current:
            self.update()
        self.changed.emit()

    def set_point_colours(self, colours: PointColours | None) -> None:
        """Colour the model's points by other numbers than their values; None goes back."""
        self._point_colours = colours
        self._stage()

    def undo(self) -> None:
        before = self.history.present
        self.history.undo()
        self._follow(before)

    def redo(self) -> None:
        before = self.history.present
        self.history.redo()
        self._follow(before)

    def update(self) -> None:
        if self.computation.loaded is not None:
            self.problem = ""
            self.computation.request(self.project, self.dragging)

    def full_result(self) -> Callable[[Task], Result]:
        """For a job to call: the present project's volume at full resolution, whatever is on screen."""
        return partial(compute, self.project, self.computation.loaded, self.result)

    def cancel(self) -> None:
        self.computation.cancel()
        for job in self.jobs:
            if job.title:
                job.cancel()
        self.changed.emit()

    def close(self) -> None:
        self.cancel()
        for job in self.jobs:
            job.cancel()
        # Long enough for a writer to remove its temporary file.
        for job in self.jobs:
            job.wait(0.5)

    def _follow(self, before: Project) -> None:
        if before.recipe != self.project.recipe:
            self.problem = ""
            if self.auto_update:
                self.update()
        if before.appearance != self.project.appearance:
            self._stage()
        self.changed.emit()

    def _stage(self) -> None:
        result, earlier, colours = self.result, self.picture, self._point_colours
        if result is None:
            return
        volume, points, appearance = result.volume, result.model.points, self.project.appearance
        colours = colours if colours is not None and len(colours.values) == len(points) else None
        hold = not result.is_full or self.dragging

        def stage(task: Task) -> Picture:
            return Picture(volume, points, appearance, earlier, hold=hold, point_colours=colours)

        self._staging.submit(stage, self._show, patience=PICTURE_PATIENCE)
        self.changed.emit()

    def _show(self, picture: Picture) -> None:
        self.picture = picture
        self.changed.emit()

    def _note_problem(self, error: BaseException) -> None:
        self.problem = str(error) or "The computation failed."
        if not (self.dragging and isinstance(error, ShepardError)):
            self.failed.emit(error)
        self.changed.emit()
