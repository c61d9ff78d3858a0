"""The region that polygons on the map bound."""

from __future__ import annotations

import threading

import numpy as np

from ...model.arrays import Array, Floats, Polygon
from ...model.border import Border
from ...model.points import Points
from .regions import Region


def inside_border(border: Border | Polygon, points: Points) -> Region:
    """What the border keeps, in the coordinates of the points."""
    import shapely

    from ...spatial.polygons import border_areas

    space, lock = points.space, threading.Lock()
    # Copies, since a prepared geometry may not be used by two threads at once.
    kept, blanked = shapely.from_wkb(shapely.to_wkb(border_areas(border, points)))

    def inside(xyz: Floats) -> Array:
        x, y = space.same_turn(xyz[:, 0]), xyz[:, 1]
        with lock:
            shapely.prepare([kept, blanked])
            within = kept is None or shapely.intersects_xy(kept, x, y)
            return np.asarray(within & ~shapely.contains_xy(blanked, x, y))

    return Region(inside, flat=True)
