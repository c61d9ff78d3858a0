"""The field at a picked place through time, beside the nearest station's readings."""

from __future__ import annotations

import pyqtgraph

from ... import workflow
from ...model.arrays import Floats
from ...model.task import Task
from ...scene.picking import Hit
from ...style.colours import HIGHLIGHT
from ...style.titles import value_title
from ...text.numbers import format_number
from ..theme import colour
from ..widgets.controls import label
from ..widgets.plot import Plot
from .base import Panel

_PROMPT = "Click a place in the scene to plot its history."


class HistoryPanel(Panel):
    title = "History"
    area = "bottom"

    def build(self) -> None:
        self.place: Floats | None = None
        self.caption, self.plot = label(_PROMPT, "hint"), Plot("History")
        self.curve = self.plot.plot(
            name="Estimate", pen=pyqtgraph.mkPen(HIGHLIGHT, width=2), connect="finite", antialias=True
        )
        self.readings = self.plot.plot(
            name="Nearest station", pen=None, symbol="o", symbolSize=6, symbolPen=None
        )
        self.now = pyqtgraph.InfiniteLine()
        self.plot.addItem(self.now, ignoreBounds=True)
        self.add(self.caption, self.plot)
        self.body.setContentsMargins(10, 6, 8, 4)
        self._tracing = self.controller.new_job("Tracing the history")
        self._plotted: object = None
        self._dates = False
        self.probe.picked.connect(self._pick)
        self.controller.opened.connect(self._clear)

    def applies(self) -> bool:
        return self.controller.timed_points is not None

    def refresh(self) -> None:
        result, place, moment = self.controller.result, self.place, self.controller.project.time.moment
        if not self.isVisible():
            return
        self.plot.follow_theme()
        self.now.setPen(colour("muted"))
        self.now.setVisible(moment is not None and place is not None)
        self.now.setValue(moment or 0)
        if self.readings.opts["symbolBrush"] != pyqtgraph.mkBrush(colour("accent")):
            self.readings.setSymbolBrush(colour("accent"))
        if place is None or result is None or not result.is_full or not len(result.model.steps):
            return
        model = result.model
        if self._plotted != (subject := (model.project.series, result.loaded, tuple(place))):
            self._plotted = subject

            def trace(task: Task) -> workflow.PlaceHistory:
                return workflow.Frames(model).history(place, task)

            self._tracing.submit(trace, lambda history: self._show(history, model))

    def _show(self, history: workflow.PlaceHistory, model: workflow.PreparedField) -> None:
        station, labels = history.station, model.fit.points.labels
        if labels.dates != self._dates:
            self._dates = labels.dates
            axis = pyqtgraph.DateAxisItem(utcOffset=0) if labels.dates else pyqtgraph.AxisItem("bottom")
            axis.setPen(colour("muted"))
            axis.setTextPen(colour("muted"))
            self.plot.setAxisItems({"bottom": axis})
            self.plot.showGrid(True, True, 0.15)
        self.curve.setData(history.times, history.values)
        # A gradient or a variance has no readings to compare with.
        comparable = model.project.shows_estimate
        self.readings.setData(*((station.times, station.values) if comparable else ([], [])))
        self.plot.set_titles(workflow.period_of(model), value_title(model.labels))

        def where(xyz: Floats) -> str:
            return ", ".join(format_number(each, model.points.space.digits) for each in xyz[:axes])

        axes, name = model.fit.points.dimensions, "" if station.groups is None else f" {station.groups[0]}"
        dots = f" Dots: the nearest station{name}, at {where(station.xyz[0])}." * comparable
        self.caption.setText(f"Line: the field at {where(history.place)}.{dots}")
        self.plot.caption = self.caption.text()

    def _pick(self, hit: Hit) -> None:
        if self.applies():
            self.place = hit.position
            self.refresh()

    def _clear(self) -> None:
        self.place = self._plotted = None
        self._tracing.cancel()
        self.caption.setText(_PROMPT)
        for item in (self.curve, self.readings):
            item.setData([], [])
