"""What the reader and the method have to say."""

from __future__ import annotations

from PySide6.QtCore import Qt

from ...model.notes import Note, Setting
from ...model.times import format_duration
from ..widgets.controls import label
from ..wording import in_words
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
        self.text.setText("\n\n".join(map(in_words, (*self._about_binning(), *notes))))

    def _about_binning(self) -> list[str]:
        loaded, step = self.controller.computation.loaded, self.controller.project.time.step
        if loaded is None or loaded.usual_step is None:
            return []
        duration = format_duration(step or loaded.usual_step, loaded.reading.points.labels.dates)
        if step is None:
            return [
                Note(
                    "irregular-times",
                    "The stations report at different times; {step} would gather them.",
                    step=Setting("time_step", duration),
                )
            ]
        return [f"The stations report at different times, so each report counts at the nearest {duration}."]
