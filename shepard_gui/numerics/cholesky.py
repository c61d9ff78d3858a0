"""A quick solver for the many small systems of a partition of unity.

Among weights that are orthogonal to the polynomials the kernels' matrix is positive definite, so Cholesky's
method applies. At these sizes it is several times faster here than LAPACK's general solver.
"""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats
from .jit import fast_kernel
from .simd import DOUBLE_WIDTH, aligned, load_block, store_block


def suits(count: int) -> bool:
    return count % DOUBLE_WIDTH == 0 and count <= 256


def solve_definite(matrices: Floats, sides: Floats, count: int, sizes: Floats) -> Floats:
    """NaN where a matrix is not definite. Its rows from `count` on are orthogonal, of length `sizes` or 0."""
    size = sizes[:, None, None]
    basis = matrices[:, count:, :count] / size
    across, values = basis.swapaxes(1, 2), sides[:, :count, None]
    images = basis @ matrices[:, :count, :count]
    # Subtracting basisᵀ halves and its transpose projects the polynomials out and puts `size` in their place.
    halves = images - (images @ across + size * np.eye(basis.shape[1])) @ basis / 2
    weights = values - across @ (basis @ values)
    work = aligned(count * count // DOUBLE_WIDTH)
    for index, matrix in enumerate(matrices):
        _project(matrix, basis[index], halves[index], work, count)
        _factorise(work, count)
        _substitute(work, weights[index].ravel())
    return np.concatenate([weights, (basis @ values - images @ weights) / size], axis=1)[..., 0]


@fast_kernel
def _project(matrix: Floats, basis: Floats, halves: Floats, work: Floats, count: int) -> None:
    blocks = count // DOUBLE_WIDTH
    for i in range(count):
        for block in range(i // DOUBLE_WIDTH, blocks):
            total = load_block(matrix[i], block)
            for term in range(len(basis)):
                total = total - basis[term, i] * load_block(halves, term * blocks + block)
                total = total - halves[term, i] * load_block(basis, term * blocks + block)
            store_block(work, i * blocks + block, total)


@fast_kernel
def _factorise(work: Floats, count: int) -> None:
    """The upper factor in place, four rows at a time."""
    blocks = count // DOUBLE_WIDTH
    for top in range(0, count, 4):
        for block in range(top // DOUBLE_WIDTH, blocks):
            at = top * blocks + block
            first, second = load_block(work, at), load_block(work, at + blocks)
            third, fourth = load_block(work, at + 2 * blocks), load_block(work, at + 3 * blocks)
            for k in range(top):
                above, column = load_block(work, k * blocks + block), np.uint64(k * count + top)
                first = first - work[column] * above
                second = second - work[column + np.uint64(1)] * above
                third = third - work[column + np.uint64(2)] * above
                fourth = fourth - work[column + np.uint64(3)] * above
            store_block(work, at, first)
            store_block(work, at + blocks, second)
            store_block(work, at + 2 * blocks, third)
            store_block(work, at + 3 * blocks, fourth)
        for i in range(top, top + 4):
            scale = 1 / np.sqrt(work[i * count + i])
            for block in range(top // DOUBLE_WIDTH, blocks):
                row = load_block(work, i * blocks + block) * scale
                store_block(work, i * blocks + block, row)
                for below in range(i + 1, top + 4):
                    at = below * blocks + block
                    store_block(work, at, load_block(work, at) - work[i * count + below] * row)


@fast_kernel
def _substitute(factor: Floats, side: Floats) -> None:
    count = len(side)
    for i in range(count):
        side[i] /= factor[i * count + i]
        known, row, rest = side[i], factor[i * count + i + 1 :], side[i + 1 :]
        for j in range(len(rest)):
            rest[j] -= known * row[j]
    for i in range(count - 1, -1, -1):
        total, row, rest = side[i], factor[i * count + i + 1 :], side[i + 1 :]
        for j in range(len(rest)):
            total -= row[j] * rest[j]
        side[i] = total / factor[i * count + i]
