"""Shows a figure that is drawn in the background, or words in its place."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from ...figures.saving import pixels_of
from ...model.arrays import Array
from ...model.errors import ShepardError
from ...model.task import Task
from ..state.jobs import Job
from ..theme import colour
from ..wording import in_words


class FigureView(QWidget):
    """Shows a figure that `job` draws in the background, or words in its place."""

    resized = Signal()
    #: The width and height in cm of the figure that is now shown.
    drawn = Signal(object)

    def __init__(self, name: str, job: Job) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(150, 100)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._job = job
        self.image: QImage | None = None
        self.words = ""

    def show_figure(self, make: Callable[[Task], Any], patience: float = 0) -> None:
        """As large as fits. Why it cannot be made is shown in its place."""
        ratio, width, height = self.devicePixelRatioF(), self.width(), self.height()

        def draw(task: Task) -> tuple[Array, Array]:
            figure = make(task)
            task.check()
            inches = figure.get_size_inches()
            return pixels_of(figure, ratio * min((width, height) / inches)), 2.54 * inches

        def show(made: tuple[Array, Array]) -> None:
            pixels, size = made
            rows, columns, _ = pixels.shape
            self.image = QImage(pixels.data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888).copy()
            self.image.setDevicePixelRatio(ratio)
            self.words = ""
            self.update()
            self.drawn.emit(tuple(size.round(1).tolist()))

        self._job.submit(draw, show, self._explain, patience)

    def show_words(self, words: str) -> None:
        self._job.cancel()
        self._say(words)

    def _say(self, words: str) -> None:
        self.image, self.words = None, words
        self.setAccessibleDescription(words)
        self.update()

    def _explain(self, error: BaseException) -> None:
        self._say(in_words(error)) if isinstance(error, ShepardError) else self._job.failed.emit(error)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.image is None:
                painter.setPen(colour("muted"))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(16, 0, -16, 0), flags, self.words)
            else:
                spare = self.size().toSizeF() - self.image.deviceIndependentSize()
                painter.drawImage(QPointF(spare.width() // 2, spare.height() // 2), self.image)
