"""Degrees as they are written, and the scale bar and north arrow of a map."""

from __future__ import annotations

import math

import numpy as np

from .crs import WGS84, crs_of, transformed
from .space import Space
from .ticks import Ticks, linear_ticks

#: Steps that divide the circle, for spans too wide for decimal ones.
_WIDE_STEPS = (15, 30, 45, 60, 90, 120, 180)


def degree_text(degrees: float, axis: int, decimals: int | None = None) -> str:
    """105°W for a longitude (axis 0) of -105 or 255, and 40°N for a latitude (axis 1) of 40."""
    degrees = (degrees + 180) % 360 - 180 if axis == 0 else degrees
    size = round(abs(degrees), 8 if decimals is None else decimals)
    number = f"{size:.12g}" if decimals is None else f"{size:.{decimals}f}"
    if "e" in number:
        number = f"{size:.8f}".rstrip("0")
    return f"{number}°{'' if size in (0, 180) else ('EW', 'NS')[axis][degrees < 0]}"


def degree_ticks(low: float, high: float, most: int, axis: int) -> Ticks:
    if (high - low) / most > 10:
        step = next((step for step in _WIDE_STEPS if (high - low) / step < most), 360)
        values = [float(step * n) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    else:
        values = [value for value, _ in linear_ticks(low, high, most)]
    decimals = next((n for n in range(9) if np.allclose(np.round(values, n), values, rtol=0, atol=1e-10)), 9)
    return [(value, degree_text(value, axis, decimals)) for value in values]


def scale_bar(space: Space, longest: float) -> tuple[float, str]:
    """A round length, in units of x and at most `longest`, and its words. It is true across the middle."""
    per_unit = float(space.unit_lengths((space.lower[1] + space.upper[1]) / 2)[0]) or 1.0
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
    (west, south, _), (east, north, _) = space.lower, space.upper
    places = np.array(
        [((west + east) / 2, (south + north) / 2), (west, south), (east, south), (west, north), (east, north)]
    )
    degrees = transformed(places, crs, WGS84)
    start, end = (transformed(degrees + np.array([0, step]), WGS84, crs) for step in (-1e-4, 1e-4))
    angles = np.degrees(np.arctan2(*(end - start).T))
    return float(angles[0]) if np.ptp((angles - angles[0] + 180) % 360) <= 30 else None
