"""A variogram's free parameters, as a vector in which the likelihood is smooth and round."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model.arrays import Floats
from .functions import Radial
from .reml import LikelihoodTerms
from .structure import Structure
from .variogram import Variogram

#: Logarithms of the range, and of the nugget over the variogram's rise at the sites' spacing.
#: Then those of a second structure's range, of its sill per range over the first's, and of the stretches.
RANGE, NOISE, SHORT_RANGE, STEEPNESS, STRETCHES = range(5)
#: Fewer sites than this say nothing about a nugget, a range or a direction.
FEWEST_SITES = 8
#: In diagonals. Beyond it a variogram is a straight line over the data.
LONGEST_RANGE = 10.0
#: How far one climb may stretch, as a logarithm. The next starts from there, with new neighbours.
LONGEST_STEP = 1.5
#: Shares of the sill that keep a fitted smooth variogram from swinging between points.
SMOOTH_NUGGETS = {"gaussian": 1e-6, "matern": 1e-9}


def rounded(number: float) -> float:
    """To three digits, which is more than a likelihood can tell, and reads well as a flag."""
    return float(f"{number:.3g}")


class Unknowns:
    """For `count` sites with this spacing and diagonal. `stretches` are symmetric 3 × 3 matrices."""

    def __init__(
        self, start: Variogram, count: int, diagonal: float, spacing: float, stretches: Sequence[Floats] = ()
    ) -> None:
        self._start, self._linear, self._stretches = start, start.shape == "linear", np.array(stretches)
        self._spacing = max(spacing, 1e-9 * diagonal)
        self._amplitude = start.slope and start.slope * diagonal if self._linear else start.sill
        self._reach = diagonal if self._linear else start.range
        # The offset lets the search reach a nugget of 0, and leave it again.
        self._offset = 0.0 if start.nugget else 1e-5 if start.is_smooth else 1e-2
        self._floor = SMOOTH_NUGGETS[start.shape] if start.is_smooth and start.nugget is None else 0.0
        least_noise = math.log(self._offset or 1e-12)
        self.origin = np.array(
            [math.log(diagonal), 0.0 if start.nugget else least_noise, 0, 3, *[0] * len(stretches)]
        )
        self.origin[SHORT_RANGE] = math.log(3 * self._spacing)
        ranges = (math.log(self._spacing / 2), math.log(LONGEST_RANGE * diagonal))
        steps = [(-LONGEST_STEP, LONGEST_STEP)] * len(stretches)
        self.bounds = np.array([ranges, (least_noise, 9), ranges, (-3, 9), *steps])
        noise = start.nugget is None or (start.nugget > 0 and self._amplitude is None)
        free = [self._reach is None, noise, start.doubled, start.doubled, *[True] * len(stretches)]
        self.free = np.array(free) & (count >= FEWEST_SITES)

    @property
    def count(self) -> int:
        """How many of the variogram's own numbers are fitted."""
        return int(self.free[:STRETCHES].sum()) + (self._amplitude is None and not self._start.nugget)

    def reach(self, vector: Floats) -> float:
        return self._reach or math.exp(vector[RANGE])

    def covariance(self, vector: Floats) -> Radial:
        """With an amplitude of 1 for the main structure."""
        start, shape = self._start, self._without_nugget(vector)
        if start.nugget is not None and (start.nugget == 0 or self._amplitude):
            return shape._replace(nugget=start.nugget / (self._amplitude or 1))
        noise = math.exp(vector[NOISE]) - self._offset
        nugget = noise * self._rise(shape) if noise > 1e-9 * self._offset else 0.0
        return shape._replace(nugget=float(nugget + self._floor))

    def vector_of(self, reach: float, nugget: float, second: Floats) -> Floats:
        """The nearest to a range, a nugget over the amplitude and a second structure; with no stretch."""
        vector = self.origin.copy()
        vector[SHORT_RANGE:STRETCHES] = np.clip(second, *self.bounds[SHORT_RANGE:STRETCHES].T)
        vector[RANGE] = np.clip(math.log(reach), *self.bounds[RANGE])
        noise = max(nugget - self._floor, 0) / self._rise(self._without_nugget(vector))
        vector[NOISE] = np.clip(math.log(noise + self._offset + 1e-300), *self.bounds[NOISE])
        return np.where(self.free, vector, self.origin)

    def amplitude(self, covariance: Radial, terms: LikelihoodTerms) -> float:
        nugget = self._start.nugget
        return self._amplitude or (nugget / covariance.nugget if nugget else terms.best_factor())

    def stretch(self, vector: Floats) -> Floats:
        if not vector[STRETCHES:].any():
            return np.eye(3)
        logarithms, axes = np.linalg.eigh(np.tensordot(vector[STRETCHES:], self._stretches, 1))
        return axes * np.exp(logarithms) @ axes.T

    def variogram(self, vector: Floats, amplitude: float, unit: float = 1.0) -> Variogram:
        """The start with its numbers filled in, for distances that are measured in `unit`."""
        start = self._start
        nugget = rounded(self.covariance(vector).nugget * amplitude) if start.nugget is None else start.nugget
        reach = self.reach(vector) / unit
        if start.doubled:
            shorter, share = self._second(vector)
            second = Structure(start.shape, rounded(amplitude * share), rounded(reach * shorter))
            start = replace(start, nested=(second,), doubled=False)
        if self._linear:
            return replace(start, nugget=nugget, slope=start.slope or rounded(amplitude / reach))
        return replace(
            start, nugget=nugget, sill=start.sill or rounded(amplitude), range=start.range or rounded(reach)
        )

    def _without_nugget(self, vector: Floats) -> Radial:
        main = self._start.correlation(self.reach(vector))
        if not self._start.doubled:
            return main
        shorter, share = self._second(vector)
        return main._replace(nested=np.array([[main.kind, main.epsilon / shorter, share, 1, 1, 1]]))

    def _second(self, vector: Floats) -> tuple[float, float]:
        """Its range and its sill, over those of the main structure."""
        shorter = math.exp(min(vector[SHORT_RANGE] - vector[RANGE], 0))
        return shorter, shorter * math.exp(vector[STEEPNESS])

    def _rise(self, correlation: Radial) -> float:
        peak, near = correlation.at(np.array([0, self._spacing]))
        return max(peak - near, 1e-15)
