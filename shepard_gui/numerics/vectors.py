"""Three numbers as a tuple, which kernels keep in registers."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats, Triple
from .jit import routine


@routine
def row_of(xyz: Floats, row: int | np.uint64) -> Triple:
    at = np.uint64(row)  # Unsigned, so that there is no test for counting from the end.
    return xyz[at, 0], xyz[at, 1], xyz[at, 2]


@routine
def minus(a: Triple, b: Triple) -> Triple:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@routine
def plus_times(a: Triple, factor: float, b: Triple) -> Triple:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@routine
def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@routine
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@routine
def largest(a: Triple) -> float:
    return max(abs(a[0]), abs(a[1]), abs(a[2]))
