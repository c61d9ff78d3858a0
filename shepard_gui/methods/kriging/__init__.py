"""Kriging: with all the points for small sets, and with the nearest ones beyond."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from ...model.errors import ParameterError
from ...model.notes import Note, Setting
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
    """The best linear unbiased estimate under a variogram, whose missing parameters are fitted.

    Parameters
    ----------
    variogram : {"spherical", "exponential", "gaussian", "linear"}, default "exponential"
        How differences grow with distance.
    nugget, sill, variogram_range, slope : float, optional
        The variogram's jump at zero, its rise above that, the distance at which it reaches 95 % of the
        rise, and the linear one's slope. Those not given are fitted by restricted maximum likelihood.
    drift : {"none", "linear"}, default "none"
        Take the mean as constant, or as linear in the coordinates.
    max_points : int, optional
        Use exactly this many of the nearest points.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Matheron, G. (1963). Principles of geostatistics. Economic Geology, 58(8), 1246-1266.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (4, 0)], [10, 20])
    >>> field = sg.Kriging("linear", nugget=0, slope=1).fit(points)
    >>> field.predict([(1, 0)]).round(3).tolist()
    [12.5]
    >>> field.variance().predict([(1, 0)]).round(3).tolist()
    [1.5]
    """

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
                Note(
                    "too-many-neighbours",
                    "Kriging takes the {nearest} nearest at most, or all of up to {every:,};"
                    " not {count:,} of {sites:,}{option:aside}.",
                    nearest=MOST_NEIGHBOURS,
                    every=MOST_AT_ONCE,
                    count=count,
                    sites=len(sites),
                    option=Setting("max_points"),
                )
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
