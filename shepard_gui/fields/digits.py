"""Fields in float64, for values whose digits float32 would lose."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..methods.base import Fitted, Method
from ..model.arrays import Array, Counts, Floats
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.points import Points
from ..model.precision import ACCURACY, EXACT_ACCURACY, is_beyond_float32, needs_float64
from ..model.task import Task
from .quantity import Quantity

#: The fit to the reduced values is compared with the true one at this many nodes.
PROBES = 64


@dataclass(frozen=True)
class Digits:
    """Which of a fit's fields need float64."""

    of_values: bool = False
    of_variances: bool = False

    @classmethod
    def needed(cls, method: Method, points: Points, quantity: Quantity) -> Digits:
        """By the points of all times, so that every step of a series has one type."""
        if quantity.period is not None:
            return cls()
        (low, high), accuracy = points.range, EXACT_ACCURACY if getattr(method, "exact", False) else ACCURACY
        of_variances = not quantity.log and is_beyond_float32((high - low) * (high - low))
        return cls(needs_float64(low, high, accuracy, quantity.log), of_variances)

    def values(self, fitted: Field) -> Field:
        return _Reduced(fitted) if self.of_values else fitted

    def variances(self, variance: Field) -> Field:
        return _Predicted(variance) if self.of_variances else variance


class _Predicted(Field):
    """Fills a grid by predicting at each node, which every method does in float64."""

    dtype = np.dtype(np.float64)

    def __init__(self, inner: Field) -> None:
        self.inner, self.notes = inner, inner.notes

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self.inner.predict(xyz, task)


class _Reduced(_Predicted):
    """Keeps a method's quick float32 bricks, by giving them values from -1 to 1 and converting back.

    That holds for a method that is linear in the values. Any other is found out, and predicts.
    """

    _twin: Fitted | None = None

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        from ..methods.spherical.layers import fit_layers

        fitted = self.inner
        if not isinstance(fitted, Fitted) or fitted.sites.metric.on_sphere:
            return super().bricks(grid, task)
        values = fitted.sites.values
        middle, half = (values.min() + values.max()) / 2, np.ptp(values) / 2 or abs(values[0]) or 1.0
        if self._twin is None:
            sites = replace(fitted.sites, values=(values - middle) / half)
            self._twin = replace(fitted, sites=sites, interpolant=fit_layers(fitted.method, sites, task))
        indices = np.random.default_rng(0).integers(grid.resolution, size=(PROBES, 3))
        nodes = np.column_stack([grid.axis(axis)[indices[:, axis]] for axis in range(3)])
        true, reduced = fitted.predict(nodes, task), self._twin.predict(nodes, task)
        if not np.allclose(middle + half * reduced, true, 1e-14, EXACT_ACCURACY * half, equal_nan=True):
            return super().bricks(grid, task)
        bricks, measured = self._twin.bricks(grid, task), np.unique(values)
        rounded = ((measured - middle) / half).astype(np.float32)

        def fill(start: Counts, out: Array) -> None:
            bricks.fill(start, brick := np.empty(out.shape, np.float32))
            # A measured value comes back exactly, so that its plateau is at that level and not just below.
            index = np.searchsorted(rounded[:-1], brick)
            out[...] = np.where(rounded[index] == brick, measured[index], middle + half * brick.astype(float))

        return Bricks(bricks.size, fill)
