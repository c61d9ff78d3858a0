"""Makes held-out points as hard to predict as the grid's nodes are, by their distance to the nearest data.

Nearest-neighbour distance matching (Milà et al. 2022; Linnenbrink et al. 2024): neighbours leave together
until the two kinds of distance overlap, and weights then even out what still differs. Where the points were
placed by their values, as infill is around ore, the weights also match the values' level and spread.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import Floats, Integers
from ..model.notes import Note, Setting

#: Held-out points that lie this many times farther from the data than the nodes, or nearer, get a note.
NOTED_RATIO = 1.4
#: Mean distances that differ by less than this share match as they are.
CLOSE_ENOUGH = 0.08
#: By about this power of the distance a prediction's error grows.
ERROR_GROWTH = 0.5
#: Over which shares of the held-out points the weights are smoothed: the less, the closer and the noisier.
SMOOTHINGS = (0.4, 0.15, 0.05)
#: Raking multiplies a weight by at most e to this power for each mean distance, up to so many of those.
STEEPEST_TILT, FARTHEST_TILTED = 1.0, 3.0
#: Fewer points tell too little of their own distances to be weighted by them.
FEWEST_WEIGHTED = 20
#: Points were placed by their values if their level is off the grid's by so many standard deviations, and
#: by so many standard errors.
PREFERENTIAL_LEVEL, PREFERENTIAL_ERRORS = 0.3, 3.0
#: The penalty on the squared tilts, which keeps the weights finite where no weights meet all the means.
RAKING_PENALTY = 0.005
#: Weights that leave less than this share of the effective number of points would score only a handful.
LEAST_KEPT = 0.08
FEWEST_CLUSTERS, MOST_CLUSTERS, MOST_CENTRE_CANDIDATES = 6, 600, 4000


@dataclass(frozen=True, eq=False)
class Match:
    #: For each held-out point, with a mean of 1; None if all count alike.
    weights: Floats | None
    #: The held-out points' mean distance to the data, as a multiple of the grid's.
    ratio: float
    #: About the squared relative error of an RMSE: from the distances' mismatch, and from chance.
    uncertainty: float
    #: Whether the weights do more than undo the sampling.
    is_reweighted: bool
    #: Each held-out point's distance to the data, as a multiple of the grid's mean.
    distances: Floats


def matched(held_out: Floats, wanted: Floats, units: Integers, sampled: Floats, declustered: Floats) -> Match:
    """The best weights for points at the `held_out` distances.

    Each stands for `sampled` points, and counts by `declustered` so that a large cluster is one place.
    Points of one of the `units` leave together, and so count as one observation.
    """
    mean, order, ascending = wanted.mean() or 1.0, np.argsort(held_out), np.sort(wanted)
    levels = (np.arange(len(wanted)) + 0.5) * len(held_out) / len(wanted)

    def judged(weights: Floats) -> Match:
        counted = weights / weights.mean()
        # Wasserstein's distance: the mean difference between the quantiles.
        quantiles = held_out[order][np.searchsorted(np.cumsum(counted[order]), levels)]
        mismatch = float(np.abs(quantiles - ascending).mean()) / mean
        chance = np.square(np.bincount(units, counted) / len(counted)).sum() / 2
        ratio = float(np.average(held_out, weights=counted) / mean)
        uncertainty = (ERROR_GROWTH * mismatch) ** 2 + chance
        uneven = counted if np.ptp(weights) else None
        return Match(uneven, ratio, uncertainty, weights is not sampled, held_out / mean)

    plain, shares = judged(sampled), sampled * declustered
    if len(held_out) < FEWEST_WEIGHTED:
        return plain
    if np.ptp(declustered) == 0 and abs(plain.ratio - 1) < max(CLOSE_ENOUGH, len(np.unique(units)) ** -0.5):
        return plain
    others = [judged(shares * _density_ratio(held_out, wanted, shares, width)) for width in SMOOTHINGS]
    best = min([plain, *others], key=lambda match: match.uncertainty)
    if best is plain or best.weights is None:
        return best
    # Only after the choice, which would otherwise favour a few heavy points.
    return replace(judged(_raked(best.weights, held_out / mean)), uncertainty=best.uncertainty)


def without_preference(match: Match, ground: Floats, units: Integers) -> Match:
    """Raked until the points stand on the same `ground` as the grid, if its level is clearly another.

    Points that crowd on high and variable ground overstate the grid's error at any distance.
    """
    from scipy.optimize import minimize
    from scipy.special import logsumexp, softmax

    shares = np.ones(len(ground)) if match.weights is None else match.weights
    chance = np.linalg.norm(np.bincount(units, shares)) / len(shares)
    if abs(np.average(ground[:, 0], weights=shares)) < max(PREFERENTIAL_LEVEL, PREFERENTIAL_ERRORS * chance):
        return match
    offsets = np.column_stack([ground, np.minimum(match.distances, FARTHEST_TILTED) - 1])

    def exponents(tilts: Floats) -> Floats:
        return np.log(shares) + offsets @ tilts

    # The gradient of this is the weighted mean of the offsets (Deville and Särndal 1992).
    found = minimize(lambda tilts: logsumexp(exponents(tilts)) + RAKING_PENALTY * tilts @ tilts, np.zeros(3))
    weights = softmax(exponents(found.x)) * len(shares)
    if LEAST_KEPT * np.square(weights).sum() > np.square(shares).sum():
        return match
    ratio = float(np.average(match.distances, weights=weights))
    return replace(match, weights=weights, ratio=ratio, is_reweighted=True)


def mismatch_notes(ratio: float, fix: Setting | None = None) -> tuple[Note, ...]:
    """For held-out points that lie `ratio` times as far from the data as the grid's nodes do."""
    if 1 / NOTED_RATIO <= ratio <= NOTED_RATIO:
        return ()
    if ratio > 1:
        code = "scores-pessimistic"
        text = (
            "Held-out points lie {ratio:.1f} times as far from the data as the grid's nodes do,"
            " so the grid's error is likely smaller"
        )
    else:
        code = "scores-optimistic"
        text = "The grid lies farther from the data than the held-out points, so its error is likely larger"
    if fix is None:
        return (Note(code, text + ".", ratio=ratio),)
    return (Note(code, text + "{fix:aside}.", ratio=ratio, fix=fix),)


