"""Three movable slices, and the cut-away that they bound."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QCheckBox, QWidget

from ...scene.picture import Picture
from ...style.automatic import draws_vectors
from ...text.numbers import rounded
from ..state.controller import Controller
from ..widgets.controls import explain, row
from ..widgets.numbers import NumberField, Slider
from ..widgets.viewport import Handle
from .base import Panel


def change_slice(controller: Controller, axis: int, **changes: object) -> None:
    project = controller.project
    controller.edit(replace(project, appearance=project.appearance.with_slice(axis, **changes)))


class SlicePosition(QWidget):
    """A slider and a field for where the slice across `axis` lies."""

    def __init__(self, controller: Controller, axis: int, reveal: bool) -> None:
        super().__init__()
        self._controller, self.axis, self._reveal = controller, axis, reveal
        name, tip = f"Slice {'xyz'[axis]}" if reveal else "Slice position", "Where the slice lies."
        self.slider, self.field = Slider(name, tip), NumberField(name, tip, 9)
        self.slider.slid.connect(self.move_to)
        self.field.entered.connect(self.move_to)
        self.slider.dragging.connect(controller.set_dragging)
        self.field.refused.connect(controller.failed)
        self.setLayout(row(self.slider, self.field, stretch=0))

    def move_to(self, position: float | None) -> None:
        """Moving a slice that has no effect on the picture also shows it."""
        appearance = self._controller.project.appearance
        unseen = self._reveal and appearance.cutaway not in ("box", "xyz"[self.axis])
        change_slice(self._controller, self.axis, position=position, **({"visible": True} if unseen else {}))

    def set_picture(self, picture: Picture) -> None:
        axis, grid = self.axis, picture.volume.grid
        stated = self._controller.project.appearance.slices[axis].position
        # A stated position beyond the box is drawn at its face; the picture may lag behind a drag.
        position = (
            picture.crossing[axis] if stated is None else min(max(stated, grid.lower[axis]), grid.upper[axis])
        )
        if position != stated:
            position = rounded(position, grid.extents[axis] / 1e5)
        self.field.dates = picture.frame.has_dates(axis)
        self.field.set_value(position, stated is None)
        self.slider.set_value(position, (grid.lower[axis], grid.upper[axis]))


class SlicesPanel(Panel):
    title = "Slices"
    area = "right"
    unfolded = False

    def build(self) -> None:
        self.boxes = [QCheckBox(axis) for axis in "xyz"]
        self.positions = [SlicePosition(self.controller, axis, reveal=True) for axis in range(3)]
        for axis, box in enumerate(self.boxes):
            explain(
                box,
                f"Show slice {box.text()}",
                f"Show the slice across {box.text()}; drag its knob to move it.",
            )
            box.setFixedWidth(self.boxes[0].sizeHint().width() + 2)
            box.clicked.connect(lambda shown, axis=axis: change_slice(self.controller, axis, visible=shown))
            self.add(row(box, self.positions[axis], stretch=1))
        self.cut = self.form("appearance", ("cutaway",))
        self.switches = [self.form("appearance", (name,)) for name in ("isolines", "cut_far_side")]
        self.add(self.cut, row(*self.switches))

    def applies(self) -> bool:
        return self.is_solid

    def refresh(self) -> None:
        picture = self.controller.picture
        self.show_appearance(self.cut, *self.switches)
        self.switches[0].setVisible(not (picture and draws_vectors(self.appearance, picture.points)))
        self.switches[1].setVisible(self.appearance.cutaway != "none")
        for box, position, part in zip(self.boxes, self.positions, self.appearance.slices, strict=True):
            box.setChecked(part.visible)
            if picture is not None:
                position.set_picture(picture)
        self.viewport.set_handles("slices", self._handles(picture) if picture and self.is_solid else [])

    def _handles(self, picture: Picture) -> list[Handle]:
        """A knob for each slice in use, where it meets an upper or a near edge of the box."""
        grid, handles = picture.volume.grid, []
        top = grid.lower[2] if picture.frame.factors[2] < 0 else grid.upper[2]
        for axis, part in enumerate(self.appearance.slices):
            if part.visible or (picture.cut is not None and axis in picture.cut.axes):
                position = np.array([grid.upper[0], grid.lower[1], top])
                position[axis] = picture.crossing[axis]
                handles.append(
                    Handle(position, axis, partial(self._drag, axis, grid.lower[axis], grid.upper[axis]))
                )
        return handles

    def _drag(self, axis: int, low: float, high: float, coordinate: float) -> None:
        self.positions[axis].move_to(min(max(rounded(coordinate, (high - low) / 300), low), high))
