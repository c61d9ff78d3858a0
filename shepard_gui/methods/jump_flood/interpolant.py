"""Jump flood, fitted: the map's values, averaged over each cell of a grid."""

from __future__ import annotations

import math

import numpy as np

from ...model.arrays import Floats
from ...model.field import Bricks, Lattice
from ...model.notes import Note
from ...model.task import Task
from ...numerics.jit import kernel
from ..base import Interpolant
from ..morton import morton_bricks, slack_of
from ..nearest_sites import nearest_sites
from ..sites import Sites
from .voronoi_map import NUDGE, VoronoiMap

SAMPLES_AT_ONCE = 2**15
#: A grid far larger than the map is sampled more coarsely than by the pixel, to stay near this many samples.
SAMPLE_BUDGET = 2**24


class JumpFloodInterpolant(Interpolant):
    def __init__(self, sites: Sites, pixel: float, task: Task) -> None:
        self._sites = sites
        self._map = VoronoiMap.of(sites, pixel, task.part(0, 0.7))
        task.run(lambda: sites.tree)
        wrong, pixels = self._map.mislabelled(task.part(0.7, 1)), self._map.labels.size
        size = " × ".join(map(str, self._map.lattice.counts[: sites.dimensions]))
        share = f"{np.format_float_positional(100 * wrong / pixels, 2, fractional=False, trim='-')} %"
        text = "The {size} map mislabels {share} of its pixels ({wrong:,}) against nearest."
        self.notes = (Note("mislabelled-pixels", text, size=size, share=share, wrong=wrong),)

    def predict(self, xyz: Floats) -> Floats:
        """With no cell to average over, a position takes its pixel's value, or its point's if on one."""
        sites = self._sites
        nearest = nearest_sites(sites, xyz)
        on_point = np.abs(sites.xyz[nearest] - xyz).max(axis=1) <= slack_of(sites)
        return sites.values[np.where(on_point, nearest, self._map.sites_at(xyz))]

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        offsets = self._cell_samples(lattice)
        parts = np.array_split(offsets, -(-len(offsets) // SAMPLES_AT_ONCE))

        def means(xyz: Floats) -> Floats:
            total = np.zeros(len(xyz))
            for part in parts:
                if task.stop[0]:
                    break
                samples = np.empty((len(part) * len(xyz), 3))
                _spread(xyz, part, samples)
                total += self._sites.values[self._map.sites_at(samples)].reshape(len(part), -1).sum(axis=0)
            return total / len(offsets)

        if len(offsets) == 1:
            return morton_bricks(
                lattice, lambda xyz: self._sites.values[self._map.sites_at(xyz)], SAMPLES_AT_ONCE
            )
        return morton_bricks(lattice, means, max(1, SAMPLES_AT_ONCE // len(offsets)))

    def _cell_samples(self, lattice: Lattice) -> Floats:
        """Offsets from a node that tile its cell, about one for each pixel."""
        pixels = np.linalg.norm(lattice.steps, axis=1) / self._map.pixel
        splits = np.maximum(np.ceil(pixels - 10 * NUDGE), 1)
        most = max(max(SAMPLE_BUDGET, 2 * self._map.labels.size) / math.prod(lattice.counts), 8)
        while splits.prod() > min(most, 2**20):
            splits = np.maximum(np.floor(splits * 0.9), 1)
        steps = lattice.steps / splits[:, None]
        x, y, z = (int(split) for split in splits)
        return Lattice(-(splits - 1) / 2 @ steps, steps, (x, y, z)).positions((0, 0, 0), (z, y, x))


@kernel
def _spread(xyz: Floats, offsets: Floats, samples: Floats) -> None:
    """Every position plus every offset; NumPy broadcasts slowly over a last axis of three."""
    for offset in range(len(offsets)):
        for n in range(len(xyz)):
            for axis in range(3):
                samples[offset * len(xyz) + n, axis] = xyz[n, axis] + offsets[offset, axis]
