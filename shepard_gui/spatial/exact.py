"""Determinants without rounding, for vectors of whole numbers below 2⁵⁴.

A long number is a row of signed 27-bit limbs, lowest first. Results are rounded once, at the end, so their
sign is right and zero means zero.
"""

from __future__ import annotations

from typing import Any

import numba
from numba.core import cgutils, types

from ..model.arrays import Integers, Triple
from ..numerics.jit import routine

BITS = 27
LIMBS = 10
# Rows of the workspace. The first twelve hold four vectors.
CROSS, LENGTH, VOLUME, RESULT, ROWS = 12, 15, 16, 17, 20


@routine
def exact_volume(a: Triple, b: Triple, c: Triple) -> float:
    """a · (b × c)."""
    work = _workspace()
    _load(work, a, b, c, c)
    _cross(work, 1, 2)
    _dot_cross(work, 0)
    return _rounded(work, VOLUME)


@routine
def exact_lifted(a: Triple, b: Triple, c: Triple, d: Triple) -> float:
    """|a|² [b c d] − |b|² [c d a] + |c|² [d a b] − |d|² [a b c], where [ ] is the volume."""
    work = _workspace()
    _load(work, a, b, c, d)
    for vector in range(4):
        _cross(work, (vector + 2) % 4, (vector + 3) % 4)
        _dot_cross(work, (vector + 1) % 4)
        _length2(work, vector)
        _add_product(work, RESULT, LENGTH, 4, VOLUME, 6, 1 - 2 * (vector % 2))
        _carry(work, RESULT, LIMBS)
    return _rounded(work, RESULT)


@routine
def exact_centre(a: Triple, b: Triple, c: Triple) -> Triple:
    """The centre of the sphere through the origin, a, b and c."""
    work = _workspace()
    _load(work, a, b, c, c)
    for vector in range(3):
        _cross(work, (vector + 1) % 3, (vector + 2) % 3)
        _length2(work, vector)
        for axis in range(3):
            _add_product(work, RESULT + axis, LENGTH, 4, CROSS + axis, 4, 1)
    _dot_cross(work, 2)
    half = 0.5 / _rounded(work, VOLUME)
    return half * _rounded(work, RESULT), half * _rounded(work, RESULT + 1), half * _rounded(work, RESULT + 2)


@numba.extending.intrinsic
def _workspace(typing: Any) -> Any:
    """A zeroed workspace in the caller's stack frame, since routines cannot allocate."""
    kind = types.Array(types.int64, 2, "C")

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        room = cgutils.alloca_once(builder, context.get_value_type(types.int64), size=ROWS * LIMBS)
        cgutils.memset(builder, room, context.get_constant(types.intp, 8 * ROWS * LIMBS), 0)
        sizes = [context.get_constant(types.intp, size) for size in (ROWS, LIMBS, 8 * LIMBS, 8)]
        array = context.make_array(kind)(context, builder)
        context.populate_array(array, data=room, shape=sizes[:2], strides=sizes[2:], itemsize=8, meminfo=None)
        return array._getvalue()

    return kind(), emit


@routine
def _load(work: Integers, a: Triple, b: Triple, c: Triple, d: Triple) -> None:
    for row, number in enumerate(a + b + c + d):
        work[row, 0], work[row, 1] = int(number) & (2**BITS - 1), int(number) >> BITS


@routine
def _cross(work: Integers, first: int, second: int) -> None:
    for axis in range(3):
        u, v = (axis + 1) % 3, (axis + 2) % 3
        _clear(work, CROSS + axis)
        _add_product(work, CROSS + axis, 3 * first + u, 2, 3 * second + v, 2, 1)
        _add_product(work, CROSS + axis, 3 * first + v, 2, 3 * second + u, 2, -1)
        _carry(work, CROSS + axis, 4)


@routine
def _dot_cross(work: Integers, vector: int) -> None:
    _clear(work, VOLUME)
    for axis in range(3):
        _add_product(work, VOLUME, 3 * vector + axis, 2, CROSS + axis, 4, 1)
    _carry(work, VOLUME, 6)


@routine
def _length2(work: Integers, vector: int) -> None:
    _clear(work, LENGTH)
    for row in range(3 * vector, 3 * vector + 3):
        _add_product(work, LENGTH, row, 2, row, 2, 1)
    _carry(work, LENGTH, 4)


@routine
def _clear(work: Integers, row: int) -> None:
    for limb in range(LIMBS):
        work[row, limb] = 0


@routine
def _add_product(work: Integers, row: int, a: int, a_limbs: int, b: int, b_limbs: int, sign: int) -> None:
    for i in range(a_limbs):
        factor = sign * work[a, i]
        for j in range(b_limbs):
            work[row, i + j] += factor * work[b, j]


@routine
def _carry(work: Integers, row: int, limbs: int) -> None:
    """Bring the limbs back to within ±2²⁶. Being balanced, they cannot cancel each other when summed."""
    for limb in range(limbs - 1):
        over = (work[row, limb] + 2 ** (BITS - 1)) >> BITS
        work[row, limb] -= over << BITS
        work[row, limb + 1] += over


@routine
def _rounded(work: Integers, row: int) -> float:
    _carry(work, row, LIMBS)
    total = 0.0
    for limb in range(LIMBS - 1, -1, -1):
        total = total * 2.0**BITS + work[row, limb]
    return total
