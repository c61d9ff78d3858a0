"""The doubts about a file as questions, each with its answers as buttons."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from ...model.notes import Answer, Note, Setting
from ...project.parts import with_keywords
from ...project.sources import Source
from ..widgets.controls import Choice, button, column, label, row
from ..wording import in_words

#: More answers than this go into a list.
MOST_BUTTONS = 5
LONGEST_LABEL = 30


def answered(source: Source, answer: Answer) -> Source:
    """A filter takes the place of those on the same column only."""
    filters = [setting.value for setting in answer.settings if setting.keyword == "where"]
    source = with_keywords(source, {s.keyword: s.value for s in answer.settings if s.keyword != "where"})
    return replace(source, preparation=source.preparation.with_filters(*filters)) if filters else source


class Question(QWidget):
    """It stays on show once it is answered, so that the other answers can be tried."""

    chosen = Signal(object)

    def __init__(self, note: Note) -> None:
        super().__init__()
        self.note, self.text = note, label(_what_was_seen(note), "doubt")
        self.buttons: list[QPushButton] = []
        self.listing: Choice | None = None
        parts: list[QWidget] = []
        if len(note.answers) > MOST_BUTTONS:
            self.listing = Choice("Answer", self.text.text(), enumerate(a.label for a in note.answers))
            self.listing.setMinimumWidth(260)
            self.listing.chosen.connect(lambda index: self.chosen.emit(note.answers[index]))
            parts.append(self.listing)
        else:
            parts += (self._button(answer) for answer in note.answers)
        line = row(*parts)
        line.addStretch()
        column(self, self.text, line)
        if parts:
            self.setFocusProxy(parts[0])

    def with_answer(self, source: Source, answer: Answer) -> Source:
        """The source with this answer in place of another to the same question."""
        roles = {s.keyword for other in self.note.answers for s in other.settings} & {"z", "value", "time"}
        return answered(
            with_keywords(source, {role: "auto" if role == "time" else None for role in roles}), answer
        )

    @property
    def filters(self) -> set[str]:
        """Those that its answers set."""
        return {s.value for answer in self.note.answers for s in answer.settings if s.keyword == "where"}

    def show_answer(self, source: Source) -> None:
        answers = self.note.answers
        # Of answers that all hold, the one that says most.
        holding = [index for index, answer in enumerate(answers) if _holds(source, answer)]
        best = max(holding, key=lambda index: len(answers[index].settings), default=None)
        if self.listing:
            self.listing.set_value(best)
        for index, widget in enumerate(self.buttons):
            widget.setChecked(index == best)

    def _button(self, answer: Answer) -> QPushButton:
        text = answer.label if len(answer.label) <= LONGEST_LABEL else answer.label[: LONGEST_LABEL - 1] + "…"
        widget = button(text, answer.label, partial(self.chosen.emit, answer))
        widget.setCheckable(True)
        widget.setAutoDefault(False)
        widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.buttons.append(widget)
        return widget


def _holds(source: Source, answer: Answer) -> bool:
    changed = answered(source, answer)
    in_order = replace(changed, preparation=replace(changed.preparation, where=source.preparation.where))
    return in_order == source and set(changed.preparation.where) == set(source.preparation.where)


def _what_was_seen(note: Note) -> str:
    """Without the last clause, if that only names a setting for which there are buttons."""
    seen, _, advice = note.template.rpartition("; ")
    settings = [name for name, fact in note.facts.items() if isinstance(fact, Setting)]
    if note.answers and seen and any(f"{{{name}}}" in advice for name in settings):
        note = Note(note.code, f"{seen}.", **note.facts)
    text = in_words(note)
    return text[:1].upper() + text[1:] if note.template[:1].islower() else text
