"""The probability that a new measurement exceeds a threshold, if kriging's error is normal."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from ...methods.base import Method
from ...model.arrays import Array
from ...model.errors import ParameterError
from ...model.field import Field
from ...model.labels import Labels
from ...model.notes import Note, Setting
from ...model.units.column_names import split_unit
from ..derived import Combined
from .base import FieldKind, named


@dataclass(frozen=True)
class Exceedance(FieldKind):
    name, title, summary = "exceedance", "Chance to exceed", "its chance to exceed a threshold"
    own_settings: ClassVar[tuple[str, ...]] = ("threshold",)
    needs_variance = True
    colour_range = (0, 1)

    threshold: float | None

    def from_variance(self, estimate: Field, variance: Field, transformed: Callable[[float], float]) -> Field:
        assert self.threshold is not None
        return Combined(partial(_probability_above, transformed(self.threshold)), estimate, variance)

    def require_suited(self, method: Method) -> None:
        super().require_suited(method)
        if self.threshold is None:
            text = "The probability of exceeding a value needs that value: give {fix}."
            raise ParameterError(Note("needs-threshold", text, fix=Setting("threshold")))

    def labels(self, labels: Labels) -> Labels:
        # The unit is the threshold's. At the name's end it would pass for the probability's.
        threshold = f"{self.threshold or 0:.10g} {labels.value_unit}".strip()
        return named(labels, f"{split_unit(labels.value)[0]} above {threshold}, probability", "")

    def unit_factor(self, value: float, length: float) -> float:
        return 1.0


def _probability_above(threshold: float, estimates: Array, variances: Array) -> Array:
    from scipy.special import ndtr

    margins = estimates - threshold
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(variances <= 0, np.heaviside(margins, 0), ndtr(margins / np.sqrt(variances)))
