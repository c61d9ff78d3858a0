"""Lets a background job have pictures drawn, which only the GUI thread may do."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, Signal

from ..exports.pictures import Draw
from ..model.appearance import Camera
from ..model.arrays import Array
from ..model.task import Task
from ..scene.picture import Picture
from ..scene.screenshot import OffscreenRenderer, Size, view_of
from .widgets.viewport import Viewport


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
            def render() -> Array:
                task.check()
                self._renderer = self._renderer or OffscreenRenderer(size)
                return self._renderer.render(picture, camera, caption)

            picture.sharpen(view_of(picture, camera, size), task.silent())
            pixels: Future[Array] = Future()
            with suppress(RuntimeError):  # The window may be gone by now.
                self._wanted.emit(render, pixels)
            while not wait([pixels], 0.05).done:
                task.check()
            return pixels.result()

        return draw

    def close(self) -> None:
        if self._renderer is not None:
            self._viewport.doneCurrent()
            self._renderer.close()
            self._renderer = None

    def _serve(self, render: Callable[[], Array], pixels: Future[Array]) -> None:
        if self._renderer is None:
            self.starting.emit()
        # The off-screen window has an OpenGL context of its own, of which Qt knows nothing.
        self._viewport.doneCurrent()
        try:
            pixels.set_result(render())
        except Exception as error:
            pixels.set_exception(error)
