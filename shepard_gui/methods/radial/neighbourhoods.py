"""Solves many small kriging systems, each from its own few points.

Working with differences from the first neighbour removes the unknown mean and leaves a positive definite
matrix, for the linear variogram too. The rows after the other neighbours' are the target, the values and
the drift's x, y and z; once Cholesky's method has eliminated the neighbours, they hold the answer.
One system's rows are too short for vector instructions, so each element of a vector has a system of its own.
"""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.jit import kernel, routine
from ...numerics.simd import DOUBLE_WIDTH, aligned, load_block, store_block
from .functions import Radial, add_structure, squared_factors

TARGET, VALUES, DRIFT = range(3)
#: A neighbour that adds less than this share of its variance repeats the others, and is left out.
REDUNDANT = 1e-13
#: Squared ratios of a neighbourhood's width to its length.
FLAT, THIN = 1e-10, 1e-2
#: How many times the variance a slope across a thin neighbourhood may add before it counts as a guess.
WILD = 10.0


@routine
def packed(row: int, column: int) -> int:
    """The entry's number in a lower triangle that is stored row by row."""
    return (row * (row + 1) >> 1) + column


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
    entries = rows * (rows + 1) // 2
    matrix, offsets, spare = aligned(entries), aligned(4 * count), aligned(entries)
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
    for first in range(0, len(targets), DOUBLE_WIDTH):
        for system in range(DOUBLE_WIDTH):
            target = min(first + system, len(targets) - 1)
            base = neighbours[target, 0]
            for i in range(others):
                point = neighbours[target, i + 1]
                for axis in range(3):
                    offsets[(4 * i + axis) * DOUBLE_WIDTH + system] = xyz[point, axis] - xyz[base, axis]
                offsets[(4 * i + 3) * DOUBLE_WIDTH + system] = values[point] - values[base]
            for axis in range(3):
                offsets[(4 * others + axis) * DOUBLE_WIDTH + system] = targets[target, axis] - xyz[base, axis]
        _assemble(covariance, peak, offsets, count, rows, matrix, spare)
        for system in range(min(DOUBLE_WIDTH, len(noise) - first)):
            for i in range(others):
                matrix[packed(i, i) * DOUBLE_WIDTH + system] += noise[first + system, i + 1]
        eliminate(matrix, others, rows, peak, spare)
        for system in range(min(DOUBLE_WIDTH, len(targets) - first)):
            for i in range(rows - others):
                for j in range(i + 1):
                    rest[i, j] = rest[j, i] = matrix[packed(others + i, others + j) * DOUBLE_WIDTH + system]
            if rows - others > DRIFT:
                _eliminate_drift(rest)
            results[0, first + system] = values[neighbours[first + system, 0]] - rest[VALUES, TARGET]
            results[1, first + system] = max(rest[TARGET, TARGET], 0.0)


@kernel
def covariances_among(covariance: Radial, offsets: Floats, count: int, matrix: Floats, spare: Floats) -> None:
    """Of positions, whose x, y and z are every fourth vector. The diagonal gets those with the origin."""
    for index in range(1 + len(covariance.nested)):
        (fx, fy, fz), out = squared_factors(covariance, index), spare if index else matrix
        for i in range(count):
            x, y, z = (
                load_block(offsets, 4 * i),
                load_block(offsets, 4 * i + 1),
                load_block(offsets, 4 * i + 2),
            )
            for j in range(i):
                dx, dy = x - load_block(offsets, 4 * j), y - load_block(offsets, 4 * j + 1)
                dz = z - load_block(offsets, 4 * j + 2)
                store_block(out, packed(i, j), dx * dx * fx + dy * dy * fy + dz * dz * fz)
            store_block(out, packed(i, i), x * x * fx + y * y * fy + z * z * fz)
        add_structure(covariance, index, spare, matrix, packed(count, 0) * DOUBLE_WIDTH)


@kernel
def _assemble(
    covariance: Radial, peak: float, offsets: Floats, count: int, rows: int, matrix: Floats, to_base: Floats
) -> None:
    covariances_among(covariance, offsets, count, matrix, to_base)
    for i in range(count):
        store_block(to_base, i, load_block(matrix, packed(i, i)))
        for system in range(DOUBLE_WIDTH):
            matrix[packed(i, i) * DOUBLE_WIDTH + system] = peak
        shift = load_block(matrix, packed(i, i)) - load_block(to_base, i)
        for j in range(i + 1):
            store_block(
                matrix, packed(i, j), load_block(matrix, packed(i, j)) - load_block(to_base, j) + shift
            )
    for i in range(count, rows):
        for j in range(count):
            store_block(matrix, packed(i, j), load_block(offsets, 4 * j + (i - count + 3) % 4))
        for slot in range(packed(i, count) * DOUBLE_WIDTH, packed(i + 1, 0) * DOUBLE_WIDTH):
            matrix[slot] = 0.0


@kernel
def eliminate(matrix: Floats, pivots: int, rows: int, peak: float, scratch: Floats) -> None:
    """Cholesky's method for the first columns, which leaves the Schur complement in the others."""
    for j in range(rows):
        top, done = packed(j, 0), min(j, pivots)
        store_block(scratch, 0, load_block(matrix, top + j))
        for i in range(j, rows, 2):
            # Two rows at a time share their loads and hide each other's latency.
            upper, lower = packed(i, 0), packed(min(i + 1, rows - 1), 0)
            first, second = load_block(matrix, upper + j), load_block(matrix, lower + j)
            for k in range(done):
                factor = load_block(matrix, top + k)
                first = first - factor * load_block(matrix, upper + k)
                second = second - factor * load_block(matrix, lower + k)
            store_block(matrix, upper + j, first)
            store_block(matrix, lower + j, second)
        if j < pivots:
            for system in range(DOUBLE_WIDTH):
                pivot = matrix[(top + j) * DOUBLE_WIDTH + system]
                scratch[system] = 1 / np.sqrt(pivot) if pivot > REDUNDANT * (peak + scratch[system]) else 0.0
            for i in range(j + 1, rows):
                store_block(matrix, packed(i, j), load_block(matrix, packed(i, j)) * load_block(scratch, 0))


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
