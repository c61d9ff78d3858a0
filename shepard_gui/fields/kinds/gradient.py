"""How steeply a field changes."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Counts, Floats, Singles
from ...model.earth.space import Space
from ...model.field import Bricks, Field
from ...model.grid import Grid
from ...model.labels import Labels
from ...model.notes import Note
from ...model.points import as_xyz
from ...model.task import Task
from ..derived import Derived
from ..engine import sample
from .base import FieldKind, FitContext, named


class Gradient(FieldKind):
    name, title, summary = "gradient", "Gradient", "its gradient's magnitude"
    needs_grid = True

    def from_estimate(self, estimate: Field, context: FitContext) -> Field:
        return GradientMagnitude(estimate, context.grid, context.points.dimensions, context.points.space)

    def labels(self, labels: Labels) -> Labels:
        length = Space(labels, (0, 0, 0), (0, 0, 0)).length_unit or "unit of distance"
        unit = f"{labels.value_unit} per {length}" if labels.value_unit else None
        return named(labels, f"gradient of {labels.value}", unit)

    def unit_factor(self, value: float, length: float) -> float:
        return value / length


class GradientMagnitude(Derived):
    """The gradient's length per unit of true distance, by central differences a voxel to each side."""

    def __init__(self, inner: Field, grid: Grid, axes: int, space: Space | None = None) -> None:
        self.grid, self.space = grid, space or Space.of(grid, Labels())
        per_km = Note("gradient-per-km", "The gradient is per km.")
        super().__init__(inner, (per_km,) if self.space.in_degrees else ())
        self.axes = [axis for axis in range(axes) if grid.resolution[axis] > 1 and grid.spacing[axis]]

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        positions = as_xyz(xyz)
        total, lengths = np.zeros(len(positions)), self._unit_lengths(positions[:, 1])
        for axis in self.axes:
            step = np.eye(3)[axis] * self.grid.spacing[axis]
            ahead, behind = positions + step, positions - step
            if axis == 0:
                self._across_poles(positions, ahead, behind, lengths)
            rise = self.inner.predict(ahead, task) - self.inner.predict(behind, task)
            total += (rise / (2 * step[axis] * lengths[:, axis])) ** 2
        return np.sqrt(total)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        if self.space.on_sphere or any(grid.resolution[axis] == 1 for axis in self.axes):
            # The differences reach beyond the grid where it is one slice, or its faces are no edges.
            return super().bricks(grid, task)
        # Differences need their neighbours, so the inner field is sampled whole.
        values = sample(self.inner, grid, task).values
        lengths = self._unit_lengths(grid.axis(1))

        def fill(start: Counts, out: Singles) -> None:
            first = start[2]
            below = min(first, 1)
            padded = values[first - below : first + len(out) + 1].astype(np.float64)
            slopes = (
                np.gradient(padded, grid.spacing[axis], axis=2 - axis) / lengths[:, [axis]]
                for axis in self.axes
            )
            total = sum((slope**2 for slope in slopes), padded * 0)
            out[...] = np.sqrt(total[below : below + len(out)])

        return Bricks((*grid.resolution[:2], 2), fill)

    def _unit_lengths(self, y: Floats) -> Floats:
        lengths = self.space.unit_lengths(y)
        # At a pole no step east leads anywhere.
        lengths[lengths[:, 0] < 1e-9 * lengths[:, 1], 0] = np.inf
        return lengths

    def _across_poles(self, positions: Floats, ahead: Floats, behind: Floats, lengths: Floats) -> None:
        """At a pole, turn the step east into one along the meridian at right angles."""
        if self.space.on_sphere and (pole := np.isinf(lengths[:, 0])).any():
            dx, dy, _ = self.grid.spacing
            for side, turn in ((ahead, 90), (behind, -90)):
                side[pole, 0] = positions[pole, 0] + turn
                side[pole, 1] -= np.sign(side[pole, 1]) * (dy or dx)
            lengths[pole, 0] = lengths[pole, 1] * (dy or dx) / dx
