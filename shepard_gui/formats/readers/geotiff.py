"""What the tags of a GeoTIFF say of its place, its reference system and its bands (OGC 19-008r4)."""

from __future__ import annotations

import html
import re
from typing import Any

import numpy as np

from ...model.arrays import Floats
from ..geotiff_tags import ESRI_CITATION, PIXEL_IS_POINT, USER_DEFINED, Key, Tag
from .sidecars import as_wkt, unknown_crs

Tags = dict[int, Any]

#: PROJ's names for the standard's coordinate transformations.
_PROJECTIONS = {
    1: "tmerc",
    7: "merc",
    8: "lcc",
    9: "lcc",
    10: "laea",
    11: "aea",
    12: "aeqd",
    13: "eqdc",
    14: "stere",
    15: "stere",
    16: "sterea",
    17: "eqc",
    18: "cass",
    21: "ortho",
    22: "poly",
    23: "robin",
    24: "sinu",
    28: "cea",
}
_LAMBERT_ONE_PARALLEL, _POLAR_STEREOGRAPHIC = 9, 15
#: PROJ's parameters, and the keys that may hold each.
_PARAMETERS = {
    "lat_1": (3078,),
    "lat_2": (3079,),
    "lon_0": (3080, 3084, 3088, 3095),
    "lat_0": (3081, 3085, 3089),
    "x_0": (3082, 3086, 3090),
    "y_0": (3083, 3087, 3091),
    "k_0": (3092, 3093),
}
_METRES_IN = {9001: 1.0, 9002: 0.3048, 9003: 1200 / 3937, 9036: 1000.0}


def transform_of(tags: Tags) -> Floats | None:
    """From a pixel's column and row to its centre."""
    ties = np.reshape(tags.get(Tag.TIE_POINTS, ()), (-1, 6))
    if Tag.TRANSFORMATION in tags:
        transform = np.reshape(tags[Tag.TRANSFORMATION], (4, 4))[:2, [0, 1, 3]].astype(float)
    elif Tag.PIXEL_SCALE in tags and len(ties):
        (dx, dy), (column, row, _, x, y, _) = tags[Tag.PIXEL_SCALE][:2], ties[0]
        transform = np.array([[dx, 0, x - column * dx], [0, -dy, y + row * dy]], float)
    elif len(ties) >= 3:
        transform = np.linalg.lstsq(np.column_stack([ties[:, :2], np.ones(len(ties))]), ties[:, 3:5])[0].T
    else:
        return None
    if _keys(tags).get(Key.RASTER_TYPE) != PIXEL_IS_POINT:
        transform[:, 2] += transform[:, :2].sum(axis=1) / 2
    return transform


def crs_in_tags(tags: Tags, notes: list[str]) -> str | None:
    import pyproj

    keys = _keys(tags)
    projected = keys.get(Key.MODEL_TYPE) == 1 or Key.PROJECTED_CRS in keys or Key.METHOD in keys
    code = _code(keys, Key.PROJECTED_CRS if projected else Key.GEODETIC_CRS)
    # A model of the file's own may name its datum by a code, and yet not be in degrees.
    if code and (projected or keys.get(Key.MODEL_TYPE) != USER_DEFINED):
        return as_wkt(_in_stated_unit(code, keys) if projected else f"EPSG:{code}", "the file", notes)
    for citation in (
        str(keys.get(key)) for key in (Key.PROJECTED_CITATION, Key.CITATION, Key.GEODETIC_CITATION)
    ):
        if ESRI_CITATION in citation:
            return as_wkt(citation.partition(ESRI_CITATION)[2].rstrip("|"), "the file", notes)
    if not projected and keys.get(Key.MODEL_TYPE) != 2:
        return None
    try:
        geodetic = _geodetic_crs(keys)
        return as_wkt((_projected_crs(keys, geodetic) if projected else geodetic).to_wkt(), "the file", notes)
    except (KeyError, pyproj.exceptions.CRSError):
        notes.append(unknown_crs("the file"))
        return None


def vertical_unit_of(tags: Tags) -> str:
    return {9001: "m", 9002: "ft", 9003: "ft"}.get(_keys(tags).get(Key.VERTICAL_UNITS, 0), "")


def band_details(tags: Tags, band: int) -> dict[str, str]:
    """The description, unittype, scale and offset that GDAL keeps for a band."""
    details = {}
    for attributes, text in re.findall(r"<Item\b([^>]*)>([^<]*)</Item>", tags.get(Tag.GDAL_METADATA, "")):
        if f'sample="{band}"' in attributes and (role := re.search(r'role="(\w+)"', attributes)):
            # GDAL escapes the text twice.
            details[role[1]] = html.unescape(html.unescape(text))
    return details


