"""Export Figure: what to draw and how, beside a preview of the page."""

from __future__ import annotations

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QWidget

from ...exports.base import Target
from ...exports.figures import figure_of, tag_of
from ...exports.kinds.cuts import CutValuesExport, FigureExport
from ...model.parameters import parameters_of
from ...model.settings.figure_style import FigureStyle
from ...workflow import PreparedField, sections
from ...workflow.prepared import with_presentation
from ...workflow.sections import Subject
from ..plot_saving import ask_figure_path, is_table
from ..state.controller import Controller
from ..widgets.controls import Choice, captioned, column, explain, label, row
from ..widgets.figure_view import FigureView
from .messages import SettingsDialog


def ask_for_figure(window: Any, subject: Subject | None = None) -> None:
    """Show the figure dialog, keep its settings in the project, and export what it chose."""
    controller: Controller = window.controller
    controller.set_playing(False)
    dialog = FigureDialog(window, controller, subject)
    if (style := dialog.ask()) is None:
        return
    controller.edit(replace(controller.project, figure=style))
    chosen, project = dialog.subject, controller.project
    path = ask_figure_path(window, "Export Figure", "map" if chosen == "z" else tag_of(chosen))
    if path is not None:
        kind = CutValuesExport if is_table(path) else FigureExport
        window.exports.write(Target(path, kind.name, cuts=(chosen,)), project)


class FigureDialog(SettingsDialog):
    def __init__(self, parent: QWidget, controller: Controller, subject: Subject | None) -> None:
        names = ("contour_interval", "size", "dpi", "caption")
        super().__init__(
            parent, "Export Figure", "", controller.project.figure, names, FigureStyle(size=(17, 12))
        )
        assert controller.result is not None
        self._model = with_presentation(controller.result.model, controller.project)
        self.subject, options = subject or sections.usual_subject(self._model), _subjects(self._model)
        self.choice = Choice("Figure of", "What the figure shows.", options)
        self.choice.set_value(self.subject)
        self.choice.chosen.connect(self._choose)
        self._job = controller.new_job()
        self.finished.connect(self._job.cancel)
        self.preview = FigureView("Preview", self._job)
        self.preview.setMinimumSize(500, 440)
        self.preview.resized.connect(self._draw)
        self.preview.drawn.connect(self._show_size)
        self.hint.hide()
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Export…")
        self._texts: dict[str, QLineEdit] = {}
        side = QWidget()
        side.setFixedWidth(max(280, self.fontMetrics().horizontalAdvance("0" * 36)))
        rows = [captioned(label("Figure of"), self.choice)] * (len(options) > 1)
        column(
            side, *rows, self._text("title", "Automatic"), self._text("contours", "100, 200, 500"), self.form
        ).addStretch()
        self.body.insertLayout(0, line := row(side, self.preview, stretch=1), 1)
        line.setSpacing(16)
        self._drawn: object = None

    def change(self, **fields: Any) -> None:
        super().change(**fields)
        self._draw()

    def accept(self) -> None:
        """Not while a text that was refused still stands."""
        self.change(**{name: field.text().strip() or None for name, field in self._texts.items()})
        if not self._just_refused:
            super().accept()

    def _text(self, name: str, example: str) -> Any:
        described = parameters_of(FigureStyle)[name]
        field = self._texts[name] = QLineEdit(getattr(self.settings, name) or "", placeholderText=example)
        explain(field, described.label, described.help)
        field.editingFinished.connect(lambda: self.change(**{name: field.text().strip() or None}))
        return captioned(label(described.label), field)

    def _show_size(self, size: tuple[float, float]) -> None:
        self.automatic = SimpleNamespace(size=size)
        self.form.set_values(self.settings, self.automatic)

    def _choose(self, subject: Subject) -> None:
        self.subject = subject
        self._draw()

    def _draw(self) -> None:
        # The resolution makes no difference to a preview.
        style, subject = replace(self.settings, dpi=FigureStyle.dpi), self.subject
        if self._drawn != (wanted := (style, subject, self.preview.size())):
            self._drawn, model = (
                wanted,
                with_presentation(self._model, replace(self._model.project, figure=style)),
            )
            self.preview.show_figure(lambda task: figure_of(model, subject, task, preview=True))


def _subjects(model: PreparedField) -> list[tuple[Subject, str]]:
    cuts, flat = model.project.sections, sections.is_flat(model)
    drawn: list[tuple[Subject, str]] = [(each, f"Section {each.title}") for each in cuts.vertical]
    if flat:
        return [("z", "Map"), *drawn]
    if cuts.dip is not None:
        drawn.append(("tilted", "Tilted slice"))
    if cuts.borehole is not None:
        drawn.append(("borehole", "Borehole"))
    slices: list[tuple[Subject, str]] = [
        ("z", "Map at the z slice"),
        ("x", "Slice across x"),
        ("y", "Slice across y"),
    ]
    return [*drawn, *slices]
