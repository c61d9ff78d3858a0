"""Solves many small kriging systems, each from its own few points.

Working with differences from the first neighbour removes the unknown mean and leaves a positive definite
matrix, for the linear variogram too. The rows after the other neighbours' are the target, the values and
the drift's x, y and z; once Cholesky's method has eliminated the neighbours, they hold the answer.
One system's rows are too short for vector instructions, so each lane solves a system of its own.
"""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.jit import kernel
from ...numerics.simd_double import LANES, aligned, load, packed, store
from ..radial.functions import Radial, apply_radial

TARGET, VALUES, DRIFT = range(3)
#: A neighbour that adds less than this share of its variance repeats the others, and is left out.
REDUNDANT = 1e-13
#: Squared ratios of a neighbourhood's width to its length.
FLAT, THIN = 1e-10, 1e-2
#: How many times the variance a slope across a thin neighbourhood may add before it counts as a guess.
WILD = 10.0


def krige(
    covariance: Radial,
    xyz: Floats,
    values: Floats,
    targets: Floats,
    neighbours: Integers,
    drift: bool = False,
    noise: Floats | None = None,
) -> tuple[Floats, Floats]:
    """The estimate and variance at each target from its row of `neighbours`, which may hold repeats.

    `noise` is a variance of error for each neighbour but the first.
    """
    count = neighbours.shape[1]
    rows = count + (4 if drift else 1)
    matrix, offsets, spare = aligned(rows * (rows + 1) // 2), aligned(4 * count), aligned(count)
    results = np.empty((2, len(targets)))
    peak = float(covariance.at(np.zeros(1))[0])
    noise = np.empty((0, 0)) if noise is None else noise
    scratch = (matrix, offsets, spare, np.zeros((5, 5)))
    _krige(covariance, peak, xyz, values, targets, neighbours, noise, rows, *scratch, results)
    return results[0], results[1]


@kernel
def _krige(
    covariance: Radial,
    peak: float,
    xyz: Floats,
    values: Floats,
    targets: Floats,
    neighbours: Integers,
    noise: Floats,
    rows: int,
    matrix: Floats,
    offsets: Floats,
    spare: Floats,
    rest: Floats,
    results: Floats,
) -> None:
    count = neighbours.shape[1]
    others = count - 1
    for first in range(0, len(targets), LANES):
        for lane in range(LANES):
            target = min(first + lane, len(targets) - 1)
            base = neighbours[target, 0]
            for i in range(others):
                point = neighbours[target, i + 1]
                for axis in range(3):
                    offsets[(4 * i + axis) * LANES + lane] = xyz[point, axis] - xyz[base, axis]
                offsets[(4 * i + 3) * LANES + lane] = values[point] - values[base]
            for axis in range(3):
                offsets[(4 * others + axis) * LANES + lane] = targets[target, axis] - xyz[base, axis]
        _assemble(covariance, peak, offsets, count, rows, matrix, spare)
        for lane in range(min(LANES, len(noise) - first)):
            for i in range(others):
                matrix[packed(i, i) * LANES + lane] += noise[first + lane, i + 1]
        _eliminate(matrix, others, rows, peak, spare)
        for lane in range(min(LANES, len(targets) - first)):
            for i in range(rows - others):
                for j in range(i + 1):
                    rest[i, j] = rest[j, i] = matrix[packed(others + i, others + j) * LANES + lane]
            if rows - others > DRIFT:
                _eliminate_drift(rest)
            results[0, first + lane] = values[neighbours[first + lane, 0]] - rest[VALUES, TARGET]
            results[1, first + lane] = max(rest[TARGET, TARGET], 0.0)


@kernel
def _assemble(
    covariance: Radial, peak: float, offsets: Floats, count: int, rows: int, matrix: Floats, to_base: Floats
) -> None:
    for i in range(count):
        x, y, z = load(offsets, 4 * i), load(offsets, 4 * i + 1), load(offsets, 4 * i + 2)
        for j in range(i):
            dx, dy, dz = x - load(offsets, 4 * j), y - load(offsets, 4 * j + 1), z - load(offsets, 4 * j + 2)
            store(matrix, packed(i, j), dx * dx + dy * dy + dz * dz)
        store(matrix, packed(i, i), x * x + y * y + z * z)
    apply_radial(covariance, matrix, packed(count, 0) * LANES)
    for i in range(count):
        store(to_base, i, load(matrix, packed(i, i)))
        for lane in range(LANES):
            matrix[packed(i, i) * LANES + lane] = peak
        shift = load(matrix, packed(i, i)) - load(to_base, i)
        for j in range(i + 1):
            store(matrix, packed(i, j), load(matrix, packed(i, j)) - load(to_base, j) + shift)
    for i in range(count, rows):
        for j in range(count):
            store(matrix, packed(i, j), load(offsets, 4 * j + (i - count + 3) % 4))
        for slot in range(packed(i, count) * LANES, packed(i + 1, 0) * LANES):
            matrix[slot] = 0.0


@kernel
def _eliminate(matrix: Floats, pivots: int, rows: int, peak: float, scratch: Floats) -> None:
    """Cholesky's method for the first columns, which leaves the Schur complement in the others."""
    for j in range(rows):
        top, done = packed(j, 0), min(j, pivots)
        store(scratch, 0, load(matrix, top + j))
        for i in range(j, rows, 2):
            # Two rows at a time share their loads and hide each other's latency.
            upper, lower = packed(i, 0), packed(min(i + 1, rows - 1), 0)
            first, second = load(matrix, upper + j), load(matrix, lower + j)
            for k in range(done):
                factor = load(matrix, top + k)
                first = first - factor * load(matrix, upper + k)
                second = second - factor * load(matrix, lower + k)
            store(matrix, upper + j, first)
            store(matrix, lower + j, second)
        if j < pivots:
            for lane in range(LANES):
                pivot = matrix[(top + j) * LANES + lane]
                scratch[lane] = 1 / np.sqrt(pivot) if pivot > REDUNDANT * (peak + scratch[lane]) else 0.0
            for i in range(j + 1, rows):
                store(matrix, packed(i, j), load(matrix, packed(i, j)) * load(scratch, 0))


@kernel
def _eliminate_drift(rest: Floats) -> None:
    """The best known slope first. One across a borehole or a plane of points is unknown, and is left out."""
    longest = 0.0
    for _ in range(3):
        best = DRIFT
        for axis in range(DRIFT + 1, DRIFT + 3):
            if rest[axis, axis] < rest[best, best]:
                best = axis
        spread = -rest[best, best]
        longest = max(longest, spread)
        wild = rest[best, TARGET] ** 2 > WILD * spread * abs(rest[TARGET, TARGET])
        if spread <= (THIN if wild else FLAT) * longest:
            return
        for i in range(5):
            if i != best:
                factor = rest[i, best] / spread
                for j in range(5):
                    rest[i, j] += factor * rest[best, j]
        rest[best, best] = 0.0
