"""A table of plain text whose rows can be chosen."""

from __future__ import annotations

import html
import math
from collections.abc import Container, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from ...text.numbers import format_number


def figure(number: float, digits: int = 4) -> str:
    """Write a number for a table's cell, or a dash if it is not finite."""
    return format_number(number, digits) if math.isfinite(number) else "–"


class Listing(QTableWidget):
    """A table of plain text whose rows can be chosen."""

    #: The row that was clicked, or chosen with Enter or the space bar.
    chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setObjectName("listing")
        self.setAccessibleName(name)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setHighlightSections(False)
        self.cellClicked.connect(lambda index, _: self.chosen.emit(index))

    def set_rows(
        self, heads: Sequence[str], rows: Sequence[Sequence[str]], words: Container[int], wide: int
    ) -> None:
        """The columns `words` hold text and the others numbers; the column `wide` takes the spare room."""
        self.clear()
        self.setColumnCount(len(heads))
        self.setRowCount(len(rows))
        for place, head in enumerate(heads):
            side = Qt.AlignmentFlag.AlignLeft if place in words else Qt.AlignmentFlag.AlignRight
            for index, text in enumerate([head, *(line[place] for line in rows)]):
                item = QTableWidgetItem(text)
                item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
                item.setToolTip(f"<p>{html.escape(text)}</p>" if place == wide else "")
                self.setItem(index - 1, place, item) if index else self.setHorizontalHeaderItem(place, item)
            mode = (
                QHeaderView.ResizeMode.Stretch if place == wide else QHeaderView.ResizeMode.ResizeToContents
            )
            self.horizontalHeader().setSectionResizeMode(place, mode)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.currentRow() >= 0:
            self.chosen.emit(self.currentRow())
        else:
            super().keyPressEvent(event)
