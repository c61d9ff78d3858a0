"""exp and log to full double precision, written so that loops over them become vector instructions."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from .jit import fast_kernel

LN2 = math.log(2)
EXP_SERIES = tuple(1 / math.factorial(power) for power in range(13))
ATANH_SERIES = tuple(2 / power for power in range(19, 0, -2))
ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
# Far below any rounding, yet products of a few such numbers are not subnormal, which would be slow.
LEAST_EXPONENT = -200.0


@intrinsic
def reinterpret(typing_context: Any, number: Any) -> Any:
    """A float64's bits as an int64, or the reverse."""
    target = types.int64 if number == types.float64 else types.float64

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return target(number), build


@fast_kernel
def decay(x: float) -> float:
    """exp(−x), for x ≥ 0."""
    exponent = max(x * (-1 / LN2), LEAST_EXPONENT)
    octave = np.floor(exponent + 0.5)
    rest, c = (exponent - octave) * LN2, EXP_SERIES
    # Estrin's scheme: its short chains overlap, where Horner's one long chain keeps the processor waiting.
    square = rest * rest
    fourth = square * square
    low = (c[5] * rest + c[4]) + (c[7] * rest + c[6]) * square
    high = (c[9] * rest + c[8]) + (c[11] * rest + c[10]) * square + c[12] * fourth
    total = 1 + (rest + ((c[3] * rest + c[2]) * square + (low + high * fourth) * fourth))
    return total * reinterpret((np.int64(np.int32(octave)) + EXPONENT_BIAS) << MANTISSA_BITS)


@fast_kernel
def logarithm(x: float) -> float:
    """ln x for x > 0, and a finite number for 0."""
    bits = reinterpret(x)
    exponent = (bits - ROOT_HALF_BITS) >> MANTISSA_BITS
    mantissa = reinterpret(bits - (exponent << MANTISSA_BITS))
    ratio, total = (mantissa - 1) / (mantissa + 1), 0.0
    for coefficient in ATANH_SERIES:
        total = total * (ratio * ratio) + coefficient
    return total * ratio + np.int32(exponent) * LN2
