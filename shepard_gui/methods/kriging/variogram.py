"""Variograms: the one that the data shows, and the models."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Floats, Integers
from ..radial.structure import Structure
from ..radial.variogram import Variogram
from ..sites import Sites

if TYPE_CHECKING:
    from . import Kriging

K = TypeVar("K", bound="Kriging")
MOST_SITES = 2500
#: In degrees, after `scale` and `angles`.
ANGLE_TOLERANCE = 22.5


@dataclass(frozen=True, eq=False)
class ExperimentalVariogram:
    """One entry for each bin that holds pairs."""

    #: The pairs' mean distance, after `scale` and `angles`.
    distances: Floats
    semivariances: Floats
    pairs: Integers


def experimental_variogram(
    sites: Sites, bins: int = 15, cutoff: float | None = None, direction: Floats | None = None
) -> ExperimentalVariogram:
    """Half the mean squared difference by distance, by default up to a third of the box's diagonal.

    With a unit `direction`, only of the pairs near it, and up to half the sites' extent that way.
    A large set is represented by a seeded sample.
    """
    from scipy.spatial.distance import pdist

    chosen = np.random.default_rng(0).choice(len(sites), min(len(sites), MOST_SITES), replace=False)
    distances, squares = pdist(sites.xyz[chosen]), pdist(sites.values[chosen, None], "sqeuclidean")
    near = distances > 0
    if direction is not None:
        along = sites.xyz[chosen] @ direction
        near &= pdist(along[:, None]) >= math.cos(math.radians(ANGLE_TOLERANCE)) * distances
        cutoff = cutoff or min(float(np.ptp(along)) / 2, sites.diagonal / 3)
    cutoff = cutoff or sites.diagonal / 3
    near &= distances <= cutoff
    distances, squares = distances[near], squares[near]
    bin_of = np.minimum(np.ceil(distances * (bins / cutoff)).astype(np.int64), bins)
    pairs = np.bincount(bin_of)
    held = pairs > 0
    distance, square = (np.bincount(bin_of, sums)[held] / pairs[held] for sums in (distances, squares))
    return ExperimentalVariogram(distance, square / 2, pairs[held])


def model_variogram(method: Kriging, distances: ArrayLike, direction: Floats | None = None) -> Floats:
    """γ of a resolved method, along a unit vector among its sites.

    It is 0 at the distance 0, and starts from the nugget just beyond.
    """
    covariance = variogram_of(method).covariance()
    return covariance.at(np.zeros(1))[0] - covariance.at(np.asarray(distances, np.float64), direction)


def variogram_of(method: Kriging) -> Variogram:
    """For the method's sites, whose coordinates hold its scale already."""
    nested = []
    for structure in map(Structure.parse, method.structure):
        scale = method.scale or (1.0, 1.0, 1.0)
        x, y, z = np.divide(structure.scale or scale, scale).tolist()
        nested.append(structure._replace(scale=None if x == y == z == 1 else (x, y, z)))
    numbers = method.nugget, method.sill, method.variogram_range, method.slope, method.smoothness
    return Variogram(method.variogram, *numbers, tuple(nested))


def with_variogram(method: K, variogram: Variogram) -> K:
    """With the numbers of a fit. Stated structures stay as they are written."""
    return replace(
        method,
        variogram=variogram.shape,
        nugget=variogram.nugget,
        sill=variogram.sill,
        variogram_range=variogram.range,
        slope=variogram.slope,
        smoothness=variogram.smoothness,
        structure=method.structure or tuple(map(str, variogram.nested)),
    )
