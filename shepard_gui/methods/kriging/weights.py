"""Kriging's weights at one position, from a system of their own. The estimate itself does not need them."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats
from ...numerics.blas import serial_blas
from ..radial.functions import Radial
from ..sites import Sites
from ..weighting import Weights, distances_to

#: A larger system would keep the user waiting.
MOST_WEIGHTED = 2000


@serial_blas()
def kriging_weights(sites: Sites, covariance: Radial, drift: bool, count: int, at: Floats) -> Weights | None:
    """Over the `count` nearest sites; None if they are too many, or their system is singular."""
    if (count := min(count, len(sites))) > MOST_WEIGHTED:
        return None
    nearest = np.argsort(distances_to(sites, at), kind="stable")[:count]
    xyz, weights = sites.xyz[nearest], np.zeros(len(sites))
    offsets = (xyz - at)[:, : sites.dimensions * drift] / sites.diagonal
    terms = np.column_stack([np.ones(count), offsets])
    matrix = np.block([[covariance.between(xyz, xyz), terms], [terms.T, np.zeros((terms.shape[1],) * 2)]])
    side = np.append(covariance.between(at[None], xyz), np.eye(terms.shape[1])[0])
    try:
        weights[nearest] = np.linalg.solve(matrix, side)[:count]
    except np.linalg.LinAlgError:
        return None
    return Weights(np.where(np.abs(weights) < 1e-12, 0.0, weights))
