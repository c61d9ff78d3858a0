"""Border polygons: a table of vertices, or GeoJSON."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..formats.atomic import PathLike
from ..formats.input_file import HEAD_BYTES, InputFile
from ..formats.readers.dispatch import naming, open_table
from ..formats.readers.text import read_text
from ..formats.tables.decoding import looks_like_text
from ..formats.tables.roles import Roles
from ..model.arrays import Floats, Polygon
from ..model.errors import DataError
from ..model.read_options import ReadOptions
from ..model.task import Task


def read_border(path: PathLike) -> Polygon:
    """The vertices in order, the first not repeated. Of several rings, the largest, with a warning."""
    options = ReadOptions(z="none", time="none")
    with naming(path):
        source = InputFile.at(path)
        text = read_text(source, options)[0] if looks_like_text(source.read(HEAD_BYTES)) else ""
        rings = _geojson_rings(text) if text.lstrip().startswith("{") else [_table_ring(source, options)]
        if not all(np.isfinite(ring).all() for ring in rings):
            raise DataError("a vertex of the border lacks x or y")
        ring = max(rings, key=_area, default=np.empty((0, 2)))
        ring = ring[(ring != np.roll(ring, -1, axis=0)).any(axis=1)]
        if len(ring) < 3:
            raise DataError("a border needs a polygon of at least three vertices")
    if len(rings) > 1:
        warnings.warn(
            f"{path} has {len(rings)} rings; the border is the largest, without holes.", stacklevel=2
        )
    return tuple((x, y) for x, y in ring.tolist())


def _table_ring(source: InputFile, options: ReadOptions) -> Floats:
    table = open_table(source, options, Task())
    roles = Roles(table, options, None, needs_value=False)
    roles.choose()
    x, y = (table.columns[roles.chosen[role]] for role in "xy")
    # Leaving a vertex out, or misreading one, would quietly change the shape.
    if table.dropped:
        raise DataError(
            next(note for note in table.notes if note.startswith("Skipped")).replace("Skipped", "see")
        )
    if doubt := x.doubt or y.doubt:
        raise DataError(
            f"{doubt} has either decimals or thousands; write it without a separator of thousands"
        )
    if len(bad := np.flatnonzero(~np.isfinite(x.numbers) | ~np.isfinite(y.numbers))):
        raise DataError(f"x or y is not a number in {table.place(bad)}")
    return np.column_stack([x.numbers, y.numbers])


def _geojson_rings(text: str) -> list[Floats]:
    try:
        return [
            np.array([(x, y) for x, y, *_ in ring], float).reshape(-1, 2) for ring in _rings(json.loads(text))
        ]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError) as error:
        raise DataError(f"it is not valid GeoJSON ({str(error)[:120]})") from None


def _rings(node: Any) -> Iterator[Any]:
    for child in [*node.get("features", ()), *node.get("geometries", ()), node.get("geometry")]:
        yield from _rings(child) if child else ()
    kind = node.get("type")
    if kind == "LineString":
        yield node["coordinates"]
    elif kind in ("Polygon", "MultiLineString"):
        yield from node["coordinates"]
    elif kind == "MultiPolygon":
        yield from (ring for polygon in node["coordinates"] for ring in polygon)


def _area(ring: Floats) -> float:
    x, y = (ring - ring[:1]).T
    return abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2
