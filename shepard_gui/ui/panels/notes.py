"""What the reader and the method have to say, with a button for each answer."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from ...model.errors import ShepardError
from ...model.notes import Answer, Note, Setting, code_of
from ...project.keywords import with_answer
from ...text.times import format_duration
from ..widgets.controls import button, column, label
from ..wording import as_control, in_words
from .base import Panel

#: Further answers are a matter for the control that the note names.
MOST_BUTTONS = 3


class NotesPanel(Panel):
    title = "Notes"
    area = "right"

    def build(self) -> None:
        #: Doubts first.
        self.notes: list[str] = []
        self._shown = QWidget()
        self.add(self._shown)

    @property
    def text(self) -> str:
        return "\n".join(map(in_words, self.notes))

    def applies(self) -> bool:
        return bool(self.notes)

    def refresh(self) -> None:
        loaded, result = self.controller.computation.loaded, self.controller.result
        notes = (
            *(loaded.reading.notes if loaded else ()),
            *((*result.model.notes, *result.volume.notes) if result else ()),
        )
        if self.controller.project.field.source.operands:
            notes = ()  # They are about its operands, and are answered there.
        # The Value list in the Data panel says as much.
        notes = tuple(note for note in notes if code_of(note) != "other-values")
        ordered = sorted(
            dict.fromkeys((*self.controller.edit_notes, *self._about_binning(), *notes)),
            key=lambda n: not getattr(n, "doubt", 0),
        )
        if ordered == self.notes:
            return
        self.notes, old, self._shown = ordered, self._shown, QWidget()
        column(self._shown, *(part for note in ordered for part in self._parts_of(note)))
        self.body.replaceWidget(old, self._shown)
        old.hide()
        old.deleteLater()

    def _parts_of(self, note: str) -> list[QWidget]:
        text = label(in_words(note), "doubt" if getattr(note, "doubt", False) else "hint")
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        parts: list[QWidget] = [text]
        for answer in [*filter(self._would_change, getattr(note, "answers", ()))][:MOST_BUTTONS]:
            sets = ", ".join(as_control(setting, False) for setting in answer.settings)
            parts.append(button(answer.label, f"{answer.label}: {sets}", partial(self._take, answer)))
            parts[-1].setMinimumWidth(1)
        return parts

    def _would_change(self, answer: Answer) -> bool:
        with suppress(ShepardError):
            return with_answer(self.controller.project, answer) != self.controller.project
        return True

    def _take(self, answer: Answer) -> None:
        try:
            self.controller.edit(with_answer(self.controller.project, answer))
        except ShepardError as error:
            self.controller.failed.emit(error)

    def _about_binning(self) -> list[str]:
        loaded, step = self.controller.computation.loaded, self.controller.project.time.step
        if loaded is None or loaded.usual_step is None:
            return []
        duration = format_duration(step or loaded.usual_step, loaded.reading.points.labels.dates)
        if step is not None:
            text = "The stations report at different times, so each report counts at the nearest {step}."
            return [Note("binned-times", text, step=duration)]
        gather = Answer(f"Gather them every {duration}", (Setting("time_step", loaded.usual_step),))
        return [Note("irregular-times", "The stations report at different times.", answers=[gather])]
