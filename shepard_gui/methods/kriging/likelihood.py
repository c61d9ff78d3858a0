"""Fits a variogram, and its anisotropy, by restricted maximum likelihood."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from ...model.arrays import Floats
from ...model.points import Points
from ...model.task import Task
from ...numerics.blas import serial_blas
from ..radial.functions import Radial
from ..sites import Sites, sites_of
from . import Kriging
from .reml import Chain, LikelihoodSubset, LikelihoodTerms
from .unknowns import AXIAL, DIAGONAL, NOISE, RANGE, VERTICAL, K, Unknowns, rounded

Measure = Callable[[Radial, Floats], LikelihoodTerms]
#: Up to this many sites the exact likelihood is maximised: in the full fit, and in the quick one.
MOST_EXACT, MOST_EXACT_QUICKLY = 500, 200
#: Targets and neighbours of the approximate likelihood: for the search, and for its last steps.
QUICK, THOROUGH = (1500, 16), (4000, 30)
#: Stands in for the sill of values that do not vary.
NO_VARIANCE = 1e-12


@dataclass(frozen=True)
class LikelihoodFit:
    method: Kriging
    #: Comparable between fits to the same points with the same drift. Of a sample, for large sets.
    log_likelihood: float
    #: How many numbers were fitted.
    parameter_count: int


def fit_by_likelihood(points: Points, start: Kriging, task: Task, *, anisotropy: bool) -> LikelihoodFit:
    """Fit what `start` leaves open; with `anisotropy` also `scale` and the azimuth, unless it has a scale."""

    @serial_blas()
    def fit() -> LikelihoodFit:
        sites = sites_of(points, start.scale, start.angles)
        sample = LikelihoodSubset(sites, start.drift == "linear")
        if sample.featureless:
            return LikelihoodFit(_featureless(start, sites), 0.0, 0)
        stretching = anisotropy and start.scale is None and not sites.metric.on_sphere
        search = _Search(start, sites, sample, stretching, task)
        search.explore()
        search.explore_anisotropy()
        search.finish()
        method, unknowns = search.method(start), search.unknowns
        if unknowns.free[AXIAL]:
            scale, angles = unknowns.anisotropy(search.best, points.natural_scale)
            method = replace(method, scale=scale, angles=angles)
        return LikelihoodFit(method, search.score(search.best)[0], unknowns.count)

    return task.run(fit)


@serial_blas()
def with_variogram(method: K, sites: Sites, task: Task) -> K:
    """The quick fit behind kriging's automatic parameters."""
    shape = [method.slope] if method.variogram == "linear" else [method.sill, method.variogram_range]
    if None not in (method.nugget, *shape):
        return method
    sample = LikelihoodSubset(sites, method.drift == "linear")
    if sample.featureless:
        return _featureless(method, sites)
    search = _Search(method, sites, sample, False, task)
    search.explore()
    if len(sample) <= MOST_EXACT_QUICKLY:
        search.finish()
    return search.method(method)


def _featureless(start: K, sites: Sites) -> K:
    method = replace(start, nugget=start.nugget or 0.0)
    if start.variogram == "linear":
        return replace(method, slope=start.slope or NO_VARIANCE)
    reach = start.variogram_range or rounded(sites.diagonal)
    return replace(method, sill=start.sill or NO_VARIANCE, variogram_range=reach)


