"""Shepard's weights: in float64 for one position, and in float32 vectors for many."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ...model.arrays import Array, Floats, Triple
from ...numerics.jit import routine
from ...numerics.simd import (
    Simd,
    exponent,
    greater,
    inverse,
    inverse_root,
    lesser,
    mantissa,
    rough_exp2,
    rough_inverse_root,
    rough_log2,
    rounded,
    times_power_of_two,
)

#: Columns of the table of sites.
X, Y, Z, COUNT, VALUE = range(5)
#: Ways to compute a weight, cheapest first.
KINDS = 6
MODIFIED, SQUARE, INTEGER, MILD, STEEP, GENERAL = range(KINDS)
#: Up to these p the short series of `mild_logarithm` and `steep_logarithm` stay within 2.5e-5.
STEEPEST_MILD, STEEPEST_STEEP = 4.5, 16.0
#: `steep_logarithm` has a narrow range, which holds if a box's radius is at most this many units.
WIDEST_STEEP_BOX = 32.0
#: `GENERAL` weights span these powers of two, and are scaled so that neither denormals nor overflow occur.
LEAST_EXPONENT, GREATEST_EXPONENT, GENERAL_SCALE = -45.0, 170.0, 2.0**-70
#: `modified_weight` saves a step by being this much too large.
MODIFIED_SCALE = 4.0


class Law(NamedTuple):
    """The weight function. The basic method has an infinite radius, the modified one a power of 2."""

    kind: int
    power: float
    radius: float
    #: Closer than this, a position is on a point.
    tolerance: float
    #: Sums are made of values mapped from [low, low + span] to [0, 1].
    low: float
    span: float


def _fit(function: Any, degree: int, low: float, high: float) -> tuple[np.float32, ...]:
    series = Chebyshev.interpolate(function, degree, (low, high))
    return tuple(series.convert(kind=Polynomial).coef.astype(np.float32))


# log2(1 + t) / t and 2^t, each to about 2e-7.
_LOG2 = _fit(lambda t: np.log1p(t) / (t * np.log(2)), 6, np.sqrt(0.5) - 1, np.sqrt(2) - 1)
_EXP2 = _fit(lambda t: GENERAL_SCALE * np.exp2(t), 5, -0.5, 0.5)
# What `rough_log2` lacks, to 1.7e-5 and to 2.8e-6, and 2^(m − 1), to 4e-6.
_LOG2_REST, _FINER_LOG2_REST = (_fit(lambda m: 2.0**23 * (np.log2(m) - m + 1), n, 1, 2) for n in (5, 6))
_EXP2_REST = _fit(lambda m: np.exp2(m - 1), 4, 1, 2)


@routine
def mild_logarithm(power: float, distance2: Simd, inverse_radius: float) -> Simd:
    """With `antilogarithm`, d^−p in a third fewer steps than `general_weight`; nonsense outside 2^±120."""
    rough, m = rough_log2(distance2)
    slope, c = np.float32(-0.5 * power), _LOG2_REST
    rest = (((m * (slope * c[5]) + slope * c[4]) * m + slope * c[3]) * m + slope * c[2]) * m + slope * c[1]
    return rough * slope + (rest * m + slope * c[0])


@routine
def steep_logarithm(power: float, distance2: Simd, inverse_radius: float) -> Simd:
    """The same with one more term, since p multiplies the logarithm's error."""
    rough, m = rough_log2(distance2)
    slope, c = np.float32(-0.5 * power), _FINER_LOG2_REST
    rest = (((m * (slope * c[6]) + slope * c[5]) * m + slope * c[4]) * m + slope * c[3]) * m + slope * c[2]
    return rough * slope + ((rest * m + slope * c[1]) * m + slope * c[0])


@routine
def antilogarithm(scaled: Simd) -> Simd:
    """2^x of 2^23 x."""
    (octave, m), e = rough_exp2(scaled), _EXP2_REST
    return ((((m * e[4] + e[3]) * m + e[2]) * m + e[1]) * m + e[0]) * octave


