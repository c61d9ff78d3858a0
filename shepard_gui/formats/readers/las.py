"""LAS and LAZ point clouds."""

import struct

import laspy
import numpy as np

from ...model.errors import DataError
from ...model.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..limits import require_within
from ..tables.table import Table, table_of

CHUNK_POINTS = 250_000
RECORD_HEADER_BYTES = 54
# These come first; the other standard dimensions are flags and bookkeeping.
_MEASURED = ("intensity", "classification", "red", "green", "blue", "nir", "number_of_returns")


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    offset, records = struct.unpack_from("<II", source.read(104), 96)
    if max(offset, records * RECORD_HEADER_BYTES) > source.size:
        raise DataError("its header describes more than the file holds; it is truncated or damaged")
    with source.open() as file, laspy.open(file, read_evlrs=False) as reader:
        header, count = reader.header, reader.header.point_count
        require_within(count, "points")
        if not count:
            raise DataError("it holds no points")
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
    arrays = dict(zip(names, map(np.concatenate, zip(*chunks, strict=True)), strict=True))
    # Height under its own name colours the cloud in 3D, whereas z as the value makes a 2D surface.
    arrays.setdefault("height", arrays["z"])
    return table_of(arrays.items(), usual_value="intensity" if np.ptp(arrays["intensity"]) else "height")
