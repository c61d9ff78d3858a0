"""GeoJSON (RFC 7946): longitude and latitude from -180 to 180, cut at the date line."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
import shapely

from ...analysis.outlines import area_with_values
from ...model.arrays import Array, Floats
from ...model.earth.crs import WGS84, same_system, system_of, transformed
from ...model.notes import Note, Setting
from .vector_layer import VectorLayer, multipolygon

#: What is straight on a map curves in degrees, most of all near a pole, so longer steps are halved.
LONGEST_STEP_DEGREES, MOST_HALVINGS = 1.0, 24
#: Longitudes that are multiples of this stay exact when whole turns are added, so that cut parts meet.
EXACT_DEGREES = 2.0**-40
#: Along each side of a map, to find the part of it that shows the Earth.
EARTH_SAMPLES = 512


def geojson_of(layer: VectorLayer, crs: str | None, notes: list[str]) -> bytes:
    """The file's bytes, in degrees wherever the layer has a place on the Earth."""
    geometries, members = np.array(layer.geometries), {"type": "FeatureCollection", "name": layer.name}
    if crs is None or not system_of(crs).on_earth:
        text = "The data has no reference system{fix:aside}, and a GIS takes GeoJSON for degrees unless told."
        notes.append(Note("no-crs", text, fix=Setting("crs")))
    else:
        geometries = _in_degrees(geometries, crs)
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


def _in_degrees(geometries: Array, crs: str) -> Array:
    """Lines or multipolygons in `crs`, in WGS 84. What lies off the Earth is left out, and may leave none."""
    system = system_of(crs)
    if system.geographic and system.ordinary and not system.rotated:
        moved = shapely.transform(geometries, lambda xy: _in_same_turn(xy, crs))
        return np.array([_folded(each) for each in moved])
    degrees = transformed(shapely.get_coordinates(geometries), crs, WGS84)
    span = np.ptp(degrees[:, 0])
    if span < LONGEST_STEP_DEGREES:
        return shapely.set_coordinates(geometries.copy(), degrees)
    if not span < 180 and (earth := _earth_within(shapely.total_bounds(geometries), crs)) is not None:
        geometries = shapely.intersection(geometries, earth)
    return np.array([_geometry(each, crs) for each in geometries])


def _in_same_turn(xy: Floats, crs: str) -> Floats:
    """Another datum moves a longitude only a little, though it may come back a whole turn away."""
    lon, lat = transformed(np.column_stack([xy[:, 0], xy[:, 1].clip(-90, 90)]), crs, WGS84).T
    lon = lon + 360 * np.round((xy[:, 0] - lon) / 360)
    at_pole = np.abs(xy[:, 1:]) >= 90
    return np.where(at_pole, xy.clip((-np.inf, -90), (np.inf, 90)), np.column_stack([lon, lat]))


def _earth_within(bounds: Floats, crs: str) -> Any:
    """The part of a box that has a place, as the corners of a map of the world do not. None if all has."""
    step = max(bounds[2:] - bounds[:2]) / EARTH_SAMPLES
    x, y = (np.arange(low - 2 * step, high + 3 * step, step) for low, high in bounds.reshape(2, 2).T)
    nodes = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    degrees = transformed(nodes, crs, WGS84)
    # Past its edge, a map of the world may begin again. A smaller map may simply lie across that edge.
    returns = np.abs(transformed(degrees, WGS84, crs) - nodes).max(axis=1) < step
    if not system_of(crs).geographic and returns.any() and np.ptp(degrees[returns, 0]) > 270:
        degrees[~returns] = np.nan
    area = area_with_values(x, y, degrees[:, 0].reshape(len(y), len(x)))
    return None if area is None else area.buffer(-step)


def _geometry(geometry: Any, crs: str) -> Any:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    if not geometry.area:
        lines = [_folded(shapely.linestrings(_path(part, crs))) for part in parts if part.length]
        return lines[0] if len(lines) == 1 else shapely.MultiLineString([*shapely.get_parts(lines)])
    areas = [
        _inside(part.exterior, crs) - shapely.union_all([_inside(ring, crs) for ring in part.interiors])
        for part in parts
        if part.area
    ]
    return multipolygon(areas)


def _path(line: Any, crs: str) -> Floats:
    """The longitudes and latitudes along a line, the former without a jump at the date line."""
    xy = shapely.get_coordinates(line)
    for _ in range(MOST_HALVINGS):
        degrees = transformed(xy, crs, WGS84)
        placed = ~np.isnan(degrees[:, 0])
        xy, (lon, lat) = xy[placed], degrees[placed].T
        turns = np.append(0, np.cumsum(np.round(np.diff(lon) / 360)))
        long = np.flatnonzero(np.abs(np.diff(lon - 360 * turns)) > LONGEST_STEP_DEGREES)
        if not len(long):
            break
        xy = np.insert(xy, long + 1, (xy[long] + xy[long + 1]) / 2, axis=0)
    return np.column_stack([np.round(lon / EXACT_DEGREES) * EXACT_DEGREES - 360 * turns, lat])


def _inside(ring: Any, crs: str) -> Any:
    """What a ring encloses on the map. One that ends a turn from where it began goes round a pole."""
    path, poles = _path(ring, crs), transformed(np.array([(0.0, 90.0), (0.0, -90.0)]), WGS84, crs)
    outline, poles = shapely.Polygon(ring), shapely.points(np.nan_to_num(poles, nan=1e30))
    if turn := path[-1, 0] - path[0, 0]:
        pole = (90, -90)[shapely.distance(outline, poles).argmin()]
        # From its point nearest to the pole, the way there does not cross it.
        first = np.argmax(pole * path[:-1, 1])
        path = np.concatenate([path[first:-1], path[: first + 1] + np.array([turn, 0])])
        path = np.concatenate([path, [(path[-1, 0], pole), (path[0, 0], pole)]])
    area = _folded(multipolygon([shapely.Polygon(path)]))
    return (
        shapely.box(-180, -90, 180, 90) - area
        if not turn and shapely.contains(outline, poles).all()
        else area
    )


def _folded(geometry: Any) -> Any:
    """Cut at the date line, with each part moved by whole turns to lie between -180 and 180."""
    west, _, east, _ = geometry.bounds
    if geometry.is_empty or (west >= -180 and east <= 180):
        return geometry
    middles = range(int((west + 180) // 360) * 360, int(east + 180) + 1, 360)
    parts = shapely.get_parts([_in_turn(geometry, middle) for middle in middles])
    return (
        multipolygon(parts) if geometry.area else shapely.multilinestrings(parts[shapely.length(parts) > 0])
    )


def _in_turn(geometry: Any, middle: float) -> Any:
    """What lies within 180° of that longitude, moved to lie about 0."""
    within = geometry & shapely.box(middle - 180, -99, middle + 180, 99)
    return shapely.transform(within, lambda xy: xy - (middle, 0))
