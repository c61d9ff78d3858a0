"""NRRD with its data attached, raw or gzipped."""

from __future__ import annotations

import math
import re
import zlib

import numpy as np

from ...model.errors import DataError
from ...model.labels import Labels
from ...model.settings.read_options import ReadOptions
from ...model.volume_layout import VolumeLayout
from ..axis_labels import KEY, with_axes
from ..input_file import InputFile
from ..limits import require_within
from ..readers.sidecars import as_wkt
from .voxels import Voxels, along

_TYPES = {"float": "f4", "double": "f8", "uchar": "u1", "char": "i1", "int": "i4", "uint": "u4"}


def read(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels:
    header, data = re.split(rb"\r?\n\r?\n|\Z", source.read(), maxsplit=1)
    fields = dict(re.findall(r"(?m)^([^#:\n]+):[ =](.*?)\r?$", header.decode("ascii", "replace")))
    counts = [int(count) for count in fields["sizes"].split()]
    if fields.keys() & {"data file", "datafile"} or fields["encoding"] not in ("raw", "gzip", "gz"):
        raise DataError("only NRRD that holds its own data, raw or gzipped, is read")
    if len(counts) not in (2, 3):
        raise DataError(f"it has {len(counts)} dimensions, and a volume has 2 or 3")
    name = re.sub(r"^signed | ?int$(?<=short int)|_t$", "", fields["type"]).replace("unsigned ", "u")
    dtype = np.dtype(_TYPES.get(name, name)).newbyteorder(">" if fields.get("endian") == "big" else "<")
    require_within(size := math.prod(counts) * dtype.itemsize, "unpacked bytes")
    if fields["encoding"] != "raw":
        data = zlib.decompressobj(zlib.MAX_WBITS + 16).decompress(data, size + 1)
    if len(data) != size:
        raise DataError(f"its header describes {size:,} bytes of data, but it has {len(data):,}")
    values = np.frombuffer(data, dtype).reshape([*counts, 1][2::-1])
    notes: list[str] = []
    x, y, z = [*re.findall(r'"([^"]*)"', fields.get("space units", "")), "", "", ""][:3]
    labels = Labels(
        value=fields.get("content", "value"),
        units=(x, y, z, fields.get("sample units", "")),
        crs=as_wkt(fields["crs"], "the file", notes) if "crs" in fields else None,
    )
    labels = with_axes(labels, fields.get(KEY, "").replace("\\\\", "\\"))
    if not fields.keys() & {"space directions", "spacings"}:
        return Voxels(values, None, labels, notes)
    steps = np.diag(_numbers(fields.get("spacings", "")))
    if "space directions" in fields:
        steps = np.reshape(_numbers(fields["space directions"]), (len(counts), -1))[:, : len(counts)]
    if np.count_nonzero(steps) != np.count_nonzero(steps.diagonal()):
        raise DataError("its axes are turned, and a volume's run along x, y and z")
    origin = [*_numbers(fields.get("space origin", "")), 0, 0, 0]
    sides = zip(origin, [*steps.diagonal(), 1], values.shape[::-1], strict=False)
    voxels = along(values, [start + step * np.arange(count) for start, step, count in sides], labels)
    voxels.notes += notes
    return voxels


def _numbers(text: str) -> list[float]:
    return [float(word) for word in re.findall(r"[^\s(),]+", text)]
