"""The part of a mask that lines on the map bound."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array, Floats, Polygon
from ..model.parameters import Settings, parameter
from ..model.points import Points
from .masked import Region


@dataclass(frozen=True, kw_only=True)
class Borders(Settings):
    border: Polygon | None = parameter(
        None,
        label="Border",
        help="Leave no value outside this polygon in x and y: a file of two columns, or GeoJSON.",
        flag="--border",
        kind="polygon",
        metavar="FILE",
    )

    def border_regions(self, points: Points) -> list[Region]:
        return [] if self.border is None else [_inside_border(self.border, points)]


def _inside_border(border: Polygon, points: Points) -> Region:
    import shapely

    from ..spatial.polygons import border_polygon

    outline = border_polygon(border, points).wkb

    def inside(xyz: Floats) -> Array:
        # A prepared geometry may not be shared between threads.
        polygon = shapely.from_wkb(outline)
        shapely.prepare(polygon)
        return np.asarray(shapely.intersects_xy(polygon, xyz[:, 0], xyz[:, 1]))

    return inside
