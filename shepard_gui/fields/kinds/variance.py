"""The variance of kriging's error."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ...model.field import Field
from ...model.labels import Labels
from .base import FieldKind, named


@dataclass(frozen=True)
class Variance(FieldKind):
    name, title, summary = "variance", "Kriging variance", "its kriging variance"
    needs_variance = stays_transformed = True
    fades = False  # Far from the points is where a variance has most to say.

    log: bool

    def from_variance(self, estimate: Field, variance: Field, transformed: Callable[[float], float]) -> Field:
        return variance

    def labels(self, labels: Labels) -> Labels:
        ln, unit = "ln " * self.log, labels.value_unit
        return named(labels, f"variance of {ln}{labels.value}", f"({ln}{unit})²" if unit else None)

    def unit_factor(self, value: float, length: float) -> float:
        return 1.0 if self.log else value**2
