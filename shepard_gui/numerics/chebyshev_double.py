"""Chebyshev interpolation over a box of grid nodes in float64, for sums whose terms cancel."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Array, Counts, Floats
from .chebyshev import HIGHEST_ORDER, NODES, lagrange
from .jit import routine
from .simd import DOUBLE_WIDTH, load, store

#: `_LAST[n, k] @ values` is the coefficient of the degree n − 1 − k, from the values at n nodes.
_ORDERS = np.arange(HIGHEST_ORDER + 1)[:, None, None]
_LAST = 2 / np.maximum(_ORDERS, 1) * np.cos((_ORDERS - 1 - np.arange(2)[:, None]) * np.arccos(NODES[:, None]))


@routine
def last_coefficients(values: Floats, orders: Counts, axis: int) -> tuple[float, float]:
    """The largest of the last and of the last but one, over all lines of nodes along an axis."""
    order = orders[axis]
    stride = 1 if axis == 0 else orders[0] if axis == 1 else orders[0] * orders[1]
    last = before = 0.0
    for block in range(0, orders[0] * orders[1] * orders[2], stride * order):
        for first in range(block, block + stride):
            one = other = 0.0
            for j in range(order):
                value = values[np.uint64(first + j * stride)]
                one, other = one + _LAST[order, 0, j] * value, other + _LAST[order, 1, j] * value
            last, before = max(last, abs(one)), max(before, abs(other))
    return last, before


@routine
def expand(
    values: Floats, orders: Counts, counts: Counts, basis: Floats, scratch: Floats, out: Floats
) -> None:
    """Interpolate `values` at a box's nodes onto all its grid nodes, both x fastest.

    An axis whose order is its count keeps its grid nodes. All arrays need a spare vector at the end.
    """
    (nx, ny, nz), (cx, cy, cz) = orders, counts
    _basis(cx, nx, True, basis)
    _multiply(values, basis, out, ny * nz, nx, cx)
    _basis(cy, ny, False, basis)
    for z in range(nz):
        _multiply(basis, out[z * ny * cx :], scratch[z * cy * cx :], cy, ny, cx)
    _basis(cz, nz, False, basis)
    _multiply(basis, scratch, out, cz, nz, cy * cx)


@routine
def _basis(count: int, order: int, transposed: bool, basis: Array) -> None:
    if order < count:
        lagrange(count, order, transposed, basis)
    else:
        for at in range(count * count):
            basis[at] = at % (count + 1) == 0


@routine
def _multiply(left: Floats, right: Floats, out: Floats, rows: int, inner: int, columns: int) -> None:
    # A row's last store spills into the next row, which is written afterwards.
    for row in range(rows):
        for column in range(0, columns, DOUBLE_WIDTH):
            product = load(right, column) * left[np.uint64(row * inner)]
            for k in range(1, inner):
                product = product + load(right, k * columns + column) * left[np.uint64(row * inner + k)]
            store(out, row * columns + column, product)
