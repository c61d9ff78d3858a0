"""Kriging as the textbooks write it."""

import numpy as np
from scipy.spatial.distance import cdist


def gamma(method, h):
    r = h / (method.variogram_range or 1)
    shapes = {
        "spherical": np.where(r < 1, 1.5 * r - 0.5 * r**3, 1),
        "exponential": 1 - np.exp(-3 * r),
        "gaussian": 1 - np.exp(-3 * r**2),
    }
    rise = method.slope * h if method.variogram == "linear" else method.sill * shapes[method.variogram]
    return np.where(h > 0, method.nugget + rise, 0)


def drift_terms(method, xyz):
    return np.column_stack([np.ones(len(xyz)), xyz])[:, : None if method.drift == "linear" else 1]


def estimate_and_variance(method, xyz, values, target):
    near = np.argsort(cdist([target], xyz)[0])[: method.max_points]
    terms = drift_terms(method, xyz[near])
    system = np.block([[gamma(method, cdist(xyz[near], xyz[near])), terms], [terms.T, 0 * terms.T @ terms]])
    side = np.append(gamma(method, cdist([target], xyz[near])), drift_terms(method, target[None]))
    weights = np.linalg.solve(system, side)
    return weights[: len(near)] @ values[near], weights @ side
