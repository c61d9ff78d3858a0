"""The menu of a right click in the view. It offers what applies to that place."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from ..model.settings.sections import Section
from ..scene.picking import Hit
from .panels.section import BOREHOLE, SectionPanel
from .panels.table import TablePanel
from .state.controller import Controller
from .widgets.probe import Probe
from .widgets.viewport import Viewport


class PlaceMenu(QMenu):
    """For the `Hit` under the mouse in the main picture, or None where there is nothing."""

    def __init__(self, controller: Controller, viewport: Viewport, probe: Probe, hit: Hit | None) -> None:
        super().__init__(viewport)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._controller, self._viewport = controller, viewport
        self._window: Any = viewport.window()
        self._sections: SectionPanel = self._window.findChild(SectionPanel)
        if hit is not None:
            self.addAction("&Probe Here", partial(probe.pin, hit))
        if probe.pinned is not None:
            self.addAction("Re&move Probe", probe.clear)
        if hit is None:
            self.addAction("&Reset View", self._window.commands.actions["Reset View"].trigger)
            return
        if self._sections.has_depth:
            self.addAction("&Section Here", partial(self._cut, hit))
            self.addAction("&Borehole Here", partial(self._drill, hit))
        self._offer_to_leave_out(hit)
        self.addAction("&Centre Here", partial(viewport.centre_on, hit.position))

    @classmethod
    def open(
        cls, controller: Controller, viewport: Viewport, probe: Probe, hit: Hit | None, at: QPoint
    ) -> None:
        if controller.picture is not None:
            cls(controller, viewport, probe, hit).popup(at)

    def _offer_to_leave_out(self, hit: Hit) -> None:
        loaded, picture = self._controller.computation.loaded, self._controller.picture
        if loaded is None or picture is None or hit.point is None or picture.points.rows is None:
            return
        points = np.flatnonzero(loaded.reading.points.rows == picture.points.rows[hit.point])[:1].tolist()
        if points:
            leave_out = partial(TablePanel.beside(self._viewport).leave_out, loaded.reading, points)
            self.addAction("&Leave Out This Point", leave_out)

    def _cut(self, hit: Hit) -> None:
        """From side to side of the box, along whichever of x and y runs most across the screen."""
        view, cuts = self._viewport.view(), self._controller.project.sections
        assert view is not None
        axis, ends = int(np.abs(view.right[:2]).argmax()), np.tile(hit.position[:2], (2, 1))
        ends[:, axis] = view.frame.lower[axis], view.frame.upper[axis]
        path = tuple(self._rounded(end) for end in ends)
        section = Section(path, cuts.next_name)
        self._controller.change("sections", vertical=cuts.with_section(section).vertical)
        self._show(section.name)

    def _drill(self, hit: Hit) -> None:
        self._controller.change("sections", borehole=self._rounded(hit.position))
        self._show(BOREHOLE)

    def _rounded(self, position: Any) -> tuple[float, float]:
        """As the status bar reads it."""
        assert self._controller.picture is not None
        frame = self._controller.picture.frame
        x, y = (float(frame.format(axis, position[axis])) for axis in range(2))
        return min(max(x, frame.lower[0]), frame.upper[0]), min(max(y, frame.lower[1]), frame.upper[1])

    def _show(self, cut: str | int) -> None:
        self._sections.choose(cut)
        self._window.show_dock(self._sections.title)
