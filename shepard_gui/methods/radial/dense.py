"""One system of kernels and a polynomial, solved with its whole matrix."""

from __future__ import annotations

import numpy as np
from scipy.linalg import lapack

from ...model.arrays import Array, Floats
from ...model.task import Task
from ...numerics.blas import serial_blas
from .functions import Radial, fill_matrix
from .polynomials import orthonormaliser

#: Weights beyond this many times the values cancel so badly that rounding shows in the field.
LARGEST_WEIGHT = 1e10
RIDGE = 1e-9
COLUMNS_AT_ONCE = 256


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
        self._factors: tuple[Floats, Array] | None = None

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
        (factors, pivots), diagonal = self._factors or self._factorised(), np.empty(len(leverage))
        for start in range(0, len(diagonal), COLUMNS_AT_ONCE):
            task.check()
            some = diagonal[start : start + COLUMNS_AT_ONCE]
            units = np.eye(len(factors), len(some), -start)
            some[:] = lapack.dgetrs(factors, pivots.copy(), units)[0].diagonal(-start)
        # Without a point of leverage 1 the polynomial loses a term.
        return np.where(leverage > 1 - 1e-8, 0.0, diagonal)

    def forget_matrix(self) -> None:
        self._factors = None

    def _solution(self, values: Floats) -> Floats:
        """Not finite for a singular matrix."""
        factors, pivots = self._factors = self._factors or self._factorised()
        side = np.append(values, np.zeros(len(self._basis)))
        # SciPy shifts the pivots in place while it works, so threads cannot share them.
        return np.asarray(lapack.dgetrs(factors, pivots.copy(), side)[0], np.float64)

    def _factorised(self) -> tuple[Floats, Array]:
        """LU factors and their pivots, in the matrix's own memory.

        Cholesky's would be quicker, but SciPy's holds the GIL, which freezes the window, and NumPy's copies.
        """
        count, border = len(self._xyz), self._size * self._basis
        matrix = np.zeros((count + len(border),) * 2)
        fill_matrix(self._radial, np.array(self._xyz, order="C"), np.array(self._xyz.T, order="C"), matrix)
        np.einsum("ii->i", matrix)[:count] += self.smoothing
        matrix[count:, :count], matrix[:count, count:] = border, border.T
        factors, pivots, _ = lapack.dgetrf(matrix.T, overwrite_a=True)
        return factors, pivots
