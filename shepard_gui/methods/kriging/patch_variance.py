"""Kriging's variance from one small set of points, at many positions: factorise once, then substitute.

As in `radial.differences`, everything is a difference from the first point.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats
from ...numerics.jit import fast_routine, routine
from ...numerics.simd import DOUBLE_WIDTH, HAS_MANY_REGISTERS, Simd, aligned, load_block, store_block
from ..radial.functions import Radial, add_structure, squared_factors
from ..radial.neighbourhoods import FLAT, REDUNDANT
from .patches import ERROR


class System(NamedTuple):
    """Of so many `points`, padded with ones that do not count to a multiple of `DOUBLE_WIDTH`."""

    covariance: Radial
    peak: float
    drift: bool
    points: int
    centres: Floats
    #: The lower Cholesky factor, flat and with its diagonal inverted. The first point's entries are zeros.
    factor: Floats
    #: Each point's covariance with the first.
    to_first: Floats
    #: Up to three whitened, orthonormal slopes; each row ends with its direction.
    slopes: Floats
    #: A vector of positions for each point: its kernel's values, and their whitened differences.
    kernels: Floats
    vectors: Floats


def new_system(covariance: Radial, count: int, drift: bool, factor: Floats | None = None) -> System:
    size, peak = count + -count % DOUBLE_WIDTH, float(covariance.at(np.zeros(1))[0])
    factor = aligned(size * size // DOUBLE_WIDTH) if factor is None else factor
    centres, to_first, slopes = np.zeros((3, size)), np.zeros(size), np.zeros((3, size + 3))
    return System(
        covariance, peak, drift, count, centres, factor, to_first, slopes, aligned(size), aligned(size)
    )


@routine
def _kernels_at(system: System, x: Simd, y: Simd, z: Simd) -> None:
    """Set the system's kernels, which spoils its vectors."""
    centres, size = system.centres, len(system.to_first)
    for index in range(1 + len(system.covariance.nested)):
        (fx, fy, fz), out = (
            squared_factors(system.covariance, index),
            system.vectors if index else system.kernels,
        )
        for i in range(size):
            dx, dy, dz = x - centres[0, i], y - centres[1, i], z - centres[2, i]
            store_block(out, i, dx * dx * fx + dy * dy * fy + dz * dz * fz)
        add_structure(system.covariance, index, out, system.kernels, size * DOUBLE_WIDTH)


