"""From any histogram to the normal one and back, with weights that undo clustered sampling."""

from __future__ import annotations

import numpy as np

from ...methods.sites import Sites
from ...model.arrays import Array, Floats

#: The cells of declustering are this many of the typical gaps between the sites wide, in so many positions.
CELL_IN_GAPS, SHIFTS = 3.0, 8
#: The way back is a table of so many scores, up to this far from 0.
ENTRIES, FARTHEST = 2**14, 5.0


def declustering_weights(sites: Sites) -> Floats:
    """By Deutsch's cells: each that holds any sites counts the same. They add up to 1."""
    from ...methods.spacing import typical_gap

    side, weights = CELL_IN_GAPS * typical_gap(sites) or 1.0, np.zeros(len(sites))
    for shift in np.arange(SHIFTS)[:, None] * (1, 3, 5) / SHIFTS:
        cells = np.floor((sites.xyz - sites.xyz.min(axis=0)) / side + shift)
        _, cell_of, counts = np.unique(cells, axis=0, return_inverse=True, return_counts=True)
        weights += 1 / (counts[cell_of.ravel()] * len(counts) * SHIFTS)
    return weights


class NormalScores:
    """Of weighted values. Equal values share the mean of their scores."""

    def __init__(self, values: Floats, weights: Floats) -> None:
        from scipy.special import ndtri

        order = np.argsort(values, kind="stable")
        shares, self._values = weights[order] / weights.sum(), values[order]
        self._knots = ndtri(np.clip(np.cumsum(shares) - shares / 2, 1e-6, 1 - 1e-6))
        tie = np.unique(values, return_inverse=True)[1]
        self.scores = (np.bincount(tie[order], self._knots * shares) / np.bincount(tie[order], shares))[tie]

    def table(self) -> Floats:
        """For `values_of`. It ends at the least and the greatest value."""
        return np.interp(np.linspace(-FARTHEST, FARTHEST, ENTRIES), self._knots, self._values)


def values_of(scores: Array, table: Array) -> Array:
    places = (scores + FARTHEST) * ((ENTRIES - 1) / (2 * FARTHEST)) + 0.5
    return table.take(places.astype(np.intp), mode="clip")
