"""The opacity curve at a size to work in, with its presets."""

from __future__ import annotations

import json
from functools import partial

from ...model.settings.appearance import OpacityCurve
from ...shipped import RESOURCES
from ..widgets.controls import button, label, row, tool_button
from ..widgets.opacity_editor import OpacityEditor
from .docked import DockedPanel

_HINT = "Drag a peak or a point. Click to add a point, double-click for a peak, and right-click to remove."


def opacity_presets() -> dict[str, OpacityCurve | None]:
    """By name; None is the automatic curve."""
    stored = json.loads((RESOURCES / "opacity_presets.json").read_bytes())
    curves = {name: tuple((float(x), float(y)) for x, y in curve) for name, curve in stored.items()}
    return {"Auto": None, **curves}


class OpacityPanel(DockedPanel):
    title = "Opacity"

    def build(self) -> None:
        self.curve = OpacityEditor(is_large=True)
        self.curve.edited.connect(self._set)
        self.curve.dragging.connect(self.controller.set_dragging)
        self.presets = [
            (curve, tool_button(name, "Start from this curve.", partial(self._set, curve)))
            for name, curve in opacity_presets().items()
        ]
        for _, preset in self.presets:
            preset.setCheckable(True)
            preset.setMinimumWidth(1)
        add = button("Add peak", "Show the values about one level.", self.curve.add_peak, "add")
        controls = row(*(preset for _, preset in self.presets), add)
        controls.insertStretch(len(self.presets))
        self.add(controls, self.curve, label(_HINT, "hint"))
        self.body.setStretch(1, 1)

    def applies(self) -> bool:
        return self.is_solid and self.appearance.render != "maximum"

    def refresh(self) -> None:
        self.curve.set_picture(self.controller.picture, self.appearance.opacity)
        for curve, preset in self.presets:
            preset.setChecked(curve == self.appearance.opacity)

    def _set(self, curve: OpacityCurve | None) -> None:
        self.edit("appearance", "opacity", curve)
