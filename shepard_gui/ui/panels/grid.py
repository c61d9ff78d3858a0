"""The box and its resolution, by numbers or by dragging its sides in the scene."""

from __future__ import annotations

from functools import partial
from types import SimpleNamespace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from ...model.grid import Grid
from ...model.parameters import parameters_of
from ...model.ticks import format_number, rounded
from ...model.times import format_duration
from ...project.grid_choice import GridChoice
from ...scene.scene import Overlay
from ..widgets.controls import Fold, button, label, row
from ..widgets.numbers import NumberField
from ..widgets.viewport import Handle
from .base import Panel

_COLUMNS = {"min": "Min", "max": "Max", "res": "Nodes"}
_EACH_AXIS = dict.fromkeys(("res_x", "res_y", "res_z"))


def describe_voxels(grid: Grid, dates: bool = False) -> str:
    sides = [format_number(side, 3) for side in grid.spacing[: 3 if grid.resolution[2] > 1 else 2]]
    if dates and len(sides) == 3:
        sides[2] = format_duration(round(grid.spacing[2]), True)
    size = 4 * grid.size
    unit, divisor = next(
        pair for pair in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)) if size >= pair[1] or pair[0] == "kB"
    )
    voxel = f"{sides[0]} a side" if len(set(sides)) == 1 else " × ".join(sides)
    return f"Voxel {voxel}; {format_number(size / divisor, 3)}\N{NO-BREAK SPACE}{unit}"


class GridPanel(Panel):
    title = "Grid"
    area = "left"

    def build(self) -> None:
        self.fields: dict[str, NumberField] = {}
        self._z_row: list[QWidget] = []
        self.drag = button(
            "Drag box", "Show knobs on the box's sides, to drag in the scene.", self.refresh, "box"
        )
        self.drag.setCheckable(True)
        self.fit = button("Fit to data", "Let all six bounds follow the data again.", self._fit, "fit")
        self.resolution, self.voxels = self.form("grid", ("res",)), label(role="hint")
        self.resolution.editors["res"].body.addWidget(self.voxels)
        self.body.addLayout(self._table())
        self.cubic, self.registration = self.form("grid", ("cubic",)), self.form("grid", ("registration",))
        self.add(row(self.drag, self.fit), self.resolution, self.cubic, Fold("Advanced", self.registration))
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
            if grid is not None and effective is not None and kind != "res" and not (dates and axis == 2):
                effective = rounded(effective, grid.extents[axis] / 2e3)
            stated = getattr(choice, name)
            field.dates = dates and name in ("min_z", "max_z")
            field.set_value(effective if stated is None else stated, stated is None)
        has_z = result is None or result.model.points.dimensions == 3 or result.model.grid.extents[2] > 0
        for widget in self._z_row:
            widget.setVisible(
                bool(has_z) or any(v is not None for v in (choice.min_z, choice.max_z, choice.res_z))
            )
        for form in (self.resolution, self.cubic, self.registration):
            form.set_values(choice, SimpleNamespace(res=grid and max(grid.resolution)))
        self.voxels.setText(describe_voxels(grid, dates) if grid else "")
        self.fit.setEnabled(choice != choice.with_box(None, None))
        self._show_box(grid if self.drag.isChecked() else None)

    def edit(self, part: str, name: str, value: object) -> None:
        """The newest word on the resolution wins over those that it would conflict with."""
        conflicts = name == "res" or (name in _EACH_AXIS and self.controller.project.grid.cubic)
        self.controller.change(part, **{**(_EACH_AXIS if conflicts else {}), name: value})

    def _table(self) -> QGridLayout:
        table, described = QGridLayout(), parameters_of(GridChoice)
        table.setSpacing(4)
        for index, title in enumerate(_COLUMNS.values(), 1):
            table.addWidget(heading := label(title, "hint"), 0, index)
            heading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for line, axis in enumerate("xyz", 1):
            self._z_row = [label(axis)]
            for kind in _COLUMNS:
                name = f"{kind}_{axis}"
                tip = f"{described[name].help} Empty it for the automatic value."
                field = self.fields[name] = NumberField(
                    described[name].label, tip, 4 if kind == "res" else None
                )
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


def _edges(box: np.ndarray) -> np.ndarray:
    corners = np.array([[box[index >> axis & 1, axis] for axis in range(3)] for index in range(8)])
    return corners[
        [(index, index | 1 << axis) for index in range(8) for axis in range(3) if not index >> axis & 1]
    ]
