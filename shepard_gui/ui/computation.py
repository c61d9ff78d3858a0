"""Keeps a volume in step with a project: coarse at once, and in full when the changes rest."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from .. import engine, pipeline
from ..formats.reading import Reading
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project, Source
from .jobs import Job

REST_MILLISECONDS = 250
PREVIEW_PATIENCE = 0.6
#: The volume, the one it replaces, its texture and the surfaces' working copy.
COPIES_IN_MEMORY = 4


@dataclass(frozen=True, eq=False)
class Loaded:
    source: Source
    reading: Reading


@dataclass(frozen=True, eq=False)
class Result:
    loaded: Loaded
    model: pipeline.Model
    volume: Volume

    @property
    def is_full(self) -> bool:
        return self.volume.grid == self.model.grid

    def answers(self, project: Project) -> bool:
        return self.model.project.recipe == project.recipe


def compute(
    project: Project, loaded: Loaded | None, previous: Result | None, task: Task, preview: bool = False
) -> Result:
    """The project's volume, with whatever of `loaded` and `previous` still holds."""
    if previous is not None and previous.loaded is loaded and previous.answers(project):
        if previous.is_full:
            return previous
        model = previous.model
    else:
        if loaded is None or loaded.source != project.source:
            loaded = Loaded(project.source, pipeline.load(project.source, task.part(0, 0.1)))
        model = pipeline.prepare(
            project, loaded.reading.points, task.part(0.1, 0.5), previous.model if previous else None
        )
        task = task.part(0.5, 1)
    assert loaded is not None
    engine.require_memory(model.grid, COPIES_IN_MEMORY)
    return Result(loaded, model, model.volume(task, preview))


class Computation(QObject):
    arrived = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject, job: Job) -> None:
        super().__init__(parent)
        self.job = job
        self.loaded: Loaded | None = None
        self.result: Result | None = None
        self._wanted = Project()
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

    def restart(self, loaded: Loaded) -> None:
        self.cancel()
        self.loaded, self.result = loaded, None

    def cancel(self) -> None:
        self._rest.stop()
        self.job.cancel()

    def _submit(self, preview: bool) -> None:
        project = self._wanted
        work = partial(compute, project, self.loaded, self.result, preview=preview)
        self.job.submit(work, self._receive, partial(self._fail, project), PREVIEW_PATIENCE * preview)

    def _receive(self, result: Result) -> None:
        self.loaded, self.result = result.loaded, result
        if not result.is_full and not self.job.busy:
            self._rest.start()
        self.arrived.emit()

    def _fail(self, project: Project, error: BaseException) -> None:
        if project is self._wanted:
            self.failed.emit(error)
