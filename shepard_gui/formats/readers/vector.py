"""Geometries with their attributes and reference system, from shapefiles, GeoPackage, GeoJSON and KML.

GDAL follows some kinds of file, and some names, to the network. So it is given only a checked shapefile
or GeoPackage, by a plain local name.
"""

from __future__ import annotations

import re
import shutil
import sqlite3
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import shapely

from ...model.errors import DataError, ShepardError
from ...model.notes import Answer, Note, Setting
from ...model.settings.read_options import ReadOptions
from ..atomic import PathLike
from ..input_file import HEAD_BYTES, MOST_ANSWERS, InputFile, ambiguity
from ..limits import require_within
from .dispatch import naming, vector_format
from .features import LINES, POINTS, POLYGONS, Features
from .geojson import read_geojson
from .kml import read_kml
from .shapefile import Shapefile, loose_shapefile, zipped_shapefiles
from .sidecars import as_wkt, text_of

#: By the last digit of a shapefile's type, and by the end of a GeoPackage's.
_SHAPE_DIMENSIONS = {1: POINTS, 8: POINTS, 3: LINES, 5: POLYGONS}
_TYPE_DIMENSIONS = {
    "POINT": POINTS,
    "STRING": LINES,
    "CURVE": LINES,
    "POLYGON": POLYGONS,
    "SURFACE": POLYGONS,
}


@dataclass(frozen=True)
class _Layer:
    name: str
    #: POINTS, LINES or POLYGONS, where the file says.
    dimension: int | None
    read: Callable[[], Features]


def is_vector_file(path: PathLike) -> bool:
    """Whether the file is a shapefile, a GeoPackage, GeoJSON or KML, which `read_layers` reads."""
    with naming(path):
        source = InputFile.at(path)
        return vector_format(source, source.read(HEAD_BYTES)) is not None


def read_layers(path: PathLike) -> list[Features]:
    """Read every layer of a vector file. Raises a DataError that names the file."""
    with naming(path), _layers(InputFile.at(path), ReadOptions(), needs_fields=False) as layers:
        return [layer.read() for layer in layers]


def layer_names(source: InputFile) -> tuple[str, ...]:
    """Return the names of a vector file's layers, without reading their features."""
    with _layers(source, ReadOptions(), needs_fields=False) as layers:
        return tuple(layer.name for layer in layers)


def open_features(
    source: InputFile, options: ReadOptions, prefer: int | None, needs_fields: bool = False
) -> Features:
    with _layers(source, options, needs_fields) as layers:
        if options.layer is not None:
            return _named(layers, options.layer).read()
        suited = [layer for layer in layers if layer.dimension == prefer] or layers
        features = suited[0].read()
    if len(layers) > 1:
        answers = (Answer(layer.name, (Setting("layer", layer.name),)) for layer in suited[:MOST_ANSWERS])
        note = Note(
            "several-layers",
            "Read the layer {name!r}; the file also has {others}{fix:aside}.",
            name=features.name,
            others=", ".join(repr(layer.name) for layer in layers if layer is not suited[0]),
            fix=Setting("layer"),
            doubt=len(suited) > 1,
            answers=answers if len(suited) > 1 else (),
        )
        features.notes.append(note)
    return features


def _named(layers: list[_Layer], wanted: str) -> _Layer:
    found = [layer for layer in layers if layer.name == wanted]
    found += [layer for layer in layers if layer.name.casefold() == wanted.casefold()]
    found += [layer for number, layer in enumerate(layers, 1) if str(number) == wanted]
    if not found:
        names = ", ".join(repr(layer.name) for layer in layers)
        text = "it has no layer {wanted!r}{option:aside}, only {names}"
        raise ambiguity("no-such-layer", text, "layer", wanted=wanted, names=names)
    return found[0]


