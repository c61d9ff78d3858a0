"""External drift: the part of the values that follows a covariate, such as temperature with elevation.

Kriging with external drift equals kriging the residuals of the generalised least-squares slope, and adding
the drift back (Hengl, Heuvelink and Stein 2003). In that form it serves every method.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...methods.sites import Sites
from ...model.arrays import Floats
from ...model.errors import DataError, ParameterError
from ...model.notes import Note, Setting
from ...model.points import Points
from ...model.task import Task

if TYPE_CHECKING:
    from ...methods.radial.functions import Radial

#: A covariate whose contrasts keep less than this share of its weight is rounding.
LEAST_SHARE = 1e-12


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


def fit_drift(
    sites: Sites, covariate: Floats, task: Task, covariance: Radial | None = None, linear_trend: bool = False
) -> Drift:
    """By generalised least squares; `covariate` has a value for each of the sites' points.

    Without a covariance, the residuals are taken to differ more with distance, without end. Either way the
    slope comes mostly from neighbours, so that a regional trend is not mistaken for the covariate's work.
    """
    from ...methods.radial.solver import Solver

    centre = float(covariate.mean())
    own = np.bincount(sites.site_of, covariate - centre) / sites.counts
    solver = Solver(sites, covariance or _unbounded_covariance(sites), int(linear_trend))
    weighted = np.array([solver.solve(column, task).weights[: len(sites)] for column in (own, sites.values)])
    diagonal = solver.inverse_diagonal(task)
    # The covariate's weighted products with itself and with the values, and each site's share of them.
    totals, shares = (
        (weighted * own).sum(axis=1),
        weighted[0] * weighted / np.where(diagonal > 0, diagonal, np.inf),
    )
    size = (diagonal * (own**2 + 1e-12 * centre**2)).sum()
    if not totals[0] > LEAST_SHARE * size > 0:
        text = "The covariate{option:aside} tells nothing: it is constant, or the points are too few."
        raise DataError(Note("covariate-constant", text, option=Setting("covariate")))
    rest = totals[:, None] - shares
    without = rest[1] / np.where(rest[0] > LEAST_SHARE * size, rest[0], np.inf)
    return Drift(float(totals[1] / totals[0]), float(1 / totals[0]), centre, without)


def _unbounded_covariance(sites: Sites) -> Radial:
    """Of a linear variogram. A nugget of the usual spacing keeps close pairs from deciding everything."""
    from ...methods.radial.functions import LINEAR, Radial
    from ...spatial.search import nearest

    return Radial(LINEAR, 1.0, nugget=float(np.median(nearest(sites.tree, sites.xyz, 2)[0][:, -1])))
