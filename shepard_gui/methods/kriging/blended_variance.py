"""Kriging's variance from small patches, blended."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.jit import kernel
from ...numerics.simd import DOUBLE_WIDTH, load, store
from ..base import Interpolant
from ..radial.boxes import brick_size
from ..radial.cells import Shares, blended
from ..radial.functions import Radial
from ..radial.patches import Patches
from .patch_variance import System, factorise, find_slopes, new_system, variance_at
from .sampled_variance import fill_with_variance


class BlendedVariance(Interpolant):
    def __init__(self, patches: Patches, covariance: Radial, drift: bool) -> None:
        self._patches, self._covariance, self._drift = patches, covariance, drift

    def predict(self, xyz: Floats) -> Floats:
        shares, patches = self._patches.shares(xyz)
        columns = np.zeros((4, len(shares.members) + DOUBLE_WIDTH))
        columns[:3, :-DOUBLE_WIDTH] = xyz[shares.members].T
        _at_positions(self._system(), self._patches.rows, self._patches.chosen(patches), shares, columns)
        return np.maximum(blended(shares, columns[3, :-DOUBLE_WIDTH], len(xyz)), 0)

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        coverage = self._patches.coverage(lattice)
        if coverage is None:
            return lattice.bricks_by(self.predict)

        def fill(start: Counts, out: Singles) -> None:
            here = coverage.within(lattice, start, out.shape[::-1])
            nodes = self._patches.chosen(here.patches)
            fill_with_variance(self._system(), self._patches.rows, nodes, here, lattice, start, out, task)

        return Bricks(brick_size(lattice), fill)

    def _system(self) -> System:
        return new_system(self._covariance, self._patches.nodes.shape[1], self._drift)


@kernel
def _at_positions(system: System, rows: Floats, nodes: Array, shares: Shares, columns: Floats) -> None:
    """From the rows x, y and z of `columns` into the fourth. Each store spills into what comes afterwards."""
    for i in range(len(nodes)):
        factorise(system, rows, nodes[i])
        find_slopes(system)
        for at in range(shares.starts[i], shares.starts[i + 1], DOUBLE_WIDTH):
            store(
                columns[3],
                at,
                variance_at(system, load(columns[0], at), load(columns[1], at), load(columns[2], at)),
            )
