"""Headerless images of a given size and type, x fastest and the lowest y first, like raw output."""

import re

import numpy as np

from ...model.read_options import ReadOptions
from ...model.task import Task
from ..input_file import AmbiguityError, InputFile
from ..limits import require_within
from ..tables.table import Table
from .pixels import Raster, pixel_table


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    size = re.fullmatch(r"\s*([1-9]\d{0,9})\s*[x×, ]\s*([1-9]\d{0,9})\s*", (options.raw_size or "").lower())
    if size is None:
        raise AmbiguityError("a raw image needs its size, as in --raw-size 640x480", "raw_size")
    width, height = int(size[1]), int(size[2])
    require_within(width * height, "points")
    if options.raw_type is None and source.size in [width * height * depth for depth in (2, 4, 8)]:
        raise AmbiguityError(
            f"it has {source.size // (width * height)} bytes a pixel; give their type with --raw-type",
            "raw_type",
        )
    dtype = np.dtype(options.raw_type or "uint8").newbyteorder("<")
    if source.size != width * height * dtype.itemsize:
        raise AmbiguityError(
            f"{width} × {height} pixels (--raw-size) of {dtype.name} (--raw-type) need"
            f" {width * height * dtype.itemsize:,} bytes, but it has {source.size:,}",
            "raw_size",
        )
    return pixel_table(Raster({"value": np.frombuffer(source.read(), dtype).reshape(height, width)}))
