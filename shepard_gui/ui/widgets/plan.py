"""The data seen from above, on which a path is drawn and dragged."""

from __future__ import annotations

import itertools

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPolygonF,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from ...model.arrays import Floats
from ...model.settings.sections import Vertex
from ...style.colours import HIGHLIGHT
from ...text.numbers import rounded
from ..theme import colour
from .controls import explain
from .plan_backdrop import Backdrop

#: In pixels: how near a vertex or a line is taken hold of, and how near a hole a click lands on it.
REACH, SNAP, MARGIN = 7, 5, 12
Polyline = tuple[Vertex, ...]
_NUDGES = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_HELP = (
    "Click to add a place, or a hole. Drag a place or the whole line, or use the arrow keys."
    " Click the line to bend it. Right-click a place to remove it. The wheel zooms."
)


class Plan(QWidget):
    """The data seen from above, on which a section's path is drawn and dragged."""

    #: The user changed the path.
    edited = Signal(object)
    #: The name of another path that was clicked.
    chosen = Signal(str)
    dragging = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        explain(self, "Plan", _HELP)
        self.setMinimumSize(130, 100)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.backdrop = Backdrop(np.zeros(2), np.ones(2))
        self.path: Polyline = ()
        self.name, self.others = "", dict[str, Polyline]()
        #: Whether the path is one place, which a click moves.
        self.single = False
        self._zoom, self._shift = 1.0, np.zeros(2)
        self._press: tuple[Floats, Polyline, Floats] | None = None
        self._moved, self._hovered = False, -1

    def set_backdrop(self, backdrop: Backdrop) -> None:
        if not np.array_equal([backdrop.lower, backdrop.upper], [self.backdrop.lower, self.backdrop.upper]):
            self._zoom, self._shift = 1.0, np.zeros(2)
        self.backdrop, self._hovered = backdrop, -1
        self.update()

    def set_paths(self, path: Polyline, name: str, others: dict[str, Polyline], single: bool) -> None:
        self.path, self.name, self.others, self.single = path, name, others, single
        self.update()

    def pixels(self, xy: object) -> Floats:
        """Where places (n, 2) lie in the widget."""
        return (np.reshape(np.asarray(xy, float), (-1, 2)) - self._middle) * self._scale + self._centre

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = _position(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._press, self._moved = (at, self.path, self._shift), False
        elif event.button() == Qt.MouseButton.RightButton and (index := self._vertex_at(self.path, at)) >= 0:
            self.edited.emit(self.path[:index] + self.path[index + 1 :])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = _position(event)
        self._hovered = _nearest(self.pixels(self.backdrop.holes), at, SNAP)
        self.update()
        if self._press is None:
            held = self._vertex_at(self.path, at) >= 0 or self._leg_at(self.path, at) >= 0
            return self.setCursor(Qt.CursorShape.SizeAllCursor if held else Qt.CursorShape.CrossCursor)
        start, path, shift = self._press
        if not self._moved and np.hypot(*(at - start)) < 4:
            return
        if not self._moved:
            self._moved = True
            self.dragging.emit(True)
        if self.single:
            self.edited.emit((self._place(at),))
        elif (index := self._vertex_at(path, start)) >= 0 and len(path) > 1:
            self.edited.emit((*path[:index], self._place(at), *path[index + 1 :]))
        elif self._leg_at(path, start) >= 0:
            self.edited.emit(self._shifted(path, at - start))
        elif len(path) < 2:
            self.edited.emit((self._place(start), self._place(at)))
        elif self._zoom > 1:
            self._shift = shift + at - start

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._press is None or event.button() != Qt.MouseButton.LeftButton:
            return
        (at, path, _), self._press = self._press, None
        if self._moved:
            return self.dragging.emit(False)
        other = next((name for name, line in self.others.items() if self._leg_at(line, at) >= 0), None)
        if self.single:
            self.edited.emit((self._place(at),))
        elif self._vertex_at(path, at) >= 0:
            return
        elif (leg := self._leg_at(path, at)) >= 0:
            self.edited.emit((*path[: leg + 1], self._place(at), *path[leg + 1 :]))
        elif other is not None and len(path) > 1 and _nearest(self.pixels(self.backdrop.holes), at, SNAP) < 0:
            self.chosen.emit(other)
        else:
            self.edited.emit((*path, self._place(at)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.path and event.key() in _NUDGES:
            self.edited.emit(self._shifted(self.path, 3.0 * np.array(_NUDGES[Qt.Key(event.key())])))
        elif self.path and event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            self.edited.emit(self.path[:-1])
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        zoom = float(np.clip(self._zoom * 1.25 ** (event.angleDelta().y() / 120), 1, 200))
        shift = self._shift + (self._centre - _position(event)) * (zoom / self._zoom - 1)
        self._zoom, self._shift = zoom, shift * (zoom > 1)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        back = self.backdrop
        with QPainter(self) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            box = QRectF(*self._points([back.lower, back.upper])).normalized()
            painter.fillRect(box, colour("field"))
            if back.image is not None:
                painter.setOpacity(0.45)
                painter.drawImage(box, back.image)
                painter.setOpacity(1)
            painter.setPen(colour("border"))
            painter.drawRect(box)
            size = float(np.clip(0.25 * box.width() / np.sqrt(len(back.holes) + 1), 1.2, 4))
            painter.setPen(QPen(colour("text"), size, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(QPolygonF(self._points(back.holes)))
            for name, path in self.others.items():
                self._paint_path(painter, path, name, colour("muted"), 0)
            self._paint_path(painter, self.path, self.name, QColor(*HIGHLIGHT), 3.5)
            if self._hovered >= 0 and back.names:
                self._paint_name(
                    painter, self.pixels(back.holes[self._hovered])[0] - (0, 14), back.names[self._hovered]
                )

    def _paint_path(self, painter: QPainter, path: Polyline, name: str, ink: QColor, knob: float) -> None:
        points = self._points(path)
        for pen in (QPen(colour("window"), 4), QPen(ink, 2)):
            painter.setPen(pen)
            painter.drawPolyline(QPolygonF(points))
        painter.setPen(QPen(colour("window"), 1.2))
        painter.setBrush(ink)
        for point in points if knob else ():
            painter.drawEllipse(point, knob + 1, knob + 1)
        drawn = self.pixels(path)
        for text, end, inner in ((name, 0, 1), (f"{name}′", -1, -2)) if len(path) > 1 else ():
            outward = (drawn[end] - drawn[inner]) / (np.hypot(*(drawn[end] - drawn[inner])) or 1)
            self._paint_name(painter, drawn[end] + 15 * outward, text)

    def _paint_name(self, painter: QPainter, at: Floats, text: str) -> None:
        width, height = self.fontMetrics().horizontalAdvance(text) + 4, self.fontMetrics().height()
        x, y = np.clip(
            at - (width / 2, height / 2), 0, (max(self.width() - width, 0), self.height() - height)
        )
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour("window"))
        painter.drawRoundedRect(area := QRectF(x, y, width, height), 3, 3)
        painter.setPen(colour("text"))
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)

    @property
    def _middle(self) -> Floats:
        return (self.backdrop.lower + self.backdrop.upper) / 2

    @property
    def _centre(self) -> Floats:
        return np.array([self.width(), self.height()]) / 2 + self._shift

    @property
    def _scale(self) -> Floats:
        back, room = self.backdrop, np.array([self.width(), self.height()]) - 2 * MARGIN
        sides = (back.upper - back.lower) * (1, back.aspect)
        return self._zoom / (max(sides / room) or 1) * np.array([1, -back.aspect])

    def _points(self, xy: object) -> list[QPointF]:
        return [QPointF(x, y) for x, y in self.pixels(xy).tolist()]

    def _place(self, at: Floats, snap: bool = True) -> Vertex:
        """A hole that is near; or else the place, without the digits that are finer than a pixel."""
        if snap and (hole := _nearest(self.pixels(self.backdrop.holes), at, SNAP)) >= 0:
            x, y = self.backdrop.holes[hole].tolist()
            return x, y
        x, y = map(rounded, (at - self._centre) / self._scale + self._middle, 1 / np.abs(self._scale))
        return x, y

    def _shifted(self, path: Polyline, pixels: Floats) -> Polyline:
        return tuple(self._place(at + pixels, snap=False) for at in self.pixels(path))

    def _vertex_at(self, path: Polyline, at: Floats) -> int:
        return _nearest(self.pixels(path), at, REACH)

    def _leg_at(self, path: Polyline, at: Floats) -> int:
        feet = [
            a + (b - a) * np.clip((at - a) @ (b - a) / ((b - a) @ (b - a) or 1), 0, 1)
            for a, b in itertools.pairwise(self.pixels(path))
        ]
        return _nearest(np.reshape(feet, (-1, 2)), at, REACH - 2)


def _position(event: QMouseEvent | QWheelEvent) -> Floats:
    return np.array([event.position().x(), event.position().y()])


def _nearest(places: Floats, at: Floats, reach: float) -> int:
    """-1 if none is within reach."""
    gaps = np.hypot(*(places - at).T)
    return int(gaps.argmin()) if len(gaps) and gaps.min() <= reach else -1
