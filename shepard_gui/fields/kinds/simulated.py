"""One realisation of a conditional simulation, and what many of them say at each place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...model.arrays import Array
from ...model.field import Field
from ...model.labels import Labels
from .base import FieldKind, FitContext, named
from .exceedance import Exceedance

#: How many are drawn unless a number is stated.
USUAL_REALISATIONS = 100


@dataclass(frozen=True)
class Realisation(FieldKind):
    name, title, summary = "realisation", "Realisation", "one simulated realisation"
    own_settings = ("realisation", "seed")
    is_simulated = True

    realisation: int
    seed: int

    def from_estimate(self, estimate: Field, context: FitContext) -> Field:
        numbers = range(self.realisation, self.realisation + 1)
        assert context.simulated is not None
        return context.simulated(self.seed, numbers, lambda values: values[0])

    def labels(self, labels: Labels) -> Labels:
        return named(labels, f"realisation {self.realisation} of {labels.value}")


@dataclass(frozen=True)
class Quantile(FieldKind):
    name, title, summary = "quantile", "Quantile", "a quantile of many realisations"
    own_settings = ("quantile", "realisations", "seed")
    is_simulated = True

    quantile: float
    realisations: int | None
    seed: int

    def from_estimate(self, estimate: Field, context: FitContext) -> Field:
        numbers = range(1, (self.realisations or USUAL_REALISATIONS) + 1)
        assert context.simulated is not None
        return context.simulated(self.seed, numbers, self._of)

    def _of(self, values: Array) -> Array:
        # Sorting is vectorised, and several times quicker than np.quantile's selection.
        rising, place = np.sort(np.moveaxis(values, 0, -1)), self.quantile * (len(values) - 1)
        below, above = rising[..., int(place)], rising[..., int(np.ceil(place))]
        return np.asarray(below + place % 1 * (above - below))

    def labels(self, labels: Labels) -> Labels:
        return named(labels, f"P{100 * self.quantile:.6g} of {labels.value}")


@dataclass(frozen=True)
class SimulatedExceedance(Exceedance):
    """The share of the realisations that are above the threshold."""

    own_settings: ClassVar[tuple[str, ...]] = ("threshold", "realisations", "seed")
    needs_variance, is_simulated = False, True

    realisations: int
    seed: int

    def from_estimate(self, estimate: Field, context: FitContext) -> Field:
        numbers = range(1, self.realisations + 1)
        assert context.simulated is not None
        return context.simulated(self.seed, numbers, lambda values: np.mean(values > self.threshold, axis=0))
