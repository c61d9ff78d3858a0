"""External drift: the part of the values that follows a covariate, such as temperature with elevation.

Kriging with external drift equals kriging the residuals of the generalised least-squares slope, and adding
the drift back (Hengl, Heuvelink and Stein 2003). In that form it serves every method.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..methods.sites import Sites
from ..model.arrays import Floats, Integers
from ..model.errors import DataError, ParameterError
from ..model.notes import Note, Setting
from ..model.points import Points
from ..numerics.blas import serial_blas

#: Up to this many sites are weighed together. More are cut into blocks, each with a mean of its own.
MOST_AT_ONCE, BLOCK, MOST_BLOCKS = 1500, 250, 64

Variogram = Callable[[Floats], Floats]


def covariate_of(points: Points, name: str) -> Floats:
    """The covariate at each point; NaN where its cell is empty."""
    for known in (name, *(other for other in points.columns if other.casefold() == name.casefold())):
        if known in points.columns:
            if (column := points.columns[known]).dtype.kind not in "fiub":
                raise DataError(
                    Note("covariate-is-text", "The covariate {name!r} is not numbers.", name=name)
                )
            return np.where(np.isfinite(column), column, np.nan)
    if name in points.labels.axes[: points.dimensions]:
        return points.xyz[:, points.labels.axes.index(name)]
    text = "There is no other column {name!r} to be the covariate{option:aside}; there are {others}."
    others = ", ".join(points.columns) or "none"
    raise ParameterError(Note("no-covariate", text, name=name, others=others, option=Setting("covariate")))


@dataclass(frozen=True, eq=False)
class Drift:
    slope: float
    #: Of the slope, if the variogram is the residuals' own.
    variance: float
    #: The covariate at which the drift is zero.
    centre: float
    #: For each site, the slope that the others give.
    slopes_without: Floats

    def at(self, covariate: Floats) -> Floats:
        return self.slope * (covariate - self.centre)

    def added_to(self, residuals: Floats, covariate: Floats) -> Floats:
        return residuals + self.at(covariate)

    def added_to_variance(self, variances: Floats, covariate: Floats, interpolated: Floats) -> Floats:
        """The slope's error counts for the part of the covariate that the points around do not show."""
        return variances + self.variance * (covariate - interpolated) ** 2


@serial_blas()
def fit_drift(
    sites: Sites, covariate: Floats, variogram: Variogram | None = None, linear_trend: bool = False
) -> Drift:
    """By generalised least squares; `covariate` has a value for each of the sites' points.

    Without a variogram, the residuals are taken to differ more with distance, without end. Either way the
    slope comes mostly from neighbours, so that a regional trend is not mistaken for the covariate's work.
    """
    centre = float(covariate.mean())
    columns = np.column_stack([np.bincount(sites.site_of, covariate - centre) / sites.counts, sites.values])
    # The covariate's weighted products with itself and with the values, and each site's share of them.
    totals, shares = np.zeros(2), np.zeros((len(sites), 2))
    size = 0.0
    for block in _blocks(sites.xyz):
        precision = _precision(sites.xyz[block], variogram, linear_trend)
        own = columns[block] - columns[block].mean(axis=0)
        weighted, diagonal = precision @ own, precision.diagonal()
        totals += own[:, 0] @ weighted
        shares[block] = weighted[:, :1] * weighted / np.where(diagonal > 0, diagonal, np.inf)[:, None]
        size += diagonal @ (own[:, 0] ** 2 + 1e-12 * centre**2)
    if not totals[0] > 1e-9 * size > 0:
        text = "The covariate{option:aside} tells nothing: it is constant, or the points are too few."
        raise DataError(Note("covariate-constant", text, option=Setting("covariate")))
    rest = totals - shares
    without = rest[:, 1] / np.where(rest[:, 0] > 1e-9 * size, rest[:, 0], np.inf)
    return Drift(float(totals[1] / totals[0]), float(1 / totals[0]), centre, without)


def _blocks(xyz: Floats) -> list[Integers]:
    blocks = [np.arange(len(xyz))]
    while len(xyz) > MOST_AT_ONCE and len(blocks[0]) > BLOCK:
        ordered = (block[np.argsort(xyz[block, np.ptp(xyz[block], axis=0).argmax()])] for block in blocks)
        blocks = [half for block in ordered for half in np.array_split(block, 2)]
    return blocks[:: max(1, len(blocks) // MOST_BLOCKS)]


def _precision(xyz: Floats, variogram: Variogram | None, linear_trend: bool) -> Floats:
    """The inverse of the covariance, for the contrasts that neither the mean nor the trend changes."""
    from scipy.spatial.distance import cdist

    count, distances = len(xyz), cdist(xyz, xyz)
    offsets = xyz - xyz.mean(axis=0)
    terms = np.column_stack([np.ones(count), offsets / (np.abs(offsets).max() or 1) * linear_trend])
    basis, strengths, _ = np.linalg.svd(terms, full_matrices=False)
    basis = basis[:, strengths > 1e-9 * strengths[0]]
    if count <= basis.shape[1]:
        return np.zeros((count, count))
    if variogram is None:
        # A nugget of the usual spacing keeps close pairs from deciding everything.
        gamma = distances + np.median(np.partition(distances, 1, axis=1)[:, 1]) * (distances > 0)
    else:
        gamma = variogram(distances)
    unit = gamma.max() or 1.0
    system = np.block([[1e-12 * np.eye(count) - gamma / unit, basis], [basis.T, 0 * basis.T @ basis]])
    return np.linalg.inv(system)[:count, :count] / unit
