"""The button that asks for the intervals of amounts, and then their settings."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from ...fields.kinds.simulated import USUAL_REALISATIONS
from ...fields.quantity import Quantity
from ...model.parameters import parameters_of
from ...workflow.simulating import cannot_simulate
from ..state.controller import Controller
from .controls import button, label, row
from .numbers import NumberField


class SimulationControls(QWidget):
    """Turns the simulation of amounts on and off."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._settings = controller, QWidget()
        tip = "Give each amount an interval, from many fields that all honour the points."
        self.simulate = button("Simulate", tip, self._toggle)
        self.fields = {name: self._field(name) for name in ("realisations", "seed")}
        pairs = ((label(name.capitalize()), field) for name, field in self.fields.items())
        self._settings.setLayout(row(*(widget for pair in pairs for widget in pair)))
        self.setLayout(row(self._settings, self.simulate))

    def refresh(self) -> None:
        project = self._controller.project
        is_on = bool(project.quantity.realisations)
        self.setVisible(project.quantity.kind.is_estimate and (is_on or not cannot_simulate(project)))
        self.simulate.setText("No interval" if is_on else "Simulate")
        self.simulate.setAccessibleName(self.simulate.text())
        self._settings.setVisible(is_on)
        for name, field in self.fields.items():
            field.set_value(getattr(project.quantity, name))

    def _field(self, name: str) -> NumberField:
        def enter(number: float | None) -> None:
            self._controller.change(
                "quantity", **{name: getattr(Quantity, name) if number is None else number}
            )

        described = parameters_of(Quantity)[name]
        field = NumberField(described.label, described.help, 5)
        field.entered.connect(enter)
        field.refused.connect(self._controller.failed)
        return field

    def _toggle(self) -> None:
        is_on = self._controller.project.quantity.realisations
        self._controller.change("quantity", realisations=None if is_on else USUAL_REALISATIONS)
