"""An approximate inverse of a system of kernels and a polynomial, which takes linear time and memory."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...model.task import Task
from .functions import LEAST_DEGREES, Radial
from .polynomials import anchors_of, orthonormal_basis
from .vecchia import Covariance, whiten, whiten_transposed, whitener_of

#: The variance of the polynomial that `definite_covariance` adds, in usual variances. Much more would cost
#: digits; with much less, predictions near an anchor would shrink to 0 and not follow a polynomial.
LOOSENESS = 100.0
INDUCING_JITTER = 1e-10


class Preconditioner:
    """Vecchia's inverse of the kernels, with the polynomial's `terms` at the points projected out.

    Neighbours cannot tell what a smooth field with noise does over long distances. So the part of the field
    that shows at the points `inducing` is treated as the polynomial is, but with a variance that is finite.
    """

    def __init__(
        self, covariance: Covariance, terms: Floats, neighbours: Array, inducing: Integers, task: Task
    ) -> None:
        modes = _induced_modes(covariance, inducing)
        left, right = (np.hstack([part, modes]) for part in (covariance.left, covariance.right))
        rest = covariance._replace(left=left, right=right)
        self._whitener = whitener_of(rest, np.arange(len(neighbours)), neighbours, task)
        polynomials = orthonormal_basis(terms)
        columns = task.map(partial(whiten, self._whitener), [*polynomials.T, *modes.T])
        priors = np.eye(len(columns))[:, polynomials.shape[1] :]
        basis = np.linalg.qr(np.hstack([np.reshape(columns, (-1, len(terms))), priors]).T)[0]
        self._basis = np.array(basis[: len(terms)].T, order="C")

    def weights_for(self, values: Floats) -> Floats:
        """The kernels' weights, which are orthogonal to the polynomials."""
        white = whiten(self._whitener, values)
        return whiten_transposed(self._whitener, white - (self._basis @ white) @ self._basis)

    def diagonal(self) -> Floats:
        """Of the matrix that takes values to weights."""
        neighbours, weights, scales = self._whitener
        squares = scales**2 + np.bincount(neighbours.ravel() % len(scales), weights.ravel() ** 2, len(scales))
        return squares - sum(np.square(whiten_transposed(self._whitener, row)) for row in self._basis)

    def felt_noise(self, values: Floats, weights: Floats) -> float:
        """The standard deviation of a white noise that weighs as much as the values with their weights."""
        return float(np.sqrt(max(values @ weights, 0) / np.square(self._whitener.scales).sum()))

    def usual_error(self, values: Floats) -> float:
        """The median error of predicting a value from its neighbours."""
        return float(np.median(np.abs(whiten(self._whitener, values)) / self._whitener.scales))


def definite_covariance(
    xyz: Floats, radial: Radial, noise: float, terms: Floats, degrees: Floats
) -> Covariance:
    """A covariance that gives the same system as the kernel, which may grow without end.

    Such a kernel is definite only for weights that are orthogonal to some polynomials, so adding those to it
    changes nothing. They are chosen to pin the field near 0 at a few anchors, which makes it a covariance.
    `terms` are the polynomial's at the points, and `degrees` are theirs.
    """
    needed = terms[:, degrees <= LEAST_DEGREES.get(radial.kind, -1)]
    if not needed.size:
        return Covariance(xyz, radial, noise, np.empty((len(xyz), 0)), np.empty((len(xyz), 0)))
    basis, anchors = orthonormal_basis(needed), anchors_of(needed)
    lagrange, to_anchors = basis @ np.linalg.inv(basis[anchors]), radial.between(xyz[anchors], xyz).T
    correction = to_anchors - lagrange @ to_anchors[anchors] / 2
    usual = float(np.mean(radial.at(np.zeros(1)) - 2 * (lagrange * correction).sum(axis=1)))
    correction -= LOOSENESS * usual / 2 * lagrange
    left, right = (
        np.array(np.hstack(parts), order="C") for parts in ((lagrange, correction), (correction, lagrange))
    )
    return Covariance(xyz, radial, noise, left, right)


def _induced_modes(covariance: Covariance, inducing: Integers) -> Floats:
    """G such that G Gᵀ is the covariance that the field's values at those points explain."""
    if not len(inducing):
        return np.empty((len(covariance.xyz), 0))
    xyz, radial, noise, left, right = covariance
    across = radial.between(xyz[inducing], xyz) - right[inducing] @ left.T
    among = across[:, inducing]
    # With a little noise, something is left for the neighbours to explain at these points too.
    jitter = noise / 100 + INDUCING_JITTER * among.diagonal().mean()
    return np.asarray(across.T @ np.linalg.inv(np.linalg.cholesky(among + jitter * np.eye(len(among)))).T)
