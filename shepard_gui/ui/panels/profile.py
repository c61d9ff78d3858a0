"""The field along a line between two picked places."""

from __future__ import annotations

import numpy as np
import pyqtgraph
from PySide6.QtGui import QHideEvent

from ...model.arrays import Floats
from ...scene.colours import HIGHLIGHT
from ...scene.picking import Hit
from ...scene.scene import Overlay
from ..widgets.controls import button, label, row
from ..widgets.plot import Plot
from .base import Panel

SAMPLES = 400
_PROMPTS = (
    "Click the line's start in the scene.",
    "Now click its end.",
    "Click again to start another line.",
)


class ProfilePanel(Panel):
    title = "Profile"
    area = "bottom"
    icon = "profile"

    def build(self) -> None:
        self.ends: list[Floats] = []
        self.prompt, self.plot = label(role="hint"), Plot("Profile")
        self.curve = self.plot.plot(pen=pyqtgraph.mkPen(HIGHLIGHT, width=2), connect="finite", antialias=True)
        self.add(row(self.prompt, button("Clear", "Remove the line.", self._clear), stretch=0), self.plot)
        self.body.setContentsMargins(10, 6, 8, 4)
        self._sampling = self.controller.new_job()
        self._plotted: object = None
        self.probe.picked.connect(self._pick)
        self.controller.opened.connect(self._clear)

    def refresh(self) -> None:
        self.prompt.setText(_PROMPTS[len(self.ends)])
        self.plot.follow_theme()
        model = self.controller.result.model if self.controller.result else None
        if model is None or len(self.ends) < 2 or model is self._plotted:
            return
        self._plotted = model
        start, end = self.ends
        line, labels = np.linspace(start, end, SAMPLES), model.labels
        # Degrees, metres and hours do not add up to a distance.
        mixed = start[2] != end[2] and not model.points.space.has_one_unit
        length = 100.0 if mixed else float(model.points.space.distances(end, start))

        def plot(values: Floats) -> None:
            self.curve.setData(np.linspace(0, length, SAMPLES), values)
            self.plot.set_titles("Share of the line, %" if mixed else "Distance along the line", labels.value)

        self._sampling.submit(lambda task: model.field.predict(line, task), plot, patience=0.5)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._clear()

    def _pick(self, hit: Hit) -> None:
        if not self.visibleRegion().isEmpty():
            self._set_ends([*self.ends, hit.position] if len(self.ends) == 1 else [hit.position])

    def _clear(self) -> None:
        self._set_ends([])

    def _set_ends(self, ends: list[Floats]) -> None:
        self.ends, self._plotted = ends, None
        self._sampling.cancel()
        self.curve.setData([], [])
        # In many pieces, so that it can be laid over a relief.
        line = np.linspace(ends[0], ends[1], 100) if len(ends) == 2 else np.empty((0, 3))
        pieces = np.stack([line[:-1], line[1:]], axis=1) if len(line) else None
        self.viewport.set_overlay("profile", Overlay(pieces, np.array(ends)) if ends else None)
        self.refresh()
