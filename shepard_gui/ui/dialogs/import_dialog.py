"""Shows the beginning of a file, and asks which column is which."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ...datasets.reading import Preview, preview_file
from ...model.errors import ParameterError, ShepardError
from ...model.parameters import parameters_of
from ...model.read_options import ReadOptions
from ...project.document import Source
from ..state.jobs import Job
from ..theme import colour
from ..widgets.controls import Choice, Fold, column, explain, label
from ..wording import in_words

ROLES = ("x", "y", "z", "value", "time", "group")
#: Filling more cells than these make would hold up the window.
MOST_COLUMNS_SHOWN = 60
_DESCRIBED = parameters_of(ReadOptions)
_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}
_SCROLL_BAR = """QScrollBar { background: transparent; height: 9px; }
QScrollBar::handle { background: %s; border-radius: 3px; margin: 1px; min-width: 30px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }"""
_BESIDES_COLUMNS: dict[str, list[tuple[object, str]]] = {
    "z": [("none", "None (2D)")],
    "time": [("none", "None")],
    "group": [(None, "None")],
}


class ImportDialog(QDialog):
    """Once it is accepted, `options` are the user's choices with the columns as they were shown."""

    def __init__(self, parent: QWidget, job: Job, source: Source, reason: str, settled_by: str = "") -> None:
        """`settled_by` is the option that the whole file was refused for want of."""
        super().__init__(parent)
        self.setWindowTitle(f"Import {source.file.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._job, self._file, self._reason, self._settled_by = job, source.file, reason, settled_by
        self._stated = self.options = source.options
        self.message, self.table = label(role="hint"), QTableWidget()
        self.message.setStyleSheet(f"color: {colour('text').name()}")
        self.table.setAccessibleName("Preview")
        self.table.setObjectName("listing")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.horizontalHeader().setResizeContentsPrecision(8)
        self.table.horizontalHeader().setMaximumSectionSize(220)
        self.table.horizontalHeader().setMinimumSectionSize(72)
        self.table.horizontalScrollBar().setStyleSheet(_SCROLL_BAR % colour("border").name())
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.controls: dict[str, Choice | QLineEdit] = {}
        pickers = self._grid(list(ROLES), 6)
        self.details = Fold(
            "Sheet, dates and more",
            self._grid([n for n in _DESCRIBED if n not in (*ROLES, "keep_flagged")], 5),
        )
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = self.buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.ok.setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(job.cancel)
        body = column(self, self.message, pickers, self.table, self.details, self.buttons)
        body.setContentsMargins(16, 14, 16, 14)
        body.setSpacing(10)
        self.resize(860, 560)
        self._look()

    def _grid(self, names: list[str], across: int) -> QWidget:
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        for index, name in enumerate(names):
            line, place = divmod(index, across)
            self.controls[name] = self._control(name)
            grid.addWidget(label(_DESCRIBED[name].label, "line"), 2 * line, place)
            grid.addWidget(self.controls[name], 2 * line + 1, place)
            grid.setColumnStretch(place, 1)
        return holder

    def _control(self, name: str) -> Choice | QLineEdit:
        described = _DESCRIBED[name]
        if described.choices or name in (*ROLES, "sheet"):
            titles = [(each, _ORDERS.get(each, each.capitalize())) for each in described.choices]
            choice = Choice(described.label, described.help, [(None, "Auto"), *titles])
            choice.setPlaceholderText("Choose…")
            choice.chosen.connect(partial(self._change, name))
            return choice
        field = QLineEdit(placeholderText="Auto")
        explain(field, described.label, described.help)
        field.textEdited.connect(lambda text: self._change(name, text.strip() or None))
        return field

    def _change(self, name: str, value: str | None) -> None:
        changes: dict[str, object] = {name: value}
        if name in ("sheet", "header_line", "delimiter", "encoding", "input_format"):
            # The columns may be others now.
            changes |= {**dict.fromkeys(ROLES), "time": "auto"}
            changes.setdefault("header_line", None)
        elif name in ROLES:
            # A column has one role; where it had another, that is guessed anew.
            kept = {role: getattr(self.options, role) for role in ROLES if role != name}
            changes |= {r: None if c == value != "none" else c for r, c in kept.items()}
        try:
            if name == "header_line" and value is not None:
                if not value.isdecimal():
                    raise ParameterError(f"Header line must be a whole number, not {value!r}.")
                changes[name] = int(value)
            self._stated = replace(self._stated, **changes)  # type: ignore[arg-type]
        except ShepardError as error:
            self._job.cancel()
            self.message.setText(in_words(error))
            self.ok.setEnabled(False)
        else:
            if self._settled_by:
                self._reason, self._settled_by = "Check the columns, and import.", ""
            self._look()

    def _look(self) -> None:
        self.ok.setEnabled(False)
        file, options = self._file, self._stated
        self._job.submit(lambda task: task.run(lambda: preview_file(file, options)), self._show)

    def _show(self, preview: Preview) -> None:
        options = preview.options
        if self._stated.time == "auto" and options.time == "none":
            # The beginning of a long file may hold only one of its times.
            options = replace(options, time="auto")
        self.options = replace(self._stated, **{role: getattr(options, role) for role in ROLES})
        text = (preview.problem or self._reason).replace(str(self._file), self._file.name)
        wanted = preview.settled_by or self._settled_by
        is_question = wanted in _DESCRIBED and bool(_DESCRIBED[wanted].choices) and "; give " in text
        if is_question:
            text = f"{text.rpartition('; give ')[0]}. Choose the {_DESCRIBED[wanted].label.lower()} below."
        self.message.setText(in_words(text))
        self.ok.setEnabled(preview.problem is None)
        columns = list(zip(preview.spellings, preview.columns, strict=True))
        for name, control in self.controls.items():
            value = getattr(options, name)
            if isinstance(control, QLineEdit):
                if not control.hasFocus():
                    control.setText("" if value is None else str(value))
                continue
            if name == "sheet":
                control.set_options([(sheet, sheet) for sheet in preview.sheets] or [(None, "None")])
                control.setEnabled(bool(preview.sheets))
            if name in ROLES:
                value = "none" if name == "time" and value is None else value
                listed = [*_BESIDES_COLUMNS.get(name, ()), *columns]
                other = [(value, value.capitalize() if value == "auto" else value)] if value else []
                control.set_options(listed if value in dict(listed) else [*listed, *other])
            control.set_value("" if is_question and name == wanted else value)
        self._fill_table(preview)
        if wanted in self.controls:
            if wanted not in ROLES:
                self.details.set_unfolded(True)
            if not isinstance(self.focusWidget(), QLineEdit):
                self.controls[wanted].setFocus()

    def _fill_table(self, preview: Preview) -> None:
        roles = {
            part: _DESCRIBED[role].label
            for role in ROLES
            for stated in [getattr(preview.options, role) or ""]
            for part in ([stated] if stated in preview.spellings else stated.split("+"))
        }
        shown = list(zip(preview.spellings, preview.columns, strict=True))[:MOST_COLUMNS_SHOWN]
        self.table.setRowCount(len(preview.rows))
        self.table.setColumnCount(len(shown))
        self.table.setHorizontalHeaderLabels(
            [f"{name} → {roles[key]}" if roles.get(key, name) != name else name for key, name in shown]
        )
        for line, cells in enumerate(preview.rows):
            for place, ((key, _), text) in enumerate(zip(shown, cells, strict=False)):
                item = QTableWidgetItem(text[:80])
                item.setBackground(colour("tint" if key in roles else "field"))
                self.table.setItem(line, place, item)
        self.table.resizeColumnsToContents()
