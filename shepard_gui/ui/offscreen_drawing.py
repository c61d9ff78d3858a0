"""Lets a background job have pictures drawn, which only the GUI thread may do."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from ..exports.base import Draw
from ..model.arrays import Array
from ..model.settings.appearance import Camera
from ..model.task import Task
from ..scene.picture import Picture
from ..scene.rendering.screenshot import OffscreenRenderer, Size, view_of
from .widgets.viewport import STEP_SECONDS, Viewport

T = TypeVar("T")


def draws_through_egl(viewport: Viewport) -> bool:
    """As on Wayland. Qt does not say, so EGL is asked whether the current context is its own."""
    viewport.makeCurrent()
    try:
        current = ctypes.CDLL("libEGL.so.1").eglGetCurrentContext
        current.restype = ctypes.c_void_p
        return current() is not None
    except OSError:
        return False
    finally:
        viewport.doneCurrent()


class OffscreenDrawing(QObject):
    #: The first picture of a job is about to hold up the GUI thread.
    starting = Signal()
    _wanted = Signal(object, object)

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._viewport = viewport
        self._renderer: OffscreenRenderer | None = None
        self._wanted.connect(self._serve, Qt.ConnectionType.QueuedConnection)

    def drawer(self, size: Size, task: Task) -> Draw:
        def draw(picture: Picture, camera: Camera | None, caption: str) -> Array:
            def steps() -> Iterator[Array]:
                self._renderer = self._renderer or OffscreenRenderer(size, draws_through_egl(self._viewport))
                yield from self._renderer.render_in_steps(picture, camera, caption, STEP_SECONDS)

            picture.sharpen(view_of(picture, camera, size), task.silent())
            drawing = steps()
            pixels = self._on_gui_thread(lambda: next(drawing), task)
            while self._on_gui_thread(lambda: next(drawing, None), task) is not None:
                pass
            return pixels

        return draw

    def close(self) -> None:
        if self._renderer is not None:
            self._viewport.doneCurrent()
            self._renderer.close()
            self._renderer = None

    def _on_gui_thread(self, work: Callable[[], T], task: Task) -> T:
        def unless_cancelled() -> T:
            task.check()
            return work()

        result: Future[T] = Future()
        with suppress(RuntimeError):  # The window may be gone by now.
            self._wanted.emit(unless_cancelled, result)
        while not wait([result], 0.05).done:
            task.check()
        return result.result()

    def _serve(self, render: Callable[[], T], pixels: Future[T]) -> None:
        if self._renderer is None:
            self.starting.emit()
        # The off-screen window has an OpenGL context of its own, of which Qt knows nothing.
        self._viewport.doneCurrent()
        try:
            pixels.set_result(render())
        except Exception as error:
            pixels.set_exception(error)
