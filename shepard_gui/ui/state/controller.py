"""Holds the project that the window edits, and does the least work that each change needs."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from ...datasets.preparation.prepared import PreparedReading
from ...model.arrays import Floats
from ...model.errors import ShepardError
from ...model.notes import Note
from ...model.points import Points
from ...model.settings.appearance import Camera
from ...model.task import Task
from ...project.document import Project
from ...project.edit_notes import changed_by_user, notes_on_edit
from ...project.editing import edited
from ...project.sources import Source
from ...scene.picture import Picture, picture_of
from ...style.colours import PointColours
from ...workflow import require_possible
from ...workflow.adding import named_after_values
from ...workflow.loading import Loaded, loaded_from
from ...workflow.prepared import PreparedField, with_presentation
from ...workflow.results import COPIES_IN_MEMORY, Result
from ..wording import in_words
from .computation import Computation
from .frames import FrameCache
from .history import History
from .jobs import Job

PICTURE_PATIENCE = 2.0
#: The points' colours for a time step, or with None for all the points.
Colouring = Callable[[float | None], PointColours]


class Controller(QObject):
    #: The project, the result, the picture or the work in hand changed.
    changed = Signal()
    camera_changed = Signal()
    #: Another file took the place of the last.
    opened = Signal()
    failed = Signal(object)
    #: Something was done that deserves a line in the status bar.
    said = Signal(str)
    #: The user asks to see how the file is read.
    import_wanted = Signal()

    def __init__(self, parent: QObject | None = None, threads: int | None = None) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []
        self._threads = threads
        #: Of projects without their cameras: looking around is not an edit.
        self.history = History(Project())
        self.camera: Camera | None = None
        #: Like the camera, it is no edit; it stands in for the moment of a project that has one.
        self.moment: float | None = None
        self._parts: tuple[object, ...] = (None,)
        self._project = self.history.present
        self.playing = False
        self.picture: Picture | None = None
        self.auto_update = True
        self.dragging = False
        #: Why the last computation failed, until the next is asked for.
        self.problem = ""
        #: What the latest edit took along.
        self.edit_notes: list[Note] = []
        self._colouring: Colouring | None = None
        self._staging = self.new_job()
        self.frames = FrameCache(self.new_job())
        self.computation = Computation(self, self.new_job("Interpolating"))
        self.computation.arrived.connect(self._receive)
        self.computation.failed.connect(self._note_problem)

    @property
    def project(self) -> Project:
        """The same object until something in it changes, since every control asks for it."""
        parts = (self.history.present, self.camera, self.moment)
        if not all(map(operator.is_, parts, self._parts)):
            present = replace(self.history.present, camera=self.camera)
            self._parts = parts
            self._project = present if None in (present.time.moment, self.moment) else present.at(self.moment)
        return self._project

    @property
    def timed_points(self) -> Points | None:
        """The points as they were read, if they have times; or else those of another layer that has."""
        loaded = self.computation.loaded
        read = [*([loaded.reading.points] if loaded else []), *(each.source_points for each in self._others)]
        return next((points for points in read if points.times is not None), None)

    @property
    def steps(self) -> Floats:
        """The times of all the layers, as far as the selected field's own reach."""
        own = self.result.model.steps if self.result else np.empty(0)
        if not self._others:
            return own
        steps = np.unique(np.concatenate([own, *(each.steps for each in self._others)]))
        return steps[(steps >= own[0]) & (steps <= own[-1])] if len(own) else steps

    @property
    def _others(self) -> list[PreparedField]:
        return [each.model for each in self.picture.others if each.model] if self.picture else []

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

    def start(self, project: Project, loaded: Loaded) -> None:
        """Put a project, whose source has been read, in place of this one."""
        self._staging.cancel()
        self.frames.clear()
        self.history, self.camera = History(replace(project, camera=None)), project.camera
        self.picture = self._colouring = None
        self.edit_notes = []
        self.moment, self.playing = project.time.moment, False
        self.computation.restart(loaded)
        self.opened.emit()
        self.update()

    def edit(self, project: Project) -> None:
        """Make `project` the present one, by the rules of editing, as a step to undo. Not its camera."""
        before, present = self.project, self.history.present
        read = cache(self._reading_of)
        after = replace(edited(before, project, read), camera=None)
        loaded = self.computation.loaded
        if after.grid != before.grid and loaded is not None and loaded.source == after.source:
            try:
                require_possible(after, loaded.reading.points, COPIES_IN_MEMORY)
            except ShepardError as error:
                return None if self.dragging else self.failed.emit(error)
        notes = notes_on_edit(before, after, changed_by_user(before, project), read)
        is_of_other_values = (after.source, after.quantity) != (before.source, before.quantity)
        if len(after.fields) > 1 and after.field.name == before.field.name and is_of_other_values:
            with suppress(ShepardError):  # The computation reports it.
                after = named_after_values(after, loaded_from(after.source, Task(), self.computation.cache))
        if after.time.moment is not None:
            self.moment = after.time.moment
            after = after if present.time.moment is None else after.at(present.time.moment)
        if after != present:
            self.history.record(after)
            self.edit_notes = notes or (self.edit_notes if self.dragging else [])
        if self.project != before:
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

    def set_playing(self, playing: bool) -> None:
        if playing != self.playing:
            self.playing = playing
            self._stage()

    def set_camera(self, camera: Camera | None) -> None:
        self.camera = camera
        self.camera_changed.emit()

    def set_auto_update(self, on: bool) -> None:
        self.auto_update = on
        if on and not self.is_current:
            self.update()
        self.changed.emit()

    def set_colouring(self, colouring: Colouring | None) -> None:
        """Colour the model's points by other numbers than their values; None goes back."""
        self._colouring = colouring
        self._stage()

    def undo(self) -> None:
        before, self.edit_notes = self.project, []
        self.history.undo()
        self._follow(before)

    def redo(self) -> None:
        before, self.edit_notes = self.project, []
        self.history.redo()
        self._follow(before)

    def update(self) -> None:
        if self.computation.loaded is None:
            return
        self.problem, project = "", self.project
        ahead = None if project.time.moment is None else self.frames.results.get(project.time.moment)
        if ahead is not None and ahead.answers(project):
            return self.computation.show(ahead)
        self.frames.stop()
        self.computation.request(project, self.dragging)

    def full_result(self, project: Project | None = None) -> Callable[[Task], Result]:
        """For a job to call: the full volume of `project` or the present one, whatever is on screen."""
        return self.computation.full_result(project or self.project)

    def cancel(self) -> None:
        self.computation.cancel()
        self.frames.stop()
        self.playing = False
        for job in self.jobs:
            if job.is_noticed and job is not self._staging:
                job.cancel()
        self.changed.emit()

    def close(self) -> None:
        self.cancel()
        for job in self.jobs:
            job.cancel()
        # Long enough for a writer to remove its temporary file.
        for job in self.jobs:
            job.wait(0.5)

    def _reading_of(self, source: Source) -> PreparedReading:
        return loaded_from(source, Task(), self.computation.cache).reading

    def _follow(self, before: Project) -> None:
        if before.volume_inputs != self.project.volume_inputs:
            self.problem = ""
            # Another moment of what is shown is a look at it, and needs no leave.
            shown = self.result and self.result.model.project.series
            if self.auto_update or shown == self.project.series:
                self.update()
        model = self.result and self.result.model
        if (
            model
            and with_presentation(model, before).project != with_presentation(model, self.project).project
        ):
            self._stage()
        self.changed.emit()

    def _receive(self) -> None:
        result = self.result
        assert result is not None
        if result.model.project.series == self.project.series:
            steps = result.model.steps
            if self.moment is not None and len(steps):
                self.moment = float(min(max(self.moment, steps[0]), steps[-1]))
            if not self.computation.busy or result.answers(self.project):
                self.frames.follow(result)
        self._stage()

    def _stage(self) -> None:
        result, earlier, colouring = self.result, self.picture, self._colouring
        if result is None:
            return
        volume, points, model = result.volume, result.model.points, result.model
        model = with_presentation(model, self.project)
        colours = colouring(None if points.times is None else float(points.times[0])) if colouring else None
        colours = colours if colours is not None and len(colours.values) == len(points) else None
        hold = not result.is_full or self.dragging or self.playing

        def stage(task: Task) -> Picture:
            return picture_of(model, volume, earlier, hold=hold, point_colours=colours, task=task)

        self._staging.submit(stage, self._show, patience=PICTURE_PATIENCE)
        self.changed.emit()

    def _show(self, picture: Picture) -> None:
        self.picture = picture
        self.changed.emit()

    def _note_problem(self, error: BaseException) -> None:
        self.problem = in_words(error) or "The computation failed."
        if not (self.dragging and isinstance(error, ShepardError)):
            self.failed.emit(error)
        self.changed.emit()
