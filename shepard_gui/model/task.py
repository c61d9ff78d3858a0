"""Progress, cancelling and threads for one piece of long work."""

from __future__ import annotations

import copy
import os
import threading
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from .errors import Cancelled, ParameterError

T = TypeVar("T")
R = TypeVar("R")
Cancel = threading.Event | Callable[[], bool]

POLL_SECONDS = 0.02
# How long a cancelled call waits for threads that cannot look at the stop flag (Qhull, the compiler).
GRACE_SECONDS = 0.08
_thread_state = threading.local()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Task:
    """Handed down through long work, so that any depth can report, be cancelled and use the cores."""

    def __init__(
        self,
        progress: Callable[[float], None] | None = None,
        cancel: Cancel | None = None,
        threads: int | None = None,
    ) -> None:
        if threads is not None and threads < 1:
            raise ParameterError(f"The number of threads must be at least 1, not {threads}.")
        self.threads = threads or available_cores()
        #: Becomes 1 on cancel. A kernel that may run long takes this array and returns once it is set.
        self.stop = np.zeros(1, np.uint8)
        #: What sampling came upon, each with the object that met it and can word it. All parts share them.
        self.findings: set[tuple[object, object]] = set()
        self._progress = progress
        self._cancel = cancel.is_set if isinstance(cancel, threading.Event) else cancel
        self._span = (0.0, 1.0)

    def cancel(self) -> None:
        self.stop[0] = 1

    def check(self) -> None:
        if self.stop[0] or (self._cancel is not None and self._cancel()):
            self.cancel()
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Say how much of this task is done, and raise if it was cancelled."""
        self.check()
        if self._progress is not None and not getattr(_thread_state, "pooled", False):
            self._progress(self._overall(fraction))

    def part(self, start: float, end: float) -> Task:
        """The same task, with progress from 0 to 1 mapped onto a share of this one's."""
        part = copy.copy(self)
        part._span = (self._overall(start), self._overall(end))
        return part

    def silent(self) -> Task:
        """The same task without progress, for steps whose share is not known."""
        part = copy.copy(self)
        part._progress = None
        return part

    def run(self, work: Callable[[], R]) -> R:
        """Make one uninterruptible call on another thread, so that a cancel can walk away from it."""
        return self.silent().map(lambda _: work(), [None])[0]

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """`work` of each item, in order, on the task's threads. Inside another map it runs serially."""
        queue = list(items)
        self.check()
        if getattr(_thread_state, "pooled", False):
            return [self._checked(work, item) for item in queue]
        pool = _Pool(lambda item: self._checked(work, item), queue, self.threads)
        try:
            for thread in pool.threads:
                while thread.is_alive():
                    thread.join(POLL_SECONDS)
                    self.report(pool.done / len(queue))
        except BaseException:
            self.cancel()
            for thread in pool.threads:
                thread.join(GRACE_SECONDS / len(pool.threads))
            raise
        self.check()
        if pool.errors:
            raise pool.errors[0]
        return pool.results

    def _checked(self, work: Callable[[T], R], item: T) -> R:
        if self.stop[0]:
            raise Cancelled
        return work(item)

    def _overall(self, fraction: float) -> float:
        start, end = self._span
        return end if fraction >= 1 else start + fraction * (end - start)


class _Pool:
    """Daemon threads that share a queue; an executor's threads would hold up the process's exit."""

    def __init__(self, work: Callable[[Any], Any], items: list[Any], threads: int) -> None:
        self.results: list[Any] = [None] * len(items)
        self.errors: list[BaseException] = []
        self.done = 0
        self._queue = enumerate(items)
        self._lock = threading.Lock()
        self.threads = [
            threading.Thread(target=self._drain, args=(work,), name="shepard-worker", daemon=True)
            for _ in range(min(threads, len(items)))
        ]
        for thread in self.threads:
            thread.start()

    def _drain(self, work: Callable[[Any], Any]) -> None:
        _thread_state.pooled = len(self.results) > 1
        try:
            while not self.errors:
                with self._lock:
                    entry = next(self._queue, None)
                if entry is None:
                    return
                self.results[entry[0]] = work(entry[1])
                with self._lock:
                    self.done += 1
        except BaseException as error:
            self.errors.append(error)
