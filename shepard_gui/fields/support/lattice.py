"""Distances and means on the support's small lattice, in whole-array steps that are quicker than SciPy's."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Singles

#: Each cell's mark is a whole number below this.
MARKS = 512
#: In cells: no distance is greater.
FARTHEST = 200
#: Squared distances are whole multiples of the squared cell divided by this.
_PARTS = 64


def nearest_marks(marks: Array, present: Array, sides: Floats, farthest: float) -> tuple[Singles, Array]:
    """Each cell's distance to the nearest that is `present`, and that one's mark; beyond `farthest`, its own.

    `sides` are about 1. With the squared distance in the high bits and the mark in the low, one minimum
    finds both. The square of k is the sum of k odd numbers, so it grows by steps to the next cell.
    """
    beyond = int(min(farthest, FARTHEST) ** 2 * _PARTS + 1) * MARKS
    packed = (~present * np.int32(beyond) + marks).astype(np.int32, copy=False)
    for side in sides[::-1]:
        packed = np.ascontiguousarray(np.moveaxis(packed, -1, 0))
        unit, moved = max(1, round(side**2 * _PARTS)) * MARKS, np.empty_like(packed)
        for step in range(min(len(packed) - 1, int((beyond / unit) ** 0.5))):
            before = packed.copy() if step % 4 == 2 else None
            np.add(packed, (2 * step + 1) * unit, out=moved)
            np.minimum(packed[1:], moved[:-1], out=packed[1:])
            np.minimum(packed[:-1], moved[1:], out=packed[:-1])
            if before is not None and np.array_equal(before, packed):
                break
    return np.sqrt((packed // MARKS).astype(np.float32) / _PARTS), packed & (MARKS - 1)


def box_mean(values: Singles, radius: int) -> Singles:
    """Over `radius` cells each way, mirrored at the edges."""
    if radius > min(3, *values.shape):
        for _ in range(values.ndim):
            values = np.moveaxis(values, -1, 0)
            padded = np.pad(values, [(radius + 1, radius)] + [(0, 0)] * (values.ndim - 1), "symmetric")
            sums = np.cumsum(padded, axis=0, dtype=np.float64)
            values = ((sums[2 * radius + 1 :] - sums[: len(values)]) / (2 * radius + 1)).astype(np.float32)
        return values
    for _ in range(values.ndim):
        values = np.ascontiguousarray(np.moveaxis(values, -1, 0))
        total = values.copy()
        for step in range(1, radius + 1):
            total[step:] += values[:-step]
            total[:-step] += values[step:]
            total[:step] += values[:step][::-1]
            total[-step:] += values[-step:][::-1]
        values = total
    return values / np.float32((2 * radius + 1) ** values.ndim)
