"""The variogram that the data shows: half the mean squared difference of pairs, by their distance."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.task import Task
from ...numerics.jit import kernel
from ...spatial.search import distance2
from ..sites import Sites

LAGS = 15
#: In degrees, after `scale` and `angles`.
ANGLE_TOLERANCE = 22.5
#: Beyond this many pairs a seeded sample of the sites is paired; so many take a second or two.
MOST_PAIRS = 450_000_000
PAIRS_AT_ONCE = 4_000_000


@dataclass(frozen=True, eq=False)
class ExperimentalVariogram:
    """One entry for each lag that holds pairs."""

    #: The pairs' mean distance.
    distances: Floats
    semivariances: Floats
    pairs: Integers
    #: The step from one lag to the next.
    lag: float
    #: How many sites were paired, which is fewer than all only in a very large set.
    paired: int


def experimental_variogram(
    sites: Sites,
    direction: Floats | None = None,
    angle: float = ANGLE_TOLERANCE,
    lag: float | None = None,
    tolerance: float | None = None,
    task: Task | None = None,
) -> ExperimentalVariogram:
    """By the sites' own distances; with a unit `direction`, of the pairs within `angle` degrees of it.

    Sites that have replicates are paired within each of those. See `binned_pairs` for the lags.
    """
    parts = sites.replicates or (sites,)
    xyz, values = (np.concatenate([getattr(part, name) for part in parts]) for name in ("xyz", "values"))
    groups = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    cone = None if direction is None else (direction, math.cos(math.radians(angle)))
    return binned_pairs(xyz, values, groups, cutoff_of(sites, direction), lag, tolerance, task, cone)


def cutoff_of(sites: Sites, direction: Floats | None) -> float:
    """A third of the box's diagonal, and in a direction at most half the sites' extent that way."""
    extent = math.inf if direction is None else float(np.ptp(sites.xyz @ direction))
    return min(extent / 2, sites.diagonal / 3) or sites.diagonal / 3


def binned_pairs(
    xyz: Floats,
    values: Floats,
    groups: Integers,
    cutoff: float,
    lag: float | None,
    tolerance: float | None,
    task: Task | None,
    cone: tuple[Floats, float] | None = None,
) -> ExperimentalVariogram:
    """Of the pairs within each of the `groups`, and within a `cone`: its unit axis and its cosine.

    Without a `lag`, equal bins reach from 0 to the `cutoff`, as in gstat. With one they are centred on its
    multiples, as in GSLIB. A bin takes what lies within `tolerance` of its centre, by default half a lag.
    """
    every = np.square(np.bincount(groups), dtype=np.float64).sum() / 2
    count = round(len(values) * min(1.0, math.sqrt(MOST_PAIRS / every)))
    chosen = np.sort(np.random.default_rng(0).permutation(len(values))[:count])
    chosen = chosen[np.argsort(groups[chosen], kind="stable")]
    xyz, values, ends = xyz[chosen], values[chosen], np.searchsorted(groups[chosen], groups[chosen], "right")
    step = lag or cutoff / LAGS
    bins = (0.0 if lag else step / 2, step, tolerance or step / 2)
    axis, cosine = cone or (np.zeros(3), 0.0)
    axis, rows = np.array(axis, np.float64), max(1, PAIRS_AT_ONCE // count)

    def summed(start: int) -> Floats:
        sums = np.zeros((LAGS + bool(lag), 3))
        # The rounding of a cosine must not decide about the pairs of a lattice.
        _add_pairs(xyz, values, ends, start, min(start + rows, count), *bins, axis, cosine - 1e-12, sums)
        return sums

    sums = np.sum((task or Task()).map(summed, range(0, count, rows)), axis=0)
    pairs, distances, squares = sums[sums[:, 0] > 0].T
    return ExperimentalVariogram(distances / pairs, squares / pairs / 2, pairs.astype(np.int64), step, count)


@kernel
def _add_pairs(
    xyz: Floats,
    values: Floats,
    ends: Integers,
    start: int,
    stop: int,
    first: float,
    step: float,
    tolerance: float,
    axis: Floats,
    cosine: float,
    sums: Floats,
) -> None:
    """Adds 1, the distance and the squared difference to each bin that holds a pair."""
    farthest2 = (first + step * (len(sums) - 1) + tolerance) ** 2
    for i in range(start, stop):
        x, y, z = xyz[i, 0], xyz[i, 1], xyz[i, 2]
        for j in range(i + 1, ends[i]):
            squared = distance2(xyz, j, x, y, z)
            if squared > farthest2 or not squared:
                continue
            distance = math.sqrt(squared)
            along = (xyz[j, 0] - x) * axis[0] + (xyz[j, 1] - y) * axis[1] + (xyz[j, 2] - z) * axis[2]
            if abs(along) < cosine * distance:
                continue
            place, half = (distance - first) / step, tolerance / step
            for row in range(math.ceil(max(place - half, 0.0)), math.ceil(min(place + half, len(sums)))):
                sums[row, 0] += 1
                sums[row, 1] += distance
                sums[row, 2] += (values[j] - values[i]) ** 2
