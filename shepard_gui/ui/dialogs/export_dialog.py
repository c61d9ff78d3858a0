"""Asks what to export, in which format, and the settings that apply to that."""

from __future__ import annotations

from dataclasses import fields, replace
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QDialogButtonBox, QLayout, QWidget

from ...exports.base import ExportKind, Output
from ...exports.kinds.contours import contour_levels
from ...exports.registry import EXPORTS
from ...formats.writers.byte_census import forecast
from ...formats.writers.registry import FORMATS
from ...formats.writers.vpt import scale_of
from ...model.errors import ParameterError, ShepardError
from ...model.parameters import parameters_of
from ...scene.geometry.frame import triple
from ...text.numbers import format_among, format_number
from ...text.times import format_time
from ...workflow.sweeps import sweepable
from ..state.controller import Controller
from ..widgets.byte_histogram import ByteHistogram
from ..widgets.controls import Choice, button, captioned, label
from ..widgets.number_list import NumberListField
from ..widgets.numbers import NumberField
from ..wording import in_words
from .export_choice import OUTPUTS, ExportChoice
from .messages import SettingsDialog

SIZES = {"Full HD": (1920, 1080), "4K": (3840, 2160), "8K": (7680, 4320), "Square": (2000, 2000)}
GIF_SIZES = {"Default": (720, 540), "Large": (1080, 810), "Square": (600, 600)}


def _labelled(choice: QWidget) -> QWidget:
    holder = QWidget()
    holder.setLayout(captioned(label(choice.accessibleName()), choice))
    return holder


