"""The small widgets that panels are made of. They signal only what the user does."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QLocale, Qt, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..model.errors import ParameterError
from ..model.times import format_time, parse_moment
from ..scene.ticks import format_number, rounded
from .theme import icon

SPACING = 6


def label(text: str = "", role: str = "") -> QLabel:
    """Plain text, whatever it holds. A "hint" is muted and wraps; a "name" is bold; a "line" may be cut."""
    widget = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=role == "hint")
    widget.setObjectName(role)
    widget.setText(text)
    if role:
        # A long word of the user's must not widen the panel.
        policy = widget.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        widget.setSizePolicy(policy)
    return widget


def explain(widget: QWidget, name: str, text: str) -> None:
    """Name a control for screen readers, and give it a tooltip that wraps."""
    widget.setAccessibleName(name)
    widget.setToolTip(f"<p>{html.escape(text)}</p>")


def place(layout: QBoxLayout, part: QWidget | QBoxLayout, stretch: int = 0) -> None:
    if isinstance(part, QBoxLayout):
        layout.addLayout(part, stretch)
    else:
        layout.addWidget(part, stretch)


def row(*widgets: QWidget | QBoxLayout, stretch: int | None = None) -> QHBoxLayout:
    """Side by side; the one at the index `stretch` takes the spare room."""
    layout = QHBoxLayout()
    layout.setSpacing(SPACING)
    layout.setContentsMargins(0, 0, 0, 0)
    for index, widget in enumerate(widgets):
        place(layout, widget, index == stretch)
    return layout


def column(parent: QWidget, *parts: QWidget | QBoxLayout) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setSpacing(SPACING)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        place(layout, part)
    return layout


def button(text: str, tip: str, action: Callable[[], object], picture: str = "") -> QPushButton:
    widget = QPushButton(icon(picture), text) if picture else QPushButton(text)
    explain(widget, text, tip)
    widget.clicked.connect(lambda: action())
    return widget


def tool_button(name: str, tip: str, action: Callable[[], object], picture: str = "") -> QToolButton:
    widget = QToolButton()
    widget.setIcon(icon(picture)) if picture else widget.setText(name)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    explain(widget, name, tip)
    widget.clicked.connect(lambda: action())
    return widget


class NumberField(QLineEdit):
    """A number of any magnitude, or a date. Emptying it asks for the automatic value, as None."""

    entered = Signal(object)
    refused = Signal(object)

    def __init__(self, name: str, tip: str, characters: int | None = None) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignRight)
        explain(self, name, tip)
        if characters:
            self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * characters) + 14)
        self.value: float | None = None
        self.dates = False
        self._shown = ""
        self.editingFinished.connect(self._finish)

    def set_value(self, value: float | None, automatic: bool = False) -> None:
        self.value = value
        self._shown = "" if value is None else self._format(value, automatic)
        if not self.isModified() and self.text() != self._shown:
            self.setText(self._shown)
            self.setCursorPosition(0)
        if self.property("automatic") != automatic:
            self.setProperty("automatic", automatic)
            self.style().polish(self)

    def _format(self, value: float, automatic: bool) -> str:
        if self.dates:
            return format_time(value, True)
        texts = [format_number(value, digits) for digits in range(10 if automatic else 15, 1, -1)]
        room = max(self.width() - 13, 40)
        fitting = (
            text for text in texts if not automatic or self.fontMetrics().horizontalAdvance(text) <= room
        )
        return next(fitting, texts[-1])

    def resizeEvent(self, event: QEvent) -> None:
        super().resizeEvent(event)  # type: ignore[arg-type]
        self.set_value(self.value, bool(self.property("automatic")))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.setText(self._shown)
        else:
            super().keyPressEvent(event)

    def _finish(self) -> None:
        if not self.isModified():
            return
        typed = self.text().strip()
        self.setText(self._shown)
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
        self.sliderPressed.connect(lambda: self.dragging.emit(True))
        self.sliderReleased.connect(lambda: self.dragging.emit(False))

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

    def wheelEvent(self, event: QWheelEvent) -> None:
        super().wheelEvent(event) if self.hasFocus() else event.ignore()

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


class Choice(QComboBox):
    chosen = Signal(object)

    def __init__(self, name: str, tip: str, options: Iterable[tuple[object, str]] = ()) -> None:
        super().__init__(maxVisibleItems=20, minimumContentsLength=6)
        explain(self, name, tip)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._options: list[tuple[object, str]] = []
        self.set_options(options)
        self.activated.connect(lambda index: self.chosen.emit(self._options[index][0]))

    def set_options(self, options: Iterable[tuple[object, str]]) -> None:
        """Pairs of a value and its text."""
        if (listed := list(options)) != self._options:
            self._options = listed
            self.clear()
            self.addItems([text for _, text in listed])

    def set_value(self, value: object) -> None:
        self.setCurrentIndex(next((i for i, option in enumerate(self._options) if option[0] == value), -1))

    def wheelEvent(self, event: QWheelEvent) -> None:
        super().wheelEvent(event) if self.hasFocus() else event.ignore()


class Fold(QWidget):
    """A heading that folds its content away. The role is "heading" for a panel and "more" within one."""

    def __init__(self, title: str, content: QWidget, role: str = "more", unfolded: bool = False) -> None:
        super().__init__()
        self.content, self.heading = content, QPushButton(title, autoDefault=False)
        self.heading.setObjectName(role)
        self.heading.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.heading.clicked.connect(lambda: self.set_unfolded(content.isHidden()))
        column(self, self.heading, content).setSpacing(0 if role == "heading" else SPACING)
        self.set_unfolded(unfolded)

    def set_unfolded(self, unfolded: bool) -> None:
        self.content.setVisible(unfolded)
        self.heading.setIcon(icon("unfolded" if unfolded else "folded"))
