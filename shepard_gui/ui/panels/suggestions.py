"""Where to measure next, or which stations would be missed least: a list, and marks on the picture."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, cast

import numpy as np

from ...figures.saving import write_table
from ...model.parameters import parameters_of
from ...model.settings.sampling import Sampling
from ...scene.layers.markers import Overlay
from ...workflow.suggesting import Suggestion, suggest
from ..plot_saving import ask_figure_path
from ..widgets.controls import Choice, button, label, row
from ..widgets.listing import Listing
from ..widgets.numbers import NumberField
from ..wording import in_words
from .docked import DockedPanel

AT_FIRST = Sampling(add=5)


class SuggestionsPanel(DockedPanel):
    title = "Where Next"

    def build(self) -> None:
        described = parameters_of(Sampling)
        tip = " ".join(each.help for each in described.values())
        self.action = Choice("Add or drop", tip, [(name, each.label) for name, each in described.items()])
        self.count = NumberField("How many", "How many places, stations or holes.", 5)
        self.action.chosen.connect(lambda name: self._ask(name, self.count.value))
        self.count.entered.connect(lambda count: self._ask("drop" if self.sampling.drop else "add", count))
        self.threshold = NumberField(
            "Threshold", "Add the places that best settle where this is exceeded.", 9
        )
        self.threshold.setPlaceholderText("None")
        self.threshold.entered.connect(self._enter_threshold)
        for field in (self.count, self.threshold):
            field.refused.connect(self.controller.failed)
        self.caption = label("Threshold")
        self.save = button("Save…", "Save the list as CSV.", self._save)
        self.table, self.state = Listing("Places"), label(role="hint")
        self.table.setStyleSheet("QTableView::item { padding-left: 16px; }")
        controls = row(self.action, self.count, self.caption, self.threshold, self.save)
        controls.insertStretch(4, 1)
        self.add(controls)
        self.body.addWidget(self.table, 1)
        self.add(self.state)
        self.body.setContentsMargins(10, 6, 8, 4)
        self._choosing = self.controller.new_job("Choosing places")
        self._asked: object = None
        self.found: Suggestion | None = None

    @property
    def sampling(self) -> Sampling:
        stated = self.controller.project.sampling
        return AT_FIRST if stated == Sampling() else stated

    def applies(self) -> bool:
        return self.controller.project.field.is_fitted

    def hideEvent(self, event: object) -> None:
        self._asked = None
        self._choosing.cancel()
        self.viewport.set_overlay("suggested", None)

    def refresh(self) -> None:
        controller, result, sampling = self.controller, self.controller.result, self.sampling
        if not self.isVisible():
            return
        project = replace(controller.project, sampling=sampling)
        self.action.set_value("drop" if sampling.drop else "add")
        self.count.set_value(sampling.drop or sampling.add)
        self.threshold.set_value(project.quantity.threshold)
        for widget in (self.caption, self.threshold):
            widget.setVisible(not sampling.drop and project.quantity.period is None)
        if result is None or not result.is_full or not controller.is_current or controller.dragging:
            return self.table.setEnabled(False)
        if (question := (result.volume, sampling, project.quantity.threshold)) != self._asked:
            self._asked, model = question, result.model
            self._show(None, "Choosing…")
            self._choosing.submit(
                lambda task: suggest(project, model.source_points, task, model.cache), self._show, self._fail
            )
        self.table.setEnabled(not self._choosing.busy)

    def _ask(self, name: str, count: float | None) -> None:
        self.controller.change("sampling", **{"add": None, "drop": None, name: count})

    def _enter_threshold(self, level: float | None) -> None:
        self._ask("add", self.sampling.add)  # The project stores the count too, even if it was never typed.
        self.edit("quantity", "threshold", level)

    def _fail(self, error: BaseException) -> None:
        self._show(None, self.reason_of(error))

    def _show(self, found: Suggestion | None, words: str = "") -> None:
        self.found = found
        self.save.setEnabled(found is not None)
        self.state.setText(" ".join(map(in_words, found.notes)) if found else words)
        if found is None:
            self.table.set_rows((), (), (), 0)
            return self.viewport.set_overlay("suggested", None)
        heads, *rows = found.table()
        numbers = [str(number) for number in range(1, len(rows) + 1)]
        rows = [[number, *cells] for number, cells in zip(numbers, rows, strict=True)]
        self.table.set_rows(["No.", *heads], rows, (), -1)
        self.table.setEnabled(True)
        ends, result = found.ends.copy(), self.controller.result
        if result is not None and result.volume.labels.third_axis == "time":
            ends[..., 2] = result.volume.grid.upper[2], result.volume.grid.lower[2]
        lines = ends if np.ptp(ends, axis=1).any() else None
        self.viewport.set_overlay("suggested", Overlay(lines, ends[:, 0], width=3, labels=numbers))

    def _save(self) -> None:
        window, found = cast(Any, self.window()), self.found
        path = ask_figure_path(window, "Save Places", "places", {".csv": "The places as a table"})
        if path is not None and found is not None:
            window.exports.start(path, lambda _: write_table(found.columns, path))
