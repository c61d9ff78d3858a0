"""Keeps BLAS on one thread: its rounding depends on how many it has, and the engine brings its own."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController


@cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  Loads SciPy's own BLAS, so that the controller finds it.

    return ThreadpoolController()


class _Keeper(threading.Thread):
    """Holds the limit while anyone needs it. OpenBLAS has one for the whole process, and threadpoolctl lets
    only the thread that set it lift it, whereas the first of our threads in is seldom the last one out."""

    def __init__(self) -> None:
        super().__init__(name="shepard-blas", daemon=True)
        self.users = 0
        self.holding, self.released = threading.Event(), threading.Event()

    def run(self) -> None:
        try:
            with _controller().limit(limits=1, user_api="blas"):
                self.holding.set()
                self.released.wait()
        finally:
            self.holding.set()


_lock = threading.Lock()
_keeper = _Keeper()


@contextmanager
def serial_blas() -> Iterator[None]:
    global _keeper
    with _lock:
        if not _keeper.users:
            _keeper = _Keeper()
            _keeper.start()
            _keeper.holding.wait()
        _keeper.users += 1
    try:
        # Other builds of BLAS have a limit for each thread.
        with _controller().limit(limits=1, user_api="blas"):
            yield
    finally:
        with _lock:
            _keeper.users -= 1
            if not _keeper.users:
                _keeper.released.set()
                _keeper.join()
