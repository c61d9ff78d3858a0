"""Above the scene, for a file whose value or vertical was a guess: a small map of each candidate column."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QFrame, QScrollArea, QVBoxLayout, QWidget

from ...datasets.preparation.categories import column_index
from ...datasets.preparation.prepared import PreparedReading
from ...formats.tables.parsing.sentinels import clean_numbers
from ...model.arrays import Floats
from ..documents import Documents
from ..state.controller import Controller
from ..theme import colour
from .controls import button, column, explain, row, tool_button
from .point_plan import colours_by_rank

#: The Value list in the Data panel has the rest.
MOST_MAPS = 12
MOST_DRAWN = 700
MAP_SIZE = QSize(104, 84)


class ColumnMap(QAbstractButton):
    """A measurement shows a pattern here, and a code or a date does not."""

    def __init__(self, name: str, tip: str, xy: Floats, numbers: Floats) -> None:
        super().__init__(checkable=True)
        self.name, known = name, np.isfinite(numbers)
        self._xy, self._colours = xy[known], colours_by_rank(numbers[known])
        self.setFixedSize(MAP_SIZE)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        explain(self, f"Map of {name}", tip)

    def nextCheckState(self) -> None:
        """The mark follows the project, and not the click."""

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, area = QPainter(self), QRectF(self.rect()).adjusted(1, 1, -1, -1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        edge = "accent" if self.isChecked() or self.hasFocus() else "border"
        painter.setPen(QPen(colour(edge), 1 + self.isChecked()))
        painter.setBrush(colour("tint" if self.isChecked() else "field"))
        painter.drawRoundedRect(area, 4, 4)
        painter.setPen(colour("text"))
        metrics = painter.fontMetrics()
        text = metrics.elidedText(self.name, Qt.TextElideMode.ElideRight, int(area.width()) - 8)
        painter.drawText(
            area.adjusted(0, 0, 0, -2), Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom, text
        )
        if not len(self._xy):
            return
        inner = area.adjusted(7, 7, -7, -6 - metrics.height())
        scale = 1 / (max(np.ptp(self._xy, axis=0) / (inner.width(), inner.height())) or 1)
        places = (self._xy - (self._xy.min(axis=0) + self._xy.max(axis=0)) / 2) * (scale, -scale)
        radius = float(np.clip(18 / np.sqrt(len(places)), 1.3, 3.2))
        painter.setPen(Qt.PenStyle.NoPen)
        for (x, y), tint in zip(places.tolist(), self._colours, strict=True):
            painter.setBrush(tint)
            painter.drawEllipse(inner.center() + QPointF(x, y), radius, radius)


class ColumnStrip(QFrame):
    def __init__(self, controller: Controller, documents: Documents) -> None:
        super().__init__()
        self._controller, self._documents = controller, documents
        #: By their columns, as `ReadOptions.value` takes them.
        self.maps: dict[str, ColumnMap] = {}
        self._z: str | None = None
        self.flat = button(
            "2D map", "Leave the heights out, and map the value.", partial(self._switch, False)
        )
        self.solid = button("3D", "", partial(self._switch, True))
        self._switches, self._scroll = QWidget(), QScrollArea()
        column(self._switches, self.flat, self.solid).addStretch()
        for each in (self.flat, self.solid):
            each.setCheckable(True)
        self._scroll.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFixedHeight(
            MAP_SIZE.height() + self._scroll.horizontalScrollBar().sizeHint().height()
        )
        corner = QVBoxLayout()
        corner.addWidget(
            tool_button("Close", "Keep these columns. The Data panel can change them.", self.hide)
        )
        corner.addStretch()
        column(self, row(self._switches, self._scroll, corner, stretch=1)).setContentsMargins(8, 6, 4, 0)
        controller.opened.connect(self._offer)
        self.hide()

    def refresh(self) -> None:
        loaded = self._controller.computation.loaded
        if self.isHidden() or loaded is None:
            return
        options = self._controller.project.source.options
        for name, each in self.maps.items():
            each.setChecked(name == options.value)
        self.flat.setChecked(options.z == "none")
        self.solid.setChecked(options.z != "none")
        # Another sheet, say, has other columns.
        self.setVisible(all(each.name in loaded.reading.columns for each in self.maps.values()))

    def _offer(self) -> None:
        loaded, self.maps = self._controller.computation.loaded, {}
        if loaded is not None and self._documents.has_rivals:
            reading = loaded.reading
            self._z = None if loaded.source.preparation.collars else reading.possible_z
            self._draw_maps(reading)
            explain(self.solid, "3D", f"Take {self._z} for z.")
            self._switches.setVisible(self._z is not None)
        self.setVisible(len(self.maps) > 1)

    def _draw_maps(self, reading: PreparedReading) -> None:
        points, table, value = reading.points, reading.given, reading.options.value
        names = [name for name in reading.value_columns if name != value][: MOST_MAPS - 2]
        some = np.random.default_rng(0).choice(len(points), min(len(points), MOST_DRAWN), replace=False)
        xy = points.xyz[some, :2]
        if points.space.in_degrees:
            xy = xy * (np.cos(np.radians(np.median(xy[:, 1]))), 1)
        found = {name: column_index(table, name) for name in (*names, value, self._z) if name}
        for index, name in sorted((index, name) for name, index in found.items() if index is not None):
            cells, role = table.columns[index].take(reading.origins[some]), reading.roles[index]
            if role.role == "height" and role.sure and len(found) > 2:
                continue
            numbers = (
                points.values[some] if name == value else clean_numbers(cells, reading.options.nodata)[0]
            )
            tip = f"Interpolate {cells.name}. When opened: {role.verdict}; {role.reason}."
            self.maps[name] = ColumnMap(cells.name, tip, xy, numbers)
            self.maps[name].clicked.connect(partial(self._choose, name))
        column(holder := QWidget(), row(*self.maps.values()))
        self._scroll.setWidget(holder)

    def _choose(self, name: str) -> None:
        z = self._controller.project.source.options.z
        self._read(name, "none" if z == name else z)

    def _switch(self, is_solid: bool) -> None:
        value = self._controller.project.source.options.value
        if is_solid and value == self._z:
            value = next(name for name in self.maps if name != value)
        self._read(value, self._z if is_solid else "none")

    def _read(self, value: str | None, z: str | None) -> None:
        source = self._controller.project.source
        if value != source.options.value:
            source = replace(source, preparation=replace(source.preparation, value_unit=None))
        options = replace(source.options.yielding_to({"value": value}), value=value, z=z)
        self._documents.change_source(replace(source, options=options))
        self.refresh()