@fast_routine
def factorise(system: System, rows: Floats, nodes: Array) -> None:
    size, centres, factor, to_first = len(nodes), system.centres, system.factor, system.to_first
    blocks = size // DOUBLE_WIDTH
    for i in range(size):
        for axis in range(3):
            centres[axis, i] = rows[nodes[i], axis]
    for block in range(blocks):
        _kernels_at(
            system,
            load_block(centres[0], block),
            load_block(centres[1], block),
            load_block(centres[2], block),
        )
        for i in range(size):
            store_block(factor, i * blocks + block, load_block(system.kernels, i))
    for i in range(size):
        factor[i * size + i] += rows[nodes[i], ERROR]
        to_first[i] = factor[i]
    for i in range(size):
        own = factor[i * size + i] - 2 * to_first[i] + to_first[0]
        for block in range(i // DOUBLE_WIDTH, blocks):
            row = (
                load_block(factor, i * blocks + block)
                - load_block(to_first, block)
                + (to_first[0] - to_first[i])
            )
            for k in range(i):
                row = row - load_block(factor, k * blocks + block) * factor[np.uint64(k * size + i)]
            store_block(factor, i * blocks + block, row)
        pivot = factor[i * size + i]
        inverse = 1 / np.sqrt(pivot) if i and pivot > REDUNDANT * (system.peak + own) else 0.0
        for block in range(i // DOUBLE_WIDTH, blocks):
            store_block(factor, i * blocks + block, load_block(factor, i * blocks + block) * inverse)
        factor[i * size + i] = inverse
    for i in range(size):
        for k in range(i):
            factor[np.uint64(i * size + k)] = factor[np.uint64(k * size + i)]


@routine
def find_slopes(system: System) -> None:
    """Gram and Schmidt's method. A slope across a line or a plane of points is unknown, and is left out."""
    if not system.drift:
        return
    size, slopes, vectors, longest = len(system.to_first), system.slopes, system.vectors, 0.0
    for i in range(size):
        for axis in range(3):
            vectors[i * DOUBLE_WIDTH + axis] = system.centres[axis, i] - system.centres[axis, 0]
    whiten(system, vectors)
    for axis in range(3):
        for i in range(size + 3):
            slopes[axis, i] = vectors[i * DOUBLE_WIDTH + axis] if i < size else 1.0 * (i - size == axis)
        longest = max(longest, _product(slopes[axis], slopes[axis], size))
    for axis in range(3):
        for earlier in range(axis):
            shared = _product(slopes[axis], slopes[earlier], size)
            for i in range(size + 3):
                slopes[axis, i] -= shared * slopes[earlier, i]
        length2 = _product(slopes[axis], slopes[axis], size)
        for i in range(size + 3):
            slopes[axis, i] *= 1 / np.sqrt(length2) if length2 > FLAT * longest else 0.0


@routine
def _product(one: Floats, other: Floats, size: int) -> float:
    total = 0.0
    for i in range(size):
        total += one[i] * other[i]
    return total


@routine
def whiten(system: System, vectors: Floats) -> None:
    """Forward substitution, four rows at a time, of which as many share their loads as fit in registers."""
    size, factor = len(system.to_first), system.factor
    for top in range(0, size, 4):
        a, b, c, d = (
            factor[top * size :],
            factor[(top + 1) * size :],
            factor[(top + 2) * size :],
            factor[(top + 3) * size :],
        )
        first, second = load_block(vectors, top), load_block(vectors, top + 1)
        third, fourth = load_block(vectors, top + 2), load_block(vectors, top + 3)
        for k in range(np.uint64(top)):
            known = load_block(vectors, k)
            first, second = first - known * a[k], second - known * b[k]
            if HAS_MANY_REGISTERS:
                third, fourth = third - known * c[k], fourth - known * d[k]
        for k in range(np.uint64(0 if HAS_MANY_REGISTERS else top)):
            known = load_block(vectors, k)
            third, fourth = third - known * c[k], fourth - known * d[k]
        first = first * a[top]
        second = (second - first * b[top]) * b[top + 1]
        third = (third - first * c[top] - second * c[top + 1]) * c[top + 2]
        fourth = (fourth - first * d[top] - second * d[top + 1] - third * d[top + 2]) * d[top + 3]
        store_block(vectors, top, first)
        store_block(vectors, top + 1, second)
        store_block(vectors, top + 2, third)
        store_block(vectors, top + 3, fourth)


@routine
def variance_at(system: System, x: Simd, y: Simd, z: Simd) -> Simd:
    """Leaves the kernels in the system, and the whitened weights in its vectors."""
    centres, to_first, kernels, vectors = system.centres, system.to_first, system.kernels, system.vectors
    size, slopes = len(to_first), system.slopes
    _kernels_at(system, x, y, z)
    shift = to_first[0] - load_block(kernels, 0)
    variance = shift + shift + (system.peak - to_first[0])
    for i in range(size):
        store_block(vectors, i, load_block(kernels, i) + shift - to_first[i])
    whiten(system, vectors)
    for i in range(size):
        variance = variance - load_block(vectors, i) * load_block(vectors, i)
    x, y, z = x - centres[0, 0], y - centres[1, 0], z - centres[2, 0]
    for axis in range(3 * system.drift):
        slope = slopes[axis]
        unexplained = x * slope[size] + y * slope[size + 1] + z * slope[size + 2]
        for i in range(size):
            unexplained = unexplained - load_block(vectors, i) * slope[i]
        for i in range(size):
            store_block(vectors, i, load_block(vectors, i) + unexplained * slope[i])
        variance = variance + unexplained * unexplained
    return variance
