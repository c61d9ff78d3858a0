"""The tilted slice's dip, dip direction and position, side by side."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from ...analysis.planes import TiltedPlane
from ...model.errors import ParameterError
from ...model.parameters import parameters_of
from ...model.settings.sections import Sections
from ...text.numbers import rounded
from ...workflow import PreparedField
from ..state.controller import Controller
from .controls import label, row
from .numbers import NumberField, Slider

#: At the very corner of the box, nothing would be left of the slice.
TRAVEL = 0.97


def usual_dip(model: PreparedField) -> float:
    """30°, or less where that would leave only a strip of a flat box."""
    width, _, height = model.grid.extents * model.points.space.unit_lengths(model.grid.origin[1])
    return min(30.0, float(f"{np.degrees(np.arctan2(height, width)):.1g}"))


class TiltControls(QWidget):
    """The dip, the dip direction and the position of the tilted slice."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self._model: PreparedField | None = None
        self._angles: dict[str, tuple[Slider, NumberField]] = {}
        parts: list[QWidget] = []
        for name in ("dip", "dip_direction"):
            described = parameters_of(Sections)[name]
            slider, field = (
                Slider(described.label, described.help, name != "dip"),
                NumberField(described.label, described.help, 4),
            )
            slider.slid.connect(partial(self._turn, name))
            slider.dragging.connect(controller.set_dragging)
            field.entered.connect(partial(self._turn, name))
            field.refused.connect(controller.failed)
            self._angles[name] = slider, field
            parts += [label(f"{described.label} (°)"), slider, field]
        self._position = Slider("Tilted slice position", "Move the slice square to itself.")
        self._position.slid.connect(self._move)
        self._position.dragging.connect(controller.set_dragging)
        self.setLayout(row(*parts, label("Position"), self._position))

    def set_model(self, model: PreparedField) -> None:
        self._model, cuts = model, model.project.sections
        for name, (slider, field) in self._angles.items():
            slider.set_value(getattr(cuts, name), parameters_of(Sections)[name].span or (0, 1))
            field.set_value(getattr(cuts, name))
        with suppress(ParameterError):
            central = self._central(model)
            offset = 0.0 if cuts.through is None else central.offset_of(np.array(cuts.through))
            self._position.set_value(offset / central.travel, (-TRAVEL, TRAVEL))

    def _central(self, model: PreparedField) -> TiltedPlane:
        cuts = self._controller.project.sections
        return TiltedPlane(model.grid, model.labels, cuts.dip or 0, cuts.dip_direction, None)

    def _turn(self, name: str, degrees: float | None) -> None:
        self._controller.change("sections", **{name: 0 if degrees is None else degrees})

    def _move(self, share: float) -> None:
        if self._model is not None:
            central = self._central(self._model)
            place = map(rounded, central.moved(share * central.travel), self._model.grid.extents / 1e4)
            self._controller.change("sections", through=tuple(place))
