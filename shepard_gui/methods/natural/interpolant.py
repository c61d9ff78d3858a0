"""Natural neighbour interpolation, fitted."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from ..sites import Sites
from ..triangulated.interpolant import TriangulatedInterpolant, located
from ..triangulated.triangulation import Triangulation
from .batches import settle_batches
from .kernels import natural_values


class NaturalInterpolant(TriangulatedInterpolant):
    def __init__(self, sites: Sites, outside: str, task: Task) -> None:
        super().__init__(sites, outside, task)
        task.run(lambda: self._triangulation.centres)

    def _within(self, triangulation: Triangulation, values: Floats, xyz: Floats, task: Task) -> Floats:
        tessellation, linear = triangulation.tessellation, located(triangulation, values, xyz)
        scratch = np.zeros(len(tessellation.cells), np.uint8), np.empty(len(tessellation.cells), np.int32)
        fit = tessellation, triangulation.centres, values, triangulation.scale
        in_3d = tessellation.cells.shape[1] == 4
        settled = settle_batches(*fit, xyz, linear, task.stop) if in_3d else np.zeros(len(xyz), bool)
        natural_values(*fit, xyz, *linear, settled, *scratch, task.stop)
        return linear[0]
