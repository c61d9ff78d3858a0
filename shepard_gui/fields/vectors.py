"""A field of vectors, whose value is their speed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Floats
from ..model.earth.vector_axes import VectorAxes
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.points import as_xyz
from ..model.task import Task
from .derived import Combined, Derived


class VectorField(Combined):
    """`parts` are the components along the fixed axes of `axes`."""

    def __init__(self, axes: VectorAxes, parts: Sequence[Field]) -> None:
        super().__init__(lambda *values: reduce(np.hypot, values), *parts, notes=parts[0].notes)
        self.axes = axes

    def vectors(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        """A row for each position, along the axes in which the file stated them."""
        fixed = np.column_stack([part.predict(xyz, task) for part in self.parts])
        return self.axes.from_fixed(as_xyz(xyz), fixed)

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        if self.axes.space.on_sphere:
            return np.linalg.norm(self.vectors(xyz, task), axis=1)
        return super().predict(xyz, task)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        return Field.bricks(self, grid, task) if self.axes.space.on_sphere else super().bricks(grid, task)

    def component(self, index: int, along_grid: bool = False) -> Field:
        """One of the stated components, or of the three along the grid's axes."""
        is_turned = self.axes.space.on_sphere or self.axes.is_transformed
        return _Component(self, index, along_grid) if is_turned or index == 2 else self.parts[index]


class _Component(Derived):
    inner: VectorField

    def __init__(self, inner: VectorField, index: int, along_grid: bool) -> None:
        super().__init__(inner)
        self._index, self._along_grid = index, along_grid

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        vectors = self.inner.vectors(xyz, task)
        vectors = self.inner.axes.along_grid(as_xyz(xyz), vectors) if self._along_grid else vectors
        return vectors[:, self._index]
