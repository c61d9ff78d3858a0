"""Headerless images of a given size and type, x fastest and the lowest y first, like raw output."""

import re

import numpy as np

from ...model.notes import Setting
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile, ambiguity
from ..limits import require_within
from ..tables.table import Table
from .pixels import Raster, pixel_table


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    size = re.fullmatch(r"\s*([1-9]\d{0,9})\s*[x×, ]\s*([1-9]\d{0,9})\s*", (options.raw_size or "").lower())
    if size is None:
        raise ambiguity("raw-size", "a raw image needs its size, such as 640x480{option:aside}", "raw_size")
    width, height = int(size[1]), int(size[2])
    count = width * height
    require_within(count, "points")
    if options.raw_type is None and source.size in [count * depth for depth in (2, 4, 8)]:
        text = "it has {depth} bytes a pixel; give their type{option:aside}"
        raise ambiguity("raw-type", text, "raw_type", depth=source.size // count)
    dtype = np.dtype(options.raw_type or "uint8").newbyteorder("<")
    if source.size != count * dtype.itemsize:
        raise ambiguity(
            "raw-size",
            "{pixels} pixels{option:aside} of {kind}{other:aside} need {needed:,} bytes, but it has {size:,}",
            "raw_size",
            pixels=f"{width} × {height}",
            kind=dtype.name,
            other=Setting("raw_type"),
            needed=count * dtype.itemsize,
            size=source.size,
        )
    return pixel_table(Raster({"value": np.frombuffer(source.read(), dtype).reshape(height, width)}))
