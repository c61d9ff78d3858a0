"""Which quantity the volume holds, with only those of its settings that apply."""

from __future__ import annotations

from pathlib import Path
from typing import TypeVar

import numpy as np
from PySide6.QtWidgets import QWidget

from ...fields.kinds.registry import KINDS, WITH_REALISATIONS
from ...fields.kinds.simulated import USUAL_REALISATIONS
from ...fields.quantity import Quantity
from ...model.parameters import parameters_of
from ...text.numbers import format_among
from ...workflow.simulating import cannot_simulate
from ..dialogs import messages
from ..state.controller import Controller
from .controls import Choice, Fold, button, captioned, column, label, row, tool_button
from .form import Editor, NumberEditor, OptionalNumberEditor, SwitchEditor

_RASTERS = ("Rasters (*.tif *.tiff *.asc *.grd *.img *.bil *.flt)", "All files (*)")
_DESCRIBED = parameters_of(Quantity)

E = TypeVar("E", bound=Editor)


class QuantityControls(QWidget):
    """Chooses the quantity that the volume holds, and shows the settings that apply to it."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.field = Choice("Field", _DESCRIBED["field"].help)
        self.field.chosen.connect(self._choose_field)
        self.threshold = self._editor(NumberEditor, "threshold")
        self.threshold.auto.hide()
        self.simulating = {
            name: self._editor(NumberEditor, name) for name in ("realisation", "quantile", "seed")
        }
        for editor in self.simulating.values():
            editor.auto.hide()
        self.realisations = self._editor(OptionalNumberEditor, "realisations")
        self.flick = QWidget()
        back = tool_button("Previous", "Show the realisation before this.", lambda: self._flick(-1))
        on = tool_button("Next", "Show the next realisation.", lambda: self._flick(1))
        column(self.flick, row(QWidget(), back, on, stretch=0))
        self.log = self._editor(SwitchEditor, "log")
        self.optional = {
            name: self._editor(OptionalNumberEditor, name) for name in ("at_least", "at_most", "period")
        }
        self.raster = label(role="line")
        self.load = button("Load covariate…", _DESCRIBED["covariate_grid"].help, self._load)
        self.remove = tool_button(
            "Remove covariate",
            "Interpolate without a covariate.",
            lambda: self._change(covariate=None, covariate_grid=None),
            "remove",
        )
        self.column = Choice("Covariate", _DESCRIBED["covariate"].help)
        self.column.chosen.connect(lambda name: self._change(covariate=name))
        self._covariate, self._column, rarer = QWidget(), QWidget(), QWidget()
        column(self._column, captioned(label("At the points"), self.column))
        column(self._covariate, row(self.raster, self.remove, self.load, stretch=0), self._column)
        column(rarer, *self.optional.values(), self._covariate)
        self.more = Fold("Limits and covariate", rarer)
        number, quantile, seed = self.simulating.values()
        of_kinds = self.threshold, number, self.flick, quantile, self.realisations, seed
        column(self, captioned(label("Field"), self.field), *of_kinds, self.log, self.more)
        self._in_use = False

    def refresh(self, has_truth: bool) -> None:
        project, loaded = self._controller.project, self._controller.computation.loaded
        quantity, points = project.quantity, loaded.reading.points if loaded else None
        wraps = quantity.period is not None
        self.field.set_options(
            (name, kind.title)
            for name, kind in (WITH_REALISATIONS if quantity.realisations else KINDS).items()
            if kind.is_estimate
            or name == quantity.field
            or (
                not wraps
                and (project.method.has_variance or not kind.needs_variance)
                and not (kind.is_simulated and cannot_simulate(project))
                and (has_truth or not kind.needs_truth)
                and (not kind.is_map or (points is not None and points.dimensions == 3))
            )
        )
        self.field.set_value(quantity.field)
        self.threshold.follow(quantity.threshold, None, 1.0)
        self.threshold.setVisible("threshold" in quantity.kind.own_settings)
        for name, editor in self.simulating.items():
            editor.follow(getattr(quantity, name), None, 1.0)
            editor.setVisible(name in quantity.kind.own_settings)
        self.flick.setVisible("realisation" in quantity.kind.own_settings)
        self.realisations.follow(quantity.realisations, USUAL_REALISATIONS, 1.0)
        self.realisations.setVisible("realisations" in WITH_REALISATIONS[quantity.field].own_settings)
        self.log.follow(quantity.log, None, 1.0)
        least, greatest = points.range if points else (0.0, 1.0)
        starts = {"at_least": min(least, 0.0), "at_most": greatest, "period": 360.0}
        for name, editor in self.optional.items():
            editor.follow(getattr(quantity, name), starts[name], 1.0)
        for widget in (self.log, self.optional["at_least"], self.optional["at_most"], self._covariate):
            widget.setVisible(not wraps and project.field.is_fitted)
        self.optional["period"].setVisible(wraps or quantity.fitted == Quantity())
        self._show_covariate(quantity)
        in_use = any(getattr(quantity, name) is not None for name in (*self.optional, "covariate_name"))
        if in_use and not self._in_use:
            self.more.set_unfolded(True)
        self._in_use = in_use

    def _show_covariate(self, quantity: Quantity) -> None:
        loaded, grid = self._controller.computation.loaded, quantity.covariate_grid
        self.raster.setText(
            Path(grid).name if grid else "No raster" if quantity.covariate else "No covariate"
        )
        self.load.setText("Load…" if quantity.covariate_name else "Load covariate…")
        self.remove.setVisible(quantity.covariate_name is not None)
        self._column.setVisible(quantity.covariate_name is not None)
        if quantity.covariate_name is not None and loaded is not None:
            others = loaded.reading.points.columns
            names = [name for name in loaded.reading.value_columns if name in others]
            names += [quantity.covariate] if quantity.covariate and quantity.covariate not in names else []
            self.column.set_options([(None, "From the raster"), *((name, name) for name in names)])
            self.column.set_value(quantity.covariate)

    def _editor(self, kind: type[E], name: str) -> E:
        editor = kind(_DESCRIBED[name], getattr(Quantity, name))
        editor.edited.connect(lambda value: self._change(**{name: value}))
        editor.refused.connect(self._controller.failed)
        return editor

    def _change(self, **settings: object) -> None:
        self._controller.change("quantity", **settings)

    def _flick(self, step: int) -> None:
        self._change(realisation=max(1, self._controller.project.quantity.realisation + step))

    def _choose_field(self, name: str) -> None:
        """A threshold starts at the first isosurface's level, or in the middle of the values."""
        project, loaded = self._controller.project, self._controller.computation.loaded
        threshold = project.quantity.threshold
        if "threshold" in KINDS[name].own_settings and threshold is None and loaded is not None:
            surfaces = project.appearance.isosurfaces if project.quantity.kind.is_estimate else ()
            values = loaded.reading.points.values
            middle = float(format_among(np.median(values), 10 * np.ptp(values), 3))
            threshold = surfaces[0].level if surfaces else middle
        count = project.quantity.realisations
        if "realisations" in KINDS[name].own_settings:
            count = count or USUAL_REALISATIONS
        self._change(field=name, threshold=threshold, realisations=count)

    def _load(self) -> None:
        if loaded := self._controller.computation.loaded:
            path = messages.ask_path(self, "Load Covariate", loaded.source.file.parent, _RASTERS)
            if path is not None:
                self._change(covariate_grid=str(path))
