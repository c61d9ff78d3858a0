"""The sum of the particles' kernels: exact at a position, and on a grid with all of their mass."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Array, Counts, Floats
from ...model.field import Bricks, Field
from ...model.grid import Grid
from ...model.points import Points, as_xyz
from ...model.task import Task
from .kernels import BALL_INTEGRAL, DISC_INTEGRAL, cubic_spline, deposit, lattice_sums

if TYPE_CHECKING:
    from ..base import Method

CHUNK = 2**14


class DensityField(Field):
    """`weights` multiply the distances along the axes; that of z is 0 for a map."""

    def __init__(
        self, method: Method, points: Points, radii: Floats, weights: Floats, notes: tuple[str, ...]
    ) -> None:
        self.method, self.notes, self._weights = method, notes, weights
        self._dimensions, self._lower = points.dimensions, np.array(points.bounds[0])
        # Neighbours follow one another, so that they write to memory that is still in the cache.
        sides = np.subtract(points.bounds[1], self._lower)
        cells = ((points.xyz - self._lower) * np.divide(31, sides, np.zeros(3), where=sides > 0)).astype(int)
        order = np.argsort((cells @ (1, 32, 1024)).astype(np.uint16), kind="stable")
        self._xyz, self._masses, self._radii = points.xyz[order], points.values[order], radii[order]
        self._integral = BALL_INTEGRAL / weights.prod() if weights[2] else DISC_INTEGRAL / weights[:2].prod()
        typical = np.abs(self._masses).sum() / (sides.max() or radii.max() or 1) ** self._dimensions
        self.dtype = np.dtype(np.float32 if 1e-25 < (typical or 1) < 1e25 else np.float64)

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        xyz = as_xyz(xyz)
        finite, values = np.isfinite(xyz).all(axis=1), np.full(len(xyz), np.nan)
        chunks = np.array_split((xyz[finite] - self._lower) * self._weights, 1 + len(xyz) // 512)
        values[finite] = np.concatenate((task or Task()).map(self._summed, chunks))
        return values

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        if grid.levels and self._dimensions == 3:
            return super().bricks(grid, task)
        # In nodes from the first. A single layer is a slice, so its kernels are neither widened nor summed.
        used = self._weights > 0
        is_summed = used & (np.array(grid.resolution) > 1) & (grid.spacing > 0)
        steps = np.where(is_summed, grid.spacing, 1.0)
        centres = (self._xyz - grid.origin) / steps * used
        stretch = np.divide(1, self._weights * steps, np.zeros(3), where=used)
        # A kernel that reaches one step each way always meets a node.
        reach = np.maximum(self._radii[:, None] * stretch, np.where(is_summed | ~used, 1, 1e-100))
        shares = np.empty(len(centres))

        def normalise(start: int) -> None:
            part = slice(start, start + CHUNK)
            lattice_sums(centres[part], reach[part], is_summed, self._dimensions == 2, shares[part])

        task.map(normalise, range(0, len(centres), CHUNK))
        peaks = self._masses / (shares * steps.prod())

        def fill(start: Counts, out: Array) -> None:
            sums = np.zeros(out.shape)
            deposit(centres, reach, peaks, np.multiply(start, used), sums, task.stop)
            out[...] = sums

        return Bricks((grid.resolution[0], 64, 32 if self._dimensions == 3 else 1), fill)

    @cached_property
    def _octaves(self) -> list[tuple[Any, Floats, Floats]]:
        """Particles of like radius share a tree, so that a few large ones do not widen every search."""
        from scipy.spatial import KDTree

        octave = np.where(self._radii > 0, np.frexp(self._radii)[1], np.nan)
        found = []
        for rows in (octave == each for each in np.unique(octave[self._radii > 0])):
            tree = KDTree((self._xyz[rows] - self._lower) * self._weights, balanced_tree=False)
            radii = self._radii[rows]
            found.append((tree, radii, self._masses[rows] / (self._integral * radii**self._dimensions)))
        return found

    def _summed(self, xyz: Floats) -> Floats:
        from scipy.spatial import KDTree

        places, sums = KDTree(xyz), np.zeros(len(xyz))
        for tree, radii, peaks in self._octaves:
            pairs = places.sparse_distance_matrix(tree, radii.max(), output_type="ndarray")
            terms = peaks[pairs["j"]] * cubic_spline(pairs["v"] / radii[pairs["j"]])
            sums += np.bincount(pairs["i"], terms, len(xyz))
        return sums
