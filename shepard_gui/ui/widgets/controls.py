"""The small widgets that panels are made of. They signal only what the user does."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayoutItem,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..theme import icon

SPACING = 6


def label(text: str = "", role: str = "") -> QLabel:
    """Plain text, whatever it holds. A "hint" is muted and a "name" bold; both wrap. A "line" is cut."""
    widget = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=role not in ("", "line"))
    widget.setObjectName(role)
    widget.setText(text)
    if role:
        # A long word of the user's must not widen the panel.
        policy = widget.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        widget.setSizePolicy(policy)
    return widget


def label_below(control: QWidget, role: str) -> QLabel:
    """A new label under the row that holds the control."""

    def holds(item: QLayoutItem | None, widget: QWidget) -> bool:
        inner = None if item is None else item.layout()
        items = map(inner.itemAt, range(inner.count())) if inner is not None else ()
        return item is not None and (item.widget() is widget or any(holds(each, widget) for each in items))

    added, widget = label(role=role), control
    while (parent := widget.parentWidget()) is not None:
        if isinstance(stack := parent.layout(), QVBoxLayout):
            rows = (index + 1 for index in range(stack.count()) if holds(stack.itemAt(index), widget))
            stack.insertWidget(next(rows, -1), added)
            return added
        widget = parent
    added.setParent(control)
    return added


def explain(widget: QWidget, name: str, text: str) -> None:
    """Name a control for screen readers, and give it a tooltip that wraps."""
    widget.setAccessibleName(name)
    widget.setToolTip(f"<p>{html.escape(text)}</p>")


def show_text(field: QLineEdit, text: str) -> None:
    """Unless the user is typing. Text that Tab selected stays selected, so that typing replaces it."""
    if field.isModified() or field.text() == text:
        return
    was_selected = field.hasFocus() and field.selectedText() == field.text()
    field.setText(text)
    field.selectAll() if was_selected else field.setCursorPosition(0)


def place(layout: QBoxLayout, part: QWidget | QBoxLayout, stretch: int = 0) -> None:
    """Add a widget or a layout to a layout."""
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
    """Stack the parts from top to bottom in `parent`, and return the layout."""
    layout = QVBoxLayout(parent)
    layout.setSpacing(SPACING)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        place(layout, part)
    return layout


def chain_focus(previous: QWidget, added: QWidget) -> None:
    """Put the controls of a widget that was made later where Tab should find them."""
    for widget in added.findChildren(QWidget):
        if Qt.FocusPolicy.TabFocus & widget.focusPolicy() and widget.window() is previous.window():
            QWidget.setTabOrder(previous, widget)
            previous = widget


def button(text: str, tip: str, action: Callable[[], object], picture: str = "") -> QPushButton:
    """Return a button with a tooltip that calls `action`; `picture` names its icon."""
    plain = text.replace("&", "&&")  # Qt would take it for a mnemonic.
    widget = QPushButton(icon(picture), plain) if picture else QPushButton(plain)
    explain(widget, text, tip)
    widget.clicked.connect(lambda: action())
    return widget


def tool_button(name: str, tip: str, action: Callable[[], object], picture: str = "") -> QToolButton:
    """Return a small button that shows the icon `picture`, or else its name."""
    widget = QToolButton()
    widget.setIcon(icon(picture)) if picture else widget.setText(name)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    explain(widget, name, tip)
    widget.clicked.connect(lambda: action())
    return widget


class Choice(QComboBox):
    """A drop-down list of (value, text) options, which emits the value that the user chooses."""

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
        event.ignore()  # The wheel scrolls the sidebar, whatever passes under the pointer.


def captioned(caption: QWidget, control: QWidget) -> QBoxLayout:
    """A row in the proportions that make all such controls line up."""
    line = row(caption, control)
    line.setStretch(0, 2)
    line.setStretch(1, 3)
    return line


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
