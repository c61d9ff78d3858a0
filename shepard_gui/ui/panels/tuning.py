"""Tuning one method or comparing all: the progress, the ranked methods and the error curves."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from ... import workflow
from ...methods.base import Method
from ...model.notes import as_one_note
from ...model.points import Points
from ...model.task import Task
from ...project.document import Project
from ...project.editing import with_tuned
from ...validation.ranking import Ranking
from ...validation.trials import Trial
from ...validation.tuning import Tuning
from ...workflow import scoring
from ...workflow.loading import loaded_from
from ..widgets.controls import Choice, button, column, explain, label, row
from ..widgets.error_curve import ErrorCurve
from ..widgets.listing import Listing, figure
from ..widgets.status import POLL_MILLISECONDS
from ..wording import in_words, settings_of
from .docked import DockedPanel

_PROMPT = "“Tune this method” and “Compare all methods” show their results here."


def _row(tuning: Tuning) -> tuple[str, ...]:
    best = tuning.best
    assert best.validation is not None
    settings = ", ".join([*["log transform"] * best.log, *settings_of(best.method)]) or "defaults"
    return best.method.title, figure(best.rmse), figure(best.validation.r2, 3), settings


class TuningPanel(DockedPanel):
    title = "Tuning"

    def build(self) -> None:
        self.entries: tuple[Tuning, ...] = ()
        self.reason, self.footnote = label(_PROMPT), label(role="hint")
        self.reason.setWordWrap(True)
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setFixedWidth(180)
        self.cancel = button("Cancel", "Stop the search and keep the present settings.", self._stop)
        self.table, self.plot = Listing("Ranking"), ErrorCurve()
        # It stands where the axis's title would.
        self.along = Choice("Parameter", "The parameter that the curve follows; the others are held.")
        self.along.setMinimumContentsLength(12)
        self._curves = QWidget()
        curves = column(self._curves, self.plot, self.along)
        curves.setSpacing(0)
        curves.setAlignment(self.along, Qt.AlignmentFlag.AlignHCenter)
        results = row(self.table, self._curves)
        results.setStretch(0, 6)
        results.setStretch(1, 5)
        self.add(row(self.reason, self.progress, self.cancel, stretch=0))
        self.body.addLayout(results, 1)
        self.add(self.footnote)
        self.body.setContentsMargins(10, 6, 8, 4)
        self._searching = self.controller.new_job("Tuning")
        self._poll = QTimer(self, interval=POLL_MILLISECONDS)
        self._poll.timeout.connect(self._show_progress)
        #: The running search appends each new leader.
        self._leaders: list[Trial] = []
        self._data: object = None
        self._entry: Tuning | None = None
        self._started_with: Method | None = None
        self.table.chosen.connect(self._choose)
        self.along.chosen.connect(lambda _: self.refresh())
        self.plot.chosen.connect(self._apply)
        self.controller.opened.connect(lambda: self._clear(_PROMPT))

    def auto_tune(self) -> None:
        def search(project: Project, points: Points, task: Task) -> Ranking:
            tuning = scoring.tune(project, points, task)
            # A stated setting that went back to its default is named too.
            changed = settings_of(tuning.best.method, unlike=project.method)
            settings = ", ".join(dict.fromkeys([*settings_of(tuning.best.method), *changed]))
            name = tuning.best.method.title + (f" with {settings}" if settings else "")
            return Ranking((tuning,), as_one_note("tuned", [f"{name}.", tuning.reason]), ())

        self._start(f"Tuning {self.controller.project.method.title}…", search)

    def find_best(self) -> None:
        leaders: list[Trial] = []
        search = partial(scoring.find_best, on_leader=leaders.append)
        self._start("Tuning and ranking every method that suits the data…", search)
        self._leaders = leaders

    def refresh(self) -> None:
        project = self.controller.project
        if self._data not in (None, self._scored_data):
            self._clear(_PROMPT)
        if self._poll.isActive() and not self._searching.busy:
            self._stop()
        if not self.isVisible():
            return
        self.progress.setVisible(self._poll.isActive())
        self.cancel.setVisible(self._poll.isActive())
        self.table.setVisible(len(self.entries) > 1)
        curves = self._entry.curves if self._entry else ()
        self.plot.follow_theme()
        self.plot.set_curve(
            curves[self.along.currentIndex()] if curves else None, workflow.method_of(project)
        )
        self.plot.set_note("This method has nothing to tune." if self._entry and not curves else "")
        self.along.setVisible(bool(curves))
        if self._entry and type(self._entry.best.method) is not type(project.method):
            self.table.clearSelection()

    @property
    def _scored_data(self) -> object:
        """Scores hold only while this stays the same; a reload changes the files' stamps."""
        loaded = self.controller.computation.loaded
        return self.controller.project.fit_inputs, loaded and loaded.reading.stamps

    def _start(self, doing: str, search: Callable[[Project, Points, Task], Ranking]) -> None:
        project, cache = self.controller.project, self.controller.computation.cache

        def work(task: Task) -> Ranking:
            return search(project, loaded_from(project.source, task.silent(), cache).reading.points, task)

        self._clear(doing)
        self._data, self._started_with = self._scored_data, project.method
        self._searching.submit(work, self._show, self._fail)
        self.progress.setValue(0)
        self._poll.start()
        self.reveal()

    def _show_progress(self) -> None:
        self.progress.setValue(round(1000 * self._searching.progress))
        if self._leaders:
            method, rmse = self._leaders[-1].method, figure(self._leaders[-1].rmse)
            name = ", ".join([method.title, *settings_of(method)])
            self.reason.setText(f"Searching… Best so far, with an RMSE of {rmse}: {name}.")

    def _stop(self) -> None:
        self._clear("Cancelled; the settings are as they were.")

    def _fail(self, error: BaseException) -> None:
        self._clear(self.reason_of(error))

    def _clear(self, text: str) -> None:
        self._searching.cancel()
        self._poll.stop()
        self.entries, self._entry, self._data, self._leaders = (), None, None, []
        self.reason.setText(text)
        self.footnote.clear()
        self.footnote.setToolTip("")
        self.refresh()

    def _show(self, ranking: Ranking) -> None:
        if self._data != self._scored_data:
            return self._clear(_PROMPT)
        self._poll.stop()
        self.entries, scores = ranking.entries, ranking.entries[0].best.validation
        assert scores is not None
        unit = scores.points.labels.value_unit
        self.table.set_rows(
            ("Method", "RMSE" + f" ({unit})" * bool(unit), "R²", "Settings"),
            [*map(_row, self.entries)],
            (0, 3),
            3,
        )
        self.reason.setText(in_words(ranking.reason))
        target = "a row or a dot" if len(self.entries) > 1 else "a dot"
        names = ", ".join(note.facts["method"] for note in ranking.left_out)
        left_out = f" Left out: {names}." if names else ""
        scope = f" The errors are those {scores.scope}." * bool(scores.scope)
        said = (f"Click {target} to apply it.{scope} Held out: {scores.scheme}.{left_out}", *ranking.notes)
        self.footnote.setText(" ".join(map(in_words, said)))
        if names:
            explain(self.footnote, "", " ".join(map(in_words, ranking.left_out)))
        if self.controller.project.method == self._started_with:
            return self._choose(0)
        self.reason.setText(f"{self.reason.text()} It was not applied, as you changed the method meanwhile.")
        self._select(0)
        self.table.clearSelection()
        self.refresh()

    def _choose(self, index: int) -> None:
        self._select(index)
        self._apply(self.entries[index].best.method)

    def _select(self, index: int) -> None:
        self._entry = self.entries[index]
        self.along.set_options(enumerate(curve.label for curve in self._entry.curves))
        self.along.set_value(0)
        self.table.selectRow(index)

    def _apply(self, method: Method) -> None:
        """With the transform that it was scored with, in one step to undo. The scores hold for both."""
        controller, self._data = self.controller, None
        controller.history.merge(True)
        if self._entry is not None:
            controller.change("quantity", log=self._entry.best.log)
        controller.edit(with_tuned(controller.project, method))
        controller.history.merge(False)
        self._data = self._scored_data
        self.refresh()
