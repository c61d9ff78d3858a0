"""The variogram that the data shows, beside the model that kriging uses."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pyqtgraph
from PySide6.QtWidgets import QLabel, QWidget

from ...figures.charts import NamedArrays
from ...methods.base import MethodField
from ...methods.kriging import Kriging
from ...model.task import Task
from ...style.colours import HIGHLIGHT
from ...workflow import PreparedField
from ..theme import colour
from ..widgets.controls import Choice, label, row
from ..widgets.numbers import NumberField
from ..widgets.plot import Plot
from .docked import DockedPanel

if TYPE_CHECKING:
    from ...workflow.variograms import VariogramCurve, Variograms, VariogramView

#: Okabe and Ito's colours, which most people can tell apart, on light and on dark.
INKS = ("#3d9be0", "#e69f00", "#009e73", "#cc79a7")
#: The numbers of a view: the caption, the tip, and the bounds, of which the lower is not allowed.
FIELDS = {
    "azimuth": ("Azimuth", "In degrees clockwise from north.", -math.inf, math.inf),
    "dip": ("Dip", "In degrees below the horizontal.", -90, 90),
    "angle": ("Angle ±", "Take the pairs within so many degrees of the direction, after scaling.", 0, 90),
    "lag": ("Lag", "The step in distance from one dot to the next.", 0, math.inf),
    "lag_tolerance": ("Lag ±", "A dot takes the pairs whose distance is this near to its lag.", 0, math.inf),
}


def _short(count: int) -> str:
    size, letter = next((size, s) for size, s in ((1e6, "M"), (1e3, "k"), (1, "")) if count >= 0.9995 * size)
    return f"{count / size:.{int(size > 1 and count < 9.95 * size)}f}{letter}"


class VariogramPanel(DockedPanel):
    title = "Variogram"

    def build(self) -> None:
        self.summary, self.plot = label(role="hint"), Plot("Variogram", is_of_estimate=True)
        self.direction = Choice("Direction", "Take only the pairs of points in a direction, or in one hole.")
        self.direction.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.direction.chosen.connect(self._choose)
        self.direction.hide()
        self._fields: dict[str, tuple[QLabel, NumberField]] = {}
        for name, (caption, tip, _, _) in FIELDS.items():
            self._fields[name] = _, field = (
                label(caption),
                NumberField(caption, tip, 6 if "lag" in name else 4),
            )
            field.digits = 4
            field.entered.connect(partial(self._enter, name))
            field.refused.connect(self.controller.failed)
        self._legend = self.plot.addLegend(offset=(1, 1), colCount=len(INKS))
        self._series = [(self.plot.plot(antialias=True), pyqtgraph.ScatterPlotItem(pen=None)) for _ in INKS]
        for _, dots in self._series:
            self.plot.addItem(dots)
        self.model, self.dots = self._series[0]
        self.counts: list[pyqtgraph.TextItem] = []
        self.plot.table = self._table
        controls = [self.direction, *(part for pair in self._fields.values() for part in pair)]
        self.add(row(*controls, QWidget(), stretch=len(controls)), self.plot, self.summary)
        self.body.setContentsMargins(10, 6, 8, 4)
        self._measuring = self.controller.new_job()
        self._plotted: PreparedField | None = None
        self._source: Variograms | None = None
        self._curves: list[VariogramCurve] = []
        #: What the user has stated of the view.
        self._stated: dict[str, Any] = {}
        #: The chosen entry's place in the list, which outlasts a change of the directions' names.
        self._place = 0

    def applies(self) -> bool:
        return self.controller.project.method.has_variogram

    def refresh(self) -> None:
        result, chosen = self.controller.result, self.controller.project.method.has_variogram
        self.plot.follow_theme()
        self._legend.setLabelTextColor(colour("muted"))
        for count in self.counts:
            count.setColor(colour("muted"))
        if not self.isVisible() or (chosen and result is not None and result.is_draft):
            return
        fitted = result.model.fit.method_field if result and chosen else None
        if result is None or not isinstance(fitted, MethodField) or not fitted.method.has_variogram:
            self._measuring.cancel()
            self._plotted, self._source = None, None
            self._draw([])
            return self.summary.clear()
        if self._plotted is None or fitted is not self._plotted.fit.method_field:
            if self._plotted is not None and self._plotted.points.bounds != result.model.points.bounds:
                self._stated, self._place = {}, 0
            self._plotted = result.model
            self._measure()

    def _choose(self, place: int) -> None:
        """A lag that suits the holes' spacing would not suit their samples'."""
        names = self._source.names if self._source else []
        kept = {name: value for name, value in self._stated.items() if not name.startswith("lag")}
        self._stated, self._place = {**kept, "name": names[place]}, place
        self._measure()

    def _enter(self, name: str, value: float | None) -> None:
        (caption, _, low, high), field = FIELDS[name], self._fields[name][1]
        if value is not None and not (math.isfinite(value) and low < value <= high):
            limits = [f"above {low:g}"] * math.isfinite(low) + [f"at most {high:g}"] * math.isfinite(high)
            return field.complain(f"{caption} must be {' and '.join(limits) or 'finite'}.")
        stated = {**self._stated, name: value}
        self._stated = {key: each for key, each in stated.items() if each is not None}
        self._measure()

    def _measure(self) -> None:
        model, known, stated, place = self._plotted, self._source, self._stated, self._place
        if model is None:
            return
        fitted = model.fit.method_field
        assert isinstance(fitted, MethodField)
        method = cast(Kriging, fitted.method)

        def measure(task: Task) -> tuple[Variograms, VariogramView, list[VariogramCurve]]:
            from ...workflow.variograms import Variograms, VariogramView

            source = known if known is not None and known.sites is fitted.sites else Variograms(model)
            view = VariogramView(**stated)
            if view.name not in source.names:
                view = replace(view, name=source.names[place if place < len(source.names) else 0])
            return source, view, source.curves(method, view, task)

        self._measuring.submit(measure, lambda found: self._show(model, method, *found), patience=0.5)

    def _show(
        self,
        model: PreparedField,
        method: Kriging,
        source: Variograms,
        view: VariogramView,
        curves: list[VariogramCurve],
    ) -> None:
        from ...workflow.variograms import ALL, DOWNHOLE, OTHER

        self._source, points = source, model.fit.points
        self.direction.set_options(enumerate(source.names))
        self.direction.set_value(source.names.index(view.name))
        self.direction.setVisible(len(source.names) > 1)
        # Directions that are compared have lags of their own.
        lag = view.lag or (curves[0].data.lag if len(curves) == 1 else None)
        automatic = {"lag": lag, "lag_tolerance": lag and lag / 2}
        shown = {
            "azimuth": view.name == OTHER,
            "dip": view.name == OTHER and points.dimensions == 3,
            "angle": view.name not in (ALL, DOWNHOLE),
        }
        for name, (caption, field) in self._fields.items():
            value = getattr(view, name)
            field.set_value(automatic[name] if value is None else value, name not in self._stated)
            field.setPlaceholderText("auto")
            caption.setVisible(shown.get(name, True))
            field.setVisible(shown.get(name, True))
        self.plot.set_titles(*source.titles(method, view))
        self._draw(curves)
        self.plot.caption = source.in_words(method, curves)
        self.summary.setText(self.plot.caption + " Each dot has its number of pairs." * bool(self.counts))

    def _draw(self, curves: list[VariogramCurve]) -> None:
        self._curves, alone = curves, len(curves) == 1
        self._legend.clear()
        while self.counts:
            self.plot.removeItem(self.counts.pop())
        for line, dots in self._series:
            line.setData([], [])
            dots.clear()
        for curve, (line, dots), ink in zip(curves, self._series, INKS, strict=False):
            data, pen = curve.data, pyqtgraph.mkPen(HIGHLIGHT if alone else ink, width=2)
            line.setData(
                curve.distances, curve.model, pen=pen, name="Model" if alone else f"{curve.name}: model"
            )
            dots.setBrush(colour("accent") if alone else ink)
            sizes = 5 + 7 * np.sqrt(data.pairs / data.pairs.max(initial=1))
            dots.setData(data.distances, data.semivariances, size=sizes, name="Data" if alone else curve.name)
            if not alone:
                self._legend.addItem(dots, curve.name)
                continue
            for distance, semivariance, pairs in zip(
                data.distances, data.semivariances, data.pairs, strict=True
            ):
                is_inside = bool(distance > 0.03 * curve.distances[-1])
                self.counts.append(
                    pyqtgraph.TextItem(_short(pairs), colour("muted"), anchor=(0.5 * is_inside, 1.1))
                )
                self.counts[-1].setPos(distance, semivariance)
                self.plot.addItem(self.counts[-1])
        if curves:
            top = (
                max(max(curve.data.semivariances.max(initial=0), curve.model.max()) for curve in curves) or 1
            )
            end = max(curve.distances[-1] for curve in curves)
            self.plot.setRange(xRange=(0, end), yRange=(0, 1.25 * top), padding=0)

    def _table(self) -> NamedArrays:
        """The models' lines, and the dots with their numbers of pairs."""
        chart, parts = self.plot.chart(), []
        for curve, (line, dots) in zip(self._curves, self._series, strict=False):
            count, data = len(curve.model), curve.data
            parts.append(([line.name()] * count, curve.distances, curve.model, np.full(count, np.nan)))
            parts.append(([dots.name()] * len(data.pairs), data.distances, data.semivariances, data.pairs))
        titles = ("series", chart.across.name, chart.upward.name, "pairs")
        return dict(zip(titles, map(np.concatenate, zip(*parts, strict=True)), strict=True))
