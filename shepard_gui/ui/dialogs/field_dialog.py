"""Add Field: another column, another file, or a formula."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from ...model.task import Task
from ...project.document import Project
from ...text.names import identifier
from ...workflow.adding import choices_in, with_another
from ...workflow.loading import Loaded, loaded_from
from ...workflow.volume_files import opens_as_volume
from ..state.controller import Controller
from ..state.jobs import Job
from ..state.opening import file_filters
from ..widgets.controls import Choice, captioned, column, explain, label
from ..wording import in_words
from . import messages

#: Choices beside the columns, whose names are text.
FILE, FORMULA = 0, 1


class FieldDialog(QDialog):
    """It stays open until the field has been read, so that a fault can be mended."""

    def __init__(self, parent: QWidget, controller: Controller, job: Job, first: Loaded) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add Field")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._controller, self._job, self._first = controller, job, first
        self._columns = choices_in(first)
        fields = [field.name for field in controller.project.fields]
        if len(fields) == 1:
            fields = [identifier(first.reading.points.labels.value)]
        options: list[tuple[object, str]] = [(name, name) for name in self._columns]
        options += [(FILE, "Another file…"), (FORMULA, "A formula")]
        self.source = Choice("Values", "What the new field is made of.", options)
        self.source.chosen.connect(self._choose)
        self.formula = QLineEdit()
        explain(self.formula, "Formula", "A name, then arithmetic: + - * / ^ abs sqrt exp ln log10 min max.")
        names = list(dict.fromkeys([*fields, *map(identifier, self._columns)]))
        self.formula.setPlaceholderText(f"ratio = {names[0]} / {names[:2][-1]}")
        self.names, self.problem = label(f"It can use {', '.join(names[:40])}.", "hint"), label(role="doubt")
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self._add)
        buttons.rejected.connect(self.reject)
        self.finished.connect(job.cancel)
        body = column(
            self, captioned(label("Values"), self.source), self.formula, self.names, self.problem, buttons
        )
        body.setContentsMargins(16, 14, 16, 14)
        body.setSizeConstraint(body.SizeConstraint.SetFixedSize)
        self.source.setMinimumWidth(260)
        self._choose(next((name for name in self._columns if identifier(name) not in fields), FILE))

    def _choose(self, choice: Any) -> None:
        self._choice = choice
        self.source.set_value(choice)
        self.formula.setVisible(choice == FORMULA)
        self.names.setVisible(choice == FORMULA)
        self.problem.hide()

    def _add(self) -> None:
        project, cache = self._controller.project, self._controller.computation.cache
        settings = self._columns.get(self._choice) or {"calculate": self.formula.text()}
        if self._choice == FILE:
            path = messages.ask_path(self, "Add Field", self._first.source.file.parent, file_filters())
            if path is None:
                return
            file = str(path)
            settings = {"volume": file} if opens_as_volume(file) else {"input": file, "time": "auto"}

        def work(task: Task) -> Project:
            added = with_another(project, settings, task, cache)
            times = loaded_from(added.source, task, cache).reading.points.times
            # A series beside a field without times is shown one moment at a time.
            is_first = times is not None and self._first.reading.points.times is None
            return added.at(float(times.min())) if times is not None and is_first else added

        self._job.submit(work, self._take, self._fail)

    def _take(self, project: Project) -> None:
        self._controller.edit(project)
        self.accept()

    def _fail(self, error: BaseException) -> None:
        if not (words := in_words(error)):
            return self._controller.failed.emit(error)
        self.problem.setText(words)
        self.problem.show()
