"""Kriging's variance from one small set of points, at many positions: factorise once, then substitute.

As in `radial.differences`, everything is a difference from the first point.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.jit import fast_routine, routine
from ...numerics.simd import DOUBLE_WIDTH, aligned, load_block, store_block
from ..radial.functions import Radial, apply_radial
from ..radial.neighbourhoods import FLAT, REDUNDANT
from ..radial.patches import ERROR


class System(NamedTuple):
    """For a number of points that is a multiple of `DOUBLE_WIDTH`."""

    covariance: Radial
    peak: float
    drift: bool
    centres: Floats
    #: The upper Cholesky factor, with its diagonal inverted. The first point's row is zeros.
    factor: Floats
    #: Each point's covariance with the first.
    to_first: Floats
    #: Up to three whitened, orthonormal slopes; each row ends with its direction.
    slopes: Floats
    #: A vector for each point, and four for x, y, z and the result.
    vectors: Floats
    block: Floats
    spare: Floats


def new_system(covariance: Radial, size: int, drift: bool) -> System:
    peak, factor = float(covariance.at(np.zeros(1))[0]), aligned(size * size // DOUBLE_WIDTH)
    shapes = (3, size), size, (3, size + 3), size
    centres, to_first, slopes, spare = map(np.zeros, shapes)
    return System(
        covariance, peak, drift, centres, factor, to_first, slopes, aligned(size), aligned(4), spare
    )


@fast_routine
def factorise(system: System, rows: Floats, nodes: Integers) -> None:
    size, centres, factor, to_first = len(nodes), system.centres, system.factor, system.to_first
    blocks = size // DOUBLE_WIDTH
    for i in range(size):
        for axis in range(3):
            centres[axis, i] = rows[nodes[i], axis]
    for i in range(size):
        for block in range(blocks):
            dx, dy = (
                load_block(centres[0], block) - centres[0, i],
                load_block(centres[1], block) - centres[1, i],
            )
            dz = load_block(centres[2], block) - centres[2, i]
            store_block(factor, i * blocks + block, dx * dx + dy * dy + dz * dz)
    apply_radial(system.covariance, factor, size * size)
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
    if system.drift:
        _find_slopes(system)


@routine
def _find_slopes(system: System) -> None:
    """Gram and Schmidt's method. A slope across a line or a plane of points is unknown, and is left out."""
    size, slopes, vectors, longest = len(system.to_first), system.slopes, system.vectors, 0.0
    for i in range(size):
        for axis in range(3):
            vectors[i * DOUBLE_WIDTH + axis] = system.centres[axis, i] - system.centres[axis, 0]
    _whiten(system)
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
def _whiten(system: System) -> None:
    """Forward substitution in `vectors`, four rows at a time so that they share their loads."""
    size, factor, vectors = len(system.to_first), system.factor, system.vectors
    for top in range(0, size, 4):
        first, second = load_block(vectors, top), load_block(vectors, top + 1)
        third, fourth = load_block(vectors, top + 2), load_block(vectors, top + 3)
        for k in range(top):
            known, at = load_block(vectors, k), np.uint64(k * size + top)
            first, second = first - known * factor[at], second - known * factor[at + np.uint64(1)]
            third = third - known * factor[at + np.uint64(2)]
            fourth = fourth - known * factor[at + np.uint64(3)]
        a, b, c, d = top * size + top, (top + 1) * size + top, (top + 2) * size + top, (top + 3) * size + top
        first = first * factor[a]
        second = (second - first * factor[a + 1]) * factor[b + 1]
        third = (third - first * factor[a + 2] - second * factor[b + 2]) * factor[c + 2]
        fourth = (fourth - first * factor[a + 3] - second * factor[b + 3] - third * factor[c + 3]) * factor[
            d + 3
        ]
        store_block(vectors, top, first)
        store_block(vectors, top + 1, second)
        store_block(vectors, top + 2, third)
        store_block(vectors, top + 3, fourth)


@routine
def variances(system: System, xyz: Floats, start: int, end: int, out: Floats) -> None:
    """At the columns `start` to `end` of `xyz`, into the same entries of `out`."""
    centres, to_first, vectors, block = system.centres, system.to_first, system.vectors, system.block
    size, slopes = len(to_first), system.slopes
    for at in range(start, end, DOUBLE_WIDTH):
        some = min(DOUBLE_WIDTH, end - at)
        for axis in range(3):
            for i in range(some):
                block[np.uint64(axis * DOUBLE_WIDTH + i)] = xyz[axis, np.uint64(at + i)]
        x, y, z = load_block(block, 0), load_block(block, 1), load_block(block, 2)
        for i in range(size):
            dx, dy, dz = x - centres[0, i], y - centres[1, i], z - centres[2, i]
            store_block(vectors, i, dx * dx + dy * dy + dz * dz)
        apply_radial(system.covariance, vectors, size * DOUBLE_WIDTH)
        shift = to_first[0] - load_block(vectors, 0)
        variance = shift + shift + (system.peak - to_first[0])
        for i in range(size):
            store_block(vectors, i, load_block(vectors, i) + shift - to_first[i])
        _whiten(system)
        for i in range(size):
            variance = variance - load_block(vectors, i) * load_block(vectors, i)
        for slope in range(3 * system.drift):
            unexplained = (x - centres[0, 0]) * slopes[slope, size] + (y - centres[1, 0]) * slopes[
                slope, size + 1
            ]
            unexplained = unexplained + (z - centres[2, 0]) * slopes[slope, size + 2]
            for i in range(size):
                unexplained = unexplained - load_block(vectors, i) * slopes[slope, i]
            variance = variance + unexplained * unexplained
        store_block(block, 3, variance)
        for i in range(some):
            out[np.uint64(at + i)] = block[np.uint64(3 * DOUBLE_WIDTH + i)]
