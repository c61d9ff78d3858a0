"""Chooses rows: by ticking a column's categories, or by a range of its numbers or dates."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStackedWidget,
    QWidget,
)

from ... import workflow
from ...datasets.preparation.categories import column_index
from ...datasets.preparation.facets import Range, Tally, facet_of
from ...datasets.preparation.prepared import PreparedReading
from ...model.errors import ParameterError
from ...model.settings.conditions import Condition, parse_condition
from ...model.times import parse_moment
from ...project.sources import Source
from ...text.names import counted
from ...text.times import format_time
from ...workflow.cache import Cache
from ..state.jobs import Job
from ..widgets.controls import button, captioned, column, explain, label, row
from ..widgets.numbers import NumberField
from ..wording import in_words

#: A longer list is searched and not scrolled.
MOST_LISTED = 2000
_NAME = Qt.ItemDataRole.UserRole


class FilterDialog(QDialog):
    """Once it is accepted, `source` has the filters."""

    def __init__(
        self, parent: QWidget, jobs: tuple[Job, Job], source: Source, reading: PreparedReading, cache: Cache
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Filter Rows")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.source, self._reading, self._table = source, reading, reading.all_rows
        (self._describing, self._counting), self._cache = jobs, cache
        self._facet: Tally | Range | None = None
        self._ticked: set[str] = set()
        self.columns = self._list("Columns")
        self.columns.addItems(self._table.names)
        self.columns.setMaximumWidth(200)
        self._pages = QStackedWidget()
        for page in (QWidget(), self._tally_page(), self._range_page()):
            self._pages.addWidget(page)
        self.filters, self.outcome = label(role="hint"), label(role="hint")
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.ok = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        clear = button("Clear All", "Remove every filter but the choice of quantity.", self._clear)
        clear.setAutoDefault(False)
        body = column(self, row(self.columns, self._pages, stretch=1), self.filters, self.outcome)
        body.addLayout(row(clear, self.buttons, stretch=1))
        body.setContentsMargins(16, 14, 16, 14)
        body.setStretch(0, 1)
        self.resize(560, 460)
        for job in jobs:
            self.finished.connect(job.cancel)
        self.columns.currentRowChanged.connect(self._describe)
        self.columns.setCurrentRow(0)
        self._count()

    def accept(self) -> None:
        # Return both enters a number and presses OK, which must wait for what that number leaves.
        for field in self.ends.values():
            field.commit()
        if self.ok.isEnabled():
            super().accept()

    def _list(self, name: str) -> QListWidget:
        listing = QListWidget()
        listing.setUniformItemSizes(True)
        listing.setObjectName("listing")
        listing.setSpacing(2)
        listing.setAccessibleName(name)
        listing.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        return listing

    def _tally_page(self) -> QWidget:
        self.search, self.categories = QLineEdit(placeholderText="Search"), self._list("Categories")
        explain(self.search, "Search", "List only the categories that hold this text.")
        self.search.textEdited.connect(self._list_categories)
        self.categories.itemChanged.connect(
            lambda item: self._tick({item.data(_NAME)}, item.checkState() == Qt.CheckState.Checked)
        )
        everything = button("All", "Tick all that are listed.", partial(self._tick_found, True))
        nothing = button("None", "Untick all that are listed.", partial(self._tick_found, False))
        for each in (everything, nothing):
            each.setAutoDefault(False)
        column(page := QWidget(), row(self.search, everything, nothing, stretch=0), self.categories)
        return page

    def _range_page(self) -> QWidget:
        self.ends: dict[str, NumberField] = {}
        body = column(page := QWidget())
        for sign, name in ((">", "At least"), ("<", "At most")):
            field = self.ends[sign] = NumberField(name, "Empty for no limit.")
            field.entered.connect(partial(self._limit, sign))
            field.refused.connect(self._refuse)
            body.addLayout(captioned(label(name), field))
        body.addStretch()
        return page

    def _conditions(self, index: int) -> dict[str, Condition]:
        """The filters on a column, by their text."""
        parsed = {text: parse_condition(text) for text in self.source.preparation.where}
        return {
            text: each for text, each in parsed.items() if column_index(self._table, each.column) == index
        }

    def _describe(self, index: int) -> None:
        self._facet = None
        self._pages.setCurrentIndex(0)
        work = partial(
            facet_of, self._table, index, list(self._conditions(index).values()), self.source.options
        )
        self._describing.submit(lambda task: task.run(work), self._show, self._refuse)

    def _show(self, facet: Tally | Range) -> None:
        index, self._facet = self.columns.currentRow(), facet
        self._pages.setCurrentIndex(1 if isinstance(facet, Tally) else 2)
        if isinstance(facet, Tally):
            self._ticked = set(facet.kept)
            self.search.clear()
            return self._list_categories()
        # The value is filtered in its final unit, and for one quantity.
        span = self._reading.points.range if index == self._reading.value else (facet.lowest, facet.highest)
        for (sign, field), end in zip(self.ends.items(), span, strict=True):
            field.dates = facet.dates
            field.setPlaceholderText(format_time(end, facet.dates))
            field.set_value(None)
            for condition in self._conditions(index).values():
                with suppress(ParameterError):
                    if condition.operator[0] in (sign, "="):
                        field.set_value(parse_moment(condition.operands[0]))

    def _found(self) -> list[str]:
        wanted = self.search.text().casefold()
        names = self._facet.counts if isinstance(self._facet, Tally) else ()
        return [name for name in names if wanted in name.casefold()]

    def _list_categories(self) -> None:
        assert isinstance(self._facet, Tally)
        self.categories.clear()
        found = self._found()
        for name in islice(found, MOST_LISTED):
            item = QListWidgetItem(f"{name[:80] or '(empty)'}   ({self._facet.counts[name]:,})")
            item.setData(_NAME, name)
            item.setCheckState(Qt.CheckState.Checked if name in self._ticked else Qt.CheckState.Unchecked)
            self.categories.addItem(item)
        if len(found) > MOST_LISTED:
            self.categories.addItem(f"Search for the other {len(found) - MOST_LISTED:,}.")

    def _tick_found(self, on: bool) -> None:
        self._tick(set(self._found()), on)
        self._list_categories()

    def _tick(self, names: set[str], on: bool) -> None:
        assert isinstance(self._facet, Tally)
        self._ticked = self._ticked | names if on else self._ticked - names
        self._replace(list(self._conditions(self.columns.currentRow())), self._facet.filters(self._ticked))

    def _limit(self, sign: str, end: float | None) -> None:
        if isinstance(self._facet, Range):
            self.ends[sign].set_value(end)
            conditions = self._conditions(self.columns.currentRow())
            old = [text for text, each in conditions.items() if each.operator[0] in (sign, "=")]
            self._replace(old, [] if end is None else [self._facet.filter(f"{sign}=", end)])

    def _clear(self) -> None:
        quantity = column_index(self._table, self._reading.quantity_column)
        kept = {} if quantity is None else self._conditions(quantity)
        self._replace([text for text in self.source.preparation.where if text not in kept], [])
        self._describe(self.columns.currentRow())

    def _replace(self, old: list[str], new: list[str]) -> None:
        preparation = self.source.preparation
        where = (*(text for text in preparation.where if text not in old), *new)
        self.source = replace(self.source, preparation=replace(preparation, where=where))
        self._count()

    def _count(self) -> None:
        source, cache = self.source, self._cache
        self.filters.setText("\n".join(text[:160] for text in source.preparation.where) or "No filter.")
        for index in range(self.columns.count()):
            font = self.columns.font()
            font.setBold(bool(self._conditions(index)))
            self.columns.item(index).setFont(font)
        self.ok.setEnabled(False)
        self._counting.submit(
            lambda task: len(workflow.load(source, task, cache).points), self._allow, self._refuse
        )

    def _allow(self, count: int) -> None:
        self.outcome.setText(f"This leaves {counted(count, 'point')}.")
        self.ok.setEnabled(True)

    def _refuse(self, error: BaseException) -> None:
        cause = getattr(error.args[0], "facts", {}).get("cause", error) if error.args else error
        text = in_words(cause).rstrip(".")
        self.outcome.setText(f"{text[:1].upper()}{text[1:]}.")
