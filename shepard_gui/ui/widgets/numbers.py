"""A field and a slider for numbers. They signal only what the user does."""

from __future__ import annotations

import math
from typing import ClassVar

from PySide6.QtCore import QEvent, QLocale, Qt, Signal
from PySide6.QtGui import (
    QFocusEvent,
    QHideEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QLabel, QLineEdit, QSlider

from ...model.errors import ParameterError
from ...model.times import parse_duration, parse_moment
from ...text.numbers import format_exactly, format_number, rounded
from ...text.times import format_duration
from .controls import explain, label_below, show_text

#: An automatic value that has no more digits than this is shown with them all.
FEW_DIGITS = 7


class NumberField(QLineEdit):
    """A number of any magnitude, or a date. Emptying it asks for the automatic value, as None."""

    entered = Signal(object)
    refused = Signal(object)
    #: The field whose text is being entered. Whatever is refused meanwhile is said beside it.
    entering: ClassVar[NumberField | None] = None

    def __init__(self, name: str, tip: str, characters: int | None = None) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignRight)
        explain(self, name, tip)
        if characters:
            self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * characters) + 14)
        self.value: float | None = None
        self.dates = False
        #: The significant digits that a long automatic value is shown with; None shows every value exactly.
        self.digits: int | None = 7
        self._shown = ""
        self._complaint: QLabel | None = None
        self.editingFinished.connect(self.commit)
        self.textEdited.connect(lambda: self.complain(""))

    def set_value(self, value: float | None, automatic: bool = False) -> None:
        if value != self.value:
            self.complain("")
        self.value = value
        self._shown = "" if value is None else self._format(value, automatic)
        if not self.complaint:
            show_text(self, self._shown)
        if self.property("automatic") != automatic:
            self.setProperty("automatic", automatic)
            self.style().polish(self)

    @property
    def complaint(self) -> str:
        return self._complaint.text() if self._complaint else ""

    def complain(self, text: str) -> None:
        """Mark the field and say why below its row, or with no text stop doing so."""
        if text == self.complaint:
            return
        self._complaint = self._complaint or label_below(self, "complaint")
        self._complaint.setText(text)
        self._complaint.setVisible(bool(text))
        self.setProperty("refused", bool(text))
        self.setAccessibleDescription(text)
        self.style().polish(self)

    def _format(self, value: float, automatic: bool) -> str:
        if self.dates or self.digits is None:
            return format_exactly(value, self.dates)
        is_long = automatic and float(format_number(value, FEW_DIGITS)) != value
        return format_number(value, self.digits if is_long else 15)

    def paintEvent(self, event: QPaintEvent) -> None:
        """A number that the field cuts off ends in an ellipsis, so that it cannot pass for a shorter one."""
        super().paintEvent(event)
        fitting = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width() - 11)
        if fitting != self.text() and not self.hasFocus():
            with QPainter(self) as painter:
                painter.fillRect(self.rect().adjusted(3, 3, -3, -3), self.palette().base())
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, fitting)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason):
            self.setCursorPosition(0)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence.StandardKey
            if self._is_dropped_by(event):
                event.accept()
                return True
            # With nothing half typed, undo and redo are the project's and not the text's.
            if not self.isModified() and (event.matches(keys.Undo) or event.matches(keys.Redo)):
                event.ignore()
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.drop() if self._is_dropped_by(event) else super().keyPressEvent(event)

    def _is_dropped_by(self, event: QKeyEvent) -> bool:
        return event.key() == Qt.Key.Key_Escape and bool(self.isModified() or self.complaint)

    def drop(self) -> None:
        """Forget what was typed, and show the value in force."""
        self.complain("")
        self.setText(self._shown)

    def commit(self) -> None:
        if not self.isModified():
            return
        typed = self.text().strip()
        self.drop()
        NumberField.entering = self
        try:
            self._enter(typed)
        finally:
            NumberField.entering = None
        if self.complaint:
            self.setText(typed)

    def _enter(self, typed: str) -> None:
        text = typed.replace("−", "-").replace(QLocale().decimalPoint(), ".")
        try:
            value = (parse_moment if self.dates else float)(text) if text else None
        except ValueError:
            value = math.nan
        if value is None or math.isfinite(value):
            self.entered.emit(value)
        else:
            example = "a date like 2024-07-15 12:00" if self.dates else "a number like 0.25 or 1e-9"
            self.refused.emit(ParameterError(f"{self.accessibleName()} must be {example}, not {typed!r}."))


class DurationField(NumberField):
    """A number, or for dates a duration like 10min."""

    def _format(self, value: float, automatic: bool) -> str:
        return format_duration(value, self.dates)

    def _enter(self, typed: str) -> None:
        try:
            self.entered.emit(None if typed in ("", "none") else parse_duration(typed))
        except ParameterError as error:
            self.refused.emit(error)


class Slider(QSlider):
    """Slides over any range, linear or logarithmic, and gives round numbers."""

    slid = Signal(object)
    dragging = Signal(bool)
    STEPS = 1000

    def __init__(self, name: str, tip: str, whole: bool = False) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(self.STEPS)
        self.setSingleStep(self.STEPS // 100)
        self.setPageStep(self.STEPS // 10)
        explain(self, name, tip)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._span, self._log, self._whole = (0.0, 1.0), False, whole
        self._given: float | None = None
        self.valueChanged.connect(self._slide)
        self._held = False

    def set_value(self, value: float | None, span: tuple[float, float], log: bool = False) -> None:
        if self.isSliderDown():
            return
        same = value == self._given and (span, log) == (self._span, self._log)
        self._span, self._log = span, log
        if not same:
            low, high, at = (self._linear(number) for number in (*span, span[0] if value is None else value))
            self._given = value
            self.blockSignals(True)
            self.setValue(round(self.STEPS * min(max((at - low) / ((high - low) or 1), 0), 1)))
            self.blockSignals(False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # Before the press can move the knob, which is part of the drag.
        self._hold(True)
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._hold(False)

    def hideEvent(self, event: QHideEvent) -> None:
        self._hold(False)

    def _hold(self, held: bool) -> None:
        if held != self._held:
            self._held = held
            self.dragging.emit(held)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the sidebar, whatever passes under the pointer.

    def _linear(self, value: float) -> float:
        return math.log(max(value, 1e-300)) if self._log else value

    def _slide(self, step: int) -> None:
        low, high = (self._linear(end) for end in self._span)
        value, fineness = low + (high - low) * step / self.STEPS, (high - low) / self.STEPS * 4
        if self._log:
            value = math.exp(value)
            fineness *= value
        self._given = (
            round(value) if self._whole else min(max(rounded(value, fineness), self._span[0]), self._span[1])
        )
        self.slid.emit(self._given)
