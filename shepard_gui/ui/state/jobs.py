"""Background work of which only the latest request matters."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from ...model.errors import Cancelled
from ...model.task import Task

T = TypeVar("T")
NOTICED_SECONDS = 0.7


@dataclass(eq=False)
class _Request:
    work: Callable[[Task], Any]
    done: Callable[[Any], object]
    failed: Callable[[BaseException], object]
    patience: float
    task: Task
    started: float = 0.0
    dropped: bool = False
    result: Any = None
    error: Exception | None = None


class Job(QObject):
    """Runs one request at a time on a Python thread; a newer request replaces the older ones.

    `work(task)` must not touch widgets. `done` and `failed` are called on the GUI thread, and never for a
    request that was replaced or cancelled. Get one from `Controller.new_job`.
    """

    #: It started or became idle.
    changed = Signal()
    #: An error of a request that has no `failed` of its own.
    failed = Signal(object)
    _ended = Signal(object)

    def __init__(self, parent: QObject, title: str = "", threads: int | None = None) -> None:
        super().__init__(parent)
        #: With a title, the status bar shows it with progress and Cancel.
        self.title = title
        self.progress = 0.0
        self._threads = threads
        self._running: _Request | None = None
        self._waiting: _Request | None = None
        self._thread: threading.Thread | None = None
        self._impatience = QTimer(self, singleShot=True)
        self._impatience.timeout.connect(self._drop_running)
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._running is not None

    @property
    def seconds(self) -> float:
        """How long the present request has been running."""
        return 0.0 if self._running is None else time.monotonic() - self._running.started

    @property
    def is_noticed(self) -> bool:
        """Whether the user is waiting for it: it has a title, or has been running for a while."""
        return self.busy and bool(self.title or self.seconds > NOTICED_SECONDS)

    def submit(
        self,
        work: Callable[[Task], T],
        done: Callable[[T], object],
        failed: Callable[[BaseException], object] | None = None,
        patience: float = 0,
    ) -> None:
        """With `patience`, it may run that many seconds and be delivered although a newer request waits.

        Without that, a steady stream of requests, as from a slider, would never show a result.
        """
        task = Task(self._report, threads=self._threads)
        self._waiting = _Request(work, done, failed or self.failed.emit, patience, task)
        if self._running is None:
            self._start()
        elif (left := self._running.started + self._running.patience - time.monotonic()) > 0:
            self._impatience.start(round(1000 * left))
        else:
            self._drop_running()

    def cancel(self) -> None:
        self._waiting = None
        self._drop_running()

    def wait(self, seconds: float) -> None:
        if self._thread is not None:
            self._thread.join(seconds)

    def _report(self, fraction: float) -> None:
        self.progress = fraction

    def _drop_running(self) -> None:
        if self._running is not None:
            self._running.dropped = True
            self._running.task.cancel()

    def _start(self) -> None:
        self._impatience.stop()
        self._running, self._waiting, self.progress = self._waiting, None, 0.0
        if self._running is not None:
            self._running.started = time.monotonic()
            self._thread = threading.Thread(
                target=self._run, args=(self._running,), name="shepard-job", daemon=True
            )
            self._thread.start()
        self.changed.emit()

    def _run(self, request: _Request) -> None:
        try:
            request.result = request.work(request.task)
        except Exception as error:
            request.error = error
        with suppress(RuntimeError):  # The window may be gone by now.
            self._ended.emit(request)

    def _deliver(self, request: _Request) -> None:
        # An error's traceback leads back to the request, and that cycle would keep whole volumes alive.
        error, request.error = request.error, None
        self._start()
        if request.dropped or isinstance(error, Cancelled):
            return
        if error is None:
            request.done(request.result)
        else:
            request.failed(error)
