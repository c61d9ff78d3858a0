"""The cells of a partition of unity, each with the points and stand-ins that give its variance."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...model.field import Lattice
from ...spatial.octree import Octree, build_octree
from ..radial.functions import Radial
from ..sites import Sites
from .blending import Coverage, extent_of_nodes
from .cells import DEPTH, LOWER_HALF, Shares, cut_into_cells, shares_of
from .selection import PROBES, most_telling
from .stand_ins import patch_nodes

#: The column of `Patches.rows`, after x, y, z and the value, that adds to its entry on a system's diagonal.
ERROR = 4
#: Gaps lie in the widest cells. So many of those, at most, select their patch from many candidates.
MOST_SELECTING = 2500


class Layout(NamedTuple):
    #: The most points in a cell's support, and the points and stand-ins of its patch.
    supported: int
    size: int
    #: How far the blending reaches to both sides of a face, as a share of the cell; at most `cells.MARGIN`.
    overlap: float
    candidates: int


def full_tree(sites: Sites) -> Octree:
    """With a leaf for each site."""
    return sites.kept("full tree", None, lambda: build_octree(sites.xyz, leaf_size=1))


class Patches:
    """`rows` holds a stand-in for each node of the `full_tree`."""

    def __init__(self, sites: Sites, layout: Layout, rows: Floats, covariance: Radial, drift: bool) -> None:
        self._covariance, self._drift = covariance, drift
        self.sites, self.tree, self.rows, self._layout = sites, full_tree(sites), rows, layout
        cut = partial(cut_into_cells, self.tree, sites.dimensions, layout.supported)
        self._cells = sites.kept("cells", layout.supported, cut)
        self._leaves = np.flatnonzero(self._cells.links[:, LOWER_HALF] == 0)
        depths = self._cells.links[self._leaves, DEPTH]
        self._selects = depths < np.append(np.sort(depths), np.inf)[min(MOST_SELECTING, len(depths))]
        #: Each patch's nodes, once `chosen` has been asked for them.
        self.nodes = np.empty((len(self._leaves), layout.size), np.int32)
        self._known = np.zeros(len(self._leaves), bool)

    def chosen(self, patches: Integers) -> Array:
        if len(missing := patches[~self._known[patches]]):
            wide, narrow = missing[self._selects[missing]], missing[~self._selects[missing]]
            self.nodes[narrow] = self._nearest(narrow, self.nodes.shape[1])[0]
            for patch in wide:
                self.nodes[patch] = self._selected(patch)
            self._known[missing] = True
        return self.nodes[patches]

    def _nearest(self, patches: Integers, size: int) -> tuple[Integers, Integers]:
        return patch_nodes(self.tree, self.rows, self._cells, self._leaves[patches], size)

    def _selected(self, patch: int) -> Integers:
        (candidates,), (supported,) = self._nearest(np.array([patch]), self._layout.candidates)
        rows, box, size = self.rows[candidates], self._cells.boxes[self._leaves[patch]], self.nodes.shape[1]
        probes = (box[:3] + box[3:] * PROBES) * (1, 1, self.sites.dimensions == 3)
        model = self._covariance, self._drift
        return candidates[most_telling(*model, rows[:, :3], rows[:, ERROR], probes, supported, size)]

    def shares(self, xyz: Floats) -> tuple[Shares, Integers]:
        """With the patch of each of their cells."""
        shares = shares_of(self._cells, xyz, self._layout.overlap)
        return shares, np.searchsorted(self._leaves, shares.cells)

    def coverage(self, lattice: Lattice) -> Coverage | None:
        """None for a lattice that reaches beyond the cells, far from all the points."""
        centre, extent = extent_of_nodes(lattice, (0, 0, 0), lattice.counts)
        if (np.abs(centre) + extent).max() >= self._cells.boxes[0, 3]:
            return None
        regions = self._cells.boxes[self._leaves] * np.repeat([1, 1 + 2 * self._layout.overlap], 3)
        return Coverage.of(regions, 4 * self._layout.overlap / (1 + 2 * self._layout.overlap), lattice)
