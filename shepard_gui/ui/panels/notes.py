"""What the reader and the method have to say."""

from __future__ import annotations

from PySide6.QtCore import Qt

from ..controls import label
from .base import Panel


class NotesPanel(Panel):
    title = "Notes"
    area = "left"

    def build(self) -> None:
        self.text = label(role="hint")
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.add(self.text)

    def applies(self) -> bool:
        return bool(self.text.text())

    def refresh(self) -> None:
        loaded, result = self.controller.computation.loaded, self.controller.result
        notes = (*(loaded.reading.notes if loaded else ()), *(result.model.notes if result else ()))
        self.text.setText("\n\n".join(notes))
