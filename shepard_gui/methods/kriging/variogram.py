"""Variograms: the one that the data shows, and the models."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Floats, Integers
from ...model.errors import ParameterError
from ..radial.functions import KINDS, Radial
from ..sites import Sites

if TYPE_CHECKING:
    from . import Kriging

#: ε times the practical range, at which the last two reach 1 − e⁻³ = 95 % of the sill.
REACH = {"linear": 1.0, "spherical": 1.0, "exponential": 3.0, "gaussian": math.sqrt(3)}
#: Without any nugget, a gaussian variogram's systems are singular to working precision.
LEAST_GAUSSIAN_NUGGET = 1e-10
MOST_SITES = 2500


@dataclass(frozen=True, eq=False)
class ExperimentalVariogram:
    """One entry for each bin that holds pairs."""

    #: The pairs' mean distance, after `scale` and `angles`.
    distances: Floats
    semivariances: Floats
    pairs: Integers


def experimental_variogram(
    sites: Sites, bins: int = 15, cutoff: float | None = None
) -> ExperimentalVariogram:
    """Half the mean squared difference by distance, by default up to a third of the box's diagonal.

    A large set is represented by a seeded sample.
    """
    from scipy.spatial.distance import pdist

    chosen = np.random.default_rng(0).choice(len(sites), min(len(sites), MOST_SITES), replace=False)
    distances, squares = pdist(sites.xyz[chosen]), pdist(sites.values[chosen, None], "sqeuclidean")
    cutoff = cutoff or sites.diagonal / 3
    near = (distances > 0) & (distances <= cutoff)
    distances, squares = distances[near], squares[near]
    bin_of = np.minimum(np.ceil(distances * (bins / cutoff)).astype(np.int64), bins)
    pairs = np.bincount(bin_of)
    held = pairs > 0
    distance, square = (np.bincount(bin_of, sums)[held] / pairs[held] for sums in (distances, squares))
    return ExperimentalVariogram(distance, square / 2, pairs[held])


def model_variogram(method: Kriging, distances: ArrayLike) -> Floats:
    """γ of a resolved method. It is 0 at the distance 0, and starts from the nugget just beyond."""
    covariance = covariance_of(method)
    return covariance.at(np.zeros(1))[0] - covariance.at(np.asarray(distances, np.float64))


def covariance_of(method: Kriging, sites: Sites | None = None) -> Radial:
    """A constant minus the variogram. Positions within the sites' rounding of each other count as one."""
    amplitude, reach = (
        (method.slope, 1.0) if method.variogram == "linear" else (method.sill, method.variogram_range)
    )
    if amplitude is None or reach is None or method.nugget is None:
        raise ParameterError("The variogram is not fitted yet; use the method that `resolved` returns.")
    nugget = max(method.nugget, LEAST_GAUSSIAN_NUGGET * amplitude * (method.variogram == "gaussian"))
    touching = 0.0 if sites is None else 4 * sites.tolerance
    return unit_covariance(method.variogram, reach)._replace(
        amplitude=amplitude, nugget=nugget, touching=touching
    )


def unit_covariance(variogram: str, reach: float) -> Radial:
    """With a sill of 1 at the range `reach`; the linear variogram passes 1 there."""
    return Radial(KINDS[variogram], REACH[variogram] / reach)
