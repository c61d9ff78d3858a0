"""Visits a grid in Morton order, for kernels that start each search where the last one ended."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..model.arrays import Array, Counts, Floats, Integers
from ..model.field import Bricks, Lattice
from ..model.task import Task
from ..numerics.jit import kernel
from ..numerics.vectors import plus_times, row_of
from .base import Interpolant
from .sites import Sites


def slack_of(sites: Sites) -> float:
    """Distances that differ by less are equal. A grid's nodes add their own rounding to the sites'."""
    return 4 * sites.tolerance


def morton_bricks(lattice: Lattice, predict: Callable[[Floats], Array], nodes: int = 2**14) -> Bricks:
    """Bricks of about that many nodes, handed to `predict` so that each run of 2ⁿ is a compact block."""
    lengths = np.linalg.norm(lattice.steps, axis=1)
    x, y, z = (round(math.log2(length / lengths.max())) if length else 0 for length in lengths)

    def fill(start: Counts, out: Array) -> None:
        order, path = _morton_path(out.shape, (z, y, x))
        out.reshape(-1)[order] = predict(node_positions(lattice, start, path))

    size = [1, 1, 1]
    for _ in range(nodes.bit_length() - 1):
        size[min(range(3), key=lambda axis: (size[axis] >= lattice.counts[axis], size[axis]))] *= 2
    return Bricks((size[0], size[1], size[2]), fill)


def node_positions(lattice: Lattice, start: Counts, nodes: Array) -> Floats:
    """The positions of nodes given as int32 rows (i, j, k), counted from `start`."""
    xyz = np.empty((len(nodes), 3))
    _place(lattice.origin, lattice.steps, start, nodes, xyz)
    return xyz


@kernel
def _place(origin: Floats, steps: Floats, start: Counts, nodes: Array, xyz: Floats) -> None:
    first, across, along, up = (
        (origin[0], origin[1], origin[2]),
        row_of(steps, 0),
        row_of(steps, 1),
        row_of(steps, 2),
    )
    for n in range(len(nodes)):
        i, j, k = float(start[0] + nodes[n, 0]), float(start[1] + nodes[n, 1]), float(start[2] + nodes[n, 2])
        x, y, z = plus_times(plus_times(plus_times((0.0, 0.0, 0.0), k, up), j, along), i, across)
        xyz[n, 0], xyz[n, 1], xyz[n, 2] = x + first[0], y + first[1], z + first[2]


@lru_cache(maxsize=32)
def _morton_path(shape: Counts, octaves: Counts) -> tuple[Integers, Array]:
    """A brick's nodes in Morton order, as flat indices and as (i, j, k). Steps are 2^`octaves` long."""
    nodes, keys = np.indices(shape, sparse=True), np.zeros(shape, np.int64)
    bits = [(axis, bit) for axis in (2, 1, 0) for bit in range(shape[axis].bit_length())]
    for place, (axis, bit) in enumerate(sorted(bits, key=lambda each: octaves[each[0]] + each[1])):
        keys += (nodes[axis] >> bit & 1) << place
    order = np.argsort(keys, axis=None)
    return order, np.column_stack(np.unravel_index(order, shape)[::-1]).astype(np.int32)


class MortonInterpolant(Interpolant):
    """Fills a grid with the kernel that it predicts with."""

    @abstractmethod
    def _values_at(self, xyz: Floats, task: Task) -> Floats:
        """May return early, with anything, once the task is cancelled."""

    def predict(self, xyz: Floats) -> Floats:
        return self._values_at(xyz, Task(threads=1))

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        return morton_bricks(lattice, lambda xyz: self._values_at(xyz, task))


def in_chunks(work: Callable[[Integers], Floats], sites: Integers, task: Task, size: int = 1024) -> Floats:
    """`work` of all the sites, on the task's threads."""
    chunks = np.array_split(np.array(sites, np.int64), len(sites) // size + 1)
    return np.concatenate(task.map(work, chunks))
