"""How many voxels an 8-bit export gives each byte."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ...formats.writers.byte_census import ByteCensus
from ...text.numbers import format_among
from ..theme import colour
from .controls import explain


class ByteHistogram(QWidget):
    """Bars of how many voxels an 8-bit export gives each byte."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(84)
        tip = "How many voxels get each byte. The file keeps most detail where the bars spread widely."
        explain(self, "Histogram of the bytes", tip)
        self.census: ByteCensus | None = None

    def set_census(self, census: ByteCensus | None) -> None:
        self.census = census
        self.setVisible(census is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.census is None:
            return
        mapping, text_height = self.census.mapping, self.fontMetrics().height()
        counts = self.census.counts[mapping.first :]
        plot = QRectF(self.rect()).adjusted(6, 7, -6, -7 - text_height)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colour("border"))
            painter.setBrush(colour("field"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            width = plot.width() / len(counts)
            for index in np.flatnonzero(counts).tolist():
                # By the root, so that the others show beside a byte that has most voxels.
                height = max(1, plot.height() * float(counts[index] / counts.max()) ** 0.5)
                bar = QRectF(plot.left() + index * width, plot.bottom() - height, width, height)
                painter.fillRect(bar, colour("accent"))
            painter.setPen(colour("muted"))
            line, align = QRectF(plot.left(), plot.bottom() + 3, plot.width(), text_height), Qt.AlignmentFlag
            painter.drawText(
                line,
                align.AlignLeft,
                f"{mapping.first} is {format_among(mapping.low, mapping.high - mapping.low)}",
            )
            painter.drawText(line, align.AlignHCenter, "Voxels at each level")
            painter.drawText(
                line, align.AlignRight, f"255 is {format_among(mapping.high, mapping.high - mapping.low)}"
            )