class ExportDialog(SettingsDialog):
    """Asks what to export and how. It opens on `output`; `view` is the scene's size in pixels."""

    def __init__(self, parent: QWidget, controller: Controller, output: str, view: tuple[int, int]) -> None:
        self._controller, self._view, self.output = controller, view, OUTPUTS[output]
        kinds = [(name, kind.title) for name, kind in EXPORTS.items() if kind.outputs()]
        self._kinds = Choice("Export", "What to write.", kinds)
        self._formats, self._sizes = Choice("Format", "The kind of file."), Choice("Size", "Common sizes.")
        tip = "Map the values as the window's colours do, and give the box the shape that it has there."
        self._follow = button("Follow the window's range and proportions", tip, self._follow_window)
        self._histogram, self._advice = ByteHistogram(), label(role="hint")
        self._size_row = _labelled(self._sizes)
        self._sweepable = sweepable(controller.project)
        names = [(keyword, each.label) for keyword, each in self._sweepable.items()]
        self._swept = Choice("Setting", "The setting that runs through its values.", names)
        described = parameters_of(ExportChoice)["contours"]
        self._levels = NumberListField(described.label, described.help)
        self._levels_row = _labelled(self._levels)
        look, style = controller.project.appearance, controller.project.figure
        settings = ExportChoice(
            filter=look.filter,
            background=look.background,
            contour_interval=style.contour_interval,
            contours=style.contours,
            **self._as_in_window(),
            swept=names[0][0],
        )
        super().__init__(parent, "Export", "", settings, list(parameters_of(ExportChoice)))
        self._kinds.chosen.connect(lambda name: self.select(self._offered(EXPORTS[name])[0]))
        self._formats.chosen.connect(self.select)
        self._sizes.chosen.connect(lambda size: self.change(width=size[0], height=size[1]))
        self._swept.chosen.connect(lambda keyword: self.change(swept=keyword, sweep_range=None))
        self._levels.entered.connect(lambda text: self.change(contours=text))
        self._follow.setAutoDefault(False)
        for index, widget in ((0, _labelled(self._kinds)), (1, _labelled(self._formats))):
            self.body.insertWidget(index, widget)
        interval = self.form.editors["contour_interval"]
        interval.body.addWidget(self._levels_row)
        interval.body.setSpacing(self.body.spacing())
        values = self.form.editors["sweep_range"]
        values.body.insertWidget(0, _labelled(self._swept))
        for part in (self._size_row, self._follow, self._advice, self._histogram):
            self.body.insertWidget(3, part)
        for before, after in pairwise((self, self._kinds, self._formats, self._follow, self._sizes)):
            self.setTabOrder(before, after)
        self.setTabOrder(self.form.editors["background"].findChildren(Choice)[0], self._swept)
        self.form.editors["slice_index"].findChildren(NumberField)[0].setPlaceholderText("All")
        self._kinds.setFocus()
        self.body.addStrut(420)
        self.body.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self.change()

    @property
    def picture_size(self) -> tuple[int, int]:
        width, height = self._usual_sizes["Default"]
        return self.settings.width or width, self.settings.height or height

    def select(self, name: str) -> None:
        self.output = OUTPUTS[name]
        self.change()

    def change(self, **changes: Any) -> None:
        if any(count != int(count) for count in changes.get("resolution") or ()):
            return self.refuse(ParameterError("Resample to needs whole numbers of nodes."))
        if changes.get("frames") or changes.get("space_time"):
            changes = {"frames": False, "space_time": False} | changes
        if "contour_interval" in changes or changes.get("contours"):
            changes = {"contour_interval": None, "contours": None} | changes
        self.automatic = self._automatic_values()
        super().change(**changes)
        if "contours" in self.output.settings:
            self._levels.set_text(
                self.settings.contours or self._levels_in_effect(), not self.settings.contours
            )
        kind, applying, controller = self.output.kind, self._applying(self.output), self._controller
        obstacle = kind.obstacle(controller.project, self._is_flat, controller.timed_points is not None)
        self._kinds.set_value(kind.name)
        offered = map(OUTPUTS.__getitem__, self._offered(kind))
        self._formats.set_options((each.name, f"{each.title}, {each.suffix}") for each in offered)
        self._formats.set_value(self.output.name)
        for name, editor in self.form.editors.items():
            editor.setVisible(name in applying and not obstacle)
        self._follow.setHidden("range" not in applying or self._controller.picture is None)
        self._follow.setText("Follow the window's range" + " and proportions" * ("proportions" in applying))
        self._show_bytes("range" in applying)
        self._size_row.setHidden("width" not in applying or bool(obstacle))
        sizes = [(size, f"{name}, {size[0]} × {size[1]}") for name, size in self._usual_sizes.items()]
        self._sizes.set_options(sizes)
        self._sizes.setPlaceholderText("Other")
        self._sizes.set_value(self.picture_size)
        self.hint.setText(obstacle or kind.summary + self._when())
        ok = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        ok.setText("Export…")
        ok.setEnabled(not obstacle)

    def settings_for(self, output: Output) -> ExportChoice:
        """With those that do not apply to that output at their defaults."""
        applying = (*self._applying(output), "filter", "background", "swept")
        idle = {field.name: field.default for field in fields(ExportChoice) if field.name not in applying}
        usual = {"sweep_range": self.settings.sweep_range or self._usual_sweep}
        return replace(self.settings, **usual | idle)

    @property
    def _usual_sizes(self) -> dict[str, tuple[int, int]]:
        return GIF_SIZES if self.output.suffix == ".gif" else {"Default": self._view, **SIZES}

    @property
    def _is_flat(self) -> bool:
        result = self._controller.result
        return result is not None and result.model.grid.resolution[2] == 1

    @property
    def _usual_sweep(self) -> tuple[float, ...] | None:
        """The range of the setting's slider, or for a level that of the points."""
        if (result := self._controller.result) is None:
            return None
        points, keyword = result.model.points, self.settings.swept
        ends = self._sweepable[keyword].useful_range(points.space.diagonal())
        ends = points.range if keyword == "iso" else ends
        return ends and tuple(float(format_among(end, ends[1] - ends[0], 3)) for end in ends)

    def _offered(self, kind: ExportKind) -> list[str]:
        can_be_flat = self._is_flat or self.settings.frames
        unfit = [name for name, format in FORMATS.items() if format.only_2d and not can_be_flat]
        return [name for name, output in OUTPUTS.items() if output.kind is kind and name not in unfit]

    def _applying(self, output: Output) -> list[str]:
        controller, settings = self._controller, self.settings
        points, format = controller.timed_points, FORMATS.get(output.name)
        is_map_of_many = points is not None and points.dimensions == 2 and self._is_flat
        # The options of 8-bit formats are shown for the volume on screen, and would not hold for another.
        can_stack = is_map_of_many and format is not None and not (format.options or format.only_2d)
        stacks = can_stack and settings.space_time
        idle = {
            "frames": points is None,
            "space_time": not can_stack,
            "resolution": stacks,
            "own_times": controller.project.time.moment is None,
            "filter": stacks or settings.resolution is None,
            "slice_index": settings.all_slices if "all_slices" in output.settings else self._is_flat,
        }
        own = (name for name, each in parameters_of(ExportChoice).items() if each.keyword in output.settings)
        return [name for name in own if not idle.get(name)]

    def _show_bytes(self, has_bytes: bool) -> None:
        """Of the volume on screen, or of the one slice of it that is to be written."""
        census, advice, result = None, "", self._controller.result
        if has_bytes and result is not None:
            try:
                census = forecast(result.volume, self.settings, "slice_index" in self._applying(self.output))
                advice = " ".join(map(in_words, census.notes()))
            except ShepardError as error:
                advice = in_words(error)
        self._histogram.set_census(census)
        self._advice.setText(advice)
        self._advice.setVisible(bool(advice))

    def _when(self) -> str:
        points, moment = self._controller.timed_points, self._controller.project.time.moment
        applying = self._applying(self.output)
        all_times = any(
            getattr(self.settings, n) for n in ("frames", "space_time", "own_times") if n in applying
        )
        all_times = all_times or (self.output.kind.spans_time and "own_times" not in applying)
        if points is None or moment is None or all_times:
            return ""
        switch = " For all the times in one volume, choose Space-time under the scene."
        offer = "moment" in self.output.settings and points.dimensions == 2 and "space_time" not in applying
        return f" It is of {format_time(moment, points.labels.dates)}.{switch * offer}"

    def _automatic_values(self) -> SimpleNamespace:
        result, (width, height) = self._controller.result, self._usual_sizes["Default"]
        shapes = "both" if self.output.name == "gpkg" else "isolines"
        known = SimpleNamespace(width=width, height=height, shapes=shapes, sweep_range=self._usual_sweep)
        if result is not None:
            grid, current = result.model.grid, self._controller.is_current
            known.range = result.volume.range if current else result.model.points.range
            known.range = (
                tuple(float(format_among(end, np.ptp(known.range) / 100, 7)) for end in known.range)
                if np.isfinite(known.range).all()
                else None
            )
            known.resolution = grid.resolution
            known.proportions = scale_of(grid, result.model.labels)
            if "slice_axis" in self.output.settings:
                known.slice_index = grid.resolution["xyz".index(self.settings.slice_axis)] // 2
        return known

    def _levels_in_effect(self) -> str:
        if (result := self._controller.result) is None:
            return ""
        project = self._controller.project
        style = replace(project.figure, contours=None, contour_interval=self.settings.contour_interval)
        try:
            levels = contour_levels(
                replace(result.model, project=replace(project, figure=style)), result.volume
            )
        except ShepardError as error:
            self.refuse(error)
            return ""
        return ", ".join(format_number(level, 14) for level in levels)

    def _follow_window(self) -> None:
        self.change(**self._as_in_window())

    def _as_in_window(self) -> dict[str, Any]:
        controller = self._controller
        picture, result, look = controller.picture, controller.result, controller.project.appearance
        # A picture of earlier settings has another box, and maybe other values.
        if (
            picture is None
            or result is None
            or result.model.project.volume_inputs != controller.project.volume_inputs
        ):
            is_possible = look.colour_range is None or look.colour_range[0] > 0
            return {"range": look.colour_range, "log": bool(look.log_colours) and is_possible}
        frame, scale = picture.frame, picture.scale
        sides = np.abs(np.subtract(frame.upper, frame.lower) * frame.factors)
        proportions = None if frame.is_map else scale_of(picture.volume.grid, frame.labels, triple(sides))
        ends = tuple(
            float(format_among(end, (scale.high - scale.low) / 100, 7)) for end in (scale.low, scale.high)
        )
        return {
            "range": ends if ends[0] < ends[1] else (scale.low, scale.high),
            "log": scale.log,
            "proportions": proportions,
        }
