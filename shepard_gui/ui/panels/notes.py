"""What the reader and the method have to say."""

from __future__ import annotations

from PySide6.QtCore import Qt

from ...model.times import format_duration
from ..controls import label
from ..wording import without_flags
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
        self.text.setText("\n\n".join(map(without_flags, (*self._about_binning(), *notes))))

    def _about_binning(self) -> list[str]:
        loaded, step = self.controller.computation.loaded, self.controller.project.time.step
        if loaded is None or loaded.usual_step is None:
            return []
        duration = format_duration(step or loaded.usual_step, loaded.reading.points.labels.dates)
        if step is None:
            return [f"The stations report at different times; a --time-step of {duration} would gather them."]
        return [f"The stations report at different times, so each report counts at the nearest {duration}."]
