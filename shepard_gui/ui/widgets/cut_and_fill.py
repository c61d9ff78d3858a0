"""Cut and fill against a base, for a map of heights."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from ...analysis.earthworks import Earthworks, may_be_heights
from ...model.parameters import parameters_of
from ...model.settings.cutoffs import Cutoffs
from ...workflow.earthworks import earthworks
from ..dialogs import messages
from ..state.controller import Controller
from ..state.opening import file_filters
from ..wording import in_words
from .controls import button, column, label, row
from .number_list import NumberListField


class CutAndFill(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._job = controller, controller.new_job("Measuring")
        self._asked: object = None
        self.base = NumberListField("Base", parameters_of(Cutoffs)["base"].help, 15)
        self.base.setPlaceholderText("A level")
        self.base.entered.connect(lambda base: controller.change("cutoffs", base=base or None))
        choose = button("File…", "Take the base from a raster or a second survey.", self._choose)
        self.figures, self.notes = label(), label(role="hint")
        self.figures.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        column(self, row(label("Cut and fill to"), self.base, choose, self.figures, stretch=3), self.notes)
        self.hide()

    def refresh(self, is_map: bool) -> None:
        result, cutoffs = self._controller.result, self._controller.project.cutoffs
        self.setVisible(is_map and bool(cutoffs.base or (result and may_be_heights(result.volume.labels))))
        self.base.set_text(cutoffs.base)
        is_ready = result is not None and result.is_full and self._controller.is_current
        question = (result.volume, cutoffs) if result and is_ready and is_map and cutoffs.base else None
        if question != self._asked or question is None:
            self._asked = question
            self._job.cancel()
            self._say("", "")
            if result and question:
                self._job.submit(
                    lambda task: earthworks(result.model, cutoffs, task, result.volume),
                    self._show,
                    lambda error: self._say("", in_words(error)),
                )

    def _choose(self) -> None:
        folder = self._controller.project.source.file.parent
        if path := messages.ask_path(self, "Choose the Base", folder, file_filters()):
            self._controller.change("cutoffs", base=str(path))

    def _show(self, found: Earthworks) -> None:
        self._say("    ".join(map(" ".join, found.table()[:3])), " ".join(map(in_words, found.notes)))

    def _say(self, figures: str, notes: str) -> None:
        self.figures.setText(figures)
        self.notes.setText(notes)
        self.notes.setVisible(bool(notes))
