"""The Earth as a sphere. Angles are in degrees."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

#: The mean radius (IUGG).
EARTH_RADIUS_KM = 6371.0088
KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
#: The radius of the sphere on which a degree of arc is 1 long.
RADIUS_IN_DEGREES = math.degrees(1)
#: Longitudes may run on past a whole turn, as from 20 to 380.
LARGEST_LONGITUDE = 720.0


def unit_vectors(longitudes: ArrayLike, latitudes: ArrayLike) -> Floats:
    """Convert degrees to unit vectors from the Earth's centre, as (..., 3) with z to the north."""
    lon, lat = np.broadcast_arrays(np.radians(longitudes), np.radians(latitudes))
    from_axis = np.where(np.abs(latitudes) == 90, 0.0, np.cos(lat))
    return np.stack([from_axis * np.cos(lon), from_axis * np.sin(lon), np.sin(lat)], axis=-1) + 0.0


def arcs(starts: Floats, ends: Floats) -> Floats:
    """Great-circle angles between positions whose last axis starts with longitude and latitude."""
    a, b = (unit_vectors(each[..., 0], each[..., 1]) for each in (starts, ends))
    return np.degrees(2 * np.arctan2(np.linalg.norm(a - b, axis=-1), np.linalg.norm(a + b, axis=-1)))


def could_be_degrees(x: Floats, y: Floats) -> bool:
    """Whether these are possible longitudes and latitudes, but for rounding."""
    return bool(np.abs(x).max(initial=0) <= LARGEST_LONGITUDE and np.abs(y).max(initial=0) <= 90.001)
