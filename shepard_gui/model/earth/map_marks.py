"""Degrees as they are written, and the scale bar and north arrow of a map."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ...text.ticks import Ticks, linear_ticks
from ..arrays import Floats
from ..units.lengths import metres_in
from .crs import WGS84, crs_of, transformed
from .space import Space
from .sphere import KM_PER_DEGREE, arcs

#: Steps that divide the circle, for spans too wide for decimal ones.
_WIDE_STEPS = (15, 30, 45, 60, 90, 120, 180)
#: A projection that stretches lengths by less than this share counts as true to scale.
TRUE_TO_SCALE = 0.03

COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905


def degree_text(degrees: float, axis: int, decimals: int | None = None) -> str:
    """105°W for a longitude (axis 0) of -105 or 255, and 40°N for a latitude (axis 1) of 40."""
    degrees = (degrees + 180) % 360 - 180 if axis == 0 else degrees
    size = round(abs(degrees), 8 if decimals is None else decimals)
    number = f"{size:.12g}" if decimals is None else f"{size:.{decimals}f}"
    if "e" in number:
        number = f"{size:.8f}".rstrip("0")
    return f"{number}°{'' if size in (0, 180) else ('EW', 'NS')[axis][degrees < 0]}"


def degree_ticks(low: float, high: float, most: int, axis: int) -> Ticks:
    """Return about `most` round longitudes (axis 0) or latitudes (axis 1), each with its label."""
    if (high - low) / most > 10:
        step = next((step for step in _WIDE_STEPS if (high - low) / step < most), 360)
        values = [float(step * n) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    else:
        values = [value for value, _ in linear_ticks(low, high, most)]
    decimals = next((n for n in range(9) if np.allclose(np.round(values, n), values, rtol=0, atol=1e-10)), 9)
    return [(value, degree_text(value, axis, decimals)) for value in values]


def _middle_and_corners(space: Space) -> Floats:
    (west, south, _), (east, north, _) = space.lower, space.upper
    corners = [(west, south), (east, south), (west, north), (east, north)]
    return np.array([np.mean(corners, axis=0), *corners])


@lru_cache(maxsize=8)
def stretches(space: Space) -> Floats:
    """How many times a projection enlarges lengths along x: in the box's middle, then at its corners.

    They are 1 where that is slight or there is no projection, and NaN off the Earth.
    """
    crs, metres = space.labels.crs, metres_in(space.length_unit)
    if crs is None or space.in_degrees or metres is None:
        return np.ones(5)
    places, step = _middle_and_corners(space), np.array([10 / metres, 0])
    start, end = (transformed(each, crs, WGS84) for each in (places, places + step))
    factors = 0.01 / np.maximum(KM_PER_DEGREE * arcs(start, end), 1e-12)
    return np.where(np.abs(factors - 1) < TRUE_TO_SCALE, 1.0, factors)


def has_one_scale(space: Space) -> bool:
    """Whether a scale bar would hold all over the box, roughly."""
    factors = stretches(space)
    return not space.is_wide_or_polar and bool(factors.max() <= 1.5 * factors.min())


def scale_bar(space: Space, longest: float) -> tuple[float, str]:
    """A round length, in units of x and at most `longest`, and its words. It is true across the middle."""
    per_unit = float(space.unit_lengths((space.lower[1] + space.upper[1]) / 2)[0]) or 1.0
    per_unit /= float(np.nan_to_num(stretches(space)[0], nan=1.0))
    decade = 10.0 ** math.floor(math.log10(longest * per_unit))
    length = decade * max(n for n in (1, 2, 5) if n == 1 or n * decade <= longest * per_unit)
    number, unit = length, space.length_unit
    if unit == "m" and length >= 1000:
        number, unit = length / 1000, "km"
    elif unit == "km" and length < 1:
        number, unit = length * 1000, "m"
    return length / per_unit, f"{number:,.10g} {unit}".strip()


def north_angle(space: Space) -> float | None:
    """True north in the middle of the box, in degrees clockwise from its y axis.

    None if the place is unknown, or north turns by more than 30° across the box, as around a pole.
    """
    crs = crs_of(space.labels)
    if crs is None or space.in_degrees:
        return None if crs is None else 0.0
    degrees = transformed(_middle_and_corners(space), crs, WGS84)
    start, end = (transformed(degrees + np.array([0, step]), WGS84, crs) for step in (-1e-4, 1e-4))
    angles = np.degrees(np.arctan2(*(end - start).T))
    return float(angles[0]) if np.ptp((angles - angles[0] + 180) % 360) <= 30 else None
