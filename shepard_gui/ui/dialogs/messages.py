"""Messages and questions. Whatever they quote is shown as plain text."""

from __future__ import annotations

import platform
import traceback
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QFileDialog, QMessageBox, QWidget

from ...model.errors import ShepardError
from ...version import __version__
from ..widgets.controls import column, label
from ..widgets.form import Form
from ..wording import in_words

Button = QMessageBox.StandardButton


def tell(
    parent: QWidget, title: str, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.NoIcon
) -> QMessageBox:
    """Show plain text in a message box without waiting for it, and return the box."""
    box = QMessageBox(icon, title, "", Button.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
    return box


def show_error(parent: QWidget, error: BaseException) -> None:
    """One line for what the user can put right; for anything else, details to copy."""
    if isinstance(error, MemoryError):
        error = ShepardError("There is not enough memory for that. Lower the resolution.")
    expected = isinstance(error, ShepardError)
    text = in_words(error)
    name = "error" if expected else "fault"
    # A fault in drawing would otherwise open a dialog for every frame.
    if any(
        box.isVisible() and (not expected or box.text() == text)
        for box in parent.findChildren(QMessageBox, name)
    ):
        return
    if expected:
        tell(parent, "Shepard", text, QMessageBox.Icon.Warning).setObjectName(name)
        return
    details = f"Shepard {__version__} on {platform.platform()}\n" + "".join(traceback.format_exception(error))
    text = f"Something went wrong that Shepard did not expect. Your work is still here.\n\n{error!r:.300}"
    text += "\n\nIf it happens again, run “shepard doctor” in a terminal: it checks the installation."
    box = tell(parent, "Unexpected error", text, QMessageBox.Icon.Critical)
    box.setObjectName(name)
    box.setDetailedText(details)
    copy = box.addButton("Copy Details", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.disconnect()
    copy.clicked.connect(lambda: QApplication.clipboard().setText(details))


def ask(parent: QWidget, text: str, buttons: Button, default: Button, rename: str = "") -> Button:
    """Ask a question and return the button pressed. `rename` is the text of the default button."""
    box = QMessageBox(QMessageBox.Icon.Question, "Shepard", "", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setDefaultButton(default)
    if rename:
        box.button(default).setText(rename)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def ask_path(
    parent: QWidget, title: str, start: Path, filters: Iterable[str], suffix: str = ""
) -> Path | None:
    """A file to open in the folder `start`; with a usual `suffix`, one to save, suggesting `start`."""
    dialog = QFileDialog(parent, title, str(start.parent if suffix else start), ";;".join(filters))
    if suffix:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(start.name)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(chosen[0]) if chosen else None


class SettingsDialog(QDialog):
    """Asks for the described fields of a settings object. `ask` gives the changed copy, or None."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        text: str,
        settings: Any,
        names: Iterable[str] | None = None,
        automatic: Any = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(360)
        self._just_refused = False
        self.settings, self.automatic = settings, automatic
        self.hint = label(text, "hint")
        self.form, self._problem = Form(type(settings), names), label(role="hint")
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.form.edited.connect(lambda name, value: self.change(**{name: value}))
        self.form.refused.connect(self.refuse)
        self.body = column(self, self.hint, self.form, self._problem, self.buttons)
        self.body.setContentsMargins(16, 14, 16, 14)
        self.body.setSpacing(10)
        SettingsDialog.change(self)

    def change(self, **fields: Any) -> None:
        try:
            self.settings = replace(self.settings, **fields)
            self.refuse(None)
        except ShepardError as error:
            self.refuse(error)
        self.form.set_values(self.settings, self.automatic)

    def accept(self) -> None:
        # Return both enters a field and presses OK, which must not pass over a refused value.
        if focused := self.focusWidget():
            focused.clearFocus()
        if self._just_refused:
            self._just_refused = False
        else:
            super().accept()

    def ask(self) -> Any:
        accepted = self.exec()
        self.deleteLater()
        return self.settings if accepted else None

    def refuse(self, error: Exception | None) -> None:
        self._just_refused = error is not None
        self._problem.setText(in_words(error or ""))
        self._problem.setVisible(error is not None)
