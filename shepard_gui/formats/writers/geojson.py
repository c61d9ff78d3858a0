"""GeoJSON (RFC 7946)."""

from __future__ import annotations

import json

import numpy as np
import shapely

from ...model.arrays import Array
from ...model.crs import WGS84, same_system, system_of, transformed
from ...model.notes import Note, Setting
from .placement import code_of
from .vector_layer import VectorLayer, multipolygon


def geojson_of(layer: VectorLayer, crs: str | None, notes: list[str]) -> bytes:
    geometries, members = np.array(layer.geometries), {"type": "FeatureCollection", "name": layer.name}
    if crs is None:
        text = "The data has no reference system{fix:aside}, and a GIS takes GeoJSON for degrees unless told."
        notes.append(Note("no-crs", text, fix=Setting("crs")))
    elif (in_degrees := _in_degrees(geometries, crs, layer.kind)) is None:
        name = f"urn:ogc:def:crs:EPSG::{code}" if (code := code_of(crs)) else crs
        members["crs"] = {"type": "name", "properties": {"name": name}}  # type: ignore[assignment]
    else:
        geometries = in_degrees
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


def _in_degrees(geometries: Array, crs: str, kind: str) -> Array | None:
    """As RFC 7946 asks, and cut at the date line. None if a projected map crosses that, or has no place."""
    moved = geometries
    if not same_system(crs, WGS84):
        if not system_of(crs).on_earth:
            return None
        moved = shapely.transform(geometries, lambda xy: transformed(xy, crs, WGS84))
        if not np.ptp(shapely.get_coordinates(moved)[:, 0]) < 180:
            return None
    west, _, east, _ = shapely.total_bounds(moved)
    if west >= -180 and east <= 180:
        return moved
    turns = range(int((west + 180) // 360) * 360, int(east + 180) + 1, 360)
    pieces = [_in_turn(moved, middle) for middle in turns]
    parts = [shapely.get_parts(each) for each in zip(*pieces, strict=True)]
    if kind == "MultiPolygon":
        return np.array([multipolygon(each) for each in parts])
    return np.array([shapely.multilinestrings(each[shapely.length(each) > 0]) for each in parts])


def _in_turn(geometries: Array, middle: float) -> Array:
    """What lies within 180° of that longitude, moved to lie about 0."""
    within = shapely.intersection(geometries, shapely.box(middle - 180, -99, middle + 180, 99))
    return shapely.transform(within, lambda xy: xy - (middle, 0))
