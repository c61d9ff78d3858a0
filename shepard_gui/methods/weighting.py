"""Each site's share of the estimate at one position, for the methods that declare it. Plain NumPy."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from ..model.arrays import Floats
from .base import MethodField
from .sites import Sites


class Weights(NamedTuple):
    """The estimate is the mean of the sites' values with these weights."""

    #: For each site, with all its repeats. Only their ratios count, and all are 0 where there is no estimate.
    of_sites: Floats
    #: How far the method looks for points, if that has a limit.
    radius: float | None = None
    #: Whether that is half the side of a box.
    is_box: bool = False


@runtime_checkable
class Weighted(Protocol):
    """A method whose estimate is a weighted mean declares so by having `weights`."""

    def weights(self, field: MethodField, at: Floats) -> Weights | None:
        """Of its fit, at one position in the sites' coordinates; None if this fit cannot give them."""


def distances_to(sites: Sites, at: Floats) -> Floats:
    """From a position in the sites' coordinates to each of them."""
    return np.linalg.norm(sites.xyz - at, axis=1)


def inverse_distances(distances: Floats, terms: Floats, power: float, tolerance: float) -> Floats:
    """d^−p for each of a site's `terms`, relative to the nearest. On a site, it alone counts."""
    least = distances[terms > 0].min(initial=np.inf)
    if least <= tolerance or np.isinf(least):
        return terms * (distances <= tolerance)
    return terms * (least / np.maximum(distances, least)) ** power


def nearest_alone(sites: Sites, at: Floats) -> Floats:
    """1 for the nearest site, and of several that are equally near for the first."""
    distances = distances_to(sites, at)
    return (np.arange(len(sites)) == np.argmax(distances <= distances.min() + 4 * sites.tolerance)) * 1.0


def weights_by_halving(count: int, estimate: Callable[[Floats], float]) -> Floats:
    """The weights of a mean in which few of `count` values count, and none negatively.

    The `estimate` of ones in a range and zeros elsewhere is that range's weight, so most are soon ruled out.
    """
    weights, ranges = np.zeros(count), [(0, count)]
    while ranges:
        start, end = ranges.pop()
        values = np.zeros(count)
        values[start:end] = 1
        if not (weight := estimate(values)) > 1e-13:
            continue
        if end - start == 1:
            weights[start] = weight
        else:
            ranges += [(start, middle := (start + end) // 2), (middle, end)]
    return weights
