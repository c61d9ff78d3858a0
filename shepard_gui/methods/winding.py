"""Visits a grid in Morton order, for kernels that start each search where the last one ended."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from ..model.arrays import Array, Counts, Floats, Integers
from ..model.field import Bricks, Lattice
from ..model.task import Task
from .base import Interpolant
from .sites import Sites


def slack_of(sites: Sites) -> float:
    """Distances that differ by less are equal. A grid's nodes add their own rounding to the sites'."""
    return 4 * sites.tolerance


def winding_bricks(lattice: Lattice, predict: Callable[[Floats], Array], nodes: int = 2**14) -> Bricks:
    """Bricks of about that many nodes, handed to `predict` so that each run of 2ⁿ is a compact block."""
    steps = lattice.steps

    @cache
    def path(shape: Counts) -> tuple[Integers, Floats]:
        order = _morton_order(shape)
        offsets = Lattice(np.zeros(3), steps, lattice.counts).positions((0, 0, 0), shape)[order]
        return order, np.ascontiguousarray(offsets.T)

    def fill(start: Counts, out: Array) -> None:
        order, offsets = path(out.shape)
        corner = start[2] * steps[2] + start[1] * steps[1] + start[0] * steps[0] + lattice.origin
        xyz = np.empty((len(order), 3))
        for axis in range(3):
            np.add(offsets[axis], corner[axis], out=xyz[:, axis])
        out.reshape(-1)[order] = predict(xyz)

    size = [1, 1, 1]
    for _ in range(nodes.bit_length() - 1):
        size[min(range(3), key=lambda axis: (size[axis] >= lattice.counts[axis], size[axis]))] *= 2
    return Bricks((size[0], size[1], size[2]), fill)


@lru_cache(maxsize=32)
def _morton_order(shape: Counts) -> Integers:
    keys = np.zeros(1, np.int64)
    for place, count in zip((2, 1, 0), shape, strict=True):
        spread = sum((np.arange(count) >> bit & 1) << (3 * bit + place) for bit in range(count.bit_length()))
        keys = np.add.outer(keys, spread).ravel()
    return np.argsort(keys)


class WindingInterpolant(Interpolant):
    """Fills a grid with the kernel that it predicts with."""

    @abstractmethod
    def _values_at(self, xyz: Floats, task: Task) -> Floats:
        """May return early, with anything, once the task is cancelled."""

    def predict(self, xyz: Floats) -> Floats:
        return self._values_at(xyz, Task(threads=1))

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        return winding_bricks(lattice, lambda xyz: self._values_at(xyz, task))


def in_chunks(work: Callable[[Integers], Floats], sites: Integers, task: Task, size: int = 1024) -> Floats:
    """`work` of all the sites, on the task's threads."""
    chunks = np.array_split(np.array(sites, np.int64), len(sites) // size + 1)
    return np.concatenate(task.map(work, chunks))
