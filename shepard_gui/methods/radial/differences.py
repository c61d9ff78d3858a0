"""Differences from the first site have no unknown mean, and a positive definite covariance."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats
from .functions import Radial


def difference_covariances(covariance: Radial, xyz: Floats, sites: Floats) -> tuple[Floats, Floats]:
    """Of differences from the first site: each position's with the other sites', and each position's own."""
    matrix = covariance.between(xyz, sites)
    to_first = covariance.between(sites[:1], sites)[0]
    gamma = to_first[0] - matrix[:, 0]
    matrix -= to_first
    matrix += gamma[:, None]
    return matrix[:, 1:], 2 * gamma


def cholesky(matrix: Floats) -> Floats:
    """The lower factor. A matrix that rounding has left indefinite gets the least ridge that mends it."""
    ridge = 1e-13 * np.abs(matrix.diagonal()).max(initial=0) or 1e-13
    while True:
        try:
            return np.asarray(np.linalg.cholesky(matrix), np.float64)
        except np.linalg.LinAlgError:
            matrix = matrix + ridge * np.eye(len(matrix))
            ridge *= 100
