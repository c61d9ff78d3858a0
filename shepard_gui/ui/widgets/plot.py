"""A still plot in the theme's colours."""

from __future__ import annotations

import html

import pyqtgraph

from ..theme import colour


class Plot(pyqtgraph.PlotWidget):
    def __init__(self, name: str, **details: object) -> None:
        super().__init__(enableMenu=False, background=None, **details)
        self.setAccessibleName(name)
        self.showGrid(True, True, 0.15)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setMinimumSize(150, 100)
        self._ink: object = None

    def follow_theme(self) -> None:
        if self._ink != (ink := colour("muted")):
            self._ink = ink
            for axis in map(self.getAxis, ("left", "bottom")):
                axis.enableAutoSIPrefix(False)
                axis.setPen(ink)
                axis.setTextPen(ink)

    def set_titles(self, bottom: str, left: str) -> None:
        self.setLabel("bottom", html.escape(bottom))
        self.setLabel("left", html.escape(left))
        # A title is centred only when its axis is resized.
        for side in ("left", "bottom"):
            self.getAxis(side).resizeEvent()
