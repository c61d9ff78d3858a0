"""Cuts a grid into bricks and fills them on threads, with progress and cancel."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from ..model.arrays import Array, Counts
from ..model.errors import ShepardError
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.labels import Labels
from ..model.task import Task
from ..model.volume import Volume, VolumeStream

# Slabs hold at least this many voxels, so that threads seldom wait for each other.
LEAST_SLAB_VOXELS = 2**24


def sample(field: Field, grid: Grid, task: Task, labels: Labels | None = None) -> Volume:
    """A volume with the field's value at every node of the grid. Raises if that does not fit in memory."""
    require_memory(grid, field.dtype.itemsize / 4)
    values = np.empty(grid.shape, field.dtype)
    for _ in _slabs(field, grid, task, lambda first, depth: values[first : first + depth]):
        pass
    return Volume(
        values, grid, labels=labels or Labels(), notes=field.notes, _keeps_type=True, _is_private=True
    )


def stream(field: Field, grid: Grid, task: Task, labels: Labels | None = None) -> VolumeStream:
    """The same bytes as `sample`, with only one slab in memory at a time."""
    buffer = np.empty((0, *grid.shape[1:]), field.dtype)

    def reused(first: int, depth: int) -> Array:
        nonlocal buffer
        if len(buffer) < depth:
            require_memory(grid, field.dtype.itemsize / 4, depth)
            buffer = np.empty((depth, *grid.shape[1:]), field.dtype)
        return buffer[:depth]

    return VolumeStream(_slabs(field, grid, task, reused), grid, labels or Labels(), field.dtype)


def require_memory(grid: Grid, copies: float = 1, layers: int | None = None) -> None:
    """Refuse a grid that cannot fit, before anything is allocated."""
    import psutil

    needed = 4 * copies * math.prod(grid.shape[1:]) * (layers or grid.shape[0])
    free = psutil.virtual_memory().available
    if needed > free:
        x, y, z = grid.resolution
        raise ShepardError(
            f"A grid of {x} × {y} × {z} needs {needed / 1e9:,.1f} GB of memory,"
            f" and {free / 1e9:,.1f} GB is free. Lower the resolution."
        )


def _slabs(field: Field, grid: Grid, task: Task, storage: Callable[[int, int], Array]) -> Iterator[Array]:
    nx, ny, nz = grid.resolution
    require_memory(grid, layers=1)
    bricks = task.run(lambda: field.bricks(grid, task.silent()))
    depth = bricks.size[2] * max(1, LEAST_SLAB_VOXELS // (nx * ny * bricks.size[2]))
    for first in range(0, nz, depth):
        slab = storage(first, min(depth, nz - first))
        _fill_slab(bricks, slab, first, task.part(first / nz, (first + len(slab)) / nz))
        yield slab
    task.report(1)


def _fill_slab(bricks: Bricks, slab: Array, first_layer: int, task: Task) -> None:
    sx, sy, sz = bricks.size

    def fill(corner: Counts) -> None:
        x, y, z = corner
        target = slab[z : z + sz, y : y + sy, x : x + sx]
        brick = np.empty(target.shape, slab.dtype)
        bricks.fill((x, y, first_layer + z), brick)
        target[...] = brick

    nz, ny, nx = slab.shape
    # z runs fastest, so that threads seldom wait for the system to hand out the same fresh page of memory.
    task.map(fill, itertools.product(range(0, nx, sx), range(0, ny, sy), range(0, nz, sz)))