@routine
def general_weight(power: float, distance2: Simd, inverse_radius: float) -> Simd:
    """d^−p times `GENERAL_SCALE`; nonsense if d^−p is above 2^170. The library's `pow` does not vectorise."""
    octave, t, slope, c, e = (
        exponent(distance2),
        mantissa(distance2) - 1.0,
        np.float32(-0.5 * power),
        _LOG2,
        _EXP2,
    )
    series = t * (slope * c[6]) + slope * c[5]
    series = (((t * series + slope * c[4]) * t + slope * c[3]) * t + slope * c[2]) * t + slope * c[1]
    series = series * t + slope * c[0]
    # The large part is cancelled before the small one is added, which keeps a steep p accurate.
    nearest = rounded(series * t + octave * slope)
    f = series * t + (octave * slope - nearest)
    value = ((((f * e[5] + e[4]) * f + e[3]) * f + e[2]) * f + e[1]) * f + e[0]
    return times_power_of_two(value, greater(nearest, LEAST_EXPONENT))


@routine
def modified_weight(power: float, distance2: Simd, inverse_radius: float) -> Simd:
    """max(0, 1/d − 1/R)² times `MODIFIED_SCALE`. One step of Newton's method gives −2/d."""
    rough = rough_inverse_root(distance2)
    root = lesser(rough * (distance2 * rough * rough - 3.0) + 2 * inverse_radius, 0.0)
    return root * root


@routine
def square_weight(power: float, distance2: Simd, inverse_radius: float) -> Simd:
    return inverse(distance2)


@routine
def integer_weight(power: float, distance2: Simd, inverse_radius: float) -> Simd:
    """d^−p for a p of 1, 3 or 4."""
    root = inverse_root(distance2)
    return root if power == 1 else root * root * (root if power == 3 else root * root)


@routine
def precise_value(law: Law, sites: Floats, rows: Array, position: Triple, skipped: int, far: Triple) -> float:
    """The formula in float64 over `rows` but `skipped`, of which one must be the nearest if none is in reach.

    `far` holds the sums of the points that are not listed: numerator, denominator and their unit of length.
    """
    x, y, z = position
    numerator, denominator, unit = far
    nearest, nearest2 = -1, np.inf
    for row in rows:
        d2 = (sites[row, X] - x) ** 2 + (sites[row, Y] - y) ** 2 + (sites[row, Z] - z) ** 2
        if d2 < nearest2 and row != skipped:
            nearest, nearest2 = row, d2
    if nearest < 0:
        return law.low + law.span * numerator / denominator
    on_point = nearest2 <= law.tolerance**2
    # Weights are taken relative to the nearest point's, so that no p overflows; sums relative to its value.
    base = sites[nearest, VALUE]
    rescale = 0.0 if on_point or denominator == 0 else (np.sqrt(nearest2) / unit) ** law.power
    numerator = (law.span * numerator + (law.low - base) * denominator) * rescale
    denominator *= rescale
    reach2 = law.tolerance**2 if on_point else min(law.radius**2, nearest2 * 1e40 ** min(1 / law.power, 4.0))
    for row in rows:
        d2 = (sites[row, X] - x) ** 2 + (sites[row, Y] - y) ** 2 + (sites[row, Z] - z) ** 2
        if d2 > reach2 or row == skipped:
            continue
        w = 1.0 if on_point else nearest2 / d2
        if law.kind == MODIFIED and not on_point:
            w *= ((law.radius - np.sqrt(d2)) / law.radius) ** 2
        elif law.kind != SQUARE:
            w = w ** (law.power / 2)
        numerator += w * sites[row, COUNT] * (sites[row, VALUE] - base)
        denominator += w * sites[row, COUNT]
    return base + numerator / denominator if denominator > 0 else base
