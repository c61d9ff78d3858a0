"""The opacity curve, edited over the histogram of the volume."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from ...model.settings.appearance import OpacityCurve
from ...scene.picture import Picture
from ...style.colours import ColourMap, colours_at
from ...style.peaks import Peak, lifted_off, with_peak
from ...text.numbers import format_among
from ..theme import colour
from .controls import explain

Key = Qt.Key
_NUDGES = {
    Key.Key_Left: (-0.01, 0),
    Key.Key_Right: (0.01, 0),
    Key.Key_Up: (0, 0.02),
    Key.Key_Down: (0, -0.02),
}
_TIP = (
    "How opaque each value is, over the histogram of the volume. Drag a point, click to add one, right-click"
    " to remove it. A summit takes its feet along, unless Shift is held; a double click adds a peak."
    " Keys: Space selects the next point, the arrows move it, Insert adds and Delete removes."
)


def colour_strip(colour_map: ColourMap | str) -> QImage:
    colours = colours_at(colour_map, np.linspace(0, 1, 256))
    return QImage(colours.data, 256, 1, 768, QImage.Format.Format_RGB888).copy()


class OpacityEditor(QWidget):
    edited = Signal(object)
    dragging = Signal(bool)

    def __init__(self, is_large: bool = False) -> None:
        super().__init__(focusPolicy=Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(108) if is_large else self.setFixedHeight(108)
        explain(self, "Large opacity curve" if is_large else "Opacity curve", _TIP)
        self._is_large = is_large
        #: The peak that is being dragged, after the curve that it moves over.
        self._lifted: tuple[OpacityCurve, Peak] | None = None
        self.nodes: list[tuple[float, float]] = []
        self._picture: Picture | None = None
        self._selected, self._held = 0, False

    def set_picture(self, picture: Picture | None, curve: OpacityCurve | None) -> None:
        nodes = list(curve or (picture and picture.appearance.opacity) or ())
        if picture is not self._picture or nodes != self.nodes:
            self._picture, self.nodes = picture, nodes
            self._selected = max(0, min(self._selected, len(nodes) - 1))
            self.update()

    def add_peak(self) -> None:
        """In the middle of the widest stretch without a point."""
        if self.nodes:
            places = np.array([0, *(place for place, _ in self.nodes), 1])
            widest = int(np.diff(places).argmax())
            self._put_peak(tuple(self.nodes), Peak(0, 0), places[widest : widest + 2].mean(), 0.8)

    def point_of(self, place: float, opacity: float) -> QPointF:
        return self._to_plot.map(QPointF(place, opacity))

    @property
    def _to_plot(self) -> QTransform:
        plot = self._plot
        return QTransform(plot.width(), 0, 0, -plot.height(), plot.left(), plot.bottom())

    @property
    def _plot(self) -> QRectF:
        return QRectF(self.rect()).adjusted(6, 7, -6, -13 - self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            painter.setPen(colour("accent" if self.hasFocus() else "border"))
            painter.setBrush(colour("field"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            if self._picture is not None and self.nodes:
                self._paint_values(painter, self._picture)
                self._paint_curve(painter, self._picture)

    def _paint_values(self, painter: QPainter, picture: Picture) -> None:
        plot, heights = self._plot, np.log1p(picture.histogram / max(picture.histogram.max(), 1) * 200)
        edges = np.repeat(np.linspace(0, 1, len(heights) + 1), 2)
        tops = np.concatenate([[0], np.repeat(heights / np.log(201), 2), [0]])
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour("border"))
        painter.drawPolygon(self._to_plot.map(QPolygonF(list(map(QPointF, edges.tolist(), tops.tolist())))))
        strip = QRectF(plot.left(), plot.bottom() + 3, plot.width(), 6)
        painter.drawImage(strip, colour_strip(picture.colour_map))
        painter.setPen(colour("muted"))
        line = QRectF(plot.left(), strip.bottom() + 1, plot.width(), self.fontMetrics().height() + 2)
        if self._is_large:
            for value, words in picture.scale.ticks(max(2, int(plot.width() / 80))):
                x, half = self.point_of(float(picture.scale.place(value)), 0).x(), self._width_of(words) / 2
                painter.drawLine(QPointF(x, strip.bottom()), QPointF(x, strip.bottom() + 2))
                left = min(max(x - half, plot.left()), plot.right() - 2 * half)
                painter.drawText(QRectF(left, line.top() + 1, 2 * half + 2, line.height()), words)
            return
        sides = (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignHCenter, Qt.AlignmentFlag.AlignRight)
        for place, side in zip((0, 0.5, 1), sides, strict=True):
            painter.drawText(
                line,
                side,
                format_among(picture.scale.value(place), 10 * (picture.scale.high - picture.scale.low), 3),
            )

    def _paint_curve(self, painter: QPainter, picture: Picture) -> None:
        line = [self.point_of(*node) for node in [(0, self.nodes[0][1]), *self.nodes, (1, self.nodes[-1][1])]]
        under = QPainterPath()
        under.addPolygon(QPolygonF([self.point_of(0, 0), *line, self.point_of(1, 0)]))
        painter.save()
        painter.setClipPath(under)
        painter.setOpacity(0.6)
        painter.drawImage(self._plot, colour_strip(picture.colour_map))
        painter.restore()
        painter.setPen(QPen(colour("text"), 1.4))
        painter.drawPolyline(line)
        for index, point in enumerate(line[1:-1]):
            painter.setBrush(colour("accent" if index == self._selected and self.hasFocus() else "field"))
            painter.drawEllipse(point, *[5 if self._is_large else 3.8] * 2)
        if self._is_large and self.hasFocus():
            value = picture.scale.value(self.nodes[self._selected][0])
            words, at = format_among(value, abs(value), 3), line[self._selected + 1]
            x = min(at.x() + 9, self._plot.right() - self._width_of(words))
            painter.drawText(QPointF(x, max(at.y() - 8, self._plot.top() + 20)), words)

    def _width_of(self, words: str) -> int:
        return self.fontMetrics().horizontalAdvance(words)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.nodes or self._held:
            return
        gaps = [(self.point_of(*node) - event.position()).manhattanLength() for node in self.nodes]
        on_node = min(gaps) < 13
        self._selected = gaps.index(min(gaps))
        if event.button() == Qt.MouseButton.LeftButton:
            self._held = True
            self.dragging.emit(True)
            if not on_node:
                self._insert(*self._node_at(event))
            elif Qt.KeyboardModifier.ShiftModifier not in event.modifiers():
                self._lifted = lifted_off(tuple(self.nodes), self._selected)
        elif on_node:
            self._remove()
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click has added or selected a point, which now becomes a summit."""
        if event.button() == Qt.MouseButton.LeftButton and len(self.nodes) > 2:
            rest = (*self.nodes[: self._selected], *self.nodes[self._selected + 1 :])
            self._put_peak(rest, Peak(0, 0), *self._node_at(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._lifted is not None:
            self._put_peak(*self._lifted, *self._node_at(event))
        elif self._held:
            self._move(*self._node_at(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held:
            self._held, self._lifted = False, None
            self.dragging.emit(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Key(event.key()) if self.nodes else None
        if key in _NUDGES:
            self._move(*np.add(self.nodes[self._selected], _NUDGES[key]))
        elif key == Key.Key_Space:
            self._selected = (self._selected + 1) % len(self.nodes)
            self.update()
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self._remove()
        elif key == Key.Key_Insert:
            first = min(self._selected, len(self.nodes) - 2)
            self._insert(*np.mean(self.nodes[first : first + 2], axis=0))
        else:
            super().keyPressEvent(event)

    def _node_at(self, event: QMouseEvent) -> tuple[float, float]:
        plot, at = self._plot, event.position()
        return (at.x() - plot.left()) / plot.width(), (plot.bottom() - at.y()) / plot.height()

    def _put_peak(self, curve: OpacityCurve, peak: Peak, place: float, opacity: float) -> None:
        place, opacity = np.clip((place, opacity), 0, 1).round(3).tolist()
        self.nodes = list(with_peak(curve, peak._replace(place=place, height=opacity)))
        self._selected = self.nodes.index((place, opacity))
        self._announce()

    def _insert(self, place: float, opacity: float) -> None:
        self._selected = sum(bool(node[0] <= place) for node in self.nodes)
        self.nodes.insert(self._selected, (place, opacity))
        self._move(place, opacity)

    def _move(self, place: float, opacity: float) -> None:
        """A point cannot pass its neighbours."""
        places = [0.0, *(node[0] for node in self.nodes), 1.0]
        place = min(max(round(float(place), 3), places[self._selected]), places[self._selected + 2])
        self.nodes[self._selected] = (place, min(max(round(float(opacity), 3), 0.0), 1.0))
        self._announce()

    def _remove(self) -> None:
        if len(self.nodes) > 2:
            del self.nodes[self._selected]
            self._selected = min(self._selected, len(self.nodes) - 1)
            self._announce()

    def _announce(self) -> None:
        self.update()
        self.edited.emit(tuple(self.nodes))
