"""Linear interpolation, fitted."""

from __future__ import annotations

from functools import partial

from ...model.arrays import Floats
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ..triangulated.interpolant import TriangulatedInterpolant, located
from ..triangulated.rasterize import rasterized_bricks
from ..triangulated.triangulation import Triangulation


class LinearInterpolant(TriangulatedInterpolant):
    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        search = partial(self._values_at, task=task)
        rasterized = rasterized_bricks(self._triangulation, self._values, lattice, task, search)
        return rasterized or super().bricks(lattice, task)

    def _within(self, triangulation: Triangulation, values: Floats, xyz: Floats, task: Task) -> Floats:
        return located(triangulation, values, xyz)[0]
