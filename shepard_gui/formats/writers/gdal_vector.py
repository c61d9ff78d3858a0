"""GeoPackage and shapefiles, through GDAL."""

from __future__ import annotations

import shutil
import struct
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...model.errors import OutputError
from ...model.notes import Note
from ..atomic import PathLike, atomic_path, require_writable
from .geopackage import copy_other_layers, is_whole_geopackage
from .placement import identified
from .projection_file import write_projection
from .vector_layer import VectorLayer, with_holes_inside

#: The length of the start of a dBase file's header, and of each field's description after it.
DBASE_BLOCK = 32


def write_with_gdal(
    layers: list[VectorLayer], crs: str | None, path: Path, protect: tuple[PathLike, ...], notes: list[str]
) -> list[Path]:
    """Write a shapefile of one layer, or put the layers in a GeoPackage beside any others that it has.

    Returns the files. GDAL reads meanings into a name, so it writes under a plain one. It keeps quiet about
    a write that fails as it closes a file, so what it made is checked.
    """
    from pyogrio import errors

    suffix = path.suffix.lower()
    with tempfile.TemporaryDirectory(prefix="shepard-") as folder, warnings.catch_warnings(action="ignore"):
        plain = Path(folder, "contours" + suffix)
        try:
            if suffix == ".gpkg":
                whole = _geopackage(layers, crs, path, plain, notes)
            else:
                whole = _shapefile(layers[0], plain)
        except (errors.DataSourceError, errors.DataLayerError) as error:
            # GDAL quotes the whole SQL statement before the cause.
            cause = str(error).replace(str(plain), path.name).rpartition("failed: ")[2].rstrip(". \n")
            raise OutputError(f"Cannot write {path}: {cause}.") from error
        except OSError as error:
            raise OutputError(f"Cannot write {path}: {error.strerror or error}.") from error
        if not whole:
            raise OutputError(
                f"Cannot write {path}: it was cut short, by a full disk or a limit on its size."
            )
        made = {path: plain}
        if suffix == ".shp":
            made |= {path.with_suffix(part): plain.with_suffix(part) for part in (".cpg", ".dbf", ".shx")}
        for target, part in made.items():
            require_writable(target, protect)
            with atomic_path(target) as temporary, part.open("rb") as source, temporary.open("wb") as file:
                shutil.copyfileobj(source, file)
    return [*made, *(write_projection(path, crs, protect, notes) if suffix == ".shp" else ())]


def _geopackage(
    layers: list[VectorLayer], crs: str | None, path: Path, plain: Path, notes: list[str]
) -> bool:
    """Write them to `plain` with the other layers of `path`, and return whether it is whole."""
    others = copy_other_layers(path, plain, [layer.name for layer in layers])
    if others:
        text = "The layers that Shepard did not write are kept."
        notes.append(Note("kept-layers", text, layers=sorted(others)))
    crs = crs and identified(crs)
    for layer in layers:
        # Older GIS programs warn of later versions.
        _write_layer(layer, plain, layer=layer.name, crs=crs, dataset_options={"VERSION": "1.2"})
    return is_whole_geopackage(plain, {layer.name: len(layer.rows) for layer in layers}, others)


def _shapefile(layer: VectorLayer, plain: Path) -> bool:
    """Write it, and return whether each part is as long as its header says."""
    if layer.kind == "MultiPolygon":
        layer = replace(layer, geometries=list(map(with_holes_inside, layer.geometries)))
    _write_layer(layer, plain, encoding="UTF-8")
    sizes, headers = {}, {}
    for part in (".shp", ".shx", ".dbf", ".cpg"):
        with plain.with_suffix(part).open("rb") as file:
            headers[part], sizes[part] = file.read(28).ljust(28, b"\0"), file.seek(0, 2)
    rows, start, row_size = struct.unpack_from("<IHH", headers[".dbf"], 4)
    is_whole = rows == len(layer.rows) and sizes == {
        ".shp": 2 * int.from_bytes(headers[".shp"][24:], "big"),
        ".shx": 100 + 8 * rows,
        ".dbf": start + rows * row_size + 1,
        ".cpg": len("UTF-8"),
    }
    if is_whole:
        _restore_numbers(plain.with_suffix(".dbf"), layer.rows)
    return is_whole


def _write_layer(layer: VectorLayer, plain: Path, /, **details: Any) -> None:
    from pyogrio import raw

    columns = [np.array([row[name] for row in layer.rows]) for name in layer.rows[0]]
    raw.write(
        plain,
        shapely.to_wkb(layer.geometries),
        [column.astype(object) if column.dtype.kind == "U" else column for column in columns],
        list(layer.rows[0]),
        geometry_type=layer.kind,
        **details,
    )


def _restore_numbers(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """Write again, with an exponent, each number of `rows` that the dBase file at `path` does not hold.

    GDAL writes 15 decimals in 24 places, which loses a small number and cuts the end off a large one.
    """
    table = bytearray(path.read_bytes())
    first_row, row_size = struct.unpack_from("<HH", table, 8)
    widths = table[DBASE_BLOCK + 16 : first_row : DBASE_BLOCK]
    for index, row in enumerate(rows):
        # A row starts with the mark of deletion.
        start = first_row + index * row_size + 1
        for value, width in zip(row.values(), widths, strict=True):
            if isinstance(value, float) and float(table[start : start + width]) != value:
                table[start : start + width] = repr(float(value)).rjust(width).encode()
            start += width
    path.write_bytes(table)
