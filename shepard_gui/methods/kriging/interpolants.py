"""Chooses how to krige: in one system, in patches, or from each position's nearest points."""

from __future__ import annotations

from ..base import Interpolant
from ..sites import Sites
from . import FADING_NEIGHBOURS, SMALL_SET, Kriging
from .blended import BlendedKriging, KrigingWithBlendedVariance
from .global_kriging import GlobalKriging
from .local import LocalKriging
from .variogram import variogram_of

#: Up to this many sites make one system. Beyond `SMALL_SET`, the variance still comes from patches.
ONE_SYSTEM = 2000


def interpolant_of(method: Kriging, sites: Sites) -> Interpolant:
    variogram, drift, count = variogram_of(method), method.drift == "linear", method.max_points
    covariance = variogram.covariance(sites.tolerance)
    if len(sites) <= (count or SMALL_SET):
        return GlobalKriging(sites, covariance, int(drift))
    if method.takes_nearest:
        plain = sites.metric.to_plain if method.search == "round" else None
        return LocalKriging.of(sites, covariance, drift, count or FADING_NEIGHBOURS, count is None, plain)
    kind = KrigingWithBlendedVariance if len(sites) <= ONE_SYSTEM else BlendedKriging
    return kind(sites, covariance, drift, variogram.is_smooth)
