"""A smooth function of a positive number as short polynomials, eight to the octave, to about 1e-14."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..model.arrays import Floats
from .elementary import EXPONENT_BIAS, MANTISSA_BITS, reinterpret
from .jit import fast_routine

#: The table spans these powers of two, and is level beyond them.
LOWEST_OCTAVE, HIGHEST_OCTAVE = -160, 14
PIECE_BITS, TERMS = 3, 8
_LOWEST, _HIGHEST = 2.0**LOWEST_OCTAVE, float(np.nextafter(2.0**HIGHEST_OCTAVE, 0))
_SHIFT = MANTISSA_BITS - PIECE_BITS
_FIRST_PIECE = (LOWEST_OCTAVE + EXPONENT_BIAS) << PIECE_BITS


def tabulate(function: Callable[[Floats], Floats]) -> Floats:
    """Each piece's coefficients, the highest power first, in a variable that runs from −1 to 1."""
    pieces, nodes = 2**PIECE_BITS, np.polynomial.chebyshev.chebpts1(TERMS)
    mantissas = 1 + (np.arange(pieces)[:, None] + (nodes + 1) / 2) / pieces
    places = np.multiply.outer(2.0 ** np.arange(LOWEST_OCTAVE, HIGHEST_OCTAVE), mantissas)
    coefficients = np.linalg.solve(np.vander(nodes), function(places.reshape(-1, TERMS)).T)
    return np.asarray(coefficients.T.ravel(), np.float64)


@fast_routine
def look_up(table: Floats, x: float) -> float:
    # In this order, NaN ends up within the table too.
    bits = reinterpret(min(x, _HIGHEST) if x > _LOWEST else _LOWEST)
    first = np.uint64(((bits >> _SHIFT) - _FIRST_PIECE) * TERMS)
    within = (bits & ((1 << _SHIFT) - 1)) << PIECE_BITS
    t, total = 2 * reinterpret(within | (EXPONENT_BIAS << MANTISSA_BITS)) - 3, 0.0
    for term in range(TERMS):
        total = total * t + table[first + np.uint64(term)]
    return total
