"""Lines or polygons with their attributes, as the writers of vector files take them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...model.arrays import Floats


@dataclass(frozen=True)
class VectorLayer:
    name: str
    #: As GDAL calls the geometries.
    kind: str
    geometries: list[Any]
    rows: list[dict[str, Any]]


def multipolygon(shapes: Any) -> Any:
    """One valid multipolygon. A level that passes exactly through nodes makes rings touch themselves."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes))) if len(shapes) else []
    joined = shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])
    return (
        joined
        if joined.is_valid
        else shapely.multipolygons(shapely.get_parts(shapely.union_all(joined.geoms)))
    )


def with_holes_inside(shape: shapely.MultiPolygon) -> shapely.MultiPolygon:
    """With no hole touching its polygon's bounding box, where pyshp would take it for another polygon."""

    def inside(hole: Floats, bounds: Floats) -> Floats:
        # Such a corner is convex, so a step towards its neighbours only shrinks the hole.
        inwards = np.roll(hole, 1, axis=0) + np.roll(hole, -1, axis=0) - 2 * hole
        touches = (np.tile(hole, 2) == bounds).any(axis=1, keepdims=True)
        return np.where(touches, hole + 1e-8 * inwards, hole)

    return shapely.MultiPolygon(
        [
            (part.exterior, [inside(np.array(hole.coords)[:-1], part.bounds) for hole in part.interiors])
            for part in shape.geoms
        ]
    )
