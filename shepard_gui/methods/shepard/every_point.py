"""The basic formula in float64 at any positions, as vector instructions: for scores and probes."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.elementary import decay, logarithm, reinterpret
from ...numerics.jit import fast_kernel
from .weights import COUNT, SQUARE, VALUE, Law, X, Y, Z


@fast_kernel
def sum_every_point(
    law: Law, columns: Floats, xyz: Floats, skipped: Integers, values: Floats, weights: Floats
) -> None:
    """`columns` is the table of sites, transposed. NaN on a point, and where distances overflow."""
    xs, ys, zs, counts, known = columns[X], columns[Y], columns[Z], columns[COUNT], columns[VALUE]
    for i in range(len(xyz)):
        x, y, z = xyz[i, 0], xyz[i, 1], xyz[i, 2]
        for j in range(len(xs)):
            weights[j] = (xs[j] - x) ** 2 + (ys[j] - y) ** 2 + (zs[j] - z) ** 2
        if skipped[i] >= 0:
            weights[skipped[i]] = np.inf
        # Positive numbers sort as their bits do, and only a minimum of integers vectorises.
        least = reinterpret(np.inf)
        for j in range(len(xs)):
            least = min(least, reinterpret(weights[j]))
        nearest2 = reinterpret(least)
        if not max(law.tolerance**2, 1e-200) < nearest2 < 1e200:
            values[i] = np.nan
            continue
        # Relative to the nearest point's, so that no p overflows.
        for j in range(len(xs)):
            weights[j] = nearest2 / weights[j]
        for j in range(len(xs) if law.kind != SQUARE else 0):
            weights[j] = decay(-0.5 * law.power * logarithm(weights[j])) if weights[j] else 0.0
        top = bottom = 0.0
        for j in range(len(xs)):
            top += weights[j] * counts[j] * (known[j] - law.low)
            bottom += weights[j] * counts[j]
        values[i] = law.low + top / bottom
