"""Lines or polygons with their attributes, as the writers of vector files take them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import shapely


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
