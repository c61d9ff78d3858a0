"""The points as a table, to sort them, find them in the picture, and leave them out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QTableView

from ...datasets.preparation.prepared import PreparedReading
from ...exports.point_table import write_points
from ...model.arrays import Integers
from ...project.parts import files_in
from ...scene.layers.markers import Overlay
from ...text.names import counted
from ..dialogs import messages
from ..widgets.controls import button, label, row
from .docked import DockedPanel

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
#: More than these at once are a matter for a filter.
MOST_SELECTED = 500
MOST_IN_MENU = 25


class PointsModel(QAbstractTableModel):
    """Makes a cell's text only when it is shown."""

    def __init__(self, reading: PreparedReading) -> None:
        super().__init__()
        self.reading = reading
        #: The point in each row.
        self.order: Integers = np.arange(len(reading.points))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.reading.listed.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.reading.cell(int(self.order[index.row()]), index.column())[:200]
        return self._alignment(index.column()) if role == Qt.ItemDataRole.TextAlignmentRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        is_column, rows = orientation == Qt.Orientation.Horizontal, self.reading.points.rows
        if role == Qt.ItemDataRole.DisplayRole and rows is not None:
            return self.reading.listed.names[section] if is_column else str(rows[self.order[section]])
        return self._alignment(section) if is_column and role == Qt.ItemDataRole.TextAlignmentRole else None

    def arrange(self, order: Integers) -> None:
        self.beginResetModel()
        self.order = order
        self.endResetModel()

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        is_number = self.reading.listed.columns[column].is_numeric
        return Qt.AlignmentFlag.AlignVCenter | (
            Qt.AlignmentFlag.AlignRight if is_number else Qt.AlignmentFlag.AlignLeft
        )


class TablePanel(DockedPanel):
    title = "Table"

    def build(self) -> None:
        self.model: PointsModel | None = None
        self._naming, self._sorting = self.controller.new_job(), self.controller.new_job()
        self._saving = self.controller.new_job("Saving the points")
        self.view = view = QTableView(showGrid=False, wordWrap=False, cornerButtonEnabled=False)
        view.setTabKeyNavigation(False)
        view.setObjectName("listing")
        view.setAccessibleName("Points")
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.verticalHeader().setMinimumSectionSize(1)
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = view.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(20)
        header.setMaximumSectionSize(260)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.summary = label(role="line")
        tip = "Interpolate without the selected points. Undo brings them back."
        self.leave = button("Leave Out", tip, self._leave_out_selected)
        QShortcut(
            QKeySequence.StandardKey.Delete, view, self.leave.click, context=Qt.ShortcutContext.WidgetShortcut
        )
        self.back = button("Bring Back", "Use points again that were left out.", lambda: None)
        self.back.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(partial(self._fill, menu))
        save = button("Save Points…", "Write the points with all their columns as CSV.", self._save)
        self.add(row(self.summary, self.leave, self.back, save, stretch=0), view)
        self.body.setContentsMargins(10, 4, 8, 6)

    def refresh(self) -> None:
        loaded = self.controller.computation.loaded
        if loaded is None or not self.isVisible():
            return
        reading = loaded.reading
        if self.model is None or self.model.reading is not reading:
            self._show(reading)
        left_out = f", {reading.left_out:,} left out" * bool(reading.left_out)
        self.summary.setText(counted(len(reading.points), "point") + left_out)
        self.back.setVisible(bool(self.controller.project.source.preparation.exclude))

    def hideEvent(self, event: QHideEvent) -> None:
        self.view.clearSelection()
        self.view.setModel(None)
        self.model = None
        super().hideEvent(event)

    def select(self, point: int) -> None:
        if self.model is not None:
            place = int(np.flatnonzero(self.model.order == point)[0])
            self.view.selectRow(place)
            self.view.scrollTo(self.model.index(place, 0), QTableView.ScrollHint.PositionAtCenter)

    def leave_out(self, reading: PreparedReading, points: Sequence[int]) -> None:
        def done(exclusions: list[str]) -> None:
            self.probe.clear()
            self._exclude([*self.controller.project.source.preparation.exclude, *exclusions])
            self.controller.said.emit(f"Left out {counted(len(points), 'point')}.")

        self._naming.submit(lambda task: task.run(lambda: reading.exclusions_of(points)), done)

    def _show(self, reading: PreparedReading) -> None:
        header, top = self.view.horizontalHeader(), self.view.verticalScrollBar().value()
        is_alike = self.model is not None and self.model.reading.listed.names == reading.listed.names
        self.view.setModel(model := PointsModel(reading))
        self.model = model
        self.view.selectionModel().selectionChanged.connect(self._mark)
        self.view.resizeColumnsToContents()
        if not is_alike:
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._sort(header.sortIndicatorSection(), header.sortIndicatorOrder(), top * is_alike)

    def _sort(self, column: int, direction: Qt.SortOrder, top: int = 0) -> None:
        if (model := self.model) is None:
            return

        def done(order: Integers) -> None:
            model.arrange(order)
            self.view.verticalScrollBar().setValue(top)
            self._mark()

        work = partial(model.reading.sorted_by, column, direction == Qt.SortOrder.DescendingOrder)
        self._sorting.submit(lambda task: model.order if column < 0 else task.run(work), done)

    def _selected(self) -> Integers:
        if self.model is None:
            return np.empty(0, np.int64)
        ranges = self.view.selectionModel().selection().toList()
        parts = (self.model.order[each.top() : each.bottom() + 1] for each in ranges)
        return np.unique(np.concatenate([np.empty(0, np.int64), *parts]))

    def _mark(self) -> None:
        chosen, picture = self._selected(), self.controller.picture
        self.leave.setEnabled(0 < len(chosen) <= MOST_SELECTED)
        markers = None
        if len(chosen) and self.model and picture:
            points = self.model.reading.points.take(chosen[:MOST_SELECTED])
            markers = points.xyz.copy()
            if picture.volume.labels.third_axis == "time" and points.times is not None:
                markers[:, 2] = points.times
        self.viewport.set_overlay("table", None if markers is None else Overlay(markers=markers))

    def _leave_out_selected(self) -> None:
        if self.model is not None:
            self.leave_out(self.model.reading, self._selected().tolist())

    def _fill(self, menu: QMenu) -> None:
        exclusions = self.controller.project.source.preparation.exclude
        menu.clear()
        menu.addAction("All", partial(self._exclude, ()))
        menu.addSeparator()
        for text in exclusions[::-1][:MOST_IN_MENU]:
            others = [each for each in exclusions if each != text]
            menu.addAction(
                text[:140].replace(" & ", ",  ").replace("&", "&&"), partial(self._exclude, others)
            )

    def _exclude(self, exclusions: Sequence[str]) -> None:
        preparation = self.controller.project.source.preparation
        self.controller.change(
            "source", preparation=replace(preparation, exclude=tuple(dict.fromkeys(exclusions)))
        )

    def _save(self) -> None:
        window: Any = self.window()
        project, start = self.controller.project, window.documents.suggest("_points.csv")
        if self.model and (path := messages.ask_path(self, "Save Points", start, ["CSV (*.csv)"], ".csv")):
            work = partial(
                write_points,
                self.model.reading.points_as_typed,
                path,
                files_in(project),
            )
            self._saving.submit(work, lambda _: self.controller.said.emit(f"Saved {path}"))
