"""Kriging of a large set: in each patch from the points nearby, and from all the others in groups."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.task import Task
from ...spatial.octree import END, START
from ..base import Interpolant
from ..radial.functions import Radial
from ..radial.global_sum import GlobalSum
from ..radial.partition_of_unity import BlendedSums
from ..radial.patches import ERROR, Layout, Patches, full_tree
from ..radial.stand_ins import stand_ins
from ..sites import Sites
from .blended_variance import BlendedVariance

#: By dimensions. Far points matter more to a smooth field, and less to the variance, which costs a patch's
#: size squared at each position.
ROUGH = {2: Layout(48, 128, 0.2), 3: Layout(96, 192, 0.2)}
SMOOTH = {2: Layout(48, 160, 0.2), 3: Layout(96, 256, 0.2)}
VARIANCE = {2: Layout(24, 64, 0.15), 3: Layout(40, 96, 0.1)}


class BlendedKriging(BlendedSums):
    def __init__(self, sites: Sites, covariance: Radial, drift: bool, smooth: bool) -> None:
        rows = grouped(sites, covariance, smooth)
        super().__init__(
            Patches(sites, (SMOOTH if smooth else ROUGH)[sites.dimensions], rows), covariance, int(drift)
        )
        self._drift = drift

    def leave_one_out(self, sites: Integers, task: Task) -> Floats:
        return self.left_out(np.asarray(sites), task)

    def variance(self) -> Interpolant:
        return blended_variance(self.patches.sites, self.radial, self._drift, self.patches.rows)


class KrigingWithBlendedVariance(GlobalSum):
    def __init__(self, sites: Sites, covariance: Radial, drift: bool, smooth: bool) -> None:
        super().__init__(sites, covariance, int(drift))
        self._drift, self._smooth = drift, smooth

    def variance(self) -> Interpolant:
        return blended_variance(
            self.sites, self.radial, self._drift, grouped(self.sites, self.radial, self._smooth)
        )


def blended_variance(sites: Sites, covariance: Radial, drift: bool, rows: Floats) -> Interpolant:
    return BlendedVariance(Patches(sites, VARIANCE[sites.dimensions], rows), covariance, drift)


def grouped(sites: Sites, covariance: Radial, smooth: bool) -> Floats:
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
