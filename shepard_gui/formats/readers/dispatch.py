"""How a file is matched to its input format."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module

from ...model.errors import DataError, NoPointsError, ShepardError
from ...model.input_formats import READERS, Reader
from ...model.notes import Note, message_of
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..atomic import PathLike
from ..input_file import HEAD_BYTES, InputFile, ambiguity
from ..tables.parsing.decoding import looks_like_text
from ..tables.table import Table
from .course import expected_size
from .shapefile import SIGNATURE
from .signatures import RASTER_DRIVERS, raster_driver, refuse_unread_format

_PACKED = (b"\x1f\x8b\x08", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!", b"PK\x03\x04")
_SHAPEFILE = SIGNATURE + bytes(20)
_KML = re.compile(rb"\W*<(?s:.*<)?((\w+:)?kml|Placemark)[\s>]")
_JSON = re.compile(rb'(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\x1e]*\{\s*"')


def open_table(source: InputFile, options: ReadOptions, task: Task) -> Table:
    """Read `source` with the reader of its format, and return its columns, whose roles are not yet chosen.

    Raises a DataError with the cause alone; `naming` adds the file's name.
    """
    reader = reader_for(source, options)
    # What fails in the readers that use no library is a fault of ours, and not of the file.
    with nullcontext() if reader.name in ("table", "course", "raw-image") else blaming_damage(reader.title):
        table: Table = import_module(f".{reader.module}", __package__).read(source, options, task)
    if not table.columns or not len(table):
        raise NoPointsError("it holds no points")
    table.reader = reader.name
    return table


def reader_for(source: InputFile, options: ReadOptions) -> Reader:
    """Return the reader that `options` name, or else the one that the file's content calls for."""
    head = source.read(HEAD_BYTES)
    if not head:
        raise DataError("it is empty")
    if options.input_format:
        return READERS[options.input_format]
    if options.raw_size or options.raw_type:
        return READERS["raw-image"]
    if expected_size(head) == source.size:
        return READERS["course"]
    for reader in READERS.values():
        if head.startswith(reader.signatures):
            return _of_hdf5(source) if head.startswith(b"\x89HDF") and options.has_latest_rules else reader
    if source.suffix in READERS["hdf5"].suffixes and b"\x89HDF\r\n" in head:
        return READERS["hdf5"]
    if name := vector_format(source, head):
        return READERS[name]
    if driver := raster_driver(source, head):
        return READERS[RASTER_DRIVERS[driver]]
    # An older project may have read such a file as a table.
    if options.has_latest_rules:
        refuse_unread_format(head)
    if b"<VTKFile" in head:
        return READERS["vtk"]
    if head.startswith(b"PK\x03\x04") and (names := _archived_names(source)):
        if all(name.endswith(".npy") for name in names):
            return READERS["numpy"]
        if "mimetype" in names or any(name.startswith("xl/") for name in names):
            return READERS["spreadsheet"]
    if head.startswith(_PACKED):
        raise DataError("it is a compressed archive; unpack it first")
    if looks_like_text(head) or options.encoding:
        return READERS["table"]
    if source.suffix in ("", *READERS["course"].suffixes):
        return READERS["course"]
    text = "it is damaged, or of no format that is known here{option:aside}"
    raise ambiguity("unknown-format", text, "input_format")


def _of_hdf5(source: InputFile) -> Reader:
    from .hdf5 import is_netcdf

    return READERS["netcdf" if is_netcdf(source) else "hdf5"]


def vector_format(source: InputFile, head: bytes) -> str | None:
    """The name of its reader, if it is a vector file or a part of one."""
    if head.startswith(b"SQLite format 3\0"):
        return "geopackage"
    if source.suffix in (".shp", ".shx", ".dbf") or head.startswith(_SHAPEFILE):
        return "shapefile"
    if head.startswith(b"PK\x03\x04"):
        endings = {name.lower()[-4:] for name in _archived_names(source)}
        return "shapefile" if endings & {".shp", ".shx"} else "kml" if ".kml" in endings else None
    if _KML.match(head.replace(b"\0", b"")):
        return "kml"
    return "geojson" if _JSON.match(head.replace(b"\0", b"")) else None


@contextmanager
def blaming_damage(title: str) -> Iterator[None]:
    """Turn what a library raises inside into a DataError which says that a file of that kind is damaged."""
    try:
        yield
    except (ShepardError, KeyboardInterrupt, SystemExit, MemoryError, ImportError):
        raise
    except BaseException as error:
        # Libraries answer damaged files with any exception at all, and those in Rust with a BaseException.
        raise DataError(f"it is damaged or truncated ({title}: {str(error)[:120]})") from error


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Turn a failure to read `path` inside the block into a DataError of one line that names the file."""
    name = "standard input" if os.fspath(path) == "-" else os.fspath(path)
    try:
        yield
    except DataError as error:
        template = "Cannot read {name}: {cause}" + "." * (not str(error).endswith("."))
        error.args = (
            Note("unreadable", template, name=" ".join(name.splitlines()), cause=message_of(error)),
        )
        raise
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else (error.strerror or str(error)).lower()
        raise DataError(f"Cannot read {name}: {cause}.") from error
    except MemoryError:
        raise DataError(f"Cannot read {name}: there is not enough memory for it.") from None


def _archived_names(source: InputFile) -> list[str]:
    try:
        return source.archived_names()
    except DataError:
        raise
    except Exception as error:
        raise DataError("it is a truncated or damaged ZIP container") from error
