"""Natural neighbour interpolation, fitted."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from ..sites import Sites
from ..triangulated.interpolant import TriangulatedInterpolant, located
from ..triangulated.triangulation import Triangulation
from .batches import corner_volumes, settle_batches
from .kernels import natural_values

#: Fewer positions at a time are seldom close together.
FEWEST_BATCHED = 256


class NaturalInterpolant(TriangulatedInterpolant):
    def __init__(self, sites: Sites, outside: str, task: Task) -> None:
        super().__init__(sites, outside, task)
        task.run(lambda: self._triangulation.centres)

    @cached_property
    def _volumes(self) -> Floats:
        return corner_volumes(self._triangulation.tessellation, self._triangulation.centres)

    def _within(self, triangulation: Triangulation, values: Floats, xyz: Floats, task: Task) -> Floats:
        tessellation, linear = triangulation.tessellation, located(triangulation, values, xyz)
        scratch = np.zeros(len(tessellation.cells), np.uint8), np.empty(len(tessellation.cells), np.int32)
        fit = tessellation, triangulation.centres, values, triangulation.scale
        settled = np.zeros(len(xyz), bool)
        if (
            triangulation is self._triangulation
            and self._sites.dimensions == 3
            and len(xyz) >= FEWEST_BATCHED
        ):
            settled = settle_batches(*fit, xyz, self._volumes, linear, task.stop)
        natural_values(*fit, xyz, *linear, settled, *scratch, task.stop)
        return linear[0]
