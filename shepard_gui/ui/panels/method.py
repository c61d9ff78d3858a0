"""The method and its parameters."""

from __future__ import annotations

from types import SimpleNamespace

import numpy as np

from ... import workflow
from ...methods.base import Method
from ...methods.registry import ALL_METHODS
from ...methods.sites import sites_of
from ...model.parameters import parameters_of
from ...model.task import Task
from ...project.editing import chosen_by_fit, with_method
from ..widgets.controls import Choice, button, chain_focus, explain, label
from ..widgets.form import NumberEditor
from .base import Panel
from .tuning import TuningPanel
from .variogram import VariogramPanel

PROBES = 2000
MOST_COUNTED = 500_000
_TIP = "How a value is estimated between the points."


def reach_of(model: workflow.PreparedField, radius: float, task: Task, count: int) -> tuple[float, float]:
    """The median number of points within `radius` of the voxels that have any, and the share with none."""
    from ...spatial.search import count_within

    grid, points, method = model.grid, model.points, model.fit.method
    if model.fit.points.times is not None:
        points = model.fit.points
        assert points.times is not None
        times, counts = np.unique(points.times, return_counts=True)
        points = points.take(points.times == times[counts.argmax()])
    sites = sites_of(points, method.scale, method.angles)
    nodes = np.random.default_rng(0).integers(grid.resolution, size=(count, 3))
    probes = sites.metric.apply(grid.origin + nodes * grid.spacing)
    # Few probes suffice where each has a great many points to count.
    first = count_within(sites.tree, probes[:20], radius)
    task.check()
    counts = count_within(sites.tree, probes[: max(20, int(MOST_COUNTED / (first.mean() + 1)))], radius)
    return float(np.median(counts[counts > 0])) if counts.any() else 0.0, float(np.mean(counts == 0))


class MethodPanel(Panel):
    title = "Method"
    area = "left"
    folds = False

    def build(self) -> None:
        self.choice = Choice("Method", _TIP)
        self.choice.chosen.connect(self._choose)
        self.reach = label(role="hint")
        self.border = label("Its border is the one under Field and Masks.", "hint")
        self.variogram = button(
            "Show variogram",
            "Plot the data's variogram beside the model.",
            lambda: VariogramPanel.beside(self).reveal(),
        )
        self.tune = button(
            "Tune this method",
            "Find the settings with which this method best predicts points that it has not seen.",
            lambda: TuningPanel.beside(self).auto_tune(),
        )
        find = button(
            "Compare all methods",
            "Tune every method that suits the data, rank them and apply the winner.",
            lambda: TuningPanel.beside(self).find_best(),
        )
        self.tuned = label(role="hint")
        self.each_time = self.form("time", ("fit_each_time",))
        self.add(
            self.choice,
            self.reach,
            self.each_time,
            self.tuned,
            self.border,
            self.variogram,
            self.tune,
            find,
        )
        self._build_form()
        #: With its automatic values filled in; a draft's would be those of other points.
        self._fitted: Method | None = None
        self._counting = self.controller.new_job()
        self.controller.computation.arrived.connect(self._count)
        self.controller.opened.connect(self.reach.clear)

    def applies(self) -> bool:
        return self.controller.project.field.is_fitted

    def refresh(self) -> None:
        method, result = self.controller.project.method, self.controller.result
        if type(method) is not self.parameters.kind:
            self._replace_form()
        loaded = self.controller.computation.loaded
        kinds = [
            kind
            for kind in ALL_METHODS.values()
            if kind is type(method) or kind.is_offered_for(loaded.reading.points if loaded else None)
        ]
        self.choice.set_options([(kind, kind.title) for kind in kinds])
        self.choice.set_value(type(method))
        explain(self.choice, "Method", method.summary)
        if result is None or not result.is_draft:
            self._fitted = result.model.method if result else None
        automatic, diagonal, unit, squared = SimpleNamespace(), 1.0, "", ""
        if loaded:
            points = loaded.reading.points
            scale = method.scale or points.natural_scale
            diagonal = points.space.diagonal(scale)
            if type(self._fitted) is type(method):
                automatic = SimpleNamespace(**vars(self._fitted))
            automatic.scale, unit = scale, points.labels.axis_unit(0)
            squared = self.controller.project.quantity.unit_of_variance(points.labels.value_unit)
        self.parameters.set_values(method, automatic, diagonal, unit, squared)
        for name, editor in self.parameters.editors.items():
            editor.setVisible(name not in method.idle_parameters())
        if isinstance(most := self.parameters.editors.get("max_points"), NumberEditor):
            placeholders = method.placeholders(len(result.model.points) if result else 0)
            most.field.setPlaceholderText(placeholders.get("max_points", "all"))
        self.each_time.set_values(self.controller.project.time)
        self.each_time.setVisible(self.controller.timed_points is not None and not method.spans_time)
        described = parameters_of(method)
        tuned = ", ".join(described[name].label for name in chosen_by_fit(self.controller.project))
        self.tuned.setText(f"Tuned for these values: {tuned}.")
        self.tuned.setVisible(bool(tuned))
        self.variogram.setVisible(method.has_variogram)
        self.border.setVisible("border" in parameters_of(method))
        self.tune.setVisible(method.estimates and not method.spans_time)
        self.reach.setVisible("radius" in self.parameters.editors and bool(self.reach.text()))

    def edit(self, part: str, name: str, value: object) -> None:
        method, fitted = self.controller.project.method, self._fitted
        kept = method.stated_with(name, fitted) if value and isinstance(fitted, type(method)) else {}
        self.controller.change(part, **{**kept, name: value})

    def _build_form(self) -> None:
        self.parameters = self.form("method")
        self.body.insertWidget(self.body.indexOf(self.choice) + 1, self.parameters)
        if "radius" in self.parameters.editors:
            self.parameters.editors["radius"].body.addWidget(self.reach)

    def _replace_form(self) -> None:
        self.reach.clear()
        self.body.addWidget(self.reach)
        self.parameters.hide()
        self.parameters.deleteLater()
        self._build_form()
        chain_focus(self.choice, self.parameters)

    def _choose(self, kind: type) -> None:
        project = self.controller.project
        self.controller.edit(with_method(project, kind))

    def _count(self) -> None:
        assert self.controller.result is not None
        model = self.controller.result.model
        radius = getattr(model.method, "radius", None)
        if self.controller.result.is_draft and radius != getattr(model.project.method, "radius", None):
            return
        if radius is None or getattr(model.fit.method, "window", "sphere") != "sphere":
            self._counting.cancel()
            return self.reach.clear()
        # A preview must not wait for the cores while this counts.
        count = PROBES if self.controller.result.is_full else PROBES // 16
        fate = "copy the nearest value" if model.fit.method.name == "modified" else "stay empty"
        fate = "search farther" if getattr(model.fit.method, "min_points", 0) else fate

        def show(reach: tuple[float, float]) -> None:
            typical, empty = reach
            share = "Under 1" if empty < 0.01 else "Over 99" if empty > 0.99 else f"{100 * empty:.0f}"
            points = "1 point" if round(typical) == 1 else f"{typical:,.0f} points"
            some = f"{share} % of {'cells' if self.is_map else 'voxels'} have"
            usual = f"Typically {points} within R." + f" {some} none, and {fate}." * (empty > 0)
            self.reach.setText(usual if empty < 0.5 else f"{some} no point within R, and {fate}.")
            self.reach.setVisible("radius" in self.parameters.editors)

        self._counting.submit(lambda task: reach_of(model, radius, task, count), show, patience=0.3)
