"""Reads the files that hold values on a grid, as they are."""

from __future__ import annotations

import math
from collections.abc import Callable

from ...model.errors import DataError
from ...model.settings.read_options import ReadOptions
from ...model.volume_layout import VolumeLayout
from ..input_file import HEAD_BYTES, InputFile
from ..readers.dispatch import blaming_damage, reader_for
from ..readers.signatures import raster_driver
from ..tables.parsing.decoding import looks_like_text
from . import gridded, headerless, nrrd, vpt
from .voxels import Voxels

Read = Callable[[InputFile, ReadOptions, VolumeLayout], Voxels | None]
_BY_READER: dict[str, Read] = {"vtk": gridded.vtk, "netcdf": gridded.netcdf, "numpy": gridded.array}


def voxels_in(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels | None:
    """The file's values; None if it is a table, whose rows may still be the nodes of a grid."""
    if (read := volume_reader(source, layout)) is None:
        return None
    with blaming_damage("volume"):
        return read(source, options, layout)


def volume_reader(source: InputFile, layout: VolumeLayout) -> Read | None:
    head = source.read(HEAD_BYTES)
    if not head:
        raise DataError("it is empty")
    if head.startswith(b"NRRD000"):
        return nrrd.read
    if vpt.is_container(source, head) or vpt.description_of(source):
        return vpt.read
    if raster_driver(source, head):
        return gridded.raster
    try:
        name = reader_for(source, ReadOptions()).name
    except DataError:
        return headerless.read
    count = math.prod(each or 1 for each in layout.counts)
    # Bytes may happen to look like text, or to begin with a fitting count of points.
    if name in ("table", "course") and source.size in (count, 4 * count, 8 * count):
        is_table = name == "table" and source.suffix not in (".raw", ".bin") and looks_like_text(head)
        return None if is_table else headerless.read
    if name == "course":
        return None if source.size == 4 + 16 * int.from_bytes(head[:4], "little") else headerless.read
    return _BY_READER.get(name)
