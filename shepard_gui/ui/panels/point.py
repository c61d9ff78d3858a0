"""All the columns of the point that was clicked, and the button that leaves it out."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout

from ...datasets.preparation.prepared import PreparedReading
from ...scene.picking import Hit
from ..widgets.controls import button, label, row, tool_button
from .base import Panel
from .table import TablePanel

#: The Table panel has the rest.
MOST_COLUMNS = 30


class PointPanel(Panel):
    title = "Point"
    area = "left"

    def build(self) -> None:
        self._reading: PreparedReading | None = None
        self._point = 0
        self.caption, self.cells = label(role="name"), QFormLayout()
        self.cells.setVerticalSpacing(1)
        leave = button("Leave Out", "Interpolate without this point. Undo brings it back.", self._leave_out)
        close = tool_button("Close Point", "Close this panel.", self.probe.clear, "remove")
        close.clicked.connect(self._close)
        self.add(row(self.caption, leave, close, stretch=0))
        self.body.addLayout(self.cells)
        self.probe.picked.connect(self._pick)

    def applies(self) -> bool:
        return self._reading is not None

    def refresh(self) -> None:
        loaded = self.controller.computation.loaded
        if loaded is None or loaded.reading is not self._reading:
            self._reading = None

    def _pick(self, hit: Hit) -> None:
        loaded, picture = self.controller.computation.loaded, self.controller.picture
        self._reading = None
        if loaded and picture and hit.point is not None and picture.points.rows is not None:
            found = np.flatnonzero(loaded.reading.points.rows == picture.points.rows[hit.point])
            table = TablePanel.beside(self)
            if len(found) and table.isVisible():
                table.select(int(found[0]))
            elif len(found):
                self._show(loaded.reading, int(found[0]))
        self.controller.changed.emit()

    def _show(self, reading: PreparedReading, point: int) -> None:
        self._reading, self._point = reading, point
        self.caption.setText(reading.place_of(point))
        while self.cells.rowCount():
            self.cells.removeRow(0)
        for name, text in reading.cells_of(point)[:MOST_COLUMNS]:
            cell = label(text[:200], "line")
            cell.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            heading = label(name[:24])
            heading.setObjectName("hint")
            self.cells.addRow(heading, cell)

    def _close(self) -> None:
        self._reading = None
        self.controller.changed.emit()

    def _leave_out(self) -> None:
        if self._reading is not None:
            TablePanel.beside(self).leave_out(self._reading, [self._point])
