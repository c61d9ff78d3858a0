"""A partition of unity: small overlapping fits, each made when it is first needed, and blended."""

from __future__ import annotations

import weakref

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.jit import kernel
from ...spatial.octree import Octree, build_octree
from ..base import Interpolant
from ..sites import Sites
from .cells import LOWER_HALF, Cells, Shares, cut_into_cells, shares_of
from .functions import LINEAR, Radial, evaluate
from .patches import patch_nodes, stand_ins
from .polynomials import monomial_powers
from .systems import Systems

#: By dimensions: the most points in a cell's support, and the points of its fit.
SUPPORTED = {2: 48, 3: 96}
PATCH = {2: 96, 3: 160}
SOLVED_AT_ONCE = 24

# Dragging a slider changes the kernel, but not the cells.
_layouts: weakref.WeakKeyDictionary[Sites, tuple[Octree, Cells]] = weakref.WeakKeyDictionary()


class BlendedSums(Interpolant):
    def __init__(self, sites: Sites, radial: Radial, degree: int, smoothing: float) -> None:
        if sites not in _layouts:
            tree = build_octree(sites.xyz, leaf_size=1)
            _layouts[sites] = tree, cut_into_cells(tree, sites.dimensions, SUPPORTED[sites.dimensions])
        self._tree, self._cells = _layouts[sites]
        self._radial, self._smoothing = radial, smoothing
        self._powers = monomial_powers(degree, sites.dimensions)
        self._rows = stand_ins(self._tree, sites.values, averaged=radial.kind == LINEAR and degree <= 1)
        self._patch_of = np.cumsum(self._cells.links[:, LOWER_HALF] == 0) - 1
        patches, size = self._patch_of[-1] + 1, PATCH[sites.dimensions]
        self._solved = np.zeros(patches, bool)
        self._nodes = np.empty((patches, size), np.int32)
        self._frames, self._weights = np.empty((patches, 2, 3)), np.empty((patches, size + len(self._powers)))

    def predict(self, xyz: Floats, task: Task | None = None) -> Floats:
        shares = shares_of(self._cells, xyz)
        patches = self._patch_of[shares.cells]
        # Two threads may solve the same patch, and then write the same bytes.
        while len(missing := shares.cells[~self._solved[patches]]):
            if task is not None:
                task.check()
            self._solve(missing[:SOLVED_AT_ONCE])
        values, size = np.empty(len(shares.members)), self._nodes.shape[1]
        fits = (self._radial, self._powers, self._rows, self._nodes, self._frames, self._weights)
        _evaluate_each(
            *fits, patches, shares, xyz[shares.members], values, np.empty((3, size)), np.empty(size)
        )
        # Blending differences from one of the fits keeps a constant exact.
        level = np.empty(len(xyz))
        level[shares.members] = values
        blended = np.bincount(shares.members, shares.weights * (values - level[shares.members]), len(xyz))
        return level + blended / np.bincount(shares.members, shares.weights, len(xyz))

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        return lattice.bricks_by(lambda xyz: self.predict(xyz, task))

    def _solve(self, cells: Integers) -> None:
        nodes = patch_nodes(self._tree, self._rows, self._cells, cells, self._nodes.shape[1])
        xyz, values = self._rows[nodes, :3], self._rows[nodes, 3]
        systems = Systems(self._radial, self._powers, self._smoothing, np.ascontiguousarray(xyz), values)
        patches = self._patch_of[cells]
        self._nodes[patches], self._frames[patches], self._weights[patches] = (
            nodes,
            systems.frames,
            systems.weights,
        )
        self._solved[patches] = True


@kernel
def _evaluate_each(
    radial: Radial,
    powers: Integers,
    rows: Floats,
    nodes: Integers,
    frames: Floats,
    weights: Floats,
    patches: Integers,
    shares: Shares,
    xyz: Floats,
    values: Floats,
    centres: Floats,
    row: Floats,
) -> None:
    for i in range(len(patches)):
        patch, start, end = patches[i], shares.starts[i], shares.starts[i + 1]
        for j in range(nodes.shape[1]):
            for axis in range(3):
                centres[axis, j] = rows[nodes[patch, j], axis]
        evaluate(
            radial, centres, powers, frames[patch], weights[patch], xyz[start:end], values[start:end], row
        )
