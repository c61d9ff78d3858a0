"""Keeps a volume in step with a project: coarse at once, and in full when the changes rest."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from ...model.task import Task
from ...project.document import Project
from ...workflow.cache import Cache
from ...workflow.loading import Loaded
from ...workflow.results import Result, compute
from ...workflow.sources import has_fit
from .jobs import Job

REST_MILLISECONDS = 250
PREVIEW_PATIENCE = 0.6
#: Previews that take longer than this are made from fewer of the points.
PREVIEW_SECONDS = 0.03


class Computation(QObject):
    arrived = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject, job: Job) -> None:
        super().__init__(parent)
        self.job = job
        self.cache = Cache()
        self._loaded: Loaded | None = None
        self.result: Result | None = None
        #: The latest of each field, by its name. Holding them is what keeps their stages in the cache.
        self._results: dict[str, Result] = {}
        self._wanted = Project()
        self._share = 1.0
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(partial(self._submit, preview=False))

    @property
    def busy(self) -> bool:
        return self.job.busy or self._rest.isActive()

    @property
    def loaded(self) -> Loaded | None:
        """The selected field's points. One that is set is used for its source from then on."""
        return self._loaded

    @loaded.setter
    def loaded(self, loaded: Loaded) -> None:
        self._loaded = loaded
        loaded.enter_in(self.cache)

    def full_result(self, project: Project) -> Callable[[Task], Result]:
        """For a job to call: the project's full volume, from whichever of the present stages hold for it."""
        cache = self.cache

        def full(task: Task, _held: object = (self.loaded, self.result)) -> Result:
            return compute(project, task, cache)

        return full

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
        self.reload(loaded)
        self.result = None

    def reload(self, loaded: Loaded) -> None:
        """Forget all that was made from the files as they were."""
        self.cancel()
        self.cache, self._results = Cache(), {}
        self.loaded = loaded

    def cancel(self) -> None:
        self._rest.stop()
        self.job.cancel()

    def _submit(self, preview: bool) -> None:
        project, cache, previous = self._wanted, self.cache, self.result
        # A fit that can be reused is quicker than any draft, and a file's first picture deserves every point.
        refits = (
            previous is not None
            and previous.loaded is self.loaded
            and previous.loaded.source == project.source
            and not has_fit(project, previous.loaded.reading.points, cache)
        )

        def work(task: Task) -> Result:
            start, share, result = time.perf_counter(), self._share if refits else 1.0, None
            try:
                result = compute(project, task, cache, share * preview)
                return result
            finally:
                seconds = time.perf_counter() - start
                if preview and (seconds > PREVIEW_SECONDS or result not in (None, previous)):
                    self._share = float(np.clip(share * min(PREVIEW_SECONDS / seconds, 2), 1e-3, 1))

        self.job.submit(work, self._receive, partial(self._fail, project), PREVIEW_PATIENCE * preview)

    def _receive(self, result: Result) -> None:
        self.loaded, self.result = result.loaded, result
        self._results[result.model.project.field.name] = result
        names = {each.name for each in result.model.project.fields + self._wanted.fields}
        self._results = {name: each for name, each in self._results.items() if name in names}
        self.cache.release_all_but(names)
        if not result.is_full and not self.job.busy:
            self._rest.start()
        self.arrived.emit()

    def _fail(self, project: Project, error: BaseException) -> None:
        if project is self._wanted:
            self.failed.emit(error)
