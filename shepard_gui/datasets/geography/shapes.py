"""The lines and polygons in a file, for borders and overlays."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import shapely

from ...formats.atomic import PathLike
from ...formats.input_file import HEAD_BYTES, InputFile
from ...formats.readers.dispatch import naming, open_table
from ...formats.readers.features import Features
from ...formats.readers.text import read_text
from ...formats.readers.vector import is_vector_file, read_layers
from ...formats.tables.names import mentions
from ...formats.tables.parsing.decoding import looks_like_text
from ...formats.tables.roles.choice import Roles
from ...formats.tables.values.interpreting import interpreted
from ...model.arrays import Array, Floats
from ...model.earth.crs import WGS84, system_of
from ...model.errors import DataError
from ...model.notes import Note
from ...model.settings.read_options import ReadOptions
from ...model.task import Task

_WKT = re.compile(
    r"(?:SRID=(\d+);)?((?:MULTI)?(?:POLYGON|LINESTRING)\s*(?:ZM|Z|M)?\s*\([-+\d.e,()\s]*\))", re.IGNORECASE
)
_OPTIONS = ReadOptions(z="none", time="none")


@dataclass(frozen=True, eq=False)
class Shapes:
    """Single points, lines and polygons of Shapely's, in one reference system."""

    parts: Array
    crs: str | None = None
    #: Which of the parts have their inside blanked, in a file of Surfer's.
    blanked: Array | None = None

    def of(self, dimension: int) -> Array:
        return self.parts[shapely.get_dimensions(self.parts) == dimension]


def read_shapes(path: PathLike) -> list[Shapes]:
    """One entry for each layer. A table's rows are vertices, and a line ends where it meets its start."""
    if is_vector_file(path):
        return [_of_layer(layer) for layer in read_layers(path)]
    with naming(path):
        source = InputFile.at(path)
        text = read_text(source, _OPTIONS)[0] if looks_like_text(source.read(HEAD_BYTES)) else ""
        if str(path).lower().endswith(".bln"):
            return [_of_surfer(text)]
        if found := _WKT.findall(text):
            return [_of_wkt(found)]
        return [_of_table(source)]


def single_parts(geometries: Array) -> Array:
    """Split Shapely's geometries into single 2D points, lines and polygons, without empty ones."""
    parts = shapely.force_2d(np.atleast_1d(geometries))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_missing(parts) & ~shapely.is_empty(parts)]


def _of_layer(layer: Features) -> Shapes:
    return Shapes(single_parts(layer.geometries), layer.crs)


def _of_wkt(found: list[tuple[str, str]]) -> Shapes:
    try:
        parts = single_parts(shapely.from_wkt([text for _, text in found]))
    except shapely.errors.ShapelyError as error:
        raise DataError(f"its WKT is not valid ({str(error)[:120]})") from None
    return Shapes(parts, system_of(f"EPSG:{found[0][0]}").wkt if found[0][0] not in ("", "0") else None)


def _of_surfer(text: str) -> Shapes:
    """Each part is a line with its count and a flag, 1 to blank its inside, and then its vertices."""
    rows = [
        (n, re.split(r"[,;\s]+", line.strip())) for n, line in enumerate(text.splitlines(), 1) if line.strip()
    ]
    parts, blanked, at = [], [], 0
    while at < len(rows):
        number, (count, *rest) = rows[at]
        if not count.isdecimal() or len(count) > 9 or not int(count):
            raise DataError(f"line {number} should hold the number of vertices that follow")
        vertices = rows[at + 1 : at + 1 + int(count)]
        if len(vertices) < int(count):
            raise DataError(f"line {number} announces {int(count):,} vertices, but {len(vertices):,} follow")
        parts.append(_line([_vertex(*row) for row in vertices]))
        blanked.append(rest[:1] != ["0"])
        at += 1 + int(count)
    return Shapes(np.array(parts, object), blanked=np.array(blanked, bool))


def _vertex(line: int, cells: list[str]) -> Floats:
    try:
        return np.asarray_chkfinite([float(cells[0]), float(cells[1])])
    except (ValueError, IndexError):
        raise DataError(f"x or y is not a number in line {line}") from None


def _of_table(source: InputFile) -> Shapes:
    table = interpreted(open_table(source, _OPTIONS, Task()), _OPTIONS)
    roles = Roles(table, _OPTIONS, None, needs_value=False)
    roles.choose()
    x, y = (table.columns[roles.chosen[role]] for role in "xy")
    # Leaving a vertex out, or misreading one, would quietly change the shape.
    if table.dropped:
        template = "not every row is a vertex. {notes}"
        raise DataError(Note("broken-outline", template, notes=" ".join(table.notes).rstrip(".")))
    if doubt := x.doubt or y.doubt:
        raise DataError(
            f"{doubt} has either decimals or thousands; write it without a separator of thousands"
        )
    if len(bad := np.flatnonzero(~np.isfinite(x.numbers) | ~np.isfinite(y.numbers))):
        raise DataError(f"x or y is not a number in {table.place(bad)}")
    xy = np.column_stack([x.numbers, y.numbers])
    lines, start = [], 0
    while start < len(xy):
        closing = np.flatnonzero((xy[start + 3 :] == xy[start]).all(axis=1))
        end = start + 4 + closing[0] if len(closing) else len(xy)
        lines.append(_line(xy[start:end]))
        start = end
    in_degrees = mentions(x.name, "lon") and mentions(y.name, "lat")
    return Shapes(np.array(lines, object), table.crs or (WGS84 if in_degrees else None))


def _line(vertices: Floats | list[Floats]) -> shapely.Geometry:
    return shapely.LineString(vertices) if len(vertices) > 1 else shapely.Point(vertices[0])
