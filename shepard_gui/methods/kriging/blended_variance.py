"""Kriging's variance from small patches, blended."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.jit import kernel
from ...numerics.simd import DOUBLE_WIDTH, load, store
from ...spatial.octree import END, START
from ..base import Interpolant
from ..radial.boxes import brick_size
from ..radial.functions import Radial
from ..sites import Sites
from .cells import Shares, blended
from .patch_variance import System, factorise, find_slopes, new_system, variance_at
from .patches import ERROR, Layout, Patches, full_tree
from .sampled_variance import fill_with_variance
from .stand_ins import stand_ins

#: By dimensions. Each position costs a patch's size squared, and far points matter more to a smooth field.
ROUGH = {2: Layout(24, 64, 0.15, 400), 3: Layout(40, 96, 0.1, 640)}
SMOOTH = {2: Layout(24, 128, 0.15, 1000), 3: Layout(40, 192, 0.1, 1000)}


class BlendedVariance(Interpolant):
    def __init__(self, sites: Sites, covariance: Radial, drift: bool, smooth: bool) -> None:
        layout = (SMOOTH if smooth else ROUGH)[sites.dimensions]
        if drift:
            layout = layout._replace(candidates=SMOOTH[3].candidates)
        self._patches = Patches(
            sites,
            layout,
            _grouped(sites, covariance, smooth),
            covariance,
            drift,
        )
        self._covariance, self._drift = covariance, drift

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


def _grouped(sites: Sites, covariance: Radial, smooth: bool) -> Floats:
    """A stand-in for each node of the tree: its points' mean, whose noise is the nugget over their number.

    A mean also differs from the field at its centre. Where a smooth field makes that the larger error, one
    of the points stands in.
    """
    tree = full_tree(sites)
    rows, counts = stand_ins(tree, sites.values, averaged=True), tree.nodes[:, END] - tree.nodes[:, START]
    rows[:, ERROR] = covariance.nugget * (1 / counts - 1)
    if smooth:
        # As for the mean of two points with the group's spread.
        spread = np.linalg.norm(tree.boxes[:, 3:] - tree.boxes[:, :3], axis=1) / 3
        peak, near, across = covariance._replace(nugget=0.0).at(np.outer([0, 1, 2], spread))
        rows[:, ERROR] += np.maximum(2 * (peak - near) - (peak - across) / 2, 0)
        single = rows[:, ERROR] >= 0
        rows[single] = stand_ins(tree, sites.values, averaged=False)[single]
    return rows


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
