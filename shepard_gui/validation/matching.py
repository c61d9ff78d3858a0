"""Makes held-out points as hard to predict as the grid's nodes are, by their distance to the nearest data.

Nearest-neighbour distance matching (Milà et al. 2022; Linnenbrink et al. 2024): neighbours leave together
until the two kinds of distance overlap, and weights then even out what still differs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..methods.sites import sites_of
from ..model.arrays import Array, Floats, Integers
from ..model.grid import Grid, box_around
from ..model.points import Points

TARGETS = 2000
#: Mean distances that differ by less than this share match as they are.
CLOSE_ENOUGH = 0.08
#: By about this power of the distance a prediction's error grows.
ERROR_GROWTH = 0.5
#: Over which shares of the held-out points the weights are smoothed: the less, the closer and the noisier.
SMOOTHINGS = (0.4, 0.15, 0.05)
#: Fewer points tell too little of their own distances to be weighted by them.
FEWEST_WEIGHTED = 20
FEWEST_CLUSTERS, MOST_CLUSTERS, MOST_CENTRE_CANDIDATES = 6, 600, 4000


def _places_in(lower: Floats, upper: Floats, count: int) -> Floats:
    """Evenly spread over a box, by Roberts's additive recurrence."""
    steps = 1.2207440846057596 ** -np.arange(1.0, 4.0)
    return lower + (0.5 + np.arange(count)[:, None] * steps) % 1 * (upper - lower)


def targets_within(grid: Grid, is_kept: Callable[[Floats], Array]) -> Floats | None:
    """Places of the grid's box that a mask keeps; None if it keeps none."""
    lower, upper = np.array(grid.lower), np.array(grid.upper)
    for _ in range(2):  # The second time, in the part of the box where the first found any.
        places = _places_in(lower, upper, 4 * TARGETS)
        if not 0 < len(kept := places[is_kept(places)]) < TARGETS / 4:
            break
        margin = (upper - lower) / 20
        lower, upper = np.maximum(lower, kept.min(0) - margin), np.minimum(upper, kept.max(0) + margin)
    return kept[:TARGETS] if len(kept) else None


def usual_targets(points: Points) -> Floats:
    """Places of the default grid, without the corners that are emptier than any gap between the points."""
    from scipy.spatial import ConvexHull, QhullError, cKDTree

    sites, (lower, upper) = sites_of(points), np.array(box_around(points))
    xyz = points.xyz[np.unique(sites.site_of, return_index=True)[1]]
    places, axes = _places_in(lower, upper, TARGETS), points.dimensions
    sample = xyz[:: len(xyz) // 20_000 + 1]
    try:
        planes = ConvexHull((sample - lower)[:, :axes] / (upper - lower)[:axes]).equations
        inside = (
            (places - lower)[:, :axes] / (upper - lower)[:axes] @ planes[:, :-1].T <= -planes[:, -1]
        ).all(1)
    except (QhullError, ValueError):
        inside = np.zeros(len(places), bool)
    if inside.mean() < 0.02:  # A transect or a section, which the box says nothing of.
        generator = np.random.default_rng(0)
        starts, ends = xyz[generator.integers(len(xyz), size=(2, TARGETS))]
        return starts + generator.random((TARGETS, 1)) * (ends - starts)
    distances = cKDTree(sites.metric.apply(sample)).query(sites.metric.apply(places))[0]
    return places[distances <= distances[inside].max()]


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
        return Match(counted if np.ptp(weights) else None, ratio, uncertainty, weights is not sampled)

    plain, shares = judged(sampled), sampled * declustered
    if len(held_out) < FEWEST_WEIGHTED:
        return plain
    if np.ptp(declustered) == 0 and abs(plain.ratio - 1) < max(CLOSE_ENOUGH, len(np.unique(units)) ** -0.5):
        return plain
    others = [judged(shares * _density_ratio(held_out, wanted, shares, width)) for width in SMOOTHINGS]
    return min([plain, *others], key=lambda match: match.uncertainty)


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
