"""A cross-validation as the window shows it: figures, predicted against observed, and the worst points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from ...model.arrays import Floats, Integers
from ...model.points import Points
from ...model.task import Task
from ...project.document import Project
from ...style.automatic import about_zero
from ...style.colour_scale import is_lognormal
from ...style.colours import DIVERGING, ColourScale, PointColours
from ...validation.scores import Validation
from ...workflow import scoring
from ..theme import colour
from .controls import explain, label, row
from .listing import Listing, figure
from .plot import Plot

WORST_LISTED, MOST_PLOTTED = 30, 3000
_SCOPES = {
    "Near the\ndata": "Each point, hole or group is left out, and all count alike. The plot shows these.",
    "Over the\nwhole grid": "The error to expect over the whole grid, also where it lies far from the data.",
}
_FIGURES = {
    "RMSE": "The root of the mean squared error, in the value's unit.",
    "MAE": "The mean absolute error.",
    "Bias": "The mean of predicted minus observed.",
    "R²": "1 is perfect, and 0 is no better than guessing the mean.",
    "R² of logs": "The R² of the logarithms, which is what the plot's log axes show.",
    "No prediction": "Held-out points that got no value; the other figures pass over them.",
    "True L2 error": "The root mean square, over the voxels, of the volume less the sample's true field.",
}


@dataclass(frozen=True, eq=False)
class Scores:
    """The result of a cross-validation, as the window shows it."""

    #: What the plot, the residuals and the worst rows are of.
    validation: Validation
    #: None if the user chose what is held out. Otherwise `validation` is near the data.
    whole_grid: Validation | None
    notes: tuple[str, ...]
    #: All the points, with their times binned, and the residual of each: NaN if it was not scored.
    points: Points
    residuals: Floats
    scale: ColourScale
    #: Indices into the validation's points.
    worst: Integers

    @classmethod
    def of(cls, project: Project, points: Points, task: Task) -> Scores:
        found = scoring.validate(project, points, task)
        plotted, residuals = found.near_data or found, np.full(len(points), np.nan)
        residuals[plotted.tested] = plotted.residuals
        worst = plotted.worst(WORST_LISTED)
        return cls(plotted, found.whole_grid, found.notes, points, residuals, about_zero(residuals), worst)

    def held_out_in_words(self) -> str:
        near, whole = self.validation, self.whole_grid or self.validation
        held = (
            "Errors are lengths of vectors. " * (near.points.vectors is not None)
            + f"Held out: {near.scheme}."
        )
        if whole.predicted is not near.predicted:
            return f"{held} For the whole grid: {whole.scheme}."
        return held + " Weights turn that into the error to expect over the whole grid." * (
            whole.scheme != near.scheme
        )

    def colours(self, moment: float | None) -> PointColours:
        """For all the points, or for those of one time step."""
        residuals = self.residuals if moment is None else self.residuals[self.points.times == moment]
        return PointColours(residuals, self.scale, DIVERGING, "predicted − observed")


class ScoresView(QWidget):
    """Shows the figures of a cross-validation, and plots the predicted against the measured."""

    def __init__(self) -> None:
        super().__init__()
        #: Those of the plot, and beside them those over the whole grid.
        self.figures, self.grid_figures = ({name: _number(name) for name in _FIGURES} for _ in _SCOPES)
        self._captions, self._headings = {name: label(name) for name in _FIGURES}, [*map(label, _SCOPES)]
        table = QGridLayout()
        table.setContentsMargins(0, 0, 6, 0)
        table.setHorizontalSpacing(10)
        table.setVerticalSpacing(4)
        for place, heading in enumerate(self._headings, 1):
            heading.setAlignment(Qt.AlignmentFlag.AlignRight)
            explain(heading, "", _SCOPES[heading.text()])
            table.addWidget(heading, 0, place)
        for line, (name, caption) in enumerate(self._captions.items(), 1):
            explain(caption, "", _FIGURES[name])
            for place, widget in enumerate((caption, self.figures[name], self.grid_figures[name])):
                table.addWidget(widget, line, place)
        table.setRowStretch(len(_FIGURES) + 1, 1)
        self.plot = Plot("Predicted against observed", is_of_estimate=True)
        self.worst = Listing("Worst points")
        self.diagonal = self.plot.plot(
            pen=pyqtgraph.mkPen(colour("faint"), style=Qt.PenStyle.DashLine), antialias=True
        )
        self.dots = pyqtgraph.ScatterPlotItem(pen=None)
        self.plot.addItem(self.dots)
        self.setLayout(layout := row(self.plot, self.worst))
        layout.insertLayout(0, table)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self._has_both = True
        self.true_error: float | None = None
        self.set_scores(None)

    def set_true_error(self, error: float | None) -> None:
        """It stands in the last column, since it is one over the whole grid."""
        self.true_error = error
        self._captions["True L2 error"].setVisible(error is not None)
        for column, is_last in ((self.figures, not self._has_both), (self.grid_figures, self._has_both)):
            column["True L2 error"].setVisible(is_last and error is not None)
            column["True L2 error"].setText("" if error is None else figure(error))

    def set_scores(self, scores: Scores | None) -> None:
        rows = []
        self.dots.clear()
        self.diagonal.setData([], [])
        self.plot.set_titles("Observed", "Predicted")
        if scores is not None:
            rows = [_row(scores.validation, index) for index in scores.worst]
            self._plot(scores.validation)
            self._has_both = scores.whole_grid is not None
        _fill(self.figures, scores.validation if scores else None)
        _fill(self.grid_figures, scores.whole_grid if scores else None)
        for widget in (*self._headings, *self.grid_figures.values()):
            widget.setVisible(self._has_both)
        in_logs = scores is not None and is_lognormal(scores.validation.points.values)
        for widget in (self._captions["R² of logs"], self.figures["R² of logs"]):
            widget.setVisible(in_logs)
        self.grid_figures["R² of logs"].setVisible(in_logs and self._has_both)
        self.set_true_error(self.true_error)
        unit = scores.points.labels.value_unit if scores else ""
        for name in ("RMSE", "MAE", "Bias", "True L2 error"):
            self._captions[name].setText(name + f" ({unit})" * bool(unit))
        self.worst.set_rows(("Worst rows", "Observed", "Residual"), rows, (0,), 0)

    def _plot(self, found: Validation) -> None:
        if not found.count:
            return
        # Of a large set the worst all show, and an even share of the others.
        ranked = found.worst(found.count)
        shown = np.union1d(ranked[:WORST_LISTED], ranked[:: found.count // MOST_PLOTTED + 1])
        drawn = found.in_logarithms() if is_lognormal(found.points.values) else found
        observed, predicted, ink = drawn.points.values[shown], drawn.predicted[shown], colour("accent")
        ink.setAlpha(200 if len(shown) < 300 else 110)
        ticks = None
        if drawn is not found:
            # On plain axes a few high values would squeeze all the others into a corner.
            scale = ColourScale(10 ** observed.min(), 10 ** max(observed.max(), predicted.max()), log=True)
            ticks = [[(np.log10(value), words) for value, words in scale.ticks(4)]]
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setTicks(ticks)
        self.dots.setData(observed, predicted, brush=ink, size=6 if len(shown) < 300 else 4)
        ends = (min(observed.min(), predicted.min()), max(observed.max(), predicted.max()))
        self.diagonal.setData(ends, ends)
        rows = {} if found.points.rows is None else {"row": found.points.rows}
        self.plot.table = lambda: {
            **rows,
            **dict(zip("xyz", found.points.xyz.T, strict=True)),
            "observed": found.points.values,
            "predicted": found.predicted,
        }
        scope = f" {found.scope}".rstrip()
        figures = f"RMSE {figure(found.rmse)}, R² {figure(found.r2)}"
        figures += f"; of the logarithms, which the axes show, R² {figure(drawn.r2)}" * (drawn is not found)
        self.plot.caption = f"Cross-validated{scope} at {found.count:,} points: {figures}."
        self.plot.setRange(xRange=ends, yRange=ends, padding=0.04)
        self.plot.set_titles(f"Observed {found.points.labels.value}", f"Predicted{scope}")


def _number(name: str) -> QLabel:
    number = QLabel(alignment=Qt.AlignmentFlag.AlignRight)
    number.setObjectName("name")
    number.setMinimumWidth(number.fontMetrics().horizontalAdvance("0" * 8))
    explain(number, name, _FIGURES[name])
    return number


def _fill(column: dict[str, QLabel], found: Validation | None) -> None:
    texts = ["–"] * 6
    if found is not None:
        texts = [figure(found.rmse), figure(found.mae), figure(found.bias, 3), figure(found.r2)]
        texts.append(figure(found.in_logarithms().r2) if is_lognormal(found.points.values) else "–")
        texts.append(f"{found.missing:,}")
    for number, text in zip(column.values(), texts, strict=False):
        number.setText(text)


def _row(found: Validation, index: int) -> tuple[str, str, str]:
    points, residual = found.points, found.residuals[index]
    line = "Point" if points.rows is None else str(points.rows[index])
    group = "" if points.groups is None else f" ({points.groups[index]})"
    return line + group, figure(points.values[index]), "+" * bool(residual > 0) + figure(residual)