@contextmanager
def _layers(source: InputFile, options: ReadOptions, needs_fields: bool) -> Iterator[list[_Layer]]:
    head = source.read(HEAD_BYTES)
    kind = vector_format(source, head)
    with tempfile.TemporaryDirectory(prefix="shepard-") as folder:
        try:
            if kind in ("geojson", "kml"):
                read_text = read_kml if kind == "kml" else read_geojson
                layers = [_Layer(source.path.stem, None, partial(read_text, source))]
            elif kind == "geopackage":
                layers = _geopackage_layers(source, Path(folder))
            elif kind == "shapefile":
                found = zipped_shapefiles(source) if head.startswith(b"PK") else [loose_shapefile(source)]
                read = partial(_read_shapefile, Path(folder), options.encoding, needs_fields)
                layers = [_Layer(each.name, _dimension_of(each), partial(read, each)) for each in found]
            else:
                raise DataError("it is no shapefile, GeoPackage, GeoJSON or KML")
            if not layers:
                raise DataError("it has no layer of points, lines or polygons")
            yield layers
        except (ShepardError, OSError, MemoryError, ImportError):
            raise
        except Exception as error:
            cause = str(error).replace(folder, "")[:120]
            raise DataError(f"it is damaged or truncated ({cause})") from error


def _dimension_of(shapefile: Shapefile) -> int | None:
    if ".shp" not in shapefile.parts:
        return None
    with shapefile.parts[".shp"]() as part:
        return _SHAPE_DIMENSIONS.get(int.from_bytes(part.read(36)[32:], "little") % 10)


def _read_shapefile(folder: Path, encoding: str | None, needs_fields: bool, shapefile: Shapefile) -> Features:
    path = shapefile.copy_to(Path(tempfile.mkdtemp(dir=folder)), needs_fields)
    projection = path.with_suffix(".prj")
    definition = text_of(projection) if projection.exists() else None
    projection.unlink(missing_ok=True)
    features = _read_with_gdal(path, None, encoding)
    features.name = shapefile.name
    if definition is not None:
        features.crs = as_wkt(definition, f"{shapefile.name}.prj", features.notes)
    else:
        text = "{part} is missing, so the shapefile states no reference system."
        features.notes.append(Note("no-projection-file", text, part=f"{shapefile.name}.prj"))
    return features


def _geopackage_layers(source: InputFile, folder: Path) -> list[_Layer]:
    path = source.path.absolute()
    if source.piped is not None or source.suffix != ".gpkg" or re.search(r"[!?;]|^/vsi", str(path)):
        with source.open() as file, (path := folder / "layers.gpkg").open("wb") as copy:
            shutil.copyfileobj(file, copy)
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
        tables = database.execute(
            "SELECT name, rootpage, sql FROM sqlite_master WHERE type = 'table'"
        ).fetchall()
        if not any(name == "gpkg_contents" for name, _, _ in tables):
            raise DataError("it is an SQLite database, but no GeoPackage")
        if not any(name == "gpkg_geometry_columns" for name, _, _ in tables):
            return []
        listed = database.execute(
            "SELECT table_name, upper(geometry_type_name) FROM gpkg_geometry_columns ORDER BY rowid"
        ).fetchall()
    if any(re.search(r"(?is)\busing\b.*\bvirtual\w", sql) for _, page, sql in tables if not page):
        raise DataError("it has a table that stands for another file, which is never followed")
    return [
        _Layer(
            name,
            next((dimension for end, dimension in _TYPE_DIMENSIONS.items() if kind.endswith(end)), None),
            partial(_read_with_gdal, path, name, None),
        )
        for name, kind in listed
    ]


def _read_with_gdal(path: Path, layer: str | None, encoding: str | None) -> Features:
    from pyogrio import raw

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        meta, _, shapes, cells = raw.read(path, layer=layer, encoding=encoding, datetime_as_string=True)
    require_within(len(shapes), "points")
    notes: list[str] = []
    # GeoPackage has names for the lack of a system.
    known = meta["crs"] and not re.match(r'\w+\["Undefined', meta["crs"])
    return Features(
        name=layer or "",
        geometries=shapely.from_wkb(shapes, on_invalid="ignore"),
        fields=dict(zip(meta["fields"].tolist(), cells, strict=True)),
        crs=as_wkt(meta["crs"], "the file", notes) if known else None,
        notes=notes,
    )
