"""The 1+JFA of Rong and Tan: a pass with the step 1, then passes whose step halves down to 1."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...model.arrays import Array, Counts, Floats, Singles
from ...model.task import Task
from ...numerics.jit import kernel
from ...numerics.simd import WIDTH, lesser, load, magnitude, splat, store, where_less

PIXELS_PER_CHUNK = 2**17
#: Where an empty pixel's seed lies: farther than any other, with a square that float32 still holds.
NOWHERE = 1e18
LABEL = 3
#: Two maps, each of a label and three coordinates.
BYTES_PER_PIXEL = 32


def flood(seeds: Floats, counts: Counts, task: Task) -> Array:
    """Each pixel's seed as int32 [z, y, x]. Seeds are in pixels, from the first one's centre.

    Of the seeds that share a pixel only the most central one spreads. Distances are to their true positions.
    """
    # The longest axis goes along the rows, so that rounding them up to whole vectors wastes little.
    axes = sorted(range(3), key=lambda axis: -counts[axis])
    nx, ny, nz = (counts[axis] for axis in axes)
    pitch = -(-nx // WIDTH) * WIDTH
    # Each pixel carries its seed's position beside its label's bits, so that a pass gathers nothing.
    maps = np.empty((2, 4, nz * ny * pitch + 2 * WIDTH), np.float32)

    def place_seeds() -> None:
        maps[0] = NOWHERE
        _place_seeds(
            seeds[:, axes].astype(np.float32, order="C"), ny, pitch, maps[0], maps[0, LABEL].view(np.int32)
        )

    task.run(place_seeds)
    steps = [1, *(2**power for power in reversed(range((nx - 1).bit_length())))]
    rows, columns = max(1, PIXELS_PER_CHUNK // nx), np.arange(pitch, dtype=np.float32)

    def jump(source: int, step: int, first: int) -> None:
        _jump(maps[source], maps[1 - source], (nx, ny, nz), columns, step, first, min(first + rows, nz * ny))

    for done, step in enumerate(steps):
        part = task.part(done / len(steps), (done + 1) / len(steps))
        part.map(partial(jump, done % 2, step), range(0, nz * ny, rows))
    labels = maps[len(steps) % 2, LABEL, WIDTH:-WIDTH].view(np.int32).reshape(nz, ny, pitch)[:, :, :nx]
    return labels.transpose([2 - axes.index(axis) for axis in (2, 1, 0)]).copy()


@kernel
def _place_seeds(seeds: Singles, ny: int, pitch: int, planes: Singles, labels: Array) -> None:
    for seed in range(len(seeds)):
        x, y, z = seeds[seed, 0], seeds[seed, 1], seeds[seed, 2]
        i, j, k = int(x + 0.5), int(y + 0.5), int(z + 0.5)
        at = WIDTH + (k * ny + j) * pitch + i
        held = (planes[0, at] - i) ** 2 + (planes[1, at] - j) ** 2 + (planes[2, at] - k) ** 2
        if (x - i) ** 2 + (y - j) ** 2 + (z - k) ** 2 < held:
            planes[0, at], planes[1, at], planes[2, at], labels[at] = x, y, z, seed


@kernel
def _jump(
    old: Singles, new: Singles, counts: Counts, columns: Singles, step: int, first: int, end: int
) -> None:
    """Give each pixel of these rows the nearest of the seeds known one step away in any direction."""
    (nx, ny, nz), pitch = counts, len(columns)
    xs, ys, zs, labels = old[0], old[1], old[2], old[LABEL]
    for row in range(first, end):
        z, y = divmod(row, ny)
        for i in range(0, pitch, WIDTH):
            x, least = load(columns, i), splat(np.inf)
            best_x = best_y = best_z = label = splat(NOWHERE)
            for k in range(z - step if z >= step else z, min(z + step + 1, nz), step):
                for j in range(y - step if y >= step else y, min(y + step + 1, ny), step):
                    for side in range(-1, 2):
                        shift = side * step
                        if i + shift <= -WIDTH or i + shift >= nx:
                            continue
                        at = WIDTH + (k * ny + j) * pitch + i + shift
                        seed_x, seed_y, seed_z = load(xs, at), load(ys, at), load(zs, at)
                        dx, dy, dz = seed_x - x, seed_y - y, seed_z - z
                        # Elements that fall off either end of the row offer nothing.
                        off_centre = magnitude(x + (shift - (nx - 1) / 2))
                        offer = where_less(off_centre, nx / 2, dx * dx + dy * dy + dz * dz, np.inf)
                        best_x = where_less(offer, least, seed_x, best_x)
                        best_y = where_less(offer, least, seed_y, best_y)
                        best_z = where_less(offer, least, seed_z, best_z)
                        label = where_less(offer, least, load(labels, at), label)
                        least = lesser(offer, least)
            for plane, vector in enumerate((best_x, best_y, best_z, label)):
                store(new[plane], WIDTH + row * pitch + i, vector)
