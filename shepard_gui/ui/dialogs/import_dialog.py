"""Shows the beginning of a file, asks what is in doubt, and lets the user say which column is which."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ... import workflow
from ...datasets.preview import PREVIEW_ROWS, Preview, preview_file, showing
from ...datasets.reading import Reading
from ...formats.file_sets import files_of
from ...formats.tables.values.intervals import with_mid_depth
from ...model.column_role import ColumnRole
from ...model.errors import ParameterError, ShepardError
from ...model.input_formats import OF_STEPS
from ...model.notes import Answer, Note, message_of
from ...model.parameters import parameters_of
from ...model.settings.read_options import BY_FILE, ReadOptions
from ...model.task import Task
from ...project.parts import with_keywords
from ...project.sources import Source
from ...text.numbers import format_among
from ...workflow.cache import Cache
from ..state.jobs import Job
from ..theme import colour
from ..widgets.controls import Choice, Fold, column, explain, label, row
from ..widgets.point_plan import PointPlan
from ..wording import in_words
from .import_questions import Question

ROLES = ("x", "y", "z", "value", "time", "group")
#: Filling more cells than these make would hold up the window.
MOST_COLUMNS_SHOWN = 60
_DESCRIBED = parameters_of(ReadOptions)
#: The settings after which the columns may be others.
_LAYOUT = ("sheet", "layer", "header_line", "delimiter", "encoding", "input_format")
_NO_ROLES = {**dict.fromkeys(ROLES), "time": "auto"}
_TITLES = {
    "ddmm": "ddmm.mmm",
    "ddmmss": "ddmmss.s",
    "dmy": "Day, month, year",
    "mdy": "Month, day, year",
    "ymd": "Year, month, day",
}
_BESIDES_COLUMNS: dict[str, list[tuple[object, str]]] = {
    "z": [("none", "None (2D)")],
    "time": [("none", "None")],
    "group": [(None, "None")],
}


class ImportDialog(QDialog):
    """Once it is accepted, `source` has the user's answers, and the columns as they were shown."""

    def __init__(
        self, parent: QWidget, job: Job, source: Source, cache: Cache, reason: str = "", settled_by: str = ""
    ) -> None:
        """It reads the file itself to find the doubts. `settled_by` is the option to put the focus on."""
        super().__init__(parent)
        self.setWindowTitle(f"Import {source.name if source.sample is None else source.file.name}")
        self._has_several = (
            bool(source.more) or len(files_of(source.path)) > 1 or source.file.suffix in OF_STEPS
        )
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._job, self._cache, self._file, self._settled_by = job, cache, source.file, settled_by
        self._reason = "" if settled_by else reason
        self._stated = self.source = source
        #: The columns' roles as they were first guessed, which a source that spells them out would hide.
        self.first_roles: dict[Source, tuple[ColumnRole, ...]] = {}
        self.questions: dict[tuple[str, str], Question] = {}
        self._asked, self.plan, self.summary = QWidget(), PointPlan(), label(role="line")
        self._asked.hide()
        self._question_rows = column(self._asked)
        self._question_rows.setSpacing(10)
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
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.controls: dict[str, Choice | QLineEdit | QCheckBox] = {}
        pickers = self._grid(list(ROLES), 6)
        self.details = Fold(
            "Sheet, dates and more",
            self._grid([n for n in _DESCRIBED if n not in ROLES], 5),
        )
        self.account = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.account.setMaximumHeight(150)
        self.account.setAccessibleName("Roles of the columns")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = self.buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.ok.setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(job.cancel)
        seen, foot = row(self.table, self.plan, stretch=0), row(self.summary, self.buttons, stretch=0)
        body = column(
            self,
            self.message,
            self._asked,
            pickers,
            seen,
            Fold("Roles of the columns", self.account),
            self.details,
            foot,
        )
        body.setStretchFactor(seen, 1)
        body.setContentsMargins(16, 14, 16, 14)
        body.setSpacing(10)
        self.resize(940, 600)
        self._look()

    @property
    def options(self) -> ReadOptions:
        return self.source.options

    def edit(self, source: Source) -> None:
        """Read the file in this other way."""
        if source.preparation.files != self._stated.preparation.files:
            # What was guessed without the other tables does not hold with them.
            guessed = set().union(*(question.filters for question in self.questions.values()))
            kept = tuple(text for text in source.preparation.where if text not in guessed)
            source = with_keywords(source, {**_NO_ROLES, "where": kept})
            self._forget_questions()
        self._stated, self._settled_by = source, ""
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

    def _control(self, name: str) -> Choice | QLineEdit | QCheckBox:
        described = _DESCRIBED[name]
        if described.kind == "switch":
            box = QCheckBox()
            explain(box, described.label, described.help)
            box.clicked.connect(partial(self._change, name))
            return box
        if described.choices or name in (*ROLES, "sheet", "layer"):
            titles = [(each, _TITLES.get(each, each.capitalize())) for each in described.choices]
            choice = Choice(described.label, described.help, [(None, "Auto"), *titles])
            choice.setPlaceholderText("Choose…")
            choice.chosen.connect(partial(self._change, name))
            return choice
        field = QLineEdit(placeholderText="Auto")
        explain(field, described.label, described.help)
        field.textEdited.connect(lambda text: self._change(name, text.strip() or None))
        return field

    def _change(self, name: str, value: str | bool | None) -> None:
        changes: dict[str, object] = {name: value}
        if name in _LAYOUT:
            changes = {**_NO_ROLES, "header_line": None, **changes}
            self._forget_questions()
        elif name in ROLES:
            # A column has one role; where it had another, that is guessed anew.
            kept = {role: getattr(self.options, role) for role in ROLES if role != name}
            changes |= {r: None if c == value != "none" else c for r, c in kept.items()}
        try:
            if name == "header_line" and isinstance(value, str):
                if not value.isdecimal():
                    raise ParameterError(f"Header line must be a whole number, not {value!r}.")
                changes[name] = int(value)
            options = replace(self._stated.options.yielding_to({name: value}), **changes)  # type: ignore[arg-type]
        except ShepardError as error:
            self._job.cancel()
            self._say(in_words(error))
            self.ok.setEnabled(False)
        else:
            self.edit(replace(self._stated, options=options))

    def _answer(self, question: Question, answer: Answer) -> None:
        source = question.with_answer(self._stated, answer)
        if any(getattr(source.options, name) != getattr(self._stated.options, name) for name in _LAYOUT):
            source = with_keywords(source, _NO_ROLES)
            self._forget_questions(but=question)
        # Other rows may raise other questions, and what was chosen among the former ones may leave none.
        keys = list(self.questions)
        for key in keys[keys.index(_key(question.note)) + 1 :] if question.filters else ():
            if later := self.questions[key].filters:
                kept = tuple(text for text in source.preparation.where if text not in later)
                source = replace(source, preparation=replace(source.preparation, where=kept))
                self._forget(key)
        self.edit(source)

    def _look(self) -> None:
        """First the beginning of the file, which is quick, and then all of it."""
        self.ok.setEnabled(False)
        source = self._stated
        for question in self.questions.values():
            question.show_answer(source)

        def read(preview: Preview, task: Task) -> tuple[Preview, Reading]:
            reading = workflow.load(source, task, self._cache)
            head = with_mid_depth(reading.head(PREVIEW_ROWS), reading.options)
            return replace(showing(preview, head), options=reading.options), reading

        def show(preview: Preview) -> None:
            if self.plan.points is None:
                self._show(preview)
            self.summary.setText("Reading…")
            self._job.submit(
                partial(read, preview),
                lambda found: self._show_reading(*found),
                partial(self._show_error, preview),
            )

        self._job.submit(lambda task: task.run(lambda: preview_file(source.file, source.options)), show)

    def _show_reading(self, preview: Preview, reading: Reading) -> None:
        assumed, is_first = self._stated, not self.questions
        for doubt in reading.doubts:
            if (question := self._ask(doubt)) and doubt.answers:
                assumed = question.with_answer(assumed, doubt.answers[0])
        if is_first and self.questions:
            next(iter(self.questions.values())).setFocus()
        # One without answers is gone once it is settled, and leaves nothing to try.
        for key in self.questions.keys() - set(map(_key, reading.doubts)):
            if not self.questions[key].note.answers:
                self._forget(key)
        if assumed != self._stated:
            return self.edit(assumed)
        self._show(preview, is_whole=True)
        roles = self.first_roles.get(self._stated, reading.roles)
        self.account.setPlainText("\n".join(f"{r.column}: {r.verdict}; {r.reason}" for r in roles))
        points = reading.points
        skipped = f", {reading.skipped:,} rows skipped" * bool(reading.skipped)
        low, high = (format_among(end, points.range[1] - points.range[0], 6) for end in points.range)
        values = f"{points.labels.value}: {low} to {high}"
        self.summary.setText(f"{points.total:,} points in {points.dimensions}D{skipped}. {values}")
        self.plan.show_points(points)
        self._say("" if self.questions else self._reason or "Check the columns, and import.")
        self.ok.setEnabled(True)
        for question in self.questions.values():
            question.show_answer(self._stated)

    def _show_error(self, preview: Preview, error: BaseException) -> None:
        self._show(preview)
        self.summary.setText("")
        self.plan.show_points(None)
        self.account.clear()
        note, wanted = message_of(error), getattr(error, "option", "") or self._settled_by
        cause = note.facts.get("cause", note) if isinstance(note, Note) else note
        if isinstance(cause, Note) and cause.answers:
            self._ask(cause)
            self._say(f"Choose the {_DESCRIBED[wanted].label.lower()}." if wanted in _DESCRIBED else "")
        else:
            self._say(in_words(error).replace(str(self._file), self._file.name))
        if wanted in self.controls:
            if wanted not in ROLES:
                self.details.set_unfolded(True)
            if not isinstance(self.focusWidget(), QLineEdit):
                asked = self.questions.get(_key(cause)) if isinstance(cause, Note) else None
                (asked or self.controls[wanted]).setFocus()

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def _ask(self, note: Note) -> Question | None:
        """The new question, unless it is on show already."""
        if _key(note) in self.questions:
            return None
        question = self.questions[_key(note)] = Question(note)
        question.chosen.connect(partial(self._answer, question))
        self._question_rows.addWidget(question)
        self._asked.show()
        question.show()
        return question

    def _forget(self, key: tuple[str, str]) -> None:
        question = self.questions.pop(key)
        question.hide()
        question.deleteLater()
        self._asked.setVisible(bool(self.questions))

    def _forget_questions(self, but: Question | None = None) -> None:
        for key in [key for key, question in self.questions.items() if question is not but]:
            self._forget(key)

    def _show(self, preview: Preview, is_whole: bool = False) -> None:
        options = preview.options
        roles = {role: getattr(options, role) for role in ROLES}
        if self._stated.options.time == "auto" and roles["time"] == "none" and not is_whole:
            # The beginning of a long file may hold only one of its times.
            roles["time"] = "auto"
        self.source = replace(self._stated, options=replace(self._stated.options, **roles))
        columns = list(zip(preview.spellings, preview.columns, strict=True))
        for name, control in self.controls.items():
            value = getattr(options, name)
            if isinstance(control, QCheckBox):
                control.setChecked(value)
            elif isinstance(control, QLineEdit):
                if not control.hasFocus():
                    control.setText("" if value is None else str(value))
            elif name in ROLES:
                value = "none" if name == "time" and value is None else value
                by_file = [(BY_FILE, "Each file")] * (name == "time" and self._has_several)
                listed = [*_BESIDES_COLUMNS.get(name, ()), *by_file, *columns]
                other = [(value, value.capitalize() if value == "auto" else value)] if value else []
                control.set_options(listed if value in dict(listed) else [*listed, *other])
                control.set_value(value)
            else:
                if name in ("sheet", "layer"):
                    parts = preview.sheets if name == "sheet" else preview.layers
                    control.set_options([(part, part) for part in parts] or [(None, "None")])
                    control.setEnabled(bool(parts))
                control.set_value(value)
        self._fill_table(preview)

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
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.resizeColumnsToContents()
        self.table.horizontalHeader().setStretchLastSection(True)


def _key(note: Note) -> tuple[str, str]:
    """A doubt is the same question as long as it is about the same settings."""
    keywords = sorted({setting.keyword for answer in note.answers for setting in answer.settings})
    return note.code, " ".join(keywords) or str(note)
