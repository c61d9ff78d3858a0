"""ESRI's ASCII grid."""

from __future__ import annotations

import re

import numpy as np

from ...model.errors import DataError
from ...model.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..limits import require_within
from ..tables.table import Table
from .endings import cut_number_notes
from .pixels import Raster, pixel_table
from .sidecars import crs_beside

_HEADER_LINE = re.compile(rb"\s*(ncols|nrows|[xy]llc[a-z]+|cellsize|d[xy]|nodata_value)[ \t]+(\S+)", re.I)


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    return pixel_table(read_esri_ascii(source, keep_nodata=options.nodata is not None))


def read_esri_ascii(source: InputFile, keep_nodata: bool = False) -> Raster:
    require_within(source.size, "bytes of text")
    # ArcGIS writes the decimal comma of its machine.
    text = source.read().removeprefix(b"\xef\xbb\xbf").replace(b",", b".")
    header, end = {}, 0
    while line := _HEADER_LINE.match(text, end):
        header[line[1].decode().lower().replace("centre", "center")], end = float(line[2]), line.end()

    def stated(*names: str) -> float:
        if found := [header[name] for name in names if name in header]:
            return found[0]
        raise DataError(f"its header lacks {names[0]}")

    width, height = int(stated("ncols")), int(stated("nrows"))
    require_within(width * height, "points")
    transform = np.zeros((2, 3))
    for axis, name in enumerate("xy"):
        step = transform[axis, axis] = stated("cellsize", f"d{name}")
        start = stated(f"{name}llcorner", f"{name}llcenter")
        transform[axis, 2] = start + step / 2 * (f"{name}llcorner" in header)
    if not (min(width, height) > 0 and np.isfinite(transform).all() and (transform.diagonal() > 0).all()):
        raise DataError("its header describes no grid")
    cells = text[end:].split(None, width * height)[: width * height]
    if len(cells) < width * height:
        raise DataError(f"it has {len(cells):,} of its {width * height:,} cells; it is truncated")
    values = np.array(cells, np.float64).reshape(height, width)[::-1]
    nodata = header.get("nodata_value")
    if nodata is not None and not keep_nodata:
        values[np.isclose(values, nodata, rtol=1e-7, atol=0)] = np.nan
    notes = cut_number_notes(source)
    return Raster({"value": values}, transform, True, crs_beside(source, notes), nodata, notes=notes)
