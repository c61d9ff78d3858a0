"""How much lies above each cut-off: the grade and tonnage table, and its curves."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QScrollArea

from ...analysis.amounts import Amount
from ...analysis.cell_sizes import length_unit_of, measured_axes
from ...model.errors import ParameterError
from ...model.parameters import parameters_of
from ...model.settings.cutoffs import DENSITIES, Cutoffs
from ...model.settings.preparation import Preparation
from ...model.task import Task
from ...project.document import Project
from ...text.numbers import format_number
from ...workflow.intervals import smoothing_notes, with_intervals
from ...workflow.measuring import Measurement, amounts_of, measure
from ...workflow.results import Result
from ..widgets.amount_histogram import AmountHistogram, simulation_in_words
from ..widgets.controls import Choice, button, label, row
from ..widgets.cut_and_fill import CutAndFill
from ..widgets.listing import Listing
from ..widgets.number_list import NumberListField
from ..widgets.numbers import NumberField
from ..widgets.simulation_controls import SimulationControls
from ..widgets.tonnage_curve import TonnageCurve
from ..wording import in_words
from .docked import DockedPanel

CURVE_LEVELS = 24
#: A long time series is listed up to here; Copy gives all of it.
MOST_ROWS = 2000

#: The table, and the amounts along the curves.
Measured = tuple[Measurement, list[Amount]]


def _measured(result: Result, project: Project, task: Task) -> Measured:
    """The table's intervals are among the curve's, so that one simulation serves both."""
    quantity, plain, share = project.quantity, project, 1.0
    if quantity.realisations and quantity.kind.is_estimate:
        plain, share = replace(project, quantity=replace(quantity, realisations=None)), 0.05
    found, curve = _estimated(result, plain, task.part(0, share))
    curve, notes = with_intervals(
        replace(result.model, project=project), result.volume, curve, task.part(share, 1)
    )
    intervals = {(each.moment, each.above): each.simulated for each in curve}
    amounts = tuple(replace(each, simulated=intervals[each.moment, each.above]) for each in found.amounts)
    return replace(found, amounts=amounts, notes=(*smoothing_notes(project), *notes, *found.notes)), curve


def _estimated(result: Result, project: Project, task: Task) -> Measured:
    cutoffs = project.cutoffs
    found = measure(replace(result.model, project=project), cutoffs, task, result.volume)
    if result.volume.labels.third_axis == "time":
        return found, list(found.amounts)
    listed = [amount.above for amount in found.amounts]
    low, high = (listed[0], listed[-1]) if len(listed) > 1 else result.volume.range
    between = np.linspace(low, high, CURVE_LEVELS if low < high else 0)
    along = replace(cutoffs, above=(*listed, *between))
    curve = amounts_of(result.model, result.volume, along, task.silent())
    return found, [replace(amount, moment=found.amounts[0].moment) for amount in curve]


class AmountsPanel(DockedPanel):
    title = "Amounts"

    def build(self) -> None:
        described = parameters_of(Cutoffs)
        self.above = NumberListField("Above", "The cut-offs, with spaces between them.", 15)
        self.above.setPlaceholderText("Round values")
        self.above.entered.connect(self._enter_cutoffs)
        self.factor, self.thickness = self._optional("factor"), self._optional("thickness")
        self.thickness_caption = label("Thickness")
        self.value_unit = NumberListField("Values' unit", parameters_of(Preparation)["value_unit"].help, 10)
        self.value_unit.setPlaceholderText("Values in ?")
        self.value_unit.entered.connect(self._enter_value_unit)
        self.unit = Choice("Factor's unit", described["factor_unit"].help)
        self.unit.setMinimumContentsLength(7)
        self.unit.set_options([(None, "No unit"), *((unit, unit.replace("3", "³")) for unit in DENSITIES)])
        self.unit.chosen.connect(lambda unit: self.edit("cutoffs", "factor_unit", unit))
        self.length = Choice("Coordinates in", described["length_unit"].help)
        self.length.setMinimumContentsLength(14)
        lengths = ((unit, f"Coordinates in {unit}") for unit in described["length_unit"].choices)
        self.length.set_options([(None, "Coordinates in ?"), *lengths])
        self.length.chosen.connect(lambda unit: self.edit("cutoffs", "length_unit", unit))
        self.copy = button("Copy", "Copy the table, to paste it into a spreadsheet.", self._copy)
        self.table, self.state = Listing("Amounts"), label(role="hint")
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.table.setStyleSheet("QTableView::item { padding-left: 8px; }")
        self.plot, self.histogram = TonnageCurve("Grade and tonnage"), AmountHistogram()
        self.mass_plot = TonnageCurve("Mass through time")
        self.mass_plot.hide()
        self.table.chosen.connect(self._show_histogram)
        self.simulation = SimulationControls(self.controller)
        to_mass = self.thickness_caption, self.thickness, label("Factor"), self.factor, self.unit
        controls = row(label("Above"), self.above, *to_mass, self.value_unit, self.length, self.copy)
        controls.insertStretch(controls.count() - 1, 1)
        results = row(self.table, self.histogram, self.plot, self.mass_plot)
        for index, stretch in enumerate((6, 3, 4, 4)):
            results.setStretch(index, stretch)
        self.cut_and_fill = CutAndFill(self.controller)
        second = row(self.cut_and_fill, self.simulation, stretch=0)
        second.insertStretch(1, 1)
        self.add(controls, second)
        self.body.addLayout(results, 1)
        self.mask_it = button(
            "Mask it",
            "Leave out what the data does not support.",
            lambda: self.edit("mask", "distance", "auto"),
        )
        self.mask_it.hide()
        # Notes that name many holes would otherwise be cut off, and crowd out the table.
        notes = QScrollArea(widgetResizable=True)
        notes.setFrameShape(QScrollArea.Shape.NoFrame)
        notes.setFixedHeight(3 * self.state.fontMetrics().lineSpacing() + 2)
        notes.setWidget(self.state)
        self.add(row(notes, self.mask_it, stretch=0))
        self.body.setContentsMargins(10, 6, 8, 4)
        self._measuring = self.controller.new_job("Measuring")
        self._asked: tuple[object, ...] = ()
        self.found: Measurement | None = None
        # All its controls together would widen the window as it first opens.
        self._offer_what_applies(self.controller.project, None)

    def refresh(self) -> None:
        controller, project, result = self.controller, self.controller.project, self.controller.result
        if not self.isVisible():
            return
        self.above.set_text(" ".join(format_number(level, 14) for level in project.cutoffs.above) or None)
        self.factor.set_value(project.cutoffs.factor)
        self.unit.set_value(project.cutoffs.factor_unit)
        self.thickness.set_value(project.cutoffs.thickness)
        self.length.set_value(project.cutoffs.length_unit)
        self._offer_what_applies(project, result)
        for plot in (self.plot, self.mass_plot, self.histogram):
            plot.follow_theme()
        self.simulation.refresh()
        self.cut_and_fill.refresh(self.is_map)
        if result is None or not result.is_full or not controller.is_current or controller.dragging:
            return self.table.setEnabled(False)
        question = (result.volume, project.cutoffs, [each.level for each in self.appearance.isosurfaces])
        if question != self._asked:
            self._asked = question
            self._measuring.submit(lambda task: _measured(result, project, task), self._show, self._fail)
        self.table.setEnabled(not self._measuring.busy)

    def _optional(self, name: str) -> NumberField:
        described = parameters_of(Cutoffs)[name]
        field = NumberField(described.label, described.help, 6)
        field.setPlaceholderText("None")
        field.entered.connect(lambda number: self.edit("cutoffs", name, number))
        field.refused.connect(self.controller.failed)
        return field

    def _offer_what_applies(self, project: Project, result: Result | None) -> None:
        cutoffs, volume = project.cutoffs, result.volume if result else None
        axes = len(measured_axes(volume.grid, volume.labels)) if volume else 0
        for widget in (self.thickness_caption, self.thickness):
            widget.setVisible(axes == 2)
        self.unit.setVisible(bool(cutoffs.factor and (axes == 3 or cutoffs.thickness or cutoffs.factor_unit)))
        self.length.setVisible(volume is not None and not length_unit_of(volume.labels))
        has_points = project.field.is_fitted and project.quantity.kind.is_estimate
        stated = project.source.preparation.value_unit if has_points else None
        is_lacking = has_points and volume and not volume.labels.value_unit
        self.value_unit.setVisible(bool(stated or (is_lacking and (cutoffs.factor or cutoffs.thickness))))
        self.value_unit.set_text(stated)

    def _enter_value_unit(self, unit: str | None) -> None:
        preparation = replace(self.controller.project.source.preparation, value_unit=unit)
        self.edit("source", "preparation", preparation)

    def _enter_cutoffs(self, typed: str | None) -> None:
        words = (typed or "").replace(";", " ").split()
        try:
            levels = tuple(float(word.rstrip(",")) for word in words)
        except ValueError:
            return self.controller.failed.emit(ParameterError("Cut-offs are numbers, such as 0.2 0.5 1."))
        self.edit("cutoffs", "above", levels)

    def _copy(self) -> None:
        if self.found is not None:
            QApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in self.found.table()))

    def _fail(self, error: BaseException) -> None:
        self.found = None
        self.table.set_rows((), (), (), 0)
        self.plot.clear()
        self.histogram.hide()
        self.mass_plot.hide()
        self.mask_it.hide()
        self.state.setText(self.reason_of(error))

    def _show(self, measured: Measured) -> None:
        self.found, curve = measured
        heads, *rows = self.found.table(brief=True)
        heads = [head.replace(" (", "\n(", 1) for head in heads]
        self.table.set_rows(heads, rows[:MOST_ROWS], (), -1)
        self.table.setEnabled(True)
        shown: list[str] = [note for note in self.found.notes if note.code != "simulation-variogram"]
        if self.is_map and self.found.amounts[0].moment is not None:
            shown.append("“Space-time”, on the time bar, gives the curves by date.")
        self.state.setText(" ".join(map(in_words, shown)) or "Within the box and the masks.")
        self.state.setToolTip(simulation_in_words(self.found))
        self.mask_it.setVisible(any(note.code == "much-extrapolated" for note in self.found.notes))
        in_time, figures = self.found.labels.third_axis == "time", self.found.figures
        self.plot.set_curves(
            self.found, curve, "volume" if in_time or "tonnage" not in figures else "tonnage"
        )
        self.mass_plot.setVisible(in_time and "content" in figures)
        if not self.mass_plot.isHidden():
            self.mass_plot.set_curves(self.found, curve, "content")
        self._show_histogram(min(len(rows), MOST_ROWS) // 2)

    def _show_histogram(self, index: int) -> None:
        if self.found is not None:
            self.histogram.set_amount(self.found, amount := self.found.amounts[index])
            if amount.simulated:
                self.table.selectRow(index)
