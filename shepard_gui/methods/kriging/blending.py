"""Blends the patches' variances at a brick's nodes, by the weights of `cells`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Counts, Floats, Integers
from ...model.field import Lattice
from ...numerics.jit import fast_routine, routine
from ...numerics.vectors import plus_times, row_of
from ..radial.boxes import Box, Brick, box_at, push, row_start
from .cells import fading


class Coverage(NamedTuple):
    """Where some patches have a say on a lattice."""

    patches: Integers
    #: Centres and half-widths, and the share of a half-width over which the weight fades.
    regions: Floats
    fade: float
    #: The first node (i, j, k) of each, and the one after the last.
    spans: Integers

    @classmethod
    def of(cls, regions: Floats, fade: float, lattice: Lattice) -> Coverage:
        counts = np.array(lattice.counts)
        inverse = np.linalg.pinv(lattice.steps * (counts > 1)[:, None])
        middles = np.einsum("pa,ab->pb", regions[:, :3] - lattice.origin, inverse)
        reaches = np.einsum("pa,ab->pb", regions[:, 3:], np.abs(inverse)) + 1e-6
        # For 2D data, steps along z go nowhere.
        reaches[:, ~lattice.steps.any(axis=1)] = np.inf
        ends = np.ceil(middles - reaches).clip(0, counts), (np.floor(middles + reaches) + 1).clip(0, counts)
        return cls(np.arange(len(regions)), regions, fade, np.hstack(ends).astype(np.int64))

    def within(self, lattice: Lattice, start: Counts, counts: Counts) -> Coverage:
        """Those that reach a box of nodes, with their spans counted from its start."""
        kept = np.arange(len(self.patches))
        for axis in (2, 1, 0):
            first, end = self.spans[kept, axis], self.spans[kept, 3 + axis]
            kept = kept[(first < start[axis] + counts[axis]) & (end > np.maximum(start[axis], first))]
        centre, extent = extent_of_nodes(lattice, start, counts)
        kept = kept[(np.abs(self.regions[kept, :3] - centre) <= extent + self.regions[kept, 3:]).all(axis=1)]
        spans = (self.spans[kept] - start * 2).clip(0, counts * 2)
        return Coverage(self.patches[kept], self.regions[kept], self.fade, spans)


def extent_of_nodes(lattice: Lattice, start: Counts, counts: Counts) -> tuple[Floats, Floats]:
    """The centre and the half-widths along the sites' axes."""
    half = (np.array(counts) - 1) / 2
    return lattice.origin + (start + half) @ lattice.steps, half @ np.abs(lattice.steps)


def everywhere(counts: Counts) -> Coverage:
    """Of a single system over all the points."""
    return Coverage(
        np.zeros(1, np.int64), np.array([[0, 0, 0, *[np.inf] * 3]]), 1.0, np.array([[0, 0, 0, *counts]])
    )


@routine
def span_of(coverage: Coverage, i: int, brick: Brick) -> Box:
    """The i-th patch's nodes, as the only box on the brick's stack."""
    span = coverage.spans[i]
    counts = span[3] - span[0], span[4] - span[1], span[5] - span[2]
    return box_at(brick, push(brick, 0, (span[0], span[1], span[2]), counts, (0, 0, 0)) - 1)


@fast_routine
def blend(brick: Brick, box: Box, region: Floats, fade: float, totals: Floats) -> None:
    """Move a patch's values from `totals[0]` into the weighted sum and the sum of weights below it."""
    values, weighted, weights = totals[0], totals[1], totals[2]
    sx, sy, sz = 1 / region[3], 1 / region[4], 1 / region[5]
    (dx, dy, dz), steepness = row_of(brick.steps, 0), 1 / fade
    corner = plus_times(brick.origin, -1.0, (region[0], region[1], region[2]))
    corner = plus_times(corner, float(box.first[0]), (dx, dy, dz))
    for k in range(box.counts[2]):
        layer = plus_times(corner, float(box.first[2] + k), row_of(brick.steps, 2))
        for j in range(box.counts[1]):
            x, y, z = plus_times(layer, float(box.first[1] + j), row_of(brick.steps, 1))
            first = row_start(brick, box, j, k)
            for i in range(box.counts[0]):
                weight = fading((x + i * dx) * sx, steepness) * fading((y + i * dy) * sy, steepness)
                weight *= fading((z + i * dz) * sz, steepness)
                at = np.uint64(first + i)
                weighted[at] += weight * values[at]
                weights[at] += weight
                values[at] = 0.0
