"""GeoJSON (RFC 7946)."""

from __future__ import annotations

import json

import numpy as np
import shapely

from ...model.earth.crs import WGS84, same_system, system_of
from ...model.notes import Note, Setting
from .in_degrees import in_degrees
from .vector_layer import VectorLayer


def geojson_of(layer: VectorLayer, crs: str | None, notes: list[str]) -> bytes:
    """The file's bytes, in degrees wherever the layer has a place on the Earth."""
    geometries, members = np.array(layer.geometries), {"type": "FeatureCollection", "name": layer.name}
    if crs is None or not system_of(crs).on_earth:
        text = "The data has no reference system{fix:aside}, and a GIS takes GeoJSON for degrees unless told."
        notes.append(Note("no-crs", text, fix=Setting("crs")))
    else:
        geometries = in_degrees(geometries, crs)
        if not same_system(crs, WGS84):
            notes.append(
                Note("in-degrees", "GeoJSON is in longitude and latitude, so they were transformed.")
            )
    oriented = shapely.reverse(shapely.normalize(geometries)) if layer.kind == "MultiPolygon" else geometries
    features = ",\n".join(
        f'{{"type": "Feature", "properties": {json.dumps(row, ensure_ascii=False)}, "geometry": {geometry}}}'
        for row, geometry in zip(layer.rows, shapely.to_geojson(oriented), strict=True)
    )
    return f'{json.dumps(members)[:-1]}, "features": [\n{features}\n]}}\n'.encode()
