"""The field along a line between two picked places."""

from __future__ import annotations

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent

from ...exports.figures import profile_table
from ...figures.captions import position_in_words
from ...model.arrays import Floats
from ...scene.picking import Hit
from ...scene.scene import Overlay
from ...style.colours import HIGHLIGHT
from ...style.titles import value_title
from ...workflow import profiles
from ..widgets.controls import button, label, row
from ..widgets.plot import Plot
from .base import Panel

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
        self.prompt, self.plot = label(_PROMPTS[0], "hint"), Plot("Profile")
        self.curve = self.plot.plot(
            name="Estimate", pen=pyqtgraph.mkPen(HIGHLIGHT, width=2), connect="finite", antialias=True
        )
        dashed = {
            "pen": pyqtgraph.mkPen(HIGHLIGHT, style=Qt.PenStyle.DashLine),
            "connect": "finite",
            "antialias": True,
        }
        self.bounds = [self.plot.plot(name=name, **dashed) for name in ("95% interval", None)]
        self.add(row(self.prompt, button("Clear", "Remove the line.", self._clear), stretch=0), self.plot)
        self.body.setContentsMargins(10, 6, 8, 4)
        self._sampling = self.controller.new_job()
        self._plotted: object = None
        self.probe.picked.connect(self._pick)
        self.controller.opened.connect(self._clear)

    def refresh(self) -> None:
        self.plot.follow_theme()
        model = self.controller.result.model if self.controller.result else None
        if model is None or len(self.ends) < 2 or model is self._plotted:
            return
        self._plotted = model
        self.prompt.setText(_PROMPTS[2])
        start, end = self.ends

        def plot(profile: profiles.Profile) -> None:
            self.curve.setData(profile.distance, profile.values)
            for bound, values in zip(self.bounds, (profile.lower, profile.upper), strict=True):
                bound.setData(*(([], []) if values is None else (profile.distance, values)))
            unit = model.points.space.length_unit
            along = "Distance along the line" + f" ({unit})" * bool(unit)
            along = along if profiles.has_length(model, start, end) else "Share of the line (%)"
            self.plot.set_titles(along, value_title(model.labels))
            self.plot.table = lambda: profile_table(model, profile)
            self.plot.caption = (
                f"From ({position_in_words(model, start)}) to ({position_in_words(model, end)})."
            )
            if profile.lower is not None:
                self.prompt.setText(f"Dashed: the 95% interval. {_PROMPTS[2]}")

        self._sampling.submit(lambda task: profiles.between(model, start, end, task), plot, patience=0.5)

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
        self.prompt.setText(_PROMPTS[len(ends)])
        self._sampling.cancel()
        for line in (self.curve, *self.bounds):
            line.setData([], [])
        # In many pieces, so that it can be laid over a relief.
        steps = np.linspace(ends[0], ends[1], 100) if len(ends) == 2 else np.empty((0, 3))
        pieces = np.stack([steps[:-1], steps[1:]], axis=1) if len(steps) else None
        self.viewport.set_overlay("profile", Overlay(pieces, np.array(ends)) if ends else None)
        self.refresh()
