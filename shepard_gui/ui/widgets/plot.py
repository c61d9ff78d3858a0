"""A still plot in the theme's colours, which can be saved as a figure and as a table."""

from __future__ import annotations

import html
from collections.abc import Callable

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

from ...analysis.planes import Axis
from ...figures.charts import Chart, NamedArrays, Series
from ...text.names import distinct
from ...text.numbers import digits_for, format_number
from ...text.ticks import Ticks
from ..plot_saving import save_plot
from ..theme import colour
from .controls import tool_button

SIDES = ("bottom", "left")
POINTS_PER_PIXEL = 0.6


class NumberAxis(pyqtgraph.AxisItem):
    """pyqtgraph's six digits would give all the ticks of 980612.3 to 980612.4 one label."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        digits = max((digits_for(value, spacing) for value in values), default=0)
        if self.logMode or digits <= 6:
            return list(super().tickStrings(values, scale, spacing))
        return [format_number(value * scale, digits) for value in values]


class Plot(pyqtgraph.PlotWidget):
    """What is saved is read from its items; those with a `name` get it in the legend and the table."""

    #: In place of the plotted numbers, where those are logarithms, places of names, or only a sample.
    table: Callable[[], NamedArrays] | None = None
    #: What a saved figure says under the plot.
    caption = ""
    _save: QToolButton | None = None

    def __init__(self, name: str, is_of_estimate: bool = False, **details: object) -> None:
        """A saved plot that `is_of_estimate` states the method, whichever field is shown."""
        details.setdefault("axisItems", {side: NumberAxis(side) for side in SIDES})
        super().__init__(enableMenu=False, background=None, **details)
        self.setAccessibleName(name)
        self.showGrid(True, True, 0.15)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setMinimumSize(150, 100)
        self._ink: object = None
        tip = "Save this plot as a figure, or its numbers as CSV."

        def save() -> None:
            save_plot(self.window(), self.chart(), self.numbers(), is_of_estimate)

        self._save = tool_button(f"Save {name}", tip, save, "save")
        self._save.setParent(self)
        self._save.adjustSize()
        self.getViewBox().sigResized.connect(self._place_saving)
        self.scene().sigPrepareForPaint.connect(self._offer_saving)

    def follow_theme(self) -> None:
        if self._ink != (ink := colour("muted")):
            self._ink = ink
            for axis in map(self.getAxis, SIDES):
                axis.enableAutoSIPrefix(False)
                axis.setPen(ink)
                axis.setTextPen(ink)

    def set_titles(self, bottom: str, left: str) -> None:
        self.setLabel("bottom", html.escape(bottom))
        self.setLabel("left", html.escape(left))
        # A title is centred only when its axis is resized.
        for side in SIDES:
            self.getAxis(side).resizeEvent()

    def chart(self) -> Chart:
        axes, ticks = [], []
        for index, (side, (low, high)) in enumerate(zip(SIDES, self.viewRange(), strict=True)):
            item, down = self.getAxis(side), index == 1 and self.getViewBox().yInverted()
            dates = isinstance(item, pyqtgraph.DateAxisItem)
            axes.append(Axis(html.unescape(item.labelText), "", low, high, down, dates))
            ticks.append(_stated_ticks(item, low, high) or None)
        series = tuple(each for item in self._filled() for each in _series_of(item))
        shape = 1.0 if np.allclose(self.viewRange()[0], self.viewRange()[1], rtol=1e-3, atol=0) else 0.55
        right = self.getAxis("right")
        marks = _stated_ticks(right, *self.viewRange()[1]) if right.isVisible() else []
        opposite = (html.unescape(right.labelText), marks) if marks else None
        name = self.accessibleName()
        return Chart(
            name, axes[0], axes[1], series, (ticks[0], ticks[1]), self.caption, shape, opposite=opposite
        )

    def numbers(self) -> NamedArrays:
        """A row for each place of each line and set of dots."""
        if self.table is not None:
            return self.table()
        chart = self.chart()
        series = [each for each in chart.series if each.style != "guide"]
        names = distinct(each.name or each.style for each in series)
        x, y = (np.concatenate([getattr(each, part) for each in series]) for part in "xy")
        titles = distinct(["series", "time" if chart.across.dates else chart.across.name, chart.upward.name])
        columns = (
            np.repeat(names, [len(each.x) for each in series]),
            x.round().astype("M8[s]") if chart.across.dates else x,
            y,
        )
        return dict(zip(titles, columns, strict=True))

    def _filled(self) -> list[pyqtgraph.GraphicsObject]:
        items = (item for item in self.getPlotItem().listDataItems() if item.isVisible())
        return [item for item in items if (x := item.getData()[0]) is not None and len(x)]

    def _place_saving(self) -> None:
        """Within the axes, so that it covers no number."""
        if self._save is not None:
            self._save.move(round(self.getViewBox().sceneBoundingRect().right()) - self._save.width() - 2, 2)

    def _offer_saving(self) -> None:
        if self._save is not None and self._save.isHidden() == (filled := bool(self._filled())):
            self._save.setVisible(filled)


def _stated_ticks(axis: pyqtgraph.AxisItem, low: float, high: float) -> Ticks:
    # pyqtgraph has no way to ask for the ticks that were set.
    return [(at, text.replace("\n", " ")) for at, text in (axis._tickLevels or [()])[0] if low <= at <= high]


def _series_of(item: pyqtgraph.GraphicsObject) -> list[Series]:
    x, y = (np.asarray(part, float) for part in item.getData())
    name, options, series = item.name() or "", item.opts, []
    if isinstance(item, pyqtgraph.ScatterPlotItem):
        sizes = np.where(item.data["size"] > 0, item.data["size"], options["size"])
        inks = [(brush or options["brush"]).color().name() for brush in item.data["brush"]]
        return [
            Series(name, x, y, "dots", inks[0] if len(set(inks)) == 1 else inks, sizes * POINTS_PER_PIXEL)
        ]
    if (pen := pyqtgraph.mkPen(options["pen"])).style() != Qt.PenStyle.NoPen:
        solid = pen.style() == Qt.PenStyle.SolidLine
        series.append(Series(name, x, y, "line" if solid else "guide", pen.color().name()))
    if options.get("symbol") is not None:
        series.append(
            Series("" if series else name, x, y, "dots", size=options["symbolSize"] * POINTS_PER_PIXEL)
        )
    return series
