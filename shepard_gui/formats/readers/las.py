"""LAS and LAZ point clouds."""

import io
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import laspy
import numpy as np

from ...model.arrays import Array
from ...model.errors import DataError, NoPointsError
from ...model.notes import Answer, Note, Setting
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..limits import require_within
from ..tables.table import Table, table_of
from .gdal_raster import GEO_DOUBLES, GEO_KEYS, GEO_TEXTS, crs_in, height_unit, opened_raster
from .sidecars import LONGEST_SIDECAR, as_wkt

CHUNK_POINTS = 250_000
#: The header of a variable-length record, and of an extended one: its owner, its id and its length.
RECORD, EXTENDED_RECORD = struct.Struct("<2x16sHH32x"), struct.Struct("<2x16sHQ32x")
WKT_RECORD = 2112
NOISE_CLASSES = (7, 18)
GROUND_CLASS = 2
# These come first; the other standard dimensions are flags and bookkeeping.
_MEASURED = ("intensity", "classification", "red", "green", "blue", "nir", "number_of_returns")


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    header_bytes, offset, records = struct.unpack_from("<HII", source.read(104), 94)
    if max(offset, records * RECORD.size) > source.size:
        raise DataError("its header describes more than the file holds; it is truncated or damaged")
    with source.open() as file, laspy.open(file, read_evlrs=False, closefd=False) as reader:
        header, count = reader.header, reader.header.point_count
        require_within(count, "points")
        if not count:
            raise NoPointsError("it holds no points")
        if header.are_points_compressed and not laspy.LazBackend.detect_available():
            raise DataError(
                "a .laz file needs the Python package lazrs; install it, or unpack the file to .las"
            )
        if not header.are_points_compressed and offset + count * header.point_format.size > source.size:
            raise DataError(f"its header counts {count:,} points, more than it holds; it is truncated")
        standard = [name for name in header.point_format.standard_dimension_names if name not in "XYZ"]
        first = [name for name in _MEASURED if name in standard]
        names = ["x", "y", "z", *first[:1], *header.point_format.extra_dimension_names, *first[1:]]
        names += [name for name in standard if name not in first]
        chunks = []
        for chunk in reader.chunk_iterator(CHUNK_POINTS):
            chunks.append([np.array(chunk[name]) for name in names])
            task.report(0.9 * reader.points_read / count)
        stated = dict(_projection_records(file, RECORD, header_bytes, records))
        stated |= _projection_records(
            file, EXTENDED_RECORD, header.start_of_first_evlr, header.number_of_evlrs
        )
    arrays = dict(zip(names, map(np.concatenate, zip(*chunks, strict=True)), strict=True))
    notes: list[str] = []
    if not options.keep_flagged:
        arrays = _without_flagged(arrays, notes)
    dropped = count - len(arrays["z"])
    arrays = _ground_or_all(arrays, options.ground, notes)
    # Height under its own name colours the cloud in 3D, whereas z as the value makes a 2D surface.
    arrays.setdefault("height", arrays["z"])
    crs, unit = _reference(stated, notes)
    table = table_of(
        arrays.items(),
        usual_value="intensity" if np.ptp(arrays["intensity"]) else "height",
        dropped=dropped,
        notes=notes,
        crs=crs,
        position=("x", "y"),
    )
    table.columns = [replace(c, unit=unit) if c.name in ("z", "height") else c for c in table.columns]
    return table


def _without_flagged(arrays: dict[str, Array], notes: list[str]) -> dict[str, Array]:
    flagged = np.isin(arrays["classification"], NOISE_CLASSES) | (arrays["withheld"] != 0)
    fix = Setting("keep_flagged", True)
    if flagged.all():
        raise DataError(Note("flagged", "all its points are marked as noise or withheld{fix:aside}", fix=fix))
    if not flagged.any():
        return arrays
    text = "Left out {count:,} of the points, which the file marks as noise or withheld{fix:aside}."
    notes.append(Note("flagged", text, count=np.count_nonzero(flagged), fix=fix))
    return {name: array[~flagged] for name, array in arrays.items()}


def _ground_or_all(arrays: dict[str, Array], wants_ground: bool, notes: list[str]) -> dict[str, Array]:
    """With a note that offers the other of the two."""
    ground, fix = arrays["classification"] == GROUND_CLASS, Setting("ground", not wants_ground)
    if wants_ground and not ground.any():
        raise DataError(Note("no-ground", "none of its points is classed as ground{fix:aside}", fix=fix))
    if ground.any():
        text = "{count:,} of the {total:,} points are classed as ground"
        text += ", and only they were read." if wants_ground else ", which can be mapped alone{fix:aside}."
        settings = (fix, Setting("z"), Setting("value"))
        answer = Answer("Show all points" if wants_ground else "Map the ground", settings)
        notes.append(Note("ground", text, answers=[answer], count=ground.sum(), total=len(ground), fix=fix))
    return {name: array[ground] for name, array in arrays.items()} if wants_ground else arrays


def _projection_records(
    file: BinaryIO, record: struct.Struct, start: int, count: int
) -> Iterator[tuple[int, bytes]]:
    """By their ids. laspy would allocate whatever length a record claims."""
    size = file.seek(0, 2)
    for _ in range(count):
        if start + record.size > size:
            raise DataError("its header counts more records than it holds; it is truncated")
        file.seek(start)
        owner, number, length = record.unpack(file.read(record.size))
        start += record.size + length
        if start > size:
            raise DataError("a record ends after the file does; it is truncated")
        if owner.startswith(b"LASF_Projection"):
            yield number, file.read(min(length, LONGEST_SIDECAR))


def _reference(records: dict[int, bytes], notes: list[str]) -> tuple[str | None, str]:
    """The horizontal system, and the unit of the heights."""
    import pyproj

    words = np.frombuffer(directory := records.get(GEO_KEYS, b""), "<u2", len(directory) // 8 * 4)
    # Some programs pad the directory with empty keys, which GDAL takes for damage.
    entries = sorted(entry for entry in words[4:].reshape(-1, 4).tolist() if entry[0])
    keys = (1, 1, 0, len(entries), *(number for entry in entries for number in entry))
    if text := records.get(WKT_RECORD, b"").decode("utf-8", "replace").strip("\0 \"'"):
        crs = as_wkt(text, "the file", notes)
    else:
        crs = _crs_of_keys(keys, records, notes) if entries else None
    parts = pyproj.CRS(crs).sub_crs_list if crs else []
    return as_wkt(parts[0].to_wkt(), "the file", notes) if parts else crs, height_unit(crs, keys)


def _crs_of_keys(keys: tuple[int, ...], records: dict[int, bytes], notes: list[str]) -> str | None:
    """The records are a GeoTIFF's tags, so GDAL is given them in an image of one pixel."""
    from PIL import Image, TiffImagePlugin, TiffTags

    doubles = records.get(GEO_DOUBLES, b"")
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    for tag, kind, content in (
        (GEO_KEYS, TiffTags.SHORT, keys),
        (GEO_DOUBLES, TiffTags.DOUBLE, struct.unpack_from(f"<{len(doubles) // 8}d", doubles)),
        (GEO_TEXTS, TiffTags.ASCII, records.get(GEO_TEXTS, b"").replace(b"\0", b"|")),
    ):
        if content:
            tags.tagtype[tag] = kind
            tags[tag] = content
    Image.new("L", (1, 1)).save(image := io.BytesIO(), "TIFF", tiffinfo=tags)
    with opened_raster(InputFile(Path("keys.tif"), image.getvalue()), "GTiff") as dataset:
        return crs_in(dataset, notes)
