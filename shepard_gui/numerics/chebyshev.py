"""Polynomial interpolation over a box of grid nodes, from a few Chebyshev nodes on each axis.

An axis with no more grid nodes than the order keeps those nodes, and so has no error.
"""

from __future__ import annotations

import numpy as np

from ..model.arrays import Counts, Floats, Singles
from .jit import routine
from .simd import WIDTH, load, splat, store

HIGHEST_ORDER = 10
_ORDERS = np.arange(HIGHEST_ORDER + 1)[:, None]
_ANGLES = np.pi * (np.arange(HIGHEST_ORDER) + 0.5) / np.maximum(_ORDERS, 1)
#: `NODES[n, :n]` are the nodes of order n on [−1, 1].
NODES = -np.cos(_ANGLES)
_BARYCENTRIC_WEIGHTS = np.sin(_ANGLES) * (-1.0) ** np.arange(HIGHEST_ORDER)


@routine
def place_nodes(count: int, order: int, places: Floats) -> int:
    """Store an axis's nodes, in grid steps from its middle, and return how many there are."""
    half = (count - 1) / 2
    for i in range(min(count, order)):
        places[i] = i - half if count <= order else half * NODES[order, i]
    return min(count, order)


@routine
def lagrange(count: int, order: int, transposed: bool, basis: Singles) -> None:
    """The weight of each node at each grid node of an axis: [grid node, node], or transposed."""
    nodes = min(count, order)
    grid_stride, node_stride = (1, count) if transposed else (nodes, 1)
    for i in range(count):
        # The nudge keeps the middle grid node off the middle Chebyshev node.
        place, total = 2 * i / (count - 1) - 1 + 1e-13, 0.0
        for j in range(nodes):
            total += _BARYCENTRIC_WEIGHTS[order, j] / (place - NODES[order, j])
        for j in range(nodes):
            share = _BARYCENTRIC_WEIGHTS[order, j] / ((place - NODES[order, j]) * total)
            basis[i * grid_stride + j * node_stride] = share if count > order else i == j


@routine
def expand(
    values: Singles, counts: Counts, order: int, bases: Singles, scratch: Singles, out: Singles
) -> None:
    """Interpolate `values` at a box's nodes onto all its grid nodes, both x fastest.

    `bases` holds `lagrange` of each axis, x transposed. All arrays need `WIDTH` spare entries at the end.
    """
    cx, cy, cz = counts
    nx, ny, nz = min(cx, order), min(cy, order), min(cz, order)
    _multiply(values, bases[0], out, ny * nz, nx, cx)
    for z in range(nz):
        _multiply(bases[1], out[z * ny * cx :], scratch[z * cy * cx :], cy, ny, cx)
    _multiply(bases[2], scratch, out, cz, nz, cy * cx)


@routine
def _multiply(left: Singles, right: Singles, out: Singles, rows: int, inner: int, columns: int) -> None:
    # A row's last store spills into the next row, which is written afterwards.
    for row in range(rows):
        for column in range(0, columns, WIDTH):
            product = splat(0.0)
            for k in range(inner):
                product = product + load(right, k * columns + column) * left[np.uint64(row * inner + k)]
            store(out, row * columns + column, product)
