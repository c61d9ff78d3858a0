"""The part of a mask that lines on the map bound."""

from __future__ import annotations

import threading
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array, Floats, Polygon
from ...model.border import Border
from ...model.parameters import Settings, parameter
from ...model.points import Points
from .regions import Region


@dataclass(frozen=True, kw_only=True)
class Borders(Settings):
    border: Border | Polygon | None = parameter(
        None,
        label="Border",
        help="Leave no value outside these polygons: a GIS file, Surfer's .bln, or a table of x and y.",
        flag="--border",
        kind="polygon",
        metavar="FILE",
    )

    def border_regions(self, points: Points) -> list[Region]:
        return [] if self.border is None else [_inside_border(self.border, points)]


def _inside_border(border: Border | Polygon, points: Points) -> Region:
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

    return inside
