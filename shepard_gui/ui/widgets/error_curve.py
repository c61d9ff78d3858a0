"""The cross-validated error along one parameter, with dots to click."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pyqtgraph
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent

from ...figures.charts import Chart
from ...methods.base import Method
from ...style.colours import HIGHLIGHT
from ...validation.tuning import TuningCurve
from ..theme import colour
from .listing import figure
from .plot import Plot

#: How many pixels beside a dot a click may land.
REACH = 14


class ErrorCurve(Plot):
    """Plots the cross-validated error along one parameter, with dots to click."""

    #: The method of the dot that was clicked.
    chosen = Signal(object)
    _shown: tuple[TuningCurve | None, Method | None] = (None, None)

    def __init__(self) -> None:
        super().__init__("Error curve", is_of_estimate=True)
        self.line = self.plot(pen=pyqtgraph.mkPen(colour("accent"), width=1.5), antialias=True)
        self.dots = pyqtgraph.ScatterPlotItem(pen=None)
        self.addItem(self.dots)
        #: Where each dot lies, and its method.
        self.spots: list[tuple[float, float, Method]] = []
        self.set_curve(None, None)

    def set_note(self, text: str) -> None:
        self.setTitle(text or None, color=colour("muted"), size="9pt")

    def set_curve(self, curve: TuningCurve | None, present: Method | None) -> None:
        """The dot of the `present` method stands out."""
        if curve is not None and curve is self._shown[0] and present == self._shown[1]:
            return
        self._shown = (curve, present)
        pairs = zip(curve.values, curve.trials, strict=True) if curve else ()
        scored = [(value, trial) for value, trial in pairs if math.isfinite(trial.rmse)]
        self.spots = [
            (index if isinstance(value, str) else math.log10(value), trial.rmse, trial.method)
            for index, (value, trial) in enumerate(scored)
        ]
        for side in ("left", "bottom"):
            self.showAxis(side, bool(scored))
        if curve is None or not scored:
            self.line.setData([], [])
            return self.dots.clear()
        x, y = np.array([spot[:2] for spot in self.spots], float).T
        named, applied = isinstance(scored[0][0], str), [spot[2] == present for spot in self.spots]
        self.line.setData(*(([], []) if named else (x, y)))
        brushes = [pyqtgraph.mkBrush(HIGHLIGHT if on else colour("accent")) for on in applied]
        self.dots.setData(x, y, brush=brushes, size=[13 if on else 9 for on in applied])
        room = int(0.8 * (self.width() - 50) / len(scored) / self.fontMetrics().averageCharWidth())
        names = [_fitted(value, room) if isinstance(value, str) else figure(value, 3) for value, _ in scored]
        ticks = list(zip(x.tolist(), names, strict=True))
        self.getAxis("bottom").setTicks([ticks if named else _apart(ticks)])
        lines = 1 + any("\n" in name for name in names)
        self.getAxis("bottom").setHeight(self.fontMetrics().height() * lines + 8)
        margin = 0.5 if named else 0.08 * (np.ptp(x) or 1)
        self.setXRange(x.min() - margin, x.max() + margin, padding=0)
        self.setYRange(y.min(), y.max(), padding=0.1)
        self.setLabel("left", "RMSE")
        self.table = lambda: {curve.label: np.array([value for value, _ in scored]), "RMSE": y}

    def chart(self) -> Chart:
        """With the parameter's name, and the names of its values in full."""
        chart, curve = super().chart(), self._shown[0]
        assert curve is not None and self.table is not None
        values, ticks = self.table()[curve.label], chart.ticks[0]
        if values.dtype.kind == "U":
            ticks = list(enumerate(values.tolist()))
        return replace(chart, across=replace(chart.across, name=curve.label), ticks=(ticks, None))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        shown, self._shown = self._shown, (None, None)
        if shown[0] is not None:
            self.set_curve(*shown)

    def place_of(self, index: int) -> QPointF:
        """Where a dot lies in the widget."""
        return QPointF(self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(*self.spots[index][:2]))))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over = self._method_at(event) is not None
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if over else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (method := self._method_at(event)):
            self.chosen.emit(method)

    def _method_at(self, event: QMouseEvent) -> Method | None:
        gaps = [
            (self.place_of(index) - event.position()).manhattanLength() for index in range(len(self.spots))
        ]
        return self.spots[int(np.argmin(gaps))][2] if gaps and min(gaps) <= REACH else None


def _fitted(name: str, characters: int) -> str:
    """Each part on a line of its own, and cut short where many names stand side by side."""
    parts = name.split(", ")
    return "\n".join(part if len(part) <= characters else part[:5] + "." for part in parts)


def _apart(ticks: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """Those of the rising ticks that leave room for each other's labels."""
    kept = ticks[:1]
    for tick in ticks[1:]:
        if tick[0] - kept[-1][0] >= (ticks[-1][0] - ticks[0][0]) / 6:
            kept.append(tick)
    return kept
