"""A small plan of points, and for 3D a view from the side, in which a misreading shows at a glance."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ...model.arrays import Array
from ...model.points import Points
from ...style.colours import colours_at
from ...text.numbers import format_exactly, format_within
from ..theme import colour

MOST_DRAWN = 2000
MARGIN = 9


class PointPlan(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Plan of the points")
        self.setFixedWidth(250)
        self.setMinimumHeight(170)
        #: Those that are drawn.
        self.points: Points | None = None
        self._colours: list[QColor] = []

    def show_points(self, points: Points | None) -> None:
        self.points = None if points is None else points.take(_few_rows(points))
        if self.points is not None:
            self._colours = colours_by_rank(self.points.values)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, whole = QPainter(self), QRectF(self.rect())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.points is None:
            self._draw_frame(painter, whole)
            painter.drawText(whole, Qt.AlignmentFlag.AlignCenter, "No points yet")
            return
        is_solid = self.points.dimensions == 3
        plan = QRectF(0, 0, whole.width(), whole.height() * (0.6 if is_solid else 1))
        self._draw_view(painter, plan, self.points, 1)
        if is_solid:
            self._draw_view(painter, whole.adjusted(0, plan.height() + 6, 0, 0), self.points, 2)

    def _draw_frame(self, painter: QPainter, area: QRectF) -> None:
        painter.setPen(colour("line"))
        painter.setBrush(colour("field"))
        painter.drawRect(area.adjusted(0.5, 0.5, -0.5, -0.5))
        painter.setPen(colour("muted"))

    def _draw_view(self, painter: QPainter, area: QRectF, points: Points, upward: int) -> None:
        self._draw_frame(painter, area)
        metrics, (lower, upper) = painter.fontMetrics(), points.bounds
        axes = (0, 1) if upward == 1 else (2,)
        for line, axis in enumerate(reversed(axes)):
            name, ends = points.labels.axes[axis], (lower[axis], upper[axis])
            text, room = f"{name}: " + " to ".join(map(format_exactly, ends)), int(area.width()) - 2 * MARGIN
            if metrics.horizontalAdvance(text) > room:
                text = f"{name}: about " + " to ".join(format_within(end, ends[1] - ends[0]) for end in ends)
            text = metrics.elidedText(text, Qt.TextElideMode.ElideLeft, room)
            painter.drawText(QPointF(MARGIN, area.bottom() - 7 - line * metrics.height()), text)
        inner = area.adjusted(MARGIN, MARGIN, -MARGIN, -MARGIN - 3 - len(axes) * metrics.height())
        across, up = (points.xyz[:, axis] - (lower[axis] + upper[axis]) / 2 for axis in (0, upward))
        if upward == 1 and points.space.in_degrees:
            across = across * math.cos(math.radians((lower[1] + upper[1]) / 2))
        scales = [
            side / (np.ptp(along) or math.inf)
            for side, along in ((inner.width(), across), (inner.height(), up))
        ]
        if upward == 1:
            scales = [min(filter(None, scales), default=0)] * 2
        elif points.labels.depth:
            up = -up
        radius = 3.0 if len(np.unique(across + 1j * up)) < 200 else 1.6
        painter.setPen(Qt.PenStyle.NoPen)
        xs, ys = inner.center().x() + scales[0] * across, inner.center().y() - scales[1] * up
        for x, y, tint in zip(xs.tolist(), ys.tolist(), self._colours, strict=True):
            painter.setBrush(tint)
            painter.drawEllipse(QPointF(x, y), radius, radius)


def colours_by_rank(values: Array) -> list[QColor]:
    """By rank, so that one wild value does not leave all the others alike."""
    ranks = np.unique(values, return_inverse=True)[1]
    return [QColor(*map(int, rgb[:3])) for rgb in colours_at("viridis", ranks / ranks.max(initial=1))]


def _few_rows(points: Points) -> Array:
    """With the outermost, since a stray point is what the plan must show."""
    some = np.random.default_rng(0).choice(len(points), min(len(points), MOST_DRAWN), replace=False)
    rows = np.unique(np.concatenate([some, points.xyz.argmin(axis=0), points.xyz.argmax(axis=0)]))
    # The uppermost are drawn last.
    return rows[np.argsort(points.xyz[rows, 2] * (-1 if points.labels.depth else 1), kind="stable")]
