"""The 1+JFA of Rong and Tan: a pass with the step 1, then passes whose step halves down to 1."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...model.arrays import Array, Counts, Floats, Singles
from ...model.task import Task
from ...spatial.jit import kernel, routine

PIXELS_PER_CHUNK = 2**16
#: Where an empty pixel's seed lies: farther than any other, with a square that float32 still holds.
NOWHERE = 1e18
#: Two maps, each of a label and three coordinates.
BYTES_PER_PIXEL = 32


def flood(seeds: Floats, counts: Counts, task: Task) -> Array:
    """Each pixel's seed as int32 [z, y, x]. Seeds are in pixels, from the first one's centre.

    Of the seeds that share a pixel only the most central one spreads. Distances are to their true positions.
    """
    nx, ny, nz = counts
    table = np.vstack([seeds, np.full(3, NOWHERE)], dtype=np.float32)
    # Each pixel carries its seed's position too, so that a pass reads whole rows and gathers nothing.
    labels, planes = np.empty((2, nz * ny, nx), np.int32), np.empty((2, 3, nz * ny, nx), np.float32)
    task.run(lambda: _sow(table, ny, labels[0], planes[0]))
    steps = [1, *(2**power for power in reversed(range((max(counts) - 1).bit_length())))]
    rows = max(1, PIXELS_PER_CHUNK // nx)

    def jump(source: int, step: int, first: int) -> None:
        maps = labels[source], planes[source], labels[1 - source], planes[1 - source]
        _jump(table, *maps, ny, step, first, min(first + rows, nz * ny), np.empty(nx, np.float32))

    for done, step in enumerate(steps):
        part = task.part(done / len(steps), (done + 1) / len(steps))
        part.map(partial(jump, done % 2, step), range(0, nz * ny, rows))
    return labels[len(steps) % 2].reshape(nz, ny, nx).copy()


@kernel
def _sow(table: Singles, ny: int, labels: Array, planes: Singles) -> None:
    empty = len(table) - 1
    for row in range(len(labels)):
        for i in range(labels.shape[1]):
            labels[row, i] = empty
    for seed in range(empty):
        i, j, k = int(table[seed, 0] + 0.5), int(table[seed, 1] + 0.5), int(table[seed, 2] + 0.5)
        held = labels[k * ny + j, i]
        new = (table[seed, 0] - i) ** 2 + (table[seed, 1] - j) ** 2 + (table[seed, 2] - k) ** 2
        if new < (table[held, 0] - i) ** 2 + (table[held, 1] - j) ** 2 + (table[held, 2] - k) ** 2:
            labels[k * ny + j, i] = seed
    for row in range(len(labels)):
        _spell_out(table, labels, planes, row)


@routine
def _spell_out(table: Singles, labels: Array, planes: Singles, row: int) -> None:
    for i in range(labels.shape[1]):
        seed = np.uint32(labels[row, i])
        planes[0, row, i], planes[1, row, i], planes[2, row, i] = (
            table[seed, 0],
            table[seed, 1],
            table[seed, 2],
        )


@kernel
def _jump(
    table: Singles,
    labels: Array,
    planes: Singles,
    new_labels: Array,
    new_planes: Singles,
    ny: int,
    step: int,
    first: int,
    end: int,
    least: Singles,
) -> None:
    """Give each pixel of these rows the nearest of the seeds known one step away in any direction."""
    nx, nz = labels.shape[1], len(labels) // ny
    for row in range(first, end):
        z, y = divmod(row, ny)
        for i in range(nx):
            least[i] = np.inf
        for k in range(z - step, z + step + 1, step):
            for j in range(y - step, y + step + 1, step):
                for shift in range(-step, step + 1, step):
                    if 0 <= k < nz and 0 <= j < ny and abs(shift) < nx:
                        source, a, b = k * ny + j, max(0, -shift), max(0, shift)
                        offered = labels[source, b : nx - a]
                        xs, ys, zs = planes[0, source, b:], planes[1, source, b:], planes[2, source, b:]
                        _offer(offered, xs, ys, zs, (a, y, z), new_labels[row, a:], least[a:])
        _spell_out(table, new_labels, new_planes, row)


@routine
def _offer(
    offered: Array, xs: Singles, ys: Singles, zs: Singles, start: Counts, held: Array, least: Singles
) -> None:
    x, y, z = np.float32(start[0]), np.float32(start[1]), np.float32(start[2])
    for i in range(len(offered)):
        dx, dy, dz = xs[i] - (x + np.float32(np.int32(i))), ys[i] - y, zs[i] - z
        distance2, best, new, old = dx * dx + dy * dy + dz * dz, least[i], offered[i], held[i]
        held[i] = new if distance2 < best else old
        least[i] = distance2 if distance2 < best else best
