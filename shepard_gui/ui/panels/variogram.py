"""The variogram that the data shows, beside the model that kriging uses."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph

from ...methods.base import Fitted
from ...methods.kriging import Kriging
from ...model.arrays import Floats
from ...model.task import Task
from ...scene.colours import HIGHLIGHT
from ..theme import colour
from ..widgets.controls import label
from ..widgets.listing import figure
from ..widgets.plot import Plot
from .docked import DockedPanel

if TYPE_CHECKING:
    from ...methods.kriging.variogram import ExperimentalVariogram


def _in_words(method: Kriging) -> str:
    shape = {"partial sill": method.sill, "range": method.variogram_range}
    numbers = {
        "nugget": method.nugget,
        **({"slope": method.slope} if method.variogram == "linear" else shape),
    }
    listed = ", ".join(f"{name} {figure(number or 0)}" for name, number in numbers.items())
    return f"Line: the {method.variogram} model, {listed}. Dots: the data, larger with more pairs."


class VariogramPanel(DockedPanel):
    title = "Variogram"

    def build(self) -> None:
        self.summary, self.plot = label(role="hint"), Plot("Variogram")
        self.model = self.plot.plot(pen=pyqtgraph.mkPen(HIGHLIGHT, width=2), antialias=True)
        self.dots = pyqtgraph.ScatterPlotItem(pen=None, brush=colour("accent"))
        self.plot.addItem(self.dots)
        self.add(self.summary, self.plot)
        self.body.setContentsMargins(10, 6, 8, 4)
        self._measuring = self.controller.new_job()
        self._plotted: object = None

    def applies(self) -> bool:
        return isinstance(self.controller.project.method, Kriging)

    def refresh(self) -> None:
        result, chosen = self.controller.result, isinstance(self.controller.project.method, Kriging)
        self.plot.follow_theme()
        if not self.isVisible() or (chosen and result is not None and result.is_draft):
            return
        fitted = result.model.fit.fitted if result and chosen else None
        if result is None or not isinstance(fitted, Fitted) or not isinstance(fitted.method, Kriging):
            self._measuring.cancel()
            self._plotted = None
            self.dots.clear()
            self.model.setData([], [])
            return self.summary.clear()
        if fitted is self._plotted:
            return
        self._plotted, method, points = fitted, fitted.method, result.model.fit.points
        name = "ln " * result.model.project.quantity.log + points.labels.value
        scaled = ", scaled" * bool(points.space.pinned(method.scale))
        step = ", at the time with the most points" * (points.times is not None)

        def measure(task: Task) -> tuple[ExperimentalVariogram, Floats, Floats]:
            from ...methods.kriging.variogram import experimental_variogram, model_variogram

            found = experimental_variogram(fitted.sites)
            distances = np.linspace(1e-6, 1.04, 200) * (
                found.distances.max(initial=0) or fitted.sites.diagonal or 1
            )
            return found, distances, model_variogram(method, distances)

        def show(measured: tuple[ExperimentalVariogram, Floats, Floats]) -> None:
            found, distances, model = measured
            sizes = 5 + 7 * np.sqrt(found.pairs / found.pairs.max(initial=1))
            self.dots.setData(found.distances, found.semivariances, size=sizes)
            self.model.setData(distances, model)
            top = max(found.semivariances.max(initial=0), model.max()) or 1
            self.plot.setRange(xRange=(0, distances[-1]), yRange=(0, 1.08 * top), padding=0)
            self.plot.set_titles(f"Distance{scaled}{step}", f"γ of {name}")
            self.summary.setText(_in_words(method))

        self._measuring.submit(measure, show, patience=0.5)