def _density_ratio(held_out: Floats, wanted: Floats, shares: Floats, smoothing: float) -> Floats:
    """Each wanted distance is credited to the nearest held-out one, and then spread over its neighbours."""
    from scipy.ndimage import gaussian_filter1d

    distinct, back = np.unique(held_out, return_inverse=True)
    credits = np.bincount(
        np.searchsorted((distinct[1:] + distinct[:-1]) / 2, wanted), minlength=len(distinct)
    )
    order = np.argsort(back, kind="stable")
    per_point = (credits / np.bincount(back))[back]
    # No finer than a few points, of which each would otherwise decide the score.
    width = max(smoothing * len(held_out) / 3, 2)
    ratios = gaussian_filter1d(per_point[order], width) / gaussian_filter1d(shares[order], width)
    ratios = (np.bincount(back[order], ratios) / np.bincount(back))[back]
    # A point of no weight would pass for one without a prediction.
    return ratios + 1e-6 * ratios.mean()


def _raked(weights: Floats, distances: Floats) -> Floats:
    """Tilted until the mean of the `distances` is 1, or as near as the steepest tilt brings it.

    Smoothing flattens the weights, most of all those of the few farthest points, which err the most.
    """
    offsets, low, high = np.minimum(distances, FARTHEST_TILTED) - 1, -STEEPEST_TILT, STEEPEST_TILT
    for _ in range(20):
        tilt = (low + high) / 2
        tilted = weights * np.exp(tilt * offsets)
        low, high = (tilt, high) if tilted @ (distances - 1) < 0 else (low, tilt)
    return tilted


def clusterings(centres: Floats) -> Iterator[Integers]:
    """Ever fewer clusters of these positions, each around one of a set of evenly spread seeds."""
    from scipy.spatial import cKDTree

    candidates = centres[:: len(centres) // MOST_CENTRE_CANDIDATES + 1]
    count = min(int(len(candidates) / 1.5), MOST_CLUSTERS)
    seeds, distances = [0], np.full(len(candidates), np.inf)
    while len(seeds) < count:
        np.minimum(distances, np.square(candidates - candidates[seeds[-1]]).sum(axis=1), out=distances)
        seeds.append(int(distances.argmax()))
    while count >= FEWEST_CLUSTERS:
        yield np.unique(cKDTree(candidates[seeds[:count]]).query(centres)[1], return_inverse=True)[1]
        count = int(count / 1.5)
