"""The box and its resolution, by numbers or by dragging its sides in the scene."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from ...model.grid import Grid
from ...model.labels import Labels
from ...model.parameters import parameters_of
from ...project.grid_choice import GridChoice
from ...scene.scene import Overlay
from ...text.numbers import format_number, rounded
from ...text.times import format_duration
from ..widgets.controls import Fold, button, column, label, row, tool_button
from ..widgets.number_list import NumberListField
from ..widgets.numbers import NumberField
from ..widgets.viewport import Handle
from .base import Panel

_COLUMNS = {"min": "Min", "max": "Max", "res": "Nodes"}
_EACH_AXIS: dict[str, Any] = dict.fromkeys(("res_x", "res_y", "res_z"))


def describe_voxels(grid: Grid, labels: Labels, dtype: np.dtype) -> str:
    axes = range(3 if grid.resolution[2] > 1 else 2)
    sides = [_with_unit(format_number(grid.spacing[axis], 3), labels.axis_unit(axis)) for axis in axes]
    if labels.third_axis == "time" and labels.dates and len(sides) == 3:
        sides[2] = format_duration(round(grid.spacing[2]), True)
    if grid.levels:
        sides[2] = "uneven steps"
    size = dtype.itemsize * grid.size
    unit, divisor = next(
        pair for pair in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)) if size >= pair[1] or pair[0] == "kB"
    )
    voxel = f"{sides[0]} a side" if len(set(sides)) == 1 else " × ".join(sides)
    kind = "Voxel" if len(sides) == 3 else "Cell"
    return f"{kind} {voxel}; {format_number(size / divisor, 3)}\N{NO-BREAK SPACE}{unit}"


def _with_unit(number: str, unit: str) -> str:
    return number + "\N{NO-BREAK SPACE}" * (unit not in ("", "°")) + unit


class GridPanel(Panel):
    title = "Grid"
    area = "left"
    folds = False

    def build(self) -> None:
        self.fields: dict[str, NumberField] = {}
        self._z_row: list[QWidget] = []
        self._axes = [label(axis) for axis in "xyz"]
        self.drag = button(
            "Drag box", "Show knobs on the box's sides, to drag in the scene.", self.refresh, "box"
        )
        self.drag.setCheckable(True)
        self.fit = tool_button(
            "Fit to data", "Fit to data: let all six bounds follow it again.", self._fit, "fit"
        )
        self.resolution, self.voxels = self.form("grid", ("res",)), label(role="hint")
        size = parameters_of(GridChoice)["cell_size"]
        self.cell_size = NumberListField(size.label, f"{size.help} Type 25, or 25 25 2.", 15)
        self.cell_size.entered.connect(partial(self.edit, "grid", "cell_size"))
        self._size_caption = label(size.label)
        self.body.addLayout(self._table())
        self.cubic, self.registration = self.form("grid", ("cubic",)), self.form("grid", ("registration",))
        self.add(self.resolution)
        self._size_row, rarer = QWidget(), QWidget()
        column(self._size_row, row(self._size_caption, self.cell_size, stretch=0))
        self._advanced = column(rarer, self._size_row, self.cubic, self.registration, self.drag)
        self.add(self.voxels, Fold("Advanced", rarer))
        self._outline: object = None

    def refresh(self) -> None:
        choice, result = self.controller.project.grid, self.controller.result
        grid, labels = (result.model.grid, result.model.labels) if result else (None, None)
        dates = labels is not None and labels.third_axis == "time" and labels.dates
        for name, field in self.fields.items():
            kind, axis = name[:3], "xyz".index(name[-1])
            effective = (
                {"min": grid.lower, "max": grid.upper, "res": grid.resolution}[kind][axis] if grid else None
            )
            stated = None if kind == "res" and axis < 2 and choice.cell_size else getattr(choice, name)
            field.dates = dates and name in ("min_z", "max_z")
            field.set_value(effective if stated is None else stated, stated is None)
        has_z = result is None or result.model.points.dimensions == 3 or result.model.grid.extents[2] > 0
        for widget in self._z_row:
            widget.setVisible(
                bool(has_z) or any(v is not None for v in (choice.min_z, choice.max_z, choice.res_z))
            )
        for axis, caption in enumerate(self._axes):
            is_time = axis == 2 and labels is not None and labels.third_axis == "time"
            unit = labels.axis_unit(axis) if labels else ""
            caption.setText("time" if is_time else "xyz"[axis] + f" ({unit})" * bool(unit))
        self._show_fineness(choice, grid, labels)
        self.voxels.setText(
            describe_voxels(grid, labels, result.model.field.dtype) if result and grid and labels else ""
        )
        self.fit.setVisible(choice != choice.with_box(None, None))
        self._show_box(grid if self.drag.isChecked() else None)

    def edit(self, part: str, name: str, value: Any) -> None:
        """The newest word on the resolution wins over those that it would conflict with."""
        choice, result = self.controller.project.grid, self.controller.result
        is_implied = (choice.cell_size or choice.cubic) and name in ("res", *_EACH_AXIS)
        if is_implied and value is not None and value == self._field_of(name).value:
            return None  # To state it would drop the rule that it follows from, and so move the grid.
        if name == "res" and result and value is not None and value >= 1 and value == int(value):
            axes = _axes_in_space(result.model.labels)
            choice = choice.scaled_to(int(value), result.model.grid.resolution, axes)
            return self.controller.change(part, **vars(choice))
        if name in _EACH_AXIS and choice.cubic:
            choice = replace(choice, **_EACH_AXIS)
        self.controller.change(part, **vars(choice.yielding_to([name])) | {name: value})

    def _field_of(self, name: str) -> NumberField:
        return self.fields.get(name) or self.resolution.findChildren(NumberField)[0]

    def _show_fineness(self, choice: GridChoice, grid: Grid | None, labels: Labels | None) -> None:
        most = max(grid.resolution[: _axes_in_space(labels)]) if grid and labels else None
        stated = None if choice.cell_size else choice.res or choice.res_longest
        self.resolution.set_values(SimpleNamespace(res=stated), SimpleNamespace(res=most))
        for form in (self.cubic, self.registration):
            form.set_values(choice)
        self.cubic.setEnabled(choice.cell_size is None)
        unit = labels.axis_unit(0) if labels else ""
        self._size_caption.setText("Cell size" + f" ({unit})" * bool(unit))
        # On the ground, people think in cells; a plain box needs only a resolution.
        is_usual = bool(unit or choice.cell_size or (labels and labels.crs) or self.is_map)
        if is_usual and self._size_row.parent() is not self:
            self.body.insertWidget(self.body.indexOf(self.voxels), self._size_row)
        elif not is_usual and self._size_row.parent() is self:
            self._advanced.insertWidget(0, self._size_row)
        self.cell_size.set_text(choice.cell_size)
        self.cell_size.setPlaceholderText("Auto")

    def _table(self) -> QGridLayout:
        table, described = QGridLayout(), parameters_of(GridChoice)
        table.setSpacing(4)
        for index, title in enumerate(_COLUMNS.values(), 1):
            heading = label(title, "hint")
            heading.setAlignment(Qt.AlignmentFlag.AlignCenter)
            table.addLayout(row(heading, *[self.fit] * (index == 2), stretch=0), 0, index)
        self.fit.setFixedSize(24, 20)
        table.setRowMinimumHeight(0, 20)
        for line, axis in enumerate("xyz", 1):
            self._z_row = [self._axes[line - 1]]
            for kind in _COLUMNS:
                name = f"{kind}_{axis}"
                tip = f"{described[name].help} Empty it for the automatic value."
                field = self.fields[name] = NumberField(
                    described[name].label, tip, 4 if kind == "res" else None
                )
                field.digits = None
                field.entered.connect(partial(self.edit, "grid", name))
                field.refused.connect(self.controller.failed)
                self._z_row.append(field)
            for index, widget in enumerate(self._z_row):
                table.addWidget(widget, line, index)
        return table

    def _fit(self) -> None:
        self.controller.change(
            "grid", **{f"{side}_{axis}": None for side in ("min", "max") for axis in "xyz"}
        )

    def _show_box(self, grid: Grid | None) -> None:
        handles, box = [], None
        if grid is not None:
            ends = [[self.fields[f"{side}_{axis}"].value or 0.0 for axis in "xyz"] for side in ("min", "max")]
            box = np.array(ends)
            for axis in range(3 if grid.resolution[2] > 1 else 2):
                for side in (0, 1):
                    position = np.where(np.arange(3) == axis, box[side], box.mean(axis=0))
                    handles.append(Handle(position, axis, partial(self._move_side, box, axis, side)))
        self.viewport.set_handles("box", handles)
        if self._outline != (outline := None if box is None else box.tolist()):
            self._outline = outline
            self.viewport.set_overlay("box", None if box is None else Overlay(_edges(box), width=1.5))

    def _move_side(self, box: np.ndarray, axis: int, side: int, coordinate: float) -> None:
        low, high = box[:, axis]
        least = (high - low) / 50
        coordinate = max(coordinate, low + least) if side else min(coordinate, high - least)
        self.edit("grid", f"{('min', 'max')[side]}_{'xyz'[axis]}", rounded(coordinate, least / 5))


def _axes_in_space(labels: Labels) -> int:
    return 2 if labels.third_axis == "time" else 3


def _edges(box: np.ndarray) -> np.ndarray:
    corners = np.array([[box[index >> axis & 1, axis] for axis in range(3)] for index in range(8)])
    return corners[
        [(index, index | 1 << axis) for index in range(8) for axis in range(3) if not index >> axis & 1]
    ]
