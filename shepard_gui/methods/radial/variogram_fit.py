"""Fits a variogram by restricted maximum likelihood."""

from __future__ import annotations

import copy
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from ...numerics.blas import serial_blas
from ..sites import Sites
from ..spacing import has_wide_gaps
from .functions import Radial
from .pooled import subset_of
from .reml import QUICK, THOROUGH, LikelihoodSubset, LikelihoodTerms
from .stated_structures import completed
from .structure import SHAPES
from .unknowns import FEWEST_SITES, NOISE, RANGE, SHORT_RANGE, STEEPNESS, STRETCHES, Unknowns, rounded
from .variogram import Variogram

Measure = Callable[[Radial, Floats], LikelihoodTerms]
#: Up to this many sites the exact likelihood is maximised: in the full fit, and in the quick one.
MOST_EXACT, MOST_EXACT_QUICKLY = 500, 200
#: Stands in for the sill of values that do not vary.
NO_VARIANCE = 1e-12
#: Matérn's smoothness is one of these. Prediction cannot tell finer steps apart.
SMOOTHNESSES = (0.25, 0.35, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5, 3.5, 5.0)
#: By the number of further parameters, the gain in log-likelihood that chance gives once in twenty.
SIGNIFICANT = {1: 1.92, 2: 3.0, 3: 3.91, 4: 4.74, 5: 5.54}
#: In diagonals: the ranges to try, in turn, for a variogram that does not level off within the data.
BOUNDED_RANGES = (4.0, 2.0, 1.0, 0.8, 0.64, 0.5, 0.4, 0.32, 0.25, 0.2)
#: A model misses the data's own variogram if it is this many times as high at the far lags.
OVERSHOOT = 1.2
#: The most log-likelihood that a shorter range may cost: one standard error, and for a model that misses
#: those lags what chance gives once in a thousand.
NEGLIGIBLE, HIGHLY_SIGNIFICANT = 0.5, 5.41
#: The step of the differences that give the likelihood's slopes.
NUDGE = 1e-4


class VariogramFit(NamedTuple):
    variogram: Variogram
    #: False if the likeliest range lies beyond the sites.
    levels_off: bool = True


def fit_variogram(
    start: Variogram, sites: Sites, task: Task, *, drift: bool = False, bounded: bool
) -> VariogramFit:
    """The quick fit of what `start` leaves open. See `Search.bound_range` for `bounded`."""
    if start.is_complete:
        return VariogramFit(start)
    # Notes, the variance and another search all ask for the fit that was just made.
    return sites.kept("variogram", (start, drift, bounded), lambda: _fit(start, sites, task, drift, bounded))


@serial_blas()
def _fit(start: Variogram, sites: Sites, task: Task, drift: bool, bounded: bool) -> VariogramFit:
    sample = subset_of(sites, drift)
    if start.nested:
        measure = sample.exact if len(sample) <= MOST_EXACT_QUICKLY else sample.plain_chain
        return VariogramFit(completed(start, sample, measure, task))
    if sample.featureless:
        return VariogramFit(featureless(start, sites))
    search = _with_two_structures(start, sites, task, drift) if bounded else None
    if search is None:
        search = Search(replace(start, smoothness=0.5) if start.lacks_smoothness else start, sample, task)
        search.explore()
    if len(sample) <= MOST_EXACT_QUICKLY:
        search = search.thorough()
        search.polish()
    if start.lacks_smoothness:
        search = search.with_best_smoothness()
    levels_off = search.levels_off
    if bounded:
        search.bound_range()
    return VariogramFit(search.variogram(), levels_off)


def _with_two_structures(start: Variogram, sites: Sites, task: Task, drift: bool) -> Search | None:
    """For large sets in lines or clumps, where one structure would fit the nearest samples alone."""
    is_open = start.shape in SHAPES and not any(start.rise.values())
    if not is_open or len(sites) <= MOST_EXACT or sites.replicates or not has_wide_gaps(sites):
        return None
    single = Search(start, subset_of(with_outliers_damped(sites), drift).with_one_mean(), task)
    single.explore()
    return single.doubled()


def with_outliers_damped(sites: Sites) -> Sites:
    """Values beyond Tukey's far fences grow only logarithmically, and all keep their standard deviation.

    This is for an approximate likelihood: whether an outlier is among a site's few neighbours would outweigh
    both the anisotropy and the far distances.
    """
    low, high = np.quantile(sites.values, (0.25, 0.75))
    spread = high - low
    within = sites.values.clip(low - 3 * spread, high + 3 * spread)
    if len(sites) <= MOST_EXACT or not spread or np.array_equal(within, sites.values):
        return sites
    excess = (sites.values - within) / spread
    damped = within + spread * np.sign(excess) * np.log1p(np.abs(excess))
    return replace(sites, values=damped * (sites.values.std() / damped.std()))


def featureless(start: Variogram, sites: Sites) -> Variogram:
    start = replace(
        start, nugget=start.nugget or 0.0, smoothness=0.5 if start.lacks_smoothness else start.smoothness
    )
    if start.shape == "linear":
        return replace(start, slope=start.slope or NO_VARIANCE)
    return replace(start, sill=start.sill or NO_VARIANCE, range=start.range or rounded(sites.diagonal))


