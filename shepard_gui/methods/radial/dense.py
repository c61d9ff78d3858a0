"""One system of kernels and a polynomial, solved with its whole matrix."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from ...numerics.blas import serial_blas
from .functions import Radial, fill_matrix
from .polynomials import orthonormaliser

#: Weights beyond this many times the values cancel so badly that rounding shows in the field.
LARGEST_WEIGHT = 1e10
RIDGE = 1e-9
#: Beyond this many points, Cholesky's method is worth the projection that it needs.
LARGE = 256


class DenseSystem:
    """Set up once for positions, a kernel and the polynomial's terms there; `solve` then takes any values."""

    @serial_blas()
    def __init__(self, xyz: Floats, radial: Radial, terms: Floats, smoothing: float) -> None:
        self._xyz, self._radial, self.smoothing = xyz, radial, smoothing
        to_basis = orthonormaliser(terms)
        self._to_basis = to_basis[:, to_basis.any(axis=0)]
        self._basis = (terms @ self._to_basis).T
        # One row holds the largest entry, to a small factor. The polynomial's are scaled to match it.
        self._size = float(np.abs(radial.between(xyz[:1], xyz)).max()) or 1.0
        #: Whether it was singular to working precision, so that `smoothing` was raised a little.
        self.is_eased = False

    @serial_blas()
    def solve(self, values: Floats) -> Floats:
        """The kernels' weights, and then the monomials' coefficients."""
        count, level = len(values), float(np.median(values)) * bool(self._basis.size)
        values = values - level
        solution = self._solution(values)
        limit = LARGEST_WEIGHT * np.abs(values).max() / self._size
        if not self.is_eased and not np.abs(solution[:count]).max() <= limit:
            self.is_eased, self.smoothing = True, self.smoothing + RIDGE * self._size
            self.forget_matrix()
            solution = self._solution(values)
        coefficients = self._to_basis @ solution[count:] * self._size
        coefficients[:1] += level
        return np.append(solution[:count], coefficients)

    @serial_blas()
    def inverse_diagonal(self, task: Task) -> Floats:
        """One over the variance of predicting each point from the others; 0 where they cannot."""
        leverage = np.square(self._basis).sum(axis=0)
        diagonal = np.linalg.inv(self._bordered()).diagonal()[: len(leverage)]
        # Without a point of leverage 1 the polynomial loses a term.
        return np.where(leverage > 1 - 1e-8, 0.0, diagonal)

    def forget_matrix(self) -> None:
        vars(self).pop("_factor", None)

    def _solution(self, values: Floats) -> Floats:
        """NaN for a singular matrix."""
        if len(values) > LARGE and self._factor is not None:
            from scipy.linalg import lapack

            (factor, images), moments = self._factor, self._basis @ values
            weights = lapack.dpotrs(factor, values - moments @ self._basis, lower=True)[0]
            return np.append(weights, (moments - images @ weights) / self._size)
        side = np.append(values, np.zeros(len(self._basis)))
        try:
            return np.asarray(np.linalg.solve(self._bordered(), side), np.float64)
        except np.linalg.LinAlgError:
            return np.full_like(side, np.nan)

    @cached_property
    def _factor(self) -> tuple[Floats, Floats] | None:
        """Cholesky's, and the kernels' product with the basis; None if the matrix is not definite.

        It should be among weights that are orthogonal to the polynomials, so those are projected out.
        """
        from scipy.linalg import blas, lapack

        basis, matrix = self._basis, self._kernels(border=0).T
        images = basis @ matrix
        if len(basis):
            halves = images - (images @ basis.T + self._size * np.eye(len(basis))) @ basis / 2
            matrix = blas.dsyr2k(-1.0, basis.T, halves.T, 1.0, matrix, lower=True, overwrite_c=True)
        factor, failed = lapack.dpotrf(matrix, lower=True, clean=False, overwrite_a=True)
        return None if failed else (factor, images)

    def _bordered(self) -> Floats:
        count, matrix = len(self._xyz), self._kernels(border=len(self._basis))
        matrix[count:, :count], matrix[:count, count:] = self._size * self._basis, self._size * self._basis.T
        return matrix

    def _kernels(self, border: int) -> Floats:
        count = len(self._xyz)
        matrix = np.zeros((count + border, count + border))
        fill_matrix(self._radial, np.array(self._xyz, order="C"), np.array(self._xyz.T, order="C"), matrix)
        np.einsum("ii->i", matrix)[:count] += self.smoothing
        return matrix
