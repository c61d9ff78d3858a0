"""A partition of unity: small overlapping fits, each made when it is first needed, and blended."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Counts, Floats, Integers, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.blas import serial_blas
from ...numerics.jit import kernel
from ...spatial.octree import START
from ..base import Interpolant
from .blending import Sums, fill_with_sums
from .boxes import brick_size
from .cells import Shares, blended
from .far_field import tolerance_of
from .functions import Radial, evaluate
from .patches import ERROR, VALUE, Patches
from .polynomials import monomial_powers
from .systems import Systems

SOLVED_AT_ONCE = 24


class BlendedSums(Interpolant):
    def __init__(self, patches: Patches, radial: Radial, degree: int, smoothing: float = 0.0) -> None:
        self.patches, self.radial, self._smoothing = patches, radial, smoothing
        powers, (count, size) = monomial_powers(degree, patches.sites.dimensions), patches.nodes.shape
        weights, frames = np.empty((count, size + len(powers))), np.empty((count, 2, 3))
        tolerance = tolerance_of(patches.sites.values)
        self._sums = Sums(radial, patches.rows, patches.nodes, weights, powers, frames, tolerance)
        self._solved = np.zeros(count, bool)

    def predict(self, xyz: Floats, task: Task | None = None) -> Floats:
        shares, patches = self.patches.shares(xyz)
        self._solve(patches, task)
        values, size = np.empty(len(shares.members)), self.patches.nodes.shape[1]
        _evaluate_each(
            self._sums, patches, shares, xyz[shares.members], values, np.empty((3, size)), np.empty(2 * size)
        )
        return blended(shares, values, len(xyz))

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        coverage = self.patches.coverage(lattice)
        if coverage is None or len(self.radial.nested):
            return lattice.bricks_by(lambda xyz: self.predict(xyz, task))

        def fill(start: Counts, out: Singles) -> None:
            here = coverage.within(lattice, start, out.shape[::-1])
            self._solve(here.patches, task)
            fill_with_sums(self._sums, here, lattice, start, out)

        return Bricks(brick_size(lattice), fill)

    def left_out(self, sites: Integers, task: Task) -> Floats:
        """Rippa's formula in each patch: the error is the site's weight over its entry of the inverse."""
        shares, patches = self.patches.shares(self.patches.sites.xyz[sites])
        tree, errors = self.patches.tree, np.empty(len(shares.members))

        def in_patches(some: Integers) -> None:
            systems = self._systems(patches[some])
            for i, weights, matrix in zip(some, systems.weights, systems.matrices, strict=True):
                entries = slice(*shares.starts[i : i + 2])
                held = tree.order[tree.nodes[self.patches.nodes[patches[i]], START]]
                places = (sites[shares.members[entries], None] == held).argmax(axis=1)
                units = np.eye(len(matrix))[:, places]
                errors[entries] = weights[places] / (np.linalg.solve(matrix, units) * units).sum(axis=0)

        with serial_blas():
            task.map(in_patches, np.array_split(np.arange(len(patches)), len(patches) // SOLVED_AT_ONCE + 1))
        return self.patches.sites.values[sites] - blended(shares, errors, len(sites))

    def _solve(self, patches: Integers, task: Task | None) -> None:
        # Two threads may solve the same patch, and then write the same bytes.
        while len(missing := patches[~self._solved[patches]][:SOLVED_AT_ONCE]):
            if task is not None:
                task.check()
            systems = self._systems(missing)
            self._sums.frames[missing], self._sums.weights[missing] = systems.frames, systems.weights
            self._solved[missing] = True

    def _systems(self, patches: Integers) -> Systems:
        rows = self.patches.rows[self.patches.chosen(patches)]
        xyz, errors = np.ascontiguousarray(rows[..., :3]), self._smoothing + rows[..., ERROR]
        return Systems(self.radial, self._sums.powers, errors, xyz, rows[..., VALUE])


@kernel
def _evaluate_each(
    sums: Sums, patches: Integers, shares: Shares, xyz: Floats, values: Floats, centres: Floats, row: Floats
) -> None:
    for i in range(len(patches)):
        patch, start, end = patches[i], shares.starts[i], shares.starts[i + 1]
        for j in range(sums.nodes.shape[1]):
            for axis in range(3):
                centres[axis, j] = sums.rows[sums.nodes[patch, j], axis]
        frame, weights = sums.frames[patch], sums.weights[patch]
        evaluate(sums.radial, centres, sums.powers, frame, weights, xyz[start:end], values[start:end], row)
