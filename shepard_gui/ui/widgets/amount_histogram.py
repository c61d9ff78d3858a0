"""How one amount is spread over the realisations."""

from __future__ import annotations

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from ...analysis.amounts import Amount
from ...text.times import format_time
from ...workflow.measuring import Measurement
from ..theme import colour
from .plot import Plot


def translucent_accent() -> QColor:
    """The colour that bands and bars are filled with."""
    ink = QColor(colour("accent"))
    ink.setAlpha(55)
    return ink


def simulation_in_words(found: Measurement) -> str:
    """How many realisations gave the intervals, and with which variogram; empty without any."""
    return " ".join(note for note in found.notes if note.code in ("simulated", "simulation-variogram"))


class AmountHistogram(Plot):
    """Plots the content in each realisation, or without one the size, and marks P10, P50 and P90."""

    def __init__(self) -> None:
        super().__init__("Simulated amounts")
        self.hide()

    def set_amount(self, found: Measurement, amount: Amount) -> None:
        self.clear()
        self.setVisible(amount.simulated is not None)
        if (simulated := amount.simulated) is None:
            return
        name = "volume" if simulated.content is None else "content"
        power = found.power(name)
        draws = simulated.draws[name] / 10.0**power
        counts, edges = np.histogram(
            draws, "sqrt", None if np.ptp(draws) > 1e-9 * abs(draws[0]) else _around(draws[0])
        )
        x, y = np.repeat(edges, 2), np.pad(np.repeat(counts, 2), 1)
        self.plot(x, y, pen=colour("accent"), fillLevel=0, brush=translucent_accent())
        pen = pyqtgraph.mkPen(colour("muted"), style=Qt.PenStyle.DashLine)
        for at in np.divide(getattr(simulated, name), 10.0**power):
            self.plot([at, at], [0, 1.1 * counts.max()], pen=pen)
        self.table = lambda: {found.title(figure): each for figure, each in simulated.draws.items()}
        when = "" if amount.moment is None else f"At {format_time(amount.moment, found.labels.dates)}. "
        self.caption = when + simulation_in_words(found)
        self.set_titles(f"{found.title(name, power)} ≥ {amount.text('above')}", "Realisations")
        self.setRange(xRange=(edges[0], edges[-1]), yRange=(0, 1.1 * counts.max()), padding=0.03)


def _around(only: float) -> tuple[float, float]:
    margin = abs(only) / 10 or 1.0
    return only - margin, only + margin
