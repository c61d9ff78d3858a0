"""The linear systems that make a sum of kernels and a polynomial pass through points."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics import cholesky
from ...numerics.blas import serial_blas
from .functions import Radial, fill_matrix
from .polynomials import frame_of, monomials, orthonormaliser

#: Weights beyond this many times the values cancel so badly that rounding shows in the field.
LARGEST_WEIGHT = 1e10
RIDGE = 1e-9
#: Beyond this many points, Cholesky's method is worth the projection that it needs.
LARGE = 256


class Systems:
    """One solved system for each of several point sets of one size: `xyz` is (sets, n, 3)."""

    @serial_blas()
    def __init__(
        self, radial: Radial, powers: Integers, smoothing: float | Floats, xyz: Floats, values: Floats
    ) -> None:
        sets, count = values.shape
        self.frames = frame_of(xyz)
        terms = monomials(xyz, self.frames, powers)
        to_basis = orthonormaliser(terms)
        self.matrices = np.empty((sets, count + len(powers), count + len(powers)))
        centres = np.ascontiguousarray(xyz.swapaxes(1, 2))
        for index, matrix in enumerate(self.matrices):
            fill_matrix(radial, xyz[index], centres[index], matrix)
        # One row holds the largest entry, to a small factor. The other blocks are scaled to match it.
        self._sizes = np.abs(self.matrices[:, 0, :count]).max(axis=1)
        self._sizes[self._sizes == 0] = 1
        to_basis *= self._sizes[:, None, None]
        self._diagonals = np.einsum("sii->si", self.matrices)
        self.matrices[:, :count, count:] = basis = terms @ to_basis
        self.matrices[:, count:, :count] = basis.swapaxes(1, 2)
        self.matrices[:, count:, count:] = 0
        self._diagonals[:, count:] = ~to_basis.any(axis=1)
        self._diagonals[:, :count] += smoothing

        level = np.median(values, axis=1, keepdims=True) * bool(len(powers))
        #: Whether a system was singular to working precision, so that its field only nearly interpolates.
        self.eased = False
        #: The kernels' weights, and then the monomials' coefficients.
        self.weights = self._solve(np.pad(values - level, ((0, 0), (0, len(powers)))), count)
        self.weights[:, count:] = (to_basis @ self.weights[:, count:, None])[..., 0]
        self.weights[:, count : count + 1] += level

    def _solve(self, sides: Floats, count: int) -> Floats:
        weights = np.full_like(sides, np.nan)
        if cholesky.suits(count):
            with np.errstate(all="ignore"):
                weights = cholesky.solve_definite(self.matrices, sides, count, self._sizes)
        elif count > LARGE:
            weights = np.array(
                [*map(_definite_solution, self.matrices, sides, [count] * len(sides), self._sizes)]
            )
        for index in np.flatnonzero(~np.isfinite(weights).all(axis=1)):
            weights[index] = _solution(self.matrices[index], sides[index])
        limits = LARGEST_WEIGHT * np.abs(sides).max(axis=1) / self._sizes
        for index in np.flatnonzero(~(np.abs(weights[:, :count]).max(axis=1) <= limits)):
            self.eased = True
            self._diagonals[index, :count] += RIDGE * self._sizes[index]
            weights[index] = _solution(self.matrices[index], sides[index])
        return weights


def _definite_solution(matrix: Floats, side: Floats, count: int, size: float) -> Floats:
    """As `cholesky.solve_definite`, for one large system and with LAPACK."""
    from scipy.linalg import blas, lapack

    basis, work = matrix[count:, :count] / size, matrix[:count, :count].copy().T
    images = basis @ work
    if len(basis):
        halves = images - (images @ basis.T + size * np.eye(len(basis))) @ basis / 2
        work = blas.dsyr2k(-1.0, basis.T, halves.T, 1.0, work, lower=True, overwrite_c=True)
    moments = basis @ side[:count]
    _, weights, failed = lapack.dposv(work, side[:count] - moments @ basis, lower=True, overwrite_a=True)
    return np.full_like(side, np.nan) if failed else np.append(weights, (moments - images @ weights) / size)


def _solution(matrix: Floats, side: Floats) -> Floats:
    """NaN for a singular matrix."""
    try:
        return np.asarray(np.linalg.solve(matrix, side), np.float64)
    except np.linalg.LinAlgError:
        return np.full_like(side, np.nan)
