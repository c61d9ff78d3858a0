"""The grade and tonnage curves; for a map through time, the area or the mass above each cut-off."""

from __future__ import annotations

import html
from collections.abc import Sequence

import numpy as np
import pyqtgraph

from ...analysis.amounts import Amount
from ...model.arrays import Floats
from ...style.colours import HIGHLIGHT
from ...text.ticks import date_ticks, linear_ticks
from ...workflow.measuring import Measurement
from ..theme import colour
from .amount_histogram import simulation_in_words, translucent_accent
from .plot import Plot

_SHARES = ("P10", "P50", "P90")


def _column(amounts: Sequence[Amount], name: str) -> Floats:
    return np.array([getattr(amount, name) for amount in amounts], float)


def _bands(amounts: Sequence[Amount], name: str) -> Floats:
    """A row for each of P10, P50 and P90; none if the figure was not simulated."""
    return np.array([getattr(each.simulated, name, None) or () for each in amounts], float).T


class TonnageCurve(Plot):
    """Plots the amounts above each cut-off."""

    def set_curves(self, found: Measurement, curve: Sequence[Amount], size: str) -> None:
        """Of the figure `size`. `curve` has closer cut-offs than the table, whose rows are the dots."""
        in_time = found.labels.third_axis == "time"
        along = "moment" if in_time else "above"
        x, sizes = _column(curve, along), _column(curve, size)
        power = found.power(size)
        sizes, pen = sizes / 10.0**power, pyqtgraph.mkPen(colour("accent"), width=2)
        bands = _bands(curve, size) / 10.0**power
        top = bands.max(initial=sizes.max()) or 1.0
        self.clear()
        self.caption = simulation_in_words(found)
        self.table = lambda: (
            {found.title(name): _column(curve, name) for name in found.figures}
            | {
                f"{found.title(name)}, {share}": band
                for name in found.figures
                for share, band in zip(_SHARES, _bands(curve, name), strict=False)
            }
        )
        self.showAxis("right", not in_time)
        if in_time:
            levels = _column(curve, "above")
            for level in np.unique(levels):
                self._draw_band(x[levels == level], bands[:, levels == level])
                self._draw_through_time(x[levels == level], sizes[levels == level], level)
        else:
            self._draw_band(x, bands)
            self.plot(x, sizes, pen=pen, antialias=True, name=found.title(size))
            dots = _column(found.amounts, along), _column(found.amounts, size) / 10.0**power
            self.addItem(pyqtgraph.ScatterPlotItem(*dots, pen=None, brush=colour("accent"), size=7))
            self._draw_means(x, _column(curve, "mean"), top, found.title("mean"))
        ticks = date_ticks if in_time and found.labels.dates else linear_ticks
        self.getAxis("bottom").setTicks([ticks(x.min(), x.max(), 3)])
        self.set_titles(found.title(along), found.title(size, power))
        self.setRange(xRange=(x.min(), x.max()), yRange=(0, (1.2 if in_time else 1.06) * top), padding=0.03)

    def _draw_band(self, x: Floats, bands: Floats) -> None:
        """From P10 to P90, with a thin line for P50."""
        pens = translucent_accent(), colour("accent"), translucent_accent()
        lines = [
            self.plot(x, band, pen=pen, antialias=True, name=share)
            for band, pen, share in zip(bands, pens, _SHARES, strict=False)
        ]
        if lines:
            self.addItem(pyqtgraph.FillBetweenItem(lines[0], lines[2], translucent_accent()))

    def _draw_through_time(self, times: Floats, sizes: Floats, level: float) -> None:
        self.plot(
            times,
            sizes,
            pen=pyqtgraph.mkPen(colour("accent"), width=2),
            antialias=True,
            name=f"≥ {level:.14g}",
        )
        if sizes.any():
            peak = sizes.argmax()
            caption = pyqtgraph.TextItem(f"≥ {level:.14g}", colour("muted"), anchor=(peak / len(sizes), 0.85))
            caption.setPos(times[peak], sizes[peak])
            self.addItem(caption)

    def _draw_means(self, levels: Floats, means: Floats, top: float, title: str) -> None:
        """On a scale of their own, at the right."""
        known = np.isfinite(means)
        low, high = (means[known].min(), means[known].max()) if known.any() else (0.0, 1.0)
        stretch = top / (high - low or 1)
        pen = pyqtgraph.mkPen(HIGHLIGHT, width=2)
        self.plot(
            levels[known],
            (means[known] - low) * stretch,
            pen=pen,
            antialias=True,
            name=f"{title}, right scale",
        )
        axis = self.getAxis("right")
        axis.setGrid(False)
        axis.enableAutoSIPrefix(False)
        axis.setTicks([[((mean - low) * stretch, text) for mean, text in linear_ticks(low, high, 5)]])
        axis.setPen(HIGHLIGHT)
        axis.setTextPen(colour("muted"))
        axis.setLabel(html.escape(title))
