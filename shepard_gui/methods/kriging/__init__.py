"""Kriging: with all the points for small sets, and with the nearest ones beyond."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from ...model.errors import ParameterError
from ...model.parameters import parameter
from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method
from ..sites import Sites

#: Up to this many points, all of them are used unless `max_points` says otherwise.
SMALL_SET = 1000
#: Beyond, this many, of which the farthest fade out.
FADING_NEIGHBOURS = 40
MOST_NEIGHBOURS = 256
MOST_AT_ONCE = 5000


@dataclass(frozen=True)
class Kriging(Method):
    """The best linear unbiased estimate under a variogram, whose missing parameters are fitted."""

    name = "kriging"
    title = "Kriging"
    summary = "Learns from the data how far values agree, and gives a variance; best for noisy measurements."
    has_variance = True

    variogram: str = parameter(
        "exponential",
        label="Variogram",
        help="How differences grow with distance; gaussian suits smooth fields, linear never levels off.",
        flag="--variogram",
        kind="choice",
        choices=("spherical", "exponential", "gaussian", "linear"),
    )
    nugget: float | None = parameter(
        None,
        label="Nugget",
        help="The variogram's jump at zero distance: the variance of noise, in the value's unit squared.",
        flag="--nugget",
        at_least=0,
    )
    sill: float | None = parameter(
        None,
        label="Partial sill",
        help="How far the variogram rises above the nugget; not for the linear one.",
        flag="--sill",
        positive=True,
    )
    variogram_range: float | None = parameter(
        None,
        label="Range",
        help="The distance at which the variogram reaches its sill, or 95 % of it; not for the linear one.",
        flag="--variogram-range",
        positive=True,
        span=(0.005, 10),
        length=1,
        logarithmic=True,
    )
    slope: float | None = parameter(
        None,
        label="Slope",
        help="How much the linear variogram rises per unit of distance.",
        flag="--slope",
        positive=True,
    )
    drift: str = parameter(
        "none",
        label="Drift",
        help="Take the mean as constant (ordinary kriging), or as linear in the coordinates.",
        flag="--drift",
        kind="choice",
        choices=("none", "linear"),
    )
    max_points: int | None = shared_parameters.max_points()

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from .likelihood import with_variogram

        count = self.max_points
        if count and count > MOST_NEIGHBOURS and not len(sites) <= min(count, MOST_AT_ONCE):
            raise ParameterError(
                f"Kriging takes the {MOST_NEIGHBOURS} nearest at most, or all of up to {MOST_AT_ONCE:,};"
                f" --max-points is {count:,} of {len(sites):,}."
            )
        return task.run(lambda: with_variogram(self, sites, task.silent()))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .global_kriging import GlobalKriging
        from .local import LocalKriging
        from .variogram import covariance_of

        covariance, drift, count = covariance_of(self, sites), self.drift == "linear", self.max_points
        if len(sites) <= (count or SMALL_SET):
            return task.run(lambda: GlobalKriging(sites, covariance, int(drift)))
        neighbours, fading = count or FADING_NEIGHBOURS, count is None
        return task.run(lambda: LocalKriging(sites, sites.tree, covariance, drift, neighbours, fading))
