"""The part of a mask that lines on the map bound."""

from __future__ import annotations

import threading
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array, Floats, Polygon
from ..model.border import Border
from ..model.parameters import Settings, parameter
from ..model.points import Points
from .masked import Region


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

    from ..spatial.polygons import border_areas

    space, own = points.space, threading.local()
    outlines = shapely.to_wkb(border_areas(border, space))

    def inside(xyz: Floats) -> Array:
        # A prepared geometry may not be shared between threads.
        if not hasattr(own, "areas"):
            own.areas = shapely.from_wkb(outlines)
            shapely.prepare(own.areas)
        (kept, blanked), x, y = own.areas, space.same_turn(xyz[:, 0]), xyz[:, 1]
        return np.asarray(
            (kept is None or shapely.intersects_xy(kept, x, y)) & ~shapely.contains_xy(blanked, x, y)
        )

    return inside
