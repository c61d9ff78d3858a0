"""The list of layers, which appears with the second one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ...model.errors import ShepardError
from ...project import layering
from ...project.document import Project
from ...project.sources import Formula
from ...workflow.loading import loaded_from
from ..dialogs.field_dialog import FieldDialog
from ..widgets.controls import button, explain, label, row, tool_button
from ..wording import in_words
from .base import Panel

_PLACING_NOTES = ("map-in-box", "volume-on-map", "one-volume", "outside-period")
MOST_ROWS = 6


class LayersPanel(Panel):
    title = "Layers"
    area = "left"

    def build(self) -> None:
        self.list = QListWidget()
        tip = "The other panels edit the selected layer. Later ones are drawn over earlier ones."
        explain(self.list, "Layers", f"{tip} Double-click to rename.")
        self.list.currentRowChanged.connect(
            lambda index: self._edit(lambda project: project.select_layer(index))
        )
        self.list.itemChanged.connect(self._follow_item)
        add = button("Add Field…", "Add another column, file or formula.", self.ask_for_field)
        self.earlier = tool_button("Up", "Draw it under the layer before.", partial(self._move, -1))
        self.later = tool_button("Down", "Draw it over the next layer.", partial(self._move, 1))
        remove = tool_button(
            "Remove layer",
            "Remove the selected layer.",
            partial(self._edit, layering.without_selected),
            "remove",
        )
        self.marks, self.note = self.form("appearance", ("draw",)), label(role="hint")
        self.add(self.list, row(add, self.earlier, self.later, remove, stretch=0), self.marks, self.note)
        self._reading = self.controller.new_job("Adding a field")

    def applies(self) -> bool:
        return len(self.controller.project.layers) > 1

    def refresh(self) -> None:
        project, picture, rows = self.controller.project, self.controller.picture, self.list
        if not self.applies():
            return
        rows.blockSignals(True)
        while rows.count() > len(project.layers):
            rows.takeItem(0)
        while rows.count() < len(project.layers):
            rows.addItem(item := QListWidgetItem())
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        for index, layer in enumerate(project.layers):
            rows.item(index).setText(layer.field)
            rows.item(index).setCheckState(Qt.CheckState.Checked if layer.shown else Qt.CheckState.Unchecked)
        rows.setCurrentRow(project.selected)
        rows.blockSignals(False)
        rows.setFixedHeight(rows.sizeHintForRow(0) * min(rows.count(), MOST_ROWS) + 2 * rows.frameWidth() + 4)
        self.earlier.setEnabled(project.selected > 0)
        self.later.setEnabled(project.selected < rows.count() - 1)
        drawn = replace(project.appearance, draw=project.drawn_as(self.is_solid))  # type: ignore[arg-type]
        self.marks.set_values(project.appearance, drawn)
        notes = [
            in_words(note)
            for note in (picture.notes if picture else ())
            if getattr(note, "code", "") in _PLACING_NOTES
        ]
        if isinstance(source := project.field.source, Formula):
            notes.insert(0, f"{project.field.name} = {source.expression}")
        self.note.setText("\n".join(notes))
        self.note.setVisible(bool(notes))

    def ask_for_field(self) -> None:
        controller, project = self.controller, self.controller.project
        source, cache = project.select(project.fields[0].name).source, controller.computation.cache
        self._reading.submit(
            lambda task: loaded_from(source, task, cache),
            lambda first: FieldDialog(self.window(), controller, self._reading, first).open(),
        )

    def _move(self, step: int) -> None:
        self._edit(partial(layering.moved, step=step))

    def _follow_item(self, item: QListWidgetItem) -> None:
        index, name = self.list.row(item), item.text().strip()
        if name != self.controller.project.layers[index].field:
            self._edit(lambda project: layering.renamed(project.select_layer(index), name))
        else:
            self._edit(
                partial(layering.with_shown, index=index, shown=item.checkState() == Qt.CheckState.Checked)
            )

    def _edit(self, change: Callable[[Project], Project]) -> None:
        try:
            self.controller.edit(change(self.controller.project))
        except ShepardError as error:
            self.controller.failed.emit(error)
        self.controller.changed.emit()
