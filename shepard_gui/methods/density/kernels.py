"""Spreads particles over a lattice. Positions and radii are in steps of the lattice along each axis."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...numerics.jit import fast_kernel, fast_routine

#: From this many steps to its radius, a kernel's sum over the nodes is its integral to within 0.05 %.
RESOLVED = 4.0
#: Of `cubic_spline`.
DISC_INTEGRAL, BALL_INTEGRAL = 7 * math.pi / 40, math.pi / 8


@fast_routine
def cubic_spline(q: Any) -> Any:
    """Monaghan and Lattanzio's M4, from 1 at the centre to 0 at q = 1."""
    outer, inner = np.maximum(1 - q, 0.0), np.maximum(0.5 - q, 0.0)
    return 2 * outer * outer * outer - 8 * inner * inner * inner


@fast_routine
def _samples(centre: float, reach: float, is_summed: bool) -> tuple[float, float, int, float]:
    """Across a kernel, in radii: the first sample and the step; then their count, and the nodes to each."""
    if reach >= RESOLVED or not is_summed:
        return 0.5 / RESOLVED - 1, 1 / RESOLVED, int(2 * RESOLVED), reach / RESOLVED
    first = math.ceil(centre % 1 - reach)
    return (first - centre % 1) / reach, 1 / reach, math.floor(centre % 1 + reach) - first + 1, 1.0


@fast_kernel
def lattice_sums(centres: Floats, reach: Floats, is_summed: Array, is_flat: bool, out: Floats) -> None:
    """Each kernel's sum over an endless lattice, or its integral along the axes that are not summed."""
    integral = DISC_INTEGRAL if is_flat else BALL_INTEGRAL
    for p in range(len(out)):
        if min(reach[p, 0], reach[p, 1]) >= RESOLVED and (is_flat or reach[p, 2] >= RESOLVED):
            out[p] = integral * reach[p, 0] * reach[p, 1] * reach[p, 2]
            continue
        x, dx, nx, wx = _samples(centres[p, 0], reach[p, 0], is_summed[0])
        y, dy, ny, wy = _samples(centres[p, 1], reach[p, 1], is_summed[1])
        z, dz, nz, wz = (0.0, 1.0, 1, 1.0) if is_flat else _samples(centres[p, 2], reach[p, 2], is_summed[2])
        total = 0.0
        for k in range(nz):
            for j in range(ny):
                across = (z + k * dz) ** 2 + (y + j * dy) ** 2
                for i in range(nx if across < 1 else 0):
                    total += cubic_spline(math.sqrt(across + (x + i * dx) ** 2))
        out[p] = total * wx * wy * wz


@fast_routine
def _within(centre: float, reach: float, count: int) -> tuple[int, int]:
    """The range of those of `count` nodes that a kernel covers."""
    return math.ceil(min(max(centre - reach, 0.0), count)), math.ceil(min(max(centre + reach, 0.0), count))


@fast_kernel
def deposit(centres: Floats, reach: Floats, peaks: Floats, start: Integers, out: Floats, stop: Array) -> None:
    """Add the kernels to the brick `out`, [z, y, x], whose first node is `start`."""
    depth, height, width = out.shape
    for p in range(len(peaks)):
        x, y, z = centres[p, 0] - start[0], centres[p, 1] - start[1], centres[p, 2] - start[2]
        k0, k1 = _within(z, reach[p, 2], depth)
        j0, j1 = _within(y, reach[p, 1], height)
        if k0 == k1 or j0 == j1:
            continue
        if stop[0]:
            return
        dx, dy, dz, peak = 1 / reach[p, 0], 1 / reach[p, 1], 1 / reach[p, 2], peaks[p]
        for k in range(k0, k1):
            for j in range(j0, j1):
                across = ((k - z) * dz) ** 2 + ((j - y) * dy) ** 2
                if across < 1:
                    i0, i1 = _within(x, reach[p, 0] * math.sqrt(1 - across), width)
                    row, first = out[k, j, i0:i1], i0 - x
                    for i in range(len(row)):
                        row[i] += peak * cubic_spline(math.sqrt(across + ((first + i) * dx) ** 2))
