"""Sections, the tilted slice and the virtual borehole: a plan to place them on, beside their drawing."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QInputDialog, QLineEdit, QSplitter, QWidget

from ...exports.figures import figure_of
from ...model.errors import ParameterError, ShepardError
from ...model.settings.sections import Section, Sections
from ...model.task import Task
from ...scene.picture import Picture
from ...style.colours import ColourMap
from ...workflow import PreparedField, sections
from ...workflow.prepared import with_presentation
from ...workflow.sections import Subject
from ..dialogs.figure_dialog import ask_for_figure
from ..theme import colour
from ..widgets.controls import Choice, explain, label, row, show_text, tool_button
from ..widgets.figure_view import FigureView
from ..widgets.numbers import NumberField
from ..widgets.plan import Plan, Polyline
from ..widgets.plan_backdrop import Backdrop, backdrop_of
from ..widgets.tilt import TiltControls, usual_dip
from ..wording import in_words
from .base import Panel

#: Choices that no section's name can equal.
TILTED, BOREHOLE = 1, 2
SCREEN_DPI = 105
_DRAW = "Drag across the plan to cut a section, or click places or holes in order."
_DRILL = "Click the plan to drill a virtual borehole there."


class SectionPanel(Panel):
    title = "Section"
    area = "bottom"
    icon = "section"

    def build(self) -> None:
        #: A section's name, which need not be drawn yet; or `TILTED` or `BOREHOLE`. None is the first.
        self._chosen: str | int | None = None
        #: The latest change of name in both directions, so that the choice follows an undo.
        self._renamed: dict[object, str] = {}
        #: The one place of a section that has been begun.
        self._begun: Polyline = ()
        self.choice = Choice("Cut", "The section, slice or borehole that is shown.")
        self.choice.setMinimumContentsLength(10)
        self.choice.chosen.connect(self.choose)
        add = tool_button("New section", "Cut another section.", self._add, "add")
        self.remove = tool_button("Remove cut", "Remove this one.", self._remove, "remove")
        self.rename = tool_button("Rename", "Give this section another name.", self._rename, "rename")
        self.typed = QLineEdit()
        explain(
            self.typed, "Path", "The places as x,y x,y …, or the names of holes with commas between them."
        )
        self.typed.editingFinished.connect(self._enter)
        tip = "Show the samples and holes within this distance."
        self.corridor, self.unit = NumberField("Samples within", tip, 6), label()
        self.corridor.entered.connect(lambda distance: self.edit("sections", "corridor", distance))
        self.corridor.refused.connect(self.controller.failed)
        self.fences = self.form("sections", ("show_fences",))
        tip = "Export this as a figure for print, or its values as CSV."
        self.export = tool_button(
            "Export cut", tip, lambda: ask_for_figure(self.window(), self.subject), "export"
        )
        self.tilt, self.plan = TiltControls(self.controller), Plan()
        self.plan.edited.connect(self._set_path)
        self.plan.chosen.connect(self.choose)
        self.plan.dragging.connect(self.controller.set_dragging)
        self.view = FigureView("Section drawing", self.controller.new_job())
        self.view.resized.connect(self.refresh)
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        for index, half in enumerate((self.plan, self.view)):
            splitter.addWidget(half)
            splitter.setStretchFactor(index, 1 + 2 * index)
        splitter.setSizes([300, 700])
        placing: list[QWidget] = [self.choice, add, self.remove, self.rename, self.typed]
        self.add(
            row(
                *placing,
                label("Samples within"),
                self.corridor,
                self.unit,
                self.fences,
                self.export,
                stretch=3,
            ),
            self.tilt,
        )
        self.body.addWidget(splitter, 1)
        self.body.setContentsMargins(10, 4, 8, 4)
        self.body.setSpacing(3)
        self._planning = self.controller.new_job()
        self._planned: object = None
        self._drawn: object = None
        self._usual_corridor: float | None = None
        self.controller.opened.connect(lambda: self.choose(None))

    def applies(self) -> bool:
        return self.has_depth or bool(self._cuts.vertical)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    @property
    def subject(self) -> Subject | None:
        """None while the chosen cut has no place."""
        cuts, chosen = self._cuts, self._current
        if chosen == TILTED:
            return None if cuts.dip is None else "tilted"
        if chosen == BOREHOLE:
            return None if cuts.borehole is None else "borehole"
        return cuts.named(str(chosen))

    def refresh(self) -> None:
        picture, result, cuts, chosen = (
            self.controller.picture,
            self.controller.result,
            self._cuts,
            self._current,
        )
        if picture is None or result is None or not self.isVisible():
            return
        model, subject = with_presentation(result.model, self.controller.project), self.subject
        names = {each.name: each.title for each in cuts.vertical}
        names |= {chosen: f"{chosen}–{chosen}′"} if isinstance(chosen, str) else {}
        others = [(TILTED, "Tilted slice"), (BOREHOLE, "Borehole")] * self.has_depth
        self.choice.set_options([*names.items(), *others])
        self.choice.set_value(chosen)
        self.remove.setEnabled(subject is not None)
        self.rename.setVisible(isinstance(subject, Section))
        self.export.setEnabled(subject is not None)
        self.fences.set_values(cuts)
        self.unit.setText(model.points.space.length_unit)
        self.unit.setVisible(bool(self.unit.text()))
        self.corridor.set_value(
            self._usual_corridor if cuts.corridor is None else cuts.corridor, cuts.corridor is None
        )
        self.tilt.setVisible(subject == "tilted")
        if subject == "tilted":
            self.tilt.set_model(model)
        self._show_path(model)
        self._show_backdrop(model, picture)
        self._show_drawing(model, picture, subject)

    @property
    def has_depth(self) -> bool:
        picture = self.controller.picture
        return picture is not None and self.is_solid and picture.volume.labels.third_axis == "space"

    @property
    def _cuts(self) -> Sections:
        return self.controller.project.sections

    @property
    def _current(self) -> str | int:
        cuts = self._cuts
        if not cuts.named(str(self._chosen)) and (other := cuts.named(self._renamed.get(self._chosen, ""))):
            return other.name
        if self._chosen is not None and not (self._chosen == TILTED and cuts.dip is None):
            return self._chosen
        if cuts.vertical:
            return cuts.vertical[0].name
        return TILTED if cuts.dip is not None else cuts.next_name if cuts.borehole is None else BOREHOLE

    def _through(self, model: PreparedField) -> tuple[float, ...]:
        return self._cuts.through or tuple((np.add(model.grid.lower, model.grid.upper) / 2).tolist())

    def _show_path(self, model: PreparedField) -> None:
        cuts, chosen, subject = self._cuts, self._current, self.subject
        path: Any = subject.path if isinstance(subject, Section) else self._begun
        if subject in ("tilted", "borehole"):
            path = (self._through(model)[:2] if subject == "tilted" else cuts.borehole,)
        others = {each.name: each.path for each in cuts.vertical if each.name != chosen}
        self.plan.set_paths(path, str(chosen), others, single=not isinstance(chosen, str))
        self.typed.setPlaceholderText("x,y x,y … or holes' names" if isinstance(chosen, str) else "x,y")
        text = " ".join(",".join(f"{part:.15g}" for part in vertex) for vertex in path)
        show_text(self.typed, text)

    def _show_backdrop(self, model: PreparedField, picture: Picture) -> None:
        if self._planned == (wanted := (picture.volume, picture.scale, ColourMap.of(picture.appearance))):
            return
        self._planned, unstated = (
            wanted,
            with_presentation(model, replace(model.project, sections=Sections())),
        )

        def show(made: tuple[Backdrop, float]) -> None:
            self.plan.set_backdrop(made[0])
            self._usual_corridor = made[1]
            self.refresh()

        self._planning.submit(
            lambda _: (backdrop_of(picture), sections.corridor_of(unstated)), show, patience=0.5
        )

    def _show_drawing(self, model: PreparedField, picture: Picture, subject: Subject | None) -> None:
        if subject is None:
            self._drawn = None
            return self.view.show_words(_DRILL if self._current == BOREHOLE else _DRAW)
        size = (self.view.width() * 72 / SCREEN_DPI, self.view.height() * 72 / SCREEN_DPI)
        inks = tuple(colour(name).name() for name in ("window", "text", "muted"))
        draft, look = self.controller.dragging or self.controller.playing, picture.appearance
        if self._drawn == (wanted := (model.field, model.project, subject, look, size, inks, draft)):
            return
        self._drawn = wanted

        def make(task: Task) -> Any:
            from ...figures.layout import Screen
            from ...figures.page import Inks

            return figure_of(model, subject, task, look, Screen(size, Inks(*inks), draft))

        self.view.show_figure(make, patience=2 if draft else 0)

    def choose(self, chosen: str | int | None) -> None:
        self._chosen, self._begun, self._renamed = chosen, (), {}
        if chosen == TILTED and self._cuts.dip is None and self.controller.result is not None:
            self.edit("sections", "dip", usual_dip(self.controller.result.model))
        self.refresh()

    def _add(self) -> None:
        self.choose(self._cuts.next_name)

    def _rename(self) -> None:
        old = str(self._current)
        name, is_accepted = QInputDialog.getText(self, "Rename Section", "Name", text=old)
        if not is_accepted:
            return
        try:
            cuts = self._cuts.renamed(old, name)
        except ParameterError as error:
            return self.controller.failed.emit(error)
        self.edit("sections", "vertical", cuts.vertical)
        self._chosen, self._renamed = name.strip(), {old: name.strip(), name.strip(): old}
        self.refresh()

    def _remove(self) -> None:
        chosen, self._chosen = self._current, None
        if isinstance(chosen, str):
            return self.edit("sections", "vertical", self._cuts.without(chosen).vertical)
        self.edit("sections", "dip" if chosen == TILTED else "borehole", None)

    def _set_path(self, path: Polyline) -> None:
        chosen, result = self._current, self.controller.result
        self._chosen, self._begun = chosen, ()
        if chosen == BOREHOLE:
            self.edit("sections", "borehole", path[0] if path else None)
        elif chosen == TILTED and result is not None:
            self.edit("sections", "through", (*path[0], self._through(result.model)[2]) if path else None)
        elif len(path) < 2:
            self._begun = path
            self.edit("sections", "vertical", self._cuts.without(str(chosen)).vertical)
        else:
            # A place that is dragged onto the only other one leaves no line.
            with suppress(ParameterError):
                self.edit(
                    "sections", "vertical", self._cuts.with_section(Section(path, str(chosen))).vertical
                )

    def _enter(self) -> None:
        text, result = self.typed.text().strip(), self.controller.result
        if not self.typed.isModified() or result is None:
            return
        try:
            if isinstance(self._current, str):
                path = sections.section_of(text, result.model.points, Sections()).path if text else ()
            else:
                path = (sections.place_of(text, result.model.points),) if text else ()
        except ShepardError as error:
            return self.view.show_words(in_words(error))
        self.typed.setModified(False)
        self._drawn = None
        self._set_path(path)
