"""The part of a projection's plane that is a place on the Earth."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats
from ...model.earth.crs import WGS84, transformed
from ...model.errors import DataError
from ...model.grid import Grid
from ...model.points import Points
from .regions import Region

PROBES_PER_SIDE = 24
#: Of the box's diagonal: how far a place may move on the way to degrees and back. Some inverses are rough.
ROUND_TRIP = 1e-3


def on_earth(points: Points, grid: Grid) -> list[Region]:
    """The region within a world map's outline; an empty list if the grid's box lies inside it."""
    crs = points.labels.crs
    if crs is None or points.space.in_degrees:
        return []
    tolerance = ROUND_TRIP * np.hypot(*grid.extents[:2])

    def keeps(xyz: Floats) -> Array:
        # Beyond the edge an inverse either fails, or wraps round to a place that is drawn elsewhere.
        back = transformed(transformed(xyz[:, :2], crs, WGS84), WGS84, crs)
        return np.hypot(*(back - xyz[:, :2]).T) <= tolerance

    sides = np.linspace(grid.lower[:2], grid.upper[:2], PROBES_PER_SIDE).T
    try:
        is_inside = keeps(np.stack(np.meshgrid(*sides), axis=-1).reshape(-1, 2)).all()
    except DataError:  # The system is of another planet.
        return []
    # If the points fail too, it is the system that has no inverse, or is not theirs.
    if is_inside or keeps(points.xyz[:: len(points) // 200 + 1]).mean() < 0.5:
        return []
    return [Region(keeps, flat=True)]
