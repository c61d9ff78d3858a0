"""How far from the data the grid's nodes lie, and how far the held-out points do."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..methods.sites import sites_of
from ..model.arrays import Array, Floats, Integers
from ..model.grid import Grid, box_around
from ..model.points import Points

#: So many places stand for the grid's nodes.
TARGETS = 2000
#: Points fill their box if this share of it is no emptier than the gaps between them.
LEAST_FILLED = 0.75
#: The distances between folds are measured on this many sites at most.
MOST_MEASURED = 12_000
#: So many sites tell the ground around a place: one, and its natural neighbours in a plane.
NEARBY_SITES = 7


class Distances:
    """Each method gives those of the `tested` points to what is left, and those of the targets to the data.

    `order` sorts the points by their site. Without `targets`, the `usual_targets` count.
    """

    def __init__(self, points: Points, order: Integers, targets: Floats | None) -> None:
        from scipy.spatial import cKDTree

        self._sites = sites = sites_of(points)
        self.xyz = sites.xyz[sites.site_of]
        self._targets = sites.metric.apply(usual_targets(points) if targets is None else targets)
        # One point for each site of a sample; within a cluster, those that are passed over add nothing.
        self._firsts = order[np.unique(sites.site_of[order], return_index=True)[1]]
        self._measured = self._firsts[:: len(self._firsts) // MOST_MEASURED + 1]
        self._tree = cKDTree(self.xyz[self._measured])
        self._wanted, self._nearest = self._tree.query(self._targets)

    def ground(self, values: Floats, tested: Integers) -> Floats:
        """The level and the spread of the values around each tested point, less those around the targets.

        Both are by rank, in standard deviations.
        """
        site_of, count = self._sites.site_of, min(NEARBY_SITES, len(self._measured))
        means = (np.bincount(site_of, values) / np.bincount(site_of))[site_of[self._measured]]
        places = self.xyz[np.r_[tested, self._measured[self._nearest]]]
        around = self._tree.query(places, np.arange(count) + 1)[1]
        both = np.column_stack([_ranks(means)[around].mean(axis=1), _ranks(means[around].std(axis=1))])
        own, wanted = both[: len(tested)], both[len(tested) :]
        return (own - wanted.mean(axis=0)) / np.maximum(both.std(axis=0), 0.5)

    def one_by_one(self, tested: Integers) -> tuple[Floats, Floats]:
        from scipy.spatial import cKDTree

        tree = cKDTree(self._sites.xyz, balanced_tree=False)
        return tree.query(self.xyz[tested], 2)[0][:, 1], tree.query(self._targets)[0]

    def in_folds(self, tested: Integers, fold: Integers) -> tuple[Floats, Floats]:
        from scipy.spatial import cKDTree

        held_out = np.empty(len(tested))
        for k in np.unique(fold[tested]):
            others = self._measured if (fold[self._measured] != k).any() else self._firsts
            tree = cKDTree(self.xyz[others[fold[others] != k]], balanced_tree=False)
            held_out[fold[tested] == k] = tree.query(self.xyz[tested[fold[tested] == k]])[0]
        return held_out, self._wanted


def _ranks(values: Floats) -> Floats:
    """Equal values share their mean rank."""
    _, back, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[back]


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
    """Places of the default grid. Its corners count, though few, since they have the largest errors.

    Points along a river or a coast leave so much of their box empty that no fold could stand for it. Then
    the places that are emptier than any gap between the points are left out.
    """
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
    is_near = distances <= distances[inside].max()
    return places if is_near.mean() >= LEAST_FILLED else places[is_near]
