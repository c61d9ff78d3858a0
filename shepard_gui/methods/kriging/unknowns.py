"""A variogram's free parameters, as a vector in which the likelihood is smooth and round."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ...model.arrays import Floats, Triple
from ..radial.functions import Radial
from ..sites import Sites
from .reml import LikelihoodTerms
from .variogram import unit_covariance

if TYPE_CHECKING:
    from . import Kriging

K = TypeVar("K", bound="Kriging")
#: Logarithms of the range, of the nugget over the variogram's rise at the sites' spacing, of the
#: horizontal stretch along the axes and along their diagonals, and of the vertical stretch.
RANGE, NOISE, AXIAL, DIAGONAL, VERTICAL = range(5)
#: Fewer sites than this say nothing about a nugget, a range or a direction.
FEWEST_SITES = 8
#: In diagonals. Beyond it a variogram is a straight line over the data.
LONGEST_RANGE = 10.0
#: A share of the sill that keeps a fitted gaussian variogram from swinging between points.
GAUSSIAN_NUGGET = 1e-6


def rounded(number: float) -> float:
    """To three digits, which is more than a likelihood can tell, and reads well as a flag."""
    return float(f"{number:.3g}")


class Unknowns:
    def __init__(self, start: Kriging, sites: Sites, spacing: float, anisotropy: bool) -> None:
        self._start, self._linear = start, start.variogram == "linear"
        self._spacing = max(spacing, 1e-9 * sites.diagonal)
        self._amplitude = start.slope and start.slope * sites.diagonal if self._linear else start.sill
        self._reach = sites.diagonal if self._linear else start.variogram_range
        # The offset lets the search reach a nugget of 0, and leave it again.
        self._offset = 0.0 if start.nugget else 1e-5 if start.variogram == "gaussian" else 1e-2
        least_noise = math.log(self._offset or 1e-12)
        self.origin = np.array([math.log(sites.diagonal), 0.0 if start.nugget else least_noise, 0, 0, 0])
        ranges = (math.log(self._spacing / 2), math.log(LONGEST_RANGE * sites.diagonal))
        self.bounds = np.array([ranges, (least_noise, 9), (-1.2, 1.2), (-1.2, 1.2), (-8, 8)])
        noise = start.nugget is None or (start.nugget > 0 and self._amplitude is None)
        turning = anisotropy and start.angles is None
        free = [self._reach is None, noise, anisotropy, turning, anisotropy and sites.dimensions == 3]
        self.free = np.array(free) & (len(sites) >= FEWEST_SITES)

    @property
    def count(self) -> int:
        return int(self.free.sum()) + (self._amplitude is None and not self._start.nugget)

    def covariance(self, vector: Floats) -> Radial:
        """With an amplitude of 1."""
        start = self._start
        shape = unit_covariance(start.variogram, self._reach or math.exp(vector[RANGE]))
        if start.nugget is not None and (start.nugget == 0 or self._amplitude):
            return shape._replace(nugget=start.nugget / (self._amplitude or 1))
        peak, near = shape.at(np.array([0, self._spacing]))
        noise = math.exp(vector[NOISE]) - self._offset
        nugget = noise * max(peak - near, 1e-15) if noise > 1e-9 * self._offset else 0.0
        floor = GAUSSIAN_NUGGET * (start.variogram == "gaussian" and start.nugget is None)
        return shape._replace(nugget=float(nugget + floor))

    def amplitude(self, covariance: Radial, terms: LikelihoodTerms) -> float:
        nugget = self._start.nugget
        return self._amplitude or (nugget / covariance.nugget if nugget else terms.best_factor())

    def stretch(self, vector: Floats) -> Floats:
        """The matrix that makes the sites isotropic. It keeps horizontal areas."""
        axial, diagonal = vector[AXIAL], vector[DIAGONAL]
        size = math.hypot(axial, diagonal)
        along, across = math.cosh(size), math.sinh(size) / size if size else 1.0
        matrix = np.diag([along + across * axial, along - across * axial, math.exp(vector[VERTICAL])])
        matrix[0, 1] = matrix[1, 0] = across * diagonal
        return matrix

    def method(self, start: K, vector: Floats, amplitude: float) -> K:
        """`start` with its variogram filled in."""
        nugget = rounded(self.covariance(vector).nugget * amplitude) if start.nugget is None else start.nugget
        reach = self._reach or rounded(math.exp(vector[RANGE]))
        if self._linear:
            return replace(start, nugget=nugget, slope=start.slope or rounded(amplitude / reach))
        return replace(start, nugget=nugget, sill=start.sill or rounded(amplitude), variogram_range=reach)

    def anisotropy(self, vector: Floats, scale: Triple) -> tuple[Triple, Triple | None]:
        """The `scale` and `angles` that do what the stretch does after the sites' own scale."""
        matrix, angles = self.stretch(vector) * scale, self._start.angles
        x, y, z = matrix.diagonal()
        if self.free[DIAGONAL]:
            # y becomes the direction in which values agree the farthest, as GSLIB's principal axis.
            _, (x, y), (_, (east, north)) = np.linalg.svd(self.stretch(vector)[:2, :2])
            # Angles turn the axes on the ground, that is after the sites' own scale.
            x, y = x * scale[0], y * scale[1]
            angles = (round(math.degrees(math.atan2(east, north)), 1) % 180, 0.0, 0.0)
        return (rounded(x), rounded(y), rounded(z)), angles
