"""A cross-validation as the window shows it: figures, predicted against observed, and the worst points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from ...model.arrays import Floats, Integers
from ...model.colour_scale import is_lognormal
from ...model.points import Points
from ...model.task import Task
from ...project.document import Project
from ...scene.automatic import about_zero
from ...scene.colours import DIVERGING, ColourScale
from ...scene.picture import PointColours
from ...validation.scores import Validation
from ...workflow import scoring
from ..theme import colour
from .controls import explain, label, row
from .listing import Listing, figure
from .plot import Plot

WORST_LISTED, MOST_PLOTTED = 30, 3000
_FIGURES = {
    "RMSE": "The root of the mean squared error, in the value's unit.",
    "MAE": "The mean absolute error.",
    "Bias": "The mean of predicted minus observed.",
    "R²": "1 is perfect, and 0 is no better than guessing the mean.",
    "No prediction": "Held-out points that got no value; the other figures pass over them.",
    "True L2 error": "The root mean square, over the voxels, of the volume less the sample's true field.",
}


@dataclass(frozen=True, eq=False)
class Scores:
    validation: Validation
    #: All the points, with their times binned, and the residual of each: NaN if it was not scored.
    points: Points
    residuals: Floats
    scale: ColourScale
    #: Indices into the validation's points.
    worst: Integers

    @classmethod
    def of(cls, project: Project, points: Points, task: Task) -> Scores:
        validation = scoring.validate(project, points, task)
        residuals = np.full(len(points), np.nan)
        residuals[validation.tested] = validation.residuals
        return cls(validation, points, residuals, about_zero(residuals), validation.worst(WORST_LISTED))

    def colours(self, moment: float | None) -> PointColours:
        """For all the points, or for those of one time step."""
        residuals = self.residuals if moment is None else self.residuals[self.points.times == moment]
        return PointColours(residuals, self.scale, DIVERGING, "predicted − observed")


class ScoresView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figures = {name: QLabel(alignment=Qt.AlignmentFlag.AlignRight) for name in _FIGURES}
        self._captions = {name: label(name) for name in _FIGURES}
        self._form = QFormLayout(verticalSpacing=7, horizontalSpacing=10)
        self._form.setContentsMargins(0, 4, 6, 0)
        for name, number in self.figures.items():
            number.setObjectName("name")
            number.setMinimumWidth(number.fontMetrics().horizontalAdvance("0" * 9))
            self._form.addRow(caption := self._captions[name], number)
            explain(number, name, _FIGURES[name])
            explain(caption, "", _FIGURES[name])
        self.plot, self.worst = Plot("Predicted against observed"), Listing("Worst points")
        self.diagonal = self.plot.plot(
            pen=pyqtgraph.mkPen(colour("faint"), style=Qt.PenStyle.DashLine), antialias=True
        )
        self.dots = pyqtgraph.ScatterPlotItem(pen=None)
        self.plot.addItem(self.dots)
        self.setLayout(layout := row(self.plot, self.worst))
        layout.insertLayout(0, self._form)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.set_scores(None)
        self.set_true_error(None)

    def set_true_error(self, error: float | None) -> None:
        self._form.setRowVisible(self.figures["True L2 error"], error is not None)
        self.figures["True L2 error"].setText("" if error is None else figure(error))

    def set_scores(self, scores: Scores | None) -> None:
        texts, rows = ["–"] * 5, []
        self.dots.clear()
        self.diagonal.setData([], [])
        self.plot.set_titles("Observed", "Predicted")
        if scores is not None:
            found = scores.validation
            texts = [
                figure(found.rmse),
                figure(found.mae),
                figure(found.bias, 3),
                figure(found.r2),
                f"{found.missing:,}",
            ]
            rows = [_row(found, index) for index in scores.worst]
            self._plot(found)
        for number, text in zip(self.figures.values(), texts, strict=False):
            number.setText(text)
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
        observed, predicted, ink = found.points.values[shown], found.predicted[shown], colour("accent")
        ink.setAlpha(200 if len(shown) < 300 else 110)
        ticks = None
        if is_lognormal(found.points.values):
            # On plain axes a few high values would squeeze all the others into a corner.
            least = observed[observed > 0].min()
            observed, predicted = np.log10(np.maximum([observed, predicted], least))
            scale = ColourScale(least, 10 ** max(observed.max(), predicted.max()), log=True)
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
        self.plot.caption = f"Cross-validated at {found.count:,} points: RMSE {figure(found.rmse)}."
        self.plot.setRange(xRange=ends, yRange=ends, padding=0.04)
        self.plot.set_titles(f"Observed {found.points.labels.value}", "Predicted")


def _row(found: Validation, index: int) -> tuple[str, str, str]:
    points, residual = found.points, found.residuals[index]
    line = "Point" if points.rows is None else str(points.rows[index])
    group = "" if points.groups is None else f" ({points.groups[index]})"
    return line + group, figure(points.values[index]), "+" * bool(residual > 0) + figure(residual)
