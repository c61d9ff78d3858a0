"""One sum of kernels over all the points, plus a polynomial: kriging's estimate, or a radial basis."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...model.arrays import Counts, Floats, Integers, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...spatial.search import count_within, nearest
from ..base import Interpolant
from ..sites import Sites
from .boxes import brick_size
from .far_field import sum_in_brick, tolerance_of
from .functions import Radial
from .multipole import TARGETS_AT_ONCE, MultipoleSum
from .polynomials import frame_of, monomials
from .solver import ALWAYS_DENSE, EASED, Solver

#: Beyond this many values of the kernel, a sum at scattered positions is quicker by multipoles.
MOST_TERMS = 5_000_000
#: Beyond this many sites, so is a grid.
MOST_LISTED = 6000
#: In nodes. Each brick repeats the work on the largest cubes, so multipoles take large ones.
MULTIPOLE_BRICK = 2**19
#: Skewed values may have this share of their range instead, up to ten times the far field's tolerance.
SHARE_OF_RANGE = 2e-5


class GlobalSum(Interpolant):
    """`smoothing` and `setting` are the `Solver`'s. Sums of many sets of values may share one `solver`."""

    uses_all_points = True

    def __init__(
        self,
        sites: Sites,
        radial: Radial,
        degree: int,
        task: Task,
        smoothing: float = 0.0,
        setting: str = "nugget",
        solver: Solver | None = None,
    ) -> None:
        self.sites, self.radial, self.degree = sites, radial, degree
        self._solver = solver or Solver(sites, radial, degree, smoothing, setting)
        self._frame = frame_of(sites.xyz)
        self._solution = self._solver.solve(sites.values, task)
        if solver is None:
            self._solver.forget_matrix()
        self._weights, self._coefficients = np.split(self._solution.weights, [len(sites)])
        self.notes = self._solver.notes
        self._tolerance = min(tolerance_of(sites.values), self._solution.tolerance / 4 or np.inf)
        self._is_large = len(sites) > ALWAYS_DENSE
        if self._is_large:
            self.chunk = TARGETS_AT_ONCE

    def predict(self, xyz: Floats) -> Floats:
        values = self._sum(xyz)
        # Iteration leaves a small residual at the sites, and multipoles know no nugget.
        if self._is_large and len(rows := np.flatnonzero(count_within(self.sites.tree, xyz, self._touching))):
            values[rows] = self._solution.fitted[nearest(self.sites.tree, xyz[rows])[1][:, 0]]
        return values

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        nodes, fitted = self._sites_on_nodes(lattice)
        polynomial = self._solver.powers, self._frame, self._coefficients
        is_listed = len(self.sites) <= MOST_LISTED

        def fill(start: Counts, out: Singles) -> None:
            if is_listed:
                terms = self.radial, self.sites.xyz, self._weights, polynomial
                values = sum_in_brick(*terms, self._tolerance, lattice, start, out.shape)
            else:
                values = np.sum([part.at_nodes(lattice, start, out.shape) for part in self._multipoles], 0)
                # A constant needs no positions.
                values += self._trend(
                    lattice.positions(start, out.shape if len(polynomial[0]) > 1 else (1, 1, 1))
                )
            out[...] = values.reshape(out.shape)
            within = ((nodes >= start) & (nodes < np.add(start, out.shape[::-1]))).all(axis=1)
            out[tuple((nodes[within] - start).T[::-1])] = fitted[within]

        return Bricks(brick_size(lattice) if is_listed else brick_size(lattice, MULTIPOLE_BRICK), fill)

    def leave_one_out(self, sites: Integers, task: Task) -> Floats | None:
        """Rippa's formula: a left-out point's error is its weight over its diagonal entry of the inverse."""
        if EASED in self.notes or len(self.sites) < 2:
            return None
        diagonal = task.run(lambda: self._solver.inverse_diagonal(task.silent()))[sites]
        return self.sites.values[sites] - self._weights[sites] / diagonal if diagonal.all() else None

    def terms(self, xyz: Floats) -> Floats:
        """The polynomial's monomials at positions."""
        return monomials(xyz, self._frame, self._solver.powers)

    @property
    def coefficients(self) -> Floats:
        """The kernels' weights, and then those of the `terms`."""
        return self._solution.weights

    @property
    def _touching(self) -> float:
        return self.radial.touching or 4 * self.sites.tolerance

    @cached_property
    def _multipoles(self) -> list[MultipoleSum]:
        parts = self._solver.sources
        of_range = min(SHARE_OF_RANGE * float(np.ptp(self.sites.values)), 10 * self._tolerance)
        tolerance = max(self._tolerance, of_range) / len(parts)
        return [MultipoleSum(part, self._weights, tolerance) for part in parts]

    def _trend(self, xyz: Floats) -> Floats:
        # Not a matrix product: BLAS may round one position differently in different rows.
        return np.asarray(np.einsum("it,t->i", self.terms(xyz), self._coefficients))

    def _sum(self, xyz: Floats) -> Floats:
        values = self._trend(xyz)
        if self._is_large and len(xyz) * len(self.sites) > MOST_TERMS:
            return sum((part.at(xyz) for part in self._multipoles), values)
        return values + self.radial.sum_at(xyz, self.sites.xyz, self._weights)

    def _sites_on_nodes(self, lattice: Lattice) -> tuple[Integers, Floats]:
        """The nodes (i, j, k) that sites of a large set lie on, and the field there."""
        offsets = self.sites.xyz[: None if self._is_large else 0] - lattice.origin
        steps = lattice.steps * (np.array(lattice.counts) > 1)[:, None]
        nodes = np.rint(np.einsum("pa,ab->pb", offsets, np.linalg.pinv(steps)))
        misses = np.linalg.norm(np.einsum("pa,ab->pb", nodes, steps) - offsets, axis=1)
        rows = np.flatnonzero(misses <= self._touching)
        return nodes[rows].astype(np.int64), self._solution.fitted[rows]
