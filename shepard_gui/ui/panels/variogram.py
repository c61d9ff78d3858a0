"""The variogram that the data shows, beside the model that kriging uses."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pyqtgraph

from ...methods.base import Fitted
from ...methods.kriging import Kriging
from ...model.arrays import Floats
from ...model.task import Task
from ...scene.colours import HIGHLIGHT
from ..theme import colour
from ..widgets.controls import Choice, label, row
from ..widgets.listing import figure
from ..widgets.plot import Plot
from .docked import DockedPanel

ALL, COMPARED = "All directions", "Directions compared"
#: Okabe and Ito's colours, which most people can tell apart, on light and on dark.
INKS = ("#3d9be0", "#e69f00", "#009e73", "#cc79a7")
#: A direction this many times shorter than the longest would be a sliver beside it.
SHORTEST_COMPARED = 30


class _Curve(NamedTuple):
    name: str
    lags: Floats
    semivariances: Floats
    sizes: Floats
    distances: Floats
    model: Floats


def _in_words(method: Kriging) -> str:
    shape = {"partial sill": method.sill, "range": method.variogram_range}
    numbers = {
        **({"smoothness": method.smoothness} if method.variogram == "matern" else {}),
        "nugget": method.nugget,
        **({"slope": method.slope} if method.variogram == "linear" else shape),
    }
    listed = ", ".join(f"{name} {figure(number or 0)}" for name, number in numbers.items())
    return f"Line: the {method.variogram} model, {listed}. Dots: the data, larger with more pairs."


def _curves(fitted: Fitted, method: Kriging, task: Task) -> list[_Curve]:
    """Over all directions, and then along each that has pairs, in the data's own distances."""
    from ...methods.kriging.directions import directions_of
    from ...methods.kriging.variogram import experimental_variogram, model_variogram
    from ...methods.spherical.layers import fullest_layer

    sites, curves = fullest_layer(fitted.sites), []
    for name, vector, length in [(ALL, None, 1.0), *directions_of(sites)]:
        task.check()
        found = experimental_variogram(sites, direction=vector)
        if vector is None or len(found.pairs):
            distances = np.linspace(1e-6, 1.04, 200) * (found.distances.max(initial=0) or sites.diagonal)
            sizes = 5 + 7 * np.sqrt(found.pairs / found.pairs.max(initial=1))
            dots = found.distances * length, found.semivariances, sizes
            curves.append(_Curve(name, *dots, distances * length, model_variogram(method, distances)))
    return curves


def _comparable(curves: list[_Curve]) -> list[_Curve]:
    longest = max((curve.distances[-1] for curve in curves[1:]), default=0)
    return [curve for curve in curves[1:] if SHORTEST_COMPARED * curve.distances[-1] > longest]


class VariogramPanel(DockedPanel):
    title = "Variogram"

    def build(self) -> None:
        self.summary, self.plot = label(role="hint"), Plot("Variogram")
        self.direction = Choice("Direction", "Take only the pairs of points within 22.5° of a direction.")
        self.direction.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.direction.chosen.connect(self._choose)
        self.direction.hide()
        self._legend = self.plot.addLegend(offset=(1, 1), colCount=len(INKS))
        self._series = [(self.plot.plot(antialias=True), pyqtgraph.ScatterPlotItem(pen=None)) for _ in INKS]
        for _, dots in self._series:
            self.plot.addItem(dots)
        self.model, self.dots = self._series[0]
        top = row(self.summary, self.direction, stretch=0)
        self.add(top, self.plot)
        self.body.setContentsMargins(10, 6, 8, 4)
        self._measuring = self.controller.new_job()
        self._plotted: object = None
        self._curves: list[_Curve] = []
        #: The chosen entry's place in the list, which outlasts a change of the directions' names.
        self._place = 0
        self._titles = ("", "", "")

    def applies(self) -> bool:
        return isinstance(self.controller.project.method, Kriging)

    def refresh(self) -> None:
        result, chosen = self.controller.result, isinstance(self.controller.project.method, Kriging)
        self.plot.follow_theme()
        self._legend.setLabelTextColor(colour("muted"))
        if not self.isVisible() or (chosen and result is not None and result.is_draft):
            return
        fitted = result.model.fit.fitted if result and chosen else None
        if result is None or not isinstance(fitted, Fitted) or not isinstance(fitted.method, Kriging):
            self._measuring.cancel()
            self._plotted, self._curves = None, []
            self._draw()
            return self.summary.clear()
        if fitted is self._plotted:
            return
        self._plotted, method, points = fitted, fitted.method, result.model.fit.points
        name = result.model.project.quantity.name_of_modelled(points.labels.value)
        scaled = ", scaled" * bool(points.space.pinned(method.scale))
        step = ", at the time with the most points" * (points.times is not None)

        def show(curves: list[_Curve]) -> None:
            self._curves, self._titles = (
                curves,
                (f"Distance{scaled}{step}", f"Distance{step}", f"γ of {name}"),
            )
            self._draw()
            self.summary.setText(_in_words(method))

        self._measuring.submit(lambda task: _curves(fitted, method, task), show, patience=0.5)

    def _choose(self, place: int) -> None:
        self._place = place
        self._draw()

    def _draw(self) -> None:
        views = [(curve.name, [curve]) for curve in self._curves]
        if len(compared := _comparable(self._curves)) > 1:
            views.insert(1, (COMPARED, compared))
        place = self._place if self._place < len(views) else 0
        self.direction.set_options((index, name) for index, (name, _) in enumerate(views))
        self.direction.set_value(place)
        self.direction.setVisible(len(views) > 1)
        shown = views[place][1] if views else []
        self._legend.clear()
        for line, dots in self._series:
            line.setData([], [])
            dots.clear()
        for curve, (line, dots), ink in zip(shown, self._series, INKS, strict=False):
            alone = len(shown) == 1
            pen = pyqtgraph.mkPen(HIGHLIGHT if alone else ink, width=2)
            line.setData(
                curve.distances, curve.model, pen=pen, name="Model" if alone else f"{curve.name}: model"
            )
            dots.setBrush(colour("accent") if alone else ink)
            dots.setData(
                curve.lags, curve.semivariances, size=curve.sizes, name="Data" if alone else curve.name
            )
            if not alone:
                self._legend.addItem(dots, curve.name)
        if shown:
            top = max(max(curve.semivariances.max(initial=0), curve.model.max()) for curve in shown) or 1
            end = max(curve.distances[-1] for curve in shown)
            self.plot.setRange(
                xRange=(0, end), yRange=(0, top * (1.08 if len(shown) == 1 else 1.25)), padding=0
            )
            self.plot.set_titles(self._titles[place > 0], self._titles[2])