class _Search:
    """Scans coarsely before each climb, since these likelihoods have plateaus and several peaks."""

    def __init__(
        self, start: Kriging, sites: Sites, sample: LikelihoodSubset, anisotropy: bool, task: Task
    ) -> None:
        self._sample, self._task = sample, task
        chain = Chain(sample, np.eye(3), *QUICK)
        self._measure: Measure = chain
        self.unknowns = Unknowns(start, sites, chain.spacing, anisotropy)
        self.best = self.unknowns.origin
        #: Other peaks of the quick likelihood, for the better one to judge.
        self._rivals: list[Floats] = []

    def score(self, vector: Floats) -> tuple[float, float]:
        """The log-likelihood, and the amplitude that goes with it."""
        self._task.check()
        covariance = self.unknowns.covariance(vector)
        terms = self._measure(covariance, self.unknowns.stretch(vector))
        amplitude = self.unknowns.amplitude(covariance, terms)
        return terms.log_likelihood(amplitude), amplitude

    def method(self, start: K) -> K:
        return self.unknowns.method(start, self.best, self.score(self.best)[1])

    def explore(self) -> None:
        shortest, longest = self.unknowns.bounds[RANGE]
        self._scan({RANGE: np.linspace(shortest + 1, longest - 1, 6), NOISE: (-7, -2, 0.5)})
        self._climb([RANGE, NOISE])
        self._scan_ranges()

    def explore_anisotropy(self) -> None:
        if self.unknowns.free[VERTICAL]:
            self._rivals.append(self.best)
            self._scan({VERTICAL: range(-6, 7, 2), RANGE: self.best[RANGE] + np.array([-2, 0, 2, 4])})
            self._choose_neighbours(*QUICK)
            self._climb([RANGE, NOISE, VERTICAL])
            self._choose_neighbours(*QUICK)
        if self.unknowns.free[AXIAL]:
            # A mild anisotropy with a short range and a strong one with a long range are separate peaks.
            start, measure = self.best, self._measure
            for strength in (0.3, 0.9):
                self._rivals.append(self.best)
                self._measure = measure
                self._climb_from_ring(start, strength)
                self._scan_ranges()

    def _climb_from_ring(self, start: Floats, strength: float) -> None:
        """From the best direction for a horizontal stretch of this strength."""
        self.best = start
        turns = np.arange(0, 2 * np.pi, np.pi / 6 if self.unknowns.free[DIAGONAL] else np.pi)
        ring = [start + strength * np.array([1, 1, np.cos(turn), np.sin(turn), 0]) for turn in turns]
        free = [int(axis) for axis in np.flatnonzero(self.unknowns.free)]
        self._take_best([self._with(free, vector[free]) for vector in ring])
        self._choose_neighbours(*QUICK)
        self._climb(free)

    def finish(self) -> None:
        judged = []
        for peak in [*self._rivals, self.best]:
            self.best = peak
            if len(self._sample) <= MOST_EXACT:
                self._measure = self._sample.exact
            else:
                self._choose_neighbours(*THOROUGH)
                self._scan({NOISE: self.best[NOISE] + np.array([-1, 1])})
            judged.append((round(self.score(self.best)[0], 4), self.best, self._measure))
        _, self.best, self._measure = max(judged, key=lambda entry: entry[0])
        self._scan({RANGE: self.best[RANGE] + np.array([-0.5, -0.25, 0.25, 0.5])})
        self._climb(range(5), steps=10)

    def _choose_neighbours(self, targets: int, neighbours: int) -> None:
        self._measure = Chain(self._sample, self.unknowns.stretch(self.best), targets, neighbours)

    def _scan_ranges(self) -> None:
        """A spherical variogram's likelihood has many peaks along the range."""
        before = self.best
        self._scan({RANGE: before[RANGE] + np.array([-1.2, -0.8, -0.5, -0.25, 0.25, 0.5, 0.8, 1.2])})
        if not np.array_equal(before, self.best):
            self._climb([RANGE, NOISE])

    def _scan(self, choices: dict[int, Iterable[float]]) -> None:
        axes = [axis for axis in choices if self.unknowns.free[axis]]
        tried = [self._with(axes, values) for values in itertools.product(*(choices[axis] for axis in axes))]
        self._take_best([self.best, *tried])

    def _take_best(self, vectors: list[Floats]) -> None:
        self.best = max(vectors, key=lambda vector: round(self.score(vector)[0], 4))

    def _climb(self, axes: Iterable[int], steps: int = 25) -> None:
        from scipy.optimize import minimize

        free = [axis for axis in axes if self.unknowns.free[axis]]
        if not free:
            return
        # The first step is as long as the gradient, which grows with the number of sites.
        size = min(len(self._sample), QUICK[0]) / 4
        level = self.score(self.best)[0]
        found = minimize(
            lambda values: math.asinh((level - self.score(self._with(free, values))[0]) / size),
            self.best[free],
            method="L-BFGS-B",
            bounds=self.unknowns.bounds[free],
            options={"eps": 1e-4, "ftol": 3e-3 / size, "gtol": 0.05 / size, "maxiter": steps, "maxls": 8},
        )
        self.best = self._with(free, found.x)

    def _with(self, axes: list[int], values: Iterable[float]) -> Floats:
        vector = self.best.copy()
        vector[axes] = np.clip(list(values), *self.unknowns.bounds[axes].T)
        return vector
