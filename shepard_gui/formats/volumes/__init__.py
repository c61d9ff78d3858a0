"""Reads the files that hold values on a grid, as they are."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...model.errors import DataError
from ...model.settings.read_options import ReadOptions
from ...model.volume_layout import VolumeLayout
from ..input_file import HEAD_BYTES, InputFile
from ..readers.course import expected_size
from ..readers.dispatch import blaming_damage, reader_for
from ..readers.signatures import raster_driver
from . import gridded, headerless, nrrd, vpt
from .voxels import Voxels

Read = Callable[[InputFile, ReadOptions, VolumeLayout], Voxels | None]
_BY_READER: dict[str, Read] = {"vtk": gridded.vtk, "netcdf": gridded.netcdf, "numpy": gridded.array}
_ROWS = re.compile(rb"(\n *[-+.\d][-+.\deE]*[ \t,;]+[-+.\d][ -~\t\r]*){2}")


def voxels_in(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels | None:
    """The file's values; None if it is a table, whose rows may still be the nodes of a grid."""
    if (read := volume_reader(source)) is None:
        return None
    with blaming_damage("volume"):
        return read(source, options, layout)


def volume_reader(source: InputFile) -> Read | None:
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
    # Bytes may happen to look like text.
    if name == "table" and source.suffix in (".raw", ".bin") and not _ROWS.search(head):
        return headerless.read
    if name == "course" and source.size != expected_size(head):
        return headerless.read
    return _BY_READER.get(name)
