"""The cells of a partition of unity, each with the points and stand-ins that its fit uses."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...model.field import Lattice
from ...spatial.octree import Octree, build_octree
from ..sites import Sites
from .blending import Coverage, extent_of_nodes
from .cells import LOWER_HALF, Shares, cut_into_cells, shares_of
from .stand_ins import patch_nodes

#: Columns of `Patches.rows`, after x, y and z. ERROR adds to the row's entry on its system's diagonal.
VALUE, ERROR = 3, 4


class Layout(NamedTuple):
    #: The most points in a cell's support, and the points and stand-ins of its fit.
    supported: int
    size: int
    #: How far the blending reaches to both sides of a face, as a share of the cell; at most `cells.MARGIN`.
    overlap: float


def full_tree(sites: Sites) -> Octree:
    """With a leaf for each site."""
    return sites.kept("full tree", None, lambda: build_octree(sites.xyz, leaf_size=1))


class Patches:
    """`rows` holds a stand-in for each node of the `full_tree`."""

    def __init__(self, sites: Sites, layout: Layout, rows: Floats) -> None:
        self.sites, self.tree, self.rows, self._overlap = sites, full_tree(sites), rows, layout.overlap
        cut = partial(cut_into_cells, self.tree, sites.dimensions, layout.supported)
        self._cells = sites.kept("cells", layout.supported, cut)
        self._leaves = np.flatnonzero(self._cells.links[:, LOWER_HALF] == 0)
        #: Each patch's nodes, once `chosen` has been asked for them.
        self.nodes = np.empty((len(self._leaves), layout.size), np.int32)
        self._known = np.zeros(len(self._leaves), bool)

    def chosen(self, patches: Integers) -> Array:
        if len(missing := patches[~self._known[patches]]):
            cells, size = self._leaves[missing], self.nodes.shape[1]
            self.nodes[missing] = patch_nodes(self.tree, self.rows, self._cells, cells, size)
            self._known[missing] = True
        return self.nodes[patches]

    def shares(self, xyz: Floats) -> tuple[Shares, Integers]:
        """With the patch of each of their cells."""
        shares = shares_of(self._cells, xyz, self._overlap)
        return shares, np.searchsorted(self._leaves, shares.cells)

    def coverage(self, lattice: Lattice) -> Coverage | None:
        """None for a lattice that reaches beyond the cells, far from all the points."""
        centre, extent = extent_of_nodes(lattice, (0, 0, 0), lattice.counts)
        if (np.abs(centre) + extent).max() >= self._cells.boxes[0, 3]:
            return None
        regions = self._cells.boxes[self._leaves] * np.repeat([1, 1 + 2 * self._overlap], 3)
        return Coverage.of(regions, 4 * self._overlap / (1 + 2 * self._overlap), lattice)
