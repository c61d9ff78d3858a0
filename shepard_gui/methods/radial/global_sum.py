"""One sum of kernels over all the points."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Counts, Floats, Integers, Singles
from ...model.field import Bricks, Lattice
from ...model.notes import Note
from ...model.task import Task
from ...numerics.blas import serial_blas
from ..base import Interpolant
from ..sites import Sites
from .blending import Sums, everywhere, fill_with_sums
from .boxes import brick_size
from .far_field import tolerance_of
from .functions import Radial, evaluate
from .polynomials import monomial_powers, monomials, orthonormaliser
from .systems import Systems

EASED = Note(
    "eased",
    "Some points are too close for so smooth a field to tell apart; it passes near them, not through.",
)


class GlobalSum(Interpolant):
    def __init__(self, sites: Sites, radial: Radial, degree: int, smoothing: float = 0.0) -> None:
        self.sites, self.radial, self.degree, self._smoothing = sites, radial, degree, smoothing
        self._powers = monomial_powers(degree, sites.dimensions)
        self._centres = np.array(sites.xyz.T, order="C")
        system = self._system()
        self._frame, self._weights = system.frames[0], system.weights[0]
        self.notes = (EASED,) if system.eased else ()

    def predict(self, xyz: Floats) -> Floats:
        values, row = np.empty(len(xyz)), np.empty(2 * len(self.sites))
        evaluate(self.radial, self._centres, self._powers, self._frame, self._weights, xyz, values, row)
        return values

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        if len(self.radial.nested):
            return lattice.bricks_by(self.predict)
        nodes, tolerance = np.arange(len(self.sites), dtype=np.int32)[None], tolerance_of(self.sites.values)
        weights, frames = np.array(self._weights[None]), np.array(self._frame[None])
        sums = Sums(
            self.radial, np.array(self.sites.xyz, order="C"), nodes, weights, self._powers, frames, tolerance
        )

        def fill(start: Counts, out: Singles) -> None:
            fill_with_sums(sums, everywhere(out.shape[::-1]), lattice, start, out)

        return Bricks(brick_size(lattice), fill)

    def leave_one_out(self, sites: Integers, task: Task) -> Floats | None:
        return task.run(lambda: self._left_out(sites))

    def terms(self, xyz: Floats) -> Floats:
        """The polynomial's monomials at positions."""
        return monomials(xyz, self._frame, self._powers)

    def _system(self) -> Systems:
        """Made anew when it is needed, since its matrix is far larger than the fit."""
        xyz, values = np.array(self.sites.xyz[None]), self.sites.values[None]
        return Systems(self.radial, self._powers, self._smoothing, xyz, values)

    @serial_blas()
    def _left_out(self, sites: Integers) -> Floats | None:
        """Rippa's formula: a left-out point's error is its weight over its diagonal entry of the inverse."""
        terms = self.terms(self.sites.xyz)
        leverage = np.square(terms @ orthonormaliser(terms)).sum(axis=1)
        # Without a point of leverage 1 the polynomial loses a term, which the formula cannot know.
        if self.notes or len(self.sites) < 2 or (leverage[sites] > 1 - 1e-8).any():
            return None
        diagonal = np.diag(np.linalg.inv(self._system().matrices[0]))
        return self.sites.values[sites] - self._weights[sites] / diagonal[sites]