class Search:
    """For the likeliest variogram of one shape, among sites that are stretched by `base`.

    It scans coarsely before each climb, since these likelihoods have plateaus and several peaks.
    """

    def __init__(
        self,
        start: Variogram,
        sample: LikelihoodSubset,
        task: Task,
        base: Floats | None = None,
        stretches: Sequence[Floats] = (),
        measure: Measure | None = None,
        spacing: float = 0.0,
    ) -> None:
        self.start, self.sample, self.task = start, sample, task
        self._base = np.eye(3) if base is None else base
        if measure is None:
            measure = chain = sample.plain_chain if base is None else sample.chain(base, *QUICK)
            spacing = chain.spacing
        self._measure, self._spacing = measure, spacing
        self._diagonal = sample.diagonal if base is None else sample.stretched_diagonal(base)
        self.unknowns = Unknowns(start, len(sample), self._diagonal, spacing, stretches)
        self.best = self.unknowns.origin
        self._scores: dict[tuple[Measure, bytes], tuple[float, float]] = {}

    @property
    def stretch(self) -> Floats:
        """The matrix that makes the sites isotropic."""
        return self.unknowns.stretch(self.best) @ self._base

    @property
    def log_likelihood(self) -> float:
        return self.score(self.best)[0]

    @property
    def levels_off(self) -> bool:
        return not self.unknowns.free[RANGE] or self.best[RANGE] <= math.log(self._diagonal)

    def score(self, vector: Floats) -> tuple[float, float]:
        """The log-likelihood, and the amplitude that goes with it."""
        self.task.check()
        if (key := (self._measure, vector.tobytes())) not in self._scores:
            covariance = self.unknowns.covariance(vector)
            terms = self._measure(covariance, self.unknowns.stretch(vector) @ self._base)
            amplitude = self.unknowns.amplitude(covariance, terms)
            self._scores[key] = terms.log_likelihood(amplitude), amplitude
        return self._scores[key]

    def log_likelihoods(self, vectors: Sequence[Floats]) -> list[float]:
        """Of several vectors, on all threads where one takes long enough to pay for that."""
        if len(self.sample) > MOST_EXACT:
            self.task.silent().map(self.score, vectors)
        return [self.score(vector)[0] for vector in vectors]

    def variogram(self, unit: float = 1.0) -> Variogram:
        return self.unknowns.variogram(self.best, self.score(self.best)[1], unit)

    def moved(self, stretch: Floats, stretches: Sequence[Floats] = ()) -> Search:
        """From the same variogram, with the neighbours that suit another stretch."""
        return self._continued(Search(self.start, self.sample, self.task, stretch, stretches))

    def on(self, sample: LikelihoodSubset) -> Search:
        """From the same variogram and stretch, for another view of the same sites."""
        return self._continued(Search(self.start, sample, self.task, self.stretch))

    def reshaped(self, start: Variogram, stretches: Sequence[Floats] = ()) -> Search:
        """With the same neighbours and stretch, for another shape or for other stretches."""
        known = (self.stretch, stretches, self._measure, self._spacing)
        return self._continued(Search(start, self.sample, self.task, *known))

    def thorough(self) -> Search:
        """Goes on with the exact likelihood, or for large sets with a closer approximation."""
        search = self.reshaped(self.start) if len(self.best) > STRETCHES else copy.copy(self)
        if len(self.sample) <= MOST_EXACT:
            search._measure = self.sample.exact
        else:
            search._measure = self.sample.chain(self.stretch, *THOROUGH)
            search.scan({NOISE: search.best[NOISE] + np.array([-1, 1])})
        return search

    def explore(self) -> None:
        self.survey()
        self.climb(range(STRETCHES))
        self.scan_ranges()

    def survey(self) -> None:
        shortest, longest = self.unknowns.bounds[RANGE]
        ranges = np.linspace(shortest + 1, longest - 1, 6)
        if self.start.doubled:
            self.scan({SHORT_RANGE: shortest + np.arange(1, 5), NOISE: (-7, -1)})
            self.scan({RANGE: ranges[2:5], STEEPNESS: (1.5, 3, 4.5)})
        else:
            self.scan({RANGE: ranges, NOISE: (-7, -2, 0.5)})

    def polish(self) -> None:
        self.scan({RANGE: self.best[RANGE] + np.array([-0.5, -0.25, 0.25, 0.5])})
        self.climb(steps=10)

    def with_best_smoothness(self, steps: Sequence[int] = (2, -2, 1, -1)) -> Search:
        """Walks along `SMOOTHNESSES` while that gains, and leaves ½ only if the gain is significant."""
        if len(self.sample) < FEWEST_SITES:
            return self
        first = SMOOTHNESSES.index(self.start.smoothness or 0.5)
        found = {first: (self.log_likelihood, self)}

        def gains(place: int, beside: int) -> bool:
            if place not in found:
                search = found[beside][1].reshaped(replace(self.start, smoothness=SMOOTHNESSES[place]))
                # A smoother field needs a shorter range and more noise for the same short distances.
                change = np.array([0.5, 1.0]) * (place - beside)
                search.scan(
                    {RANGE: search.best[RANGE] - 0.7 * change, NOISE: search.best[NOISE] + change * (0, 1)}
                )
                search.climb(steps=4 * abs(place - beside) + 2)
                found[place] = search.log_likelihood, search
            return found[place][0] > found[beside][0]

        for step in steps:
            place = max(found, key=lambda place: found[place][0])
            while 0 <= place + step < len(SMOOTHNESSES) and gains(place + step, place):
                place += step
        place, plain = max(found, key=lambda place: found[place][0]), SMOOTHNESSES.index(0.5)
        if plain in found and found[place][0] < found[plain][0] + SIGNIFICANT[1]:
            place = plain
        return found[place][1]

    def doubled(self) -> Search | None:
        """With a second, shorter structure of its shape; None unless the gain is significant."""
        search = self.reshaped(replace(self.start, doubled=True))
        longer = self.best[RANGE] + np.array([1.5, 3, 4.5])
        search.scan(
            {RANGE: longer, STEEPNESS: (1.5, 3, 4.5), SHORT_RANGE: self.best[RANGE] - np.array([0.3, 1.5])}
        )
        search.climb()
        return search if search.log_likelihood > self.log_likelihood + SIGNIFICANT[2] else None

    def bound_range(self) -> None:
        """Shortens a range beyond the sites until it lies within them and the model meets the far lags.

        There the likelihood tells little but the variogram's slope, and its range is all but arbitrary.
        It is shortened no further than need be, since a longer one predicts as well or slightly better.
        """
        if self.levels_off:
            return
        likeliest, (lags, semivariance) = self.log_likelihood, self.sample.far_lags(self.stretch)
        for reach in self._diagonal * np.array(BOUNDED_RANGES):
            if reach >= self.unknowns.reach(before := self.best):
                continue
            covariance = self.unknowns.covariance(before)
            modelled = self.score(before)[1] * (covariance.at(np.zeros(1)) - covariance.at(lags))
            misses = modelled.sum() > OVERSHOOT * semivariance * len(lags)
            if self.levels_off and not misses:
                return
            self.best = self.with_values([RANGE], [math.log(reach)])
            self.climb([NOISE, SHORT_RANGE, STEEPNESS])
            if self.log_likelihood < likeliest - (HIGHLY_SIGNIFICANT if misses else NEGLIGIBLE):
                self.best = before
                return

    def scan_ranges(self) -> None:
        """A spherical variogram's likelihood has many peaks along the range."""
        before = self.best
        self.scan({RANGE: before[RANGE] + np.array([-1.2, -0.8, -0.5, -0.25, 0.25, 0.5, 0.8, 1.2])})
        if not np.array_equal(before, self.best):
            self.climb(range(STRETCHES))

    def scan(self, choices: dict[int, Iterable[float]]) -> None:
        axes = [axis for axis in choices if self.unknowns.free[axis]]
        tried = [
            self.with_values(axes, values) for values in itertools.product(*(choices[axis] for axis in axes))
        ]
        tried.insert(0, self.best)
        self.best = tried[np.argmax(np.round(self.log_likelihoods(tried), 4))]

    def climb(self, axes: Iterable[int] | None = None, steps: int = 25) -> None:
        from scipy.optimize import minimize

        free = [axis for axis in axes or range(len(self.best)) if self.unknowns.free[axis]]
        if not free:
            return
        # The first step is as long as the gradient, which grows with the number of sites.
        size = min(len(self.sample), QUICK[0]) / 4
        level, bounds = self.log_likelihood, self.unknowns.bounds[free]

        def loss_and_slopes(values: Floats) -> tuple[float, Floats]:
            nudges = np.where(values + NUDGE > bounds[:, 1], -NUDGE, NUDGE)
            vectors = [self.with_values(free, each) for each in (values, *(values + np.diag(nudges)))]
            losses = np.arcsinh((level - np.array(self.log_likelihoods(vectors))) / size)
            return losses[0], (losses[1:] - losses[0]) / nudges

        found = minimize(
            loss_and_slopes,
            self.best[free],
            method="L-BFGS-B",
            jac=True,
            bounds=bounds,
            options={"ftol": 3e-3 / size, "gtol": 0.05 / size, "maxiter": steps, "maxls": 8},
        )
        self.best = self.with_values(free, found.x)

    def with_values(self, axes: list[int], values: Iterable[float]) -> Floats:
        vector = self.best.copy()
        vector[axes] = np.clip(list(values), *self.unknowns.bounds[axes].T)
        return vector

    def _continued(self, search: Search) -> Search:
        nugget = self.unknowns.covariance(self.best).nugget
        second = self.best[SHORT_RANGE:STRETCHES]
        search.best = search.unknowns.vector_of(self.unknowns.reach(self.best), nugget, second)
        return search