def _keys(tags: Tags) -> dict[int, Any]:
    keys = {}
    directory = tags.get(Tag.KEY_DIRECTORY, ())
    for start in range(4, len(directory) - 3, 4):
        key, tag, count, value = directory[start : start + 4]
        if tag == Tag.ASCII_PARAMETERS:
            keys[key] = tags.get(tag, "")[value : value + count]
        elif tag == 0:
            keys[key] = value
        elif value < len(numbers := np.atleast_1d(tags.get(tag, ()))):
            keys[key] = numbers[value].item()
    return keys


def _code(keys: dict[int, Any], key: Key) -> int | None:
    return keys[key] if 0 < keys.get(key, 0) < USER_DEFINED else None


def _metres_in_unit(keys: dict[int, Any]) -> float | None:
    return _METRES_IN.get(keys.get(Key.LINEAR_UNITS, 0)) or keys.get(Key.LINEAR_UNIT_SIZE)


def _in_stated_unit(code: int, keys: dict[int, Any]) -> str:
    """Surveys often name a system in metres, and then state that its coordinates are in feet."""
    import pyproj

    try:
        crs, metres = pyproj.CRS.from_epsg(code), _metres_in_unit(keys)
        if metres and crs.is_projected and abs(crs.axis_info[0].unit_conversion_factor / metres - 1) > 1e-9:
            return _assembled(crs.coordinate_operation, crs.geodetic_crs, metres).to_wkt()
    except pyproj.exceptions.CRSError:
        pass
    return f"EPSG:{code}"


def _geodetic_crs(keys: dict[int, Any]) -> Any:
    from pyproj import crs

    if code := _code(keys, Key.GEODETIC_CRS):
        return crs.CRS.from_epsg(code)
    if code := _code(keys, Key.DATUM):
        return crs.GeographicCRS(datum=crs.Datum.from_epsg(code))
    if code := _code(keys, Key.ELLIPSOID):
        return crs.GeographicCRS(datum=crs.datum.CustomDatum(ellipsoid=crs.Ellipsoid.from_epsg(code)))
    radius, flattening = keys[Key.SEMI_MAJOR_AXIS], keys.get(Key.INVERSE_FLATTENING)
    shape = {"rf": flattening} if flattening else {"b": keys.get(Key.SEMI_MINOR_AXIS, radius)}
    return crs.CRS({"proj": "longlat", "a": radius, **shape})


def _projected_crs(keys: dict[int, Any], geodetic: Any) -> Any:
    from pyproj import crs

    metres = _metres_in_unit(keys) or 1.0
    if code := _code(keys, Key.PROJECTION):
        return _assembled(crs.CoordinateOperation.from_epsg(code), geodetic, metres)
    method = keys[Key.METHOD]
    stated = {name: keys[key] for name, among in _PARAMETERS.items() for key in among[::-1] if key in keys}
    stated |= {name: metres * stated[name] for name in ("x_0", "y_0") if name in stated}
    if method == _LAMBERT_ONE_PARALLEL:
        stated["lat_1"] = stated["lat_0"]
    elif method == _POLAR_STEREOGRAPHIC and abs(stated["lat_0"]) != 90:
        stated |= {"lat_ts": stated["lat_0"], "lat_0": float(np.copysign(90, stated["lat_0"]))}
    elif _PROJECTIONS[method] in ("merc", "eqc", "cea") and "lat_1" in stated:
        stated["lat_ts"] = stated.pop("lat_1")
    return _assembled(
        crs.CRS({"proj": _PROJECTIONS[method], **stated}).coordinate_operation, geodetic, metres
    )


def _assembled(conversion: Any, geodetic: Any, metres: float) -> Any:
    from pyproj import crs

    names = {1.0: "metre", 0.3048: "foot", 1200 / 3937: "US survey foot", 1000.0: "kilometre"}
    unit = {"type": "LinearUnit", "name": names.get(metres, "unit"), "conversion_factor": metres}
    axes = [
        {"name": name, "abbreviation": name[0], "direction": direction, "unit": unit}
        for name, direction in (("Easting", "east"), ("Northing", "north"))
    ]
    system = {"type": "CoordinateSystem", "subtype": "Cartesian", "axis": axes}
    name = f"{geodetic.name} / {conversion.method_name}"
    return crs.ProjectedCRS(conversion, name, cartesian_cs=system, geodetic_crs=geodetic)
