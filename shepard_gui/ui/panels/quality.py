"""How well the method predicts points that it has not seen, kept up to date while it is looked at."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from PySide6.QtWidgets import QCheckBox, QMenu, QWidgetAction

from ... import workflow
from ...analysis.differences import l2_error
from ...fields.kinds.true_error import TrueError
from ...fields.kinds.value import Value
from ...model.task import Task
from ...project.document import Project
from ...scene.layers.markers import Overlay
from ...workflow import scoring
from ...workflow.results import Result
from ..widgets.controls import Choice, button, explain, label, row, tool_button
from ..widgets.scores import Scores, ScoresView
from ..wording import in_words
from .docked import DockedPanel


def _question(project: Project, result: Result | None) -> tuple[object, ...]:
    """All that the scores depend on; the first two decide which points there are."""
    return (
        # After a reload the same source has other points.
        (project.source, result and result.loaded.reading.stamps),
        project.time.step,
        project.quantity.estimate,
        workflow.method_of(project),
        project.validation,
        scoring.region_of(project),
    )


def _true_error(result: Result, task: Task) -> float | None:
    project = result.model.project
    truth = workflow.true_field(project, result.model.fit.points)
    if truth is None:
        return None
    if project.shows_estimate:
        return l2_error(result.volume, truth, task)
    return l2_error(result.volume, None, task) if project.quantity.field == TrueError.name else math.nan


class QualityPanel(DockedPanel):
    title = "Quality"
    icon = "quality"

    def build(self) -> None:
        self.scores: Scores | None = None
        self.kind, self.details = (
            self.form("validation", ("kind",)),
            self.form("validation", ("folds", "most", "seed")),
        )
        self.kind.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 27))
        self.group = Choice(
            "Group column", "Hold out whole boreholes, stations or tracks, named in this column."
        )
        self.group.setMinimumContentsLength(9)
        self.group.chosen.connect(self._group_by)
        self.details.setContentsMargins(8, 6, 8, 6)
        menu, holder = QMenu(self), QWidgetAction(self)
        holder.setDefaultWidget(self.details)
        menu.addAction(holder)
        more = tool_button(
            "More…",
            "The folds, the sample and its seed.",
            lambda: menu.popup(more.mapToGlobal(more.rect().bottomLeft())),
        )
        self.residuals, self.error = QCheckBox("Residuals"), QCheckBox("Error volume")
        self.residuals.setChecked(True)
        explain(self.residuals, "Residuals", "Show the scored points, coloured by predicted minus observed.")
        explain(self.error, "Error volume", "Show the volume less the sample's true field.")
        self.residuals.clicked.connect(self._switch_residuals)
        self.error.clicked.connect(
            lambda on: self.controller.change("quantity", field=(TrueError if on else Value).name)
        )
        self.view, self.state = ScoresView(), label(role="hint")
        self.view.worst.chosen.connect(self._fly)
        self.again = button("Score again", "Start the cross-validation again.", self._forget)
        controls = row(self.kind, label("Group"), self.group, more, self.residuals, self.error)
        controls.insertStretch(4, 1)
        self.add(controls)
        self.body.addWidget(self.view, 1)
        self.add(row(self.state, self.again, stretch=0))
        self.body.setContentsMargins(10, 6, 8, 4)
        self._scoring, self._measuring = self.controller.new_job("Validating"), self.controller.new_job()
        #: The question that was put last, the one that was answered last, and the answer in words.
        self._asked: tuple[object, ...] = ()
        self._answered: tuple[object, ...] = ()
        self._verdict = ""
        self._measured: object = None
        self._coloured: object = None
        self.controller.opened.connect(self._forget)

    def refresh(self) -> None:
        controller, project = self.controller, self.controller.project
        question, result = _question(project, controller.result), controller.result
        if self.scores is not None and self._answered[:2] != question[:2]:
            self._answer((), None, "")
        if self._asked and (self._asked != question or not self.isVisible()):
            self._scoring.cancel()
            self._asked = ()
        self._colour_points()
        if not self.isVisible():
            return self.viewport.set_overlay("worst", None)
        if result is not None and controller.is_current and not controller.dragging:
            if question not in (self._asked, self._answered):
                self._score(project, result)
            if result.volume is not self._measured:
                self._measured = result.volume
                self._measuring.submit(lambda task: _true_error(result, task), self._show_true_error)
        self._show_choices(project)
        is_answered = self._answered == question
        stopped = not is_answered and bool(self._asked) and not self._scoring.busy
        waiting = "Cancelled." if stopped else "Validating…" if self._asked else "Waiting for the volume…"
        self.state.setText(self._verdict if is_answered else waiting)
        self.again.setVisible(stopped)
        for number in (*self.view.figures.values(), *self.view.grid_figures.values()):
            number.setEnabled(is_answered)

    def _show_choices(self, project: Project) -> None:
        self.view.plot.follow_theme()
        self.kind.set_values(project.validation)
        count = len(self.controller.result.model.source_points) if self.controller.result else 0
        scheme = project.validation
        self.details.set_values(scheme, replace(scheme, folds=scheme.folds_for(count)))
        self.error.setChecked(project.quantity.field == TrueError.name)
        self.error.setVisible(self.error.isChecked() or self.view.true_error is not None)
        if loaded := self.controller.computation.loaded:
            read, group = loaded.reading.options, project.source.options.group
            group = read.group if loaded.source == project.source and read.group else group
            taken = {read.x, read.y, read.z, read.value} - {group}
            names = [name for name in loaded.reading.columns if name not in taken]
            self.group.set_options([(None, "None"), *((name, name) for name in names)])
            self.group.set_value(group if group in names else None)

    def _group_by(self, column: str | None) -> None:
        project = self.controller.project
        kind = "group" if column else project.validation.kind.replace("group", "matched")
        source = replace(project.source, options=replace(project.source.options, group=column))
        self.controller.edit(
            replace(project, source=source, validation=replace(project.validation, kind=kind))
        )

    def _score(self, project: Project, result: Result) -> None:
        question, points = _question(project, result), result.model.fit.points
        if project.validation.kind == "group" and points.groups is None:
            return self._answer(
                question, None, "Under Group, choose the column that names each point's group."
            )

        def show(scores: Scores) -> None:
            said = (scores.held_out_in_words(), *scores.notes)
            self._answer(question, scores, " ".join(map(in_words, said)))
            self.refresh()

        def fail(error: BaseException) -> None:
            self._answer(question, None, self.reason_of(error))
            self.refresh()

        self._asked = question
        self._scoring.submit(lambda task: Scores.of(project, points, task), show, fail)

    def _answer(self, question: tuple[object, ...], scores: Scores | None, verdict: str) -> None:
        self._answered, self.scores, self._verdict = question, scores, verdict
        self.view.set_scores(scores)
        self.viewport.set_overlay("worst", None)

    def _forget(self) -> None:
        self._scoring.cancel()
        self._measuring.cancel()
        self._asked, self._measured = (), None
        self._answer((), None, "")
        self._show_true_error(None)

    def _show_true_error(self, error: float | None) -> None:
        self.view.set_true_error(error)
        self.refresh()

    def _switch_residuals(self, on: bool) -> None:
        if on and self.appearance.show_points is False:
            self.controller.change("appearance", show_points=None)
        self._colour_points()

    def _colour_points(self) -> None:
        scores = self.scores if self.isVisible() and self.residuals.isChecked() else None
        if scores is not self._coloured:
            self._coloured = scores
            # The same colours again let the picture reuse its points.
            self.controller.set_colouring(lru_cache(1)(scores.colours) if scores else None)

    def _fly(self, place: int) -> None:
        picture = self.controller.picture
        if self.scores is None or picture is None:
            return
        points, index = self.scores.validation.points, self.scores.worst[place]
        position = points.xyz[index].copy()
        if points.times is not None and picture.frame.labels.third_axis == "time":
            position[2] = points.times[index]
        elif points.times is not None:
            self.controller.change("time", moment=float(points.times[index]))
        self.viewport.set_overlay("worst", Overlay(markers=np.array([position])))
        self.viewport.fly_to(position)
