"""GeoJSON, also with a feature on each line. It is kept from GDAL, which fetches a linked system."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from ...model.arrays import Array
from ...model.earth.sphere import could_be_degrees
from ...model.errors import DataError
from ..input_file import InputFile
from ..limits import require_within
from .features import Features
from .sidecars import as_wkt, unknown_crs

_BETWEEN_DOCUMENTS = re.compile(r"[\s\x1e]*")


def read_geojson(source: InputFile) -> Features:
    require_within(source.size, "bytes of text")
    try:
        documents = list(_documents(_decoded(source.read())))
        features = [feature for document in documents for feature in _features(document)]
        geometries = _geometries([feature.get("geometry") for feature in features])
        layer = Features(name=source.path.stem, geometries=geometries, fields=_fields(features), crs=None)
        _set_crs(layer, documents[0].get("crs"))
    except DataError:
        raise
    except (
        *(ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError),
        shapely.errors.ShapelyError,
    ) as error:
        raise DataError(f"it is truncated, or not valid GeoJSON ({str(error)[:120]})") from None
    return layer


def _decoded(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _documents(text: str) -> Iterator[Any]:
    decoder, end = json.JSONDecoder(), 0
    while (gap := _BETWEEN_DOCUMENTS.match(text, end)) and gap.end() < len(text):
        document, end = decoder.raw_decode(text, gap.end())
        yield document


def _features(node: dict[str, Any]) -> list[dict[str, Any]]:
    if "features" in node:
        return list(node["features"])
    if "geometry" in node:
        return [node]
    if "coordinates" in node or "geometries" in node:
        return [{"geometry": node}]
    raise DataError("it is JSON, but not GeoJSON: it has no features")


def _geometries(nodes: list[Any]) -> Array:
    if nodes and all(node and node["type"] == "Point" for node in nodes):
        places = [node["coordinates"][:3] for node in nodes]
        if {len(place) for place in places} in ({2}, {3}):
            return shapely.points(np.array(places, float))
    geometries = np.empty(len(nodes), object)
    geometries[:] = [shape(_without_measures(node)) if node else None for node in nodes]
    return geometries


def _without_measures(node: dict[str, Any]) -> dict[str, Any]:
    """Tracks carry a time as a fourth number, which Shapely refuses."""

    def cut(nested: Any) -> Any:
        return [cut(part) for part in nested] if nested and isinstance(nested[0], list) else nested[:3]

    return node | {"coordinates": cut(node["coordinates"])} if "coordinates" in node else node


def _fields(features: list[dict[str, Any]]) -> dict[str, Array]:
    rows = [dict(_flattened(feature.get("properties") or {})) for feature in features]
    names = dict.fromkeys(name for row in rows for name in row)
    require_within(len(names), "columns")
    require_within(len(names) * len(rows), "cells")
    return {name: _typed([row.get(name) for row in rows]) for name in names}


def _typed(cells: list[Any]) -> Array:
    """Larger whole numbers are ids, of which a float would lose the last digits."""
    numeric = all(
        cell is None or type(cell) is float or (type(cell) is int and abs(cell) < 2**53) for cell in cells
    )
    return np.array(cells, float if numeric else object)


def _flattened(properties: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, cell in properties.items():
        if isinstance(cell, dict):
            yield from _flattened(cell, f"{prefix}{name}.")
        else:
            yield prefix + name, json.dumps(cell, ensure_ascii=False) if isinstance(cell, list) else cell


def _set_crs(layer: Features, member: dict[str, Any] | None) -> None:
    if member:
        stated = member.get("properties") or {}
        if name := stated.get("name") or ("code" in stated and f"EPSG:{stated['code']}"):
            layer.crs = as_wkt("EPSG:4326" if name.endswith("CRS84") else name, "the file", layer.notes)
        else:
            layer.notes.append(unknown_crs("the file's link"))
        return
    # Many programs write projected coordinates without a word, against the standard.
    if could_be_degrees(*shapely.get_coordinates(layer.geometries).T):
        layer.crs = as_wkt("EPSG:4326", "the file", layer.notes)
