"""Kriging from all the points, which is a sum of kernels, and its variance."""

from __future__ import annotations

import math
import threading

import numpy as np

from ...model.arrays import Counts, Floats, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.blas import serial_blas
from ..base import Interpolant
from ..radial.boxes import brick_size
from ..radial.differences import cholesky, difference_covariances
from ..radial.global_sum import GlobalSum
from ..radial.polynomials import orthonormaliser
from ..radial.variogram import Variogram
from ..sites import Sites
from .blended_variance import BlendedVariance
from .blending import everywhere
from .patch_variance import new_system
from .quadratic_form import QuadraticForm
from .sampled_variance import fill_with_variance

BLOCK = 128
#: With more sites a grid's variance is evaluated at every node, since a cancel would wait for the set-up.
MOST_SITES = 1500
#: The fewest sites, and nodes for each, at which shrinking the quadratic form is the quickest way.
FEWEST_SHRUNK, NODES_PER_SITE = 200, 16
#: The fewest nodes that gain from sampling.
FEWEST_SAMPLED = 2**16


class GlobalKriging(GlobalSum):
    """The variance needs a solve at each place, so beyond `most_at_once` sites it comes from patches."""

    def __init__(
        self, sites: Sites, variogram: Variogram, drift: bool, most_at_once: int, task: Task
    ) -> None:
        super().__init__(sites, variogram.covariance(sites.tolerance), int(drift), task)
        self._is_smooth, self._most_at_once = variogram.is_smooth, most_at_once

    def variance(self) -> Interpolant:
        if len(self.sites) <= self._most_at_once:
            return GlobalVariance(self)
        return BlendedVariance(self.sites, self.radial, self.degree > 0, self._is_smooth)


def _inverse_of_lower(factor: Floats) -> Floats:
    """By blocks in NumPy, since SciPy's triangular solver holds the GIL and would delay a cancel."""
    inverse = np.zeros_like(factor)
    for start in range(0, len(factor), BLOCK):
        rows = slice(start, start + BLOCK)
        inverse[rows, rows] = np.tril(np.linalg.inv(factor[rows, rows]))
        inverse[rows, :start] = -inverse[rows, rows] @ (factor[rows, :start] @ inverse[:start, :start])
    return inverse


class GlobalVariance(Interpolant):
    """Whitened differences, not the system's inverse, whose rounding would swamp a small variance."""

    def __init__(self, kriging: GlobalKriging) -> None:
        self._kriging, self._xyz = kriging, kriging.sites.xyz
        self._lock = threading.Lock()
        self._factors: tuple[Floats, Floats, Floats] | None = None

    @serial_blas()
    def predict(self, xyz: Floats) -> Floats:
        whitener, to_basis, slopes = self._factorised()
        covariances, variance = difference_covariances(self._kriging.radial, xyz, self._xyz)
        unexplained_drift = self._drift(xyz) @ to_basis
        # Block by block, to skip the triangle of zeros.
        for start in range(0, len(whitener), BLOCK):
            end = start + BLOCK
            white = covariances[:, :end] @ whitener[start:end, :end].T
            variance -= np.einsum("ij,ij->i", white, white)
            unexplained_drift -= white @ slopes[start:end]
        return np.maximum(variance + np.square(unexplained_drift).sum(axis=1), 0)

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        count, nodes = len(self._xyz), math.prod(lattice.counts)
        # Sampling would leave out another slope across a tilted plane of points than the estimate does.
        can_sample = orthonormaliser(self._kriging.terms(self._xyz)).any(axis=0).all()
        if (
            (count >= FEWEST_SHRUNK or not can_sample)
            and count <= MOST_SITES
            and not len(self._kriging.radial.nested)
            and nodes >= NODES_PER_SITE * count
        ):
            form = QuadraticForm(self._kriging, lattice)
            if form.is_accurate:
                return form.bricks(task)
        if can_sample and count <= MOST_SITES and nodes >= FEWEST_SAMPLED:
            return self._sampled(lattice, task)
        side = 32 if count <= MOST_SITES else 8
        return Bricks((side, side // 2, 1), lattice.bricks_by(self.predict).fill)

    def _sampled(self, lattice: Lattice, task: Task) -> Bricks:
        count, covariance = len(self._xyz), self._kriging.radial
        drift, others = self._kriging.degree > 0, slice(1, count)
        shared = new_system(covariance, count, drift)
        factor = shared.factor[: len(shared.to_first) ** 2].reshape(len(shared.to_first), -1)
        with serial_blas():
            factor[others, others] = cholesky(difference_covariances(covariance, self._xyz[1:], self._xyz)[0])
        np.einsum("ii->i", factor)[others] **= -1
        to_first, rows, nodes = (
            covariance.between(self._xyz[:1], self._xyz)[0],
            np.empty((0, 5)),
            np.empty((1, 0), np.int32),
        )

        def fill(start: Counts, out: Singles) -> None:
            system = new_system(covariance, count, drift, shared.factor)
            system.centres[:, :count], system.to_first[:count] = self._xyz.T, to_first
            fill_with_variance(system, rows, nodes, everywhere(out.shape[::-1]), lattice, start, out, task)

        return Bricks(brick_size(lattice), fill)

    def _drift(self, xyz: Floats) -> Floats:
        return (self._kriging.terms(xyz) - self._kriging.terms(self._xyz[:1]))[:, 1:]

    def _factorised(self) -> tuple[Floats, Floats, Floats]:
        with self._lock:
            if self._factors is None:
                others = self._xyz[1:]
                covariances, _ = difference_covariances(self._kriging.radial, others, self._xyz)
                whitener = _inverse_of_lower(cholesky(covariances))
                slopes = whitener @ self._drift(others)
                to_basis = orthonormaliser(slopes)
                self._factors = whitener, to_basis, slopes @ to_basis
            return self._factors
