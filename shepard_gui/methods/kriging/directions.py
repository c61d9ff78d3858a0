"""The directions in which to look at a variogram: the anisotropy's axes, or in 2D without one, every 45°."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ..sites import Sites, gslib_rotation


class Direction(NamedTuple):
    name: str
    #: A unit vector among the sites, and its length in the data's unit.
    vector: Floats
    length: float


def direction_towards(sites: Sites, azimuth: float, dip: float) -> Direction:
    """By degrees clockwise from north and below the horizontal; not on the sphere."""
    assert sites.metric.to_plain is not None
    dip *= sites.dimensions == 3
    vector = np.linalg.pinv(sites.metric.to_plain) @ gslib_rotation((azimuth, -dip, 0))[1]
    size = float(np.linalg.norm(vector))
    name = f"Azimuth {azimuth:g}°" + f", {dip:g}° down" * bool(dip)
    return Direction(name, vector / size, 1 / size)


def directions_of(sites: Sites) -> list[Direction]:
    """None on the sphere, where north is no one direction."""
    to_plain = sites.metric.to_plain
    if to_plain is None:
        return []
    x, y, z = np.eye(3)
    isotropic = np.isclose(np.linalg.norm(to_plain @ x), np.linalg.norm(to_plain @ y))
    level = [y, (y + x) / math.sqrt(2), x, (x - y) / math.sqrt(2)] if isotropic else [y, x]
    directions = []
    for vector in [y, x, z] if sites.dimensions == 3 else level:
        east, north, up = plain = to_plain @ vector
        if math.hypot(east, north) < 1e-6 * abs(up):
            # Under degrees, z keeps a unit of its own.
            directions.append(
                Direction("Vertical", vector, 1 / float(np.linalg.norm(sites.metric.matrix[:, 2])))
            )
            continue
        dip = round(math.degrees(math.atan2(abs(up), math.hypot(east, north))))
        azimuth = round(math.degrees(math.atan2(east, north))) + 180 * (up > 0)
        name = f"Azimuth {azimuth % 360}°, {dip}° down" if dip else f"Azimuth {azimuth % 180}°"
        directions.append(Direction(name, vector, float(np.linalg.norm(plain))))
    return directions
