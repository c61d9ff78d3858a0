"""VPT's 8-bit volumes, bare or in either container, with the values that the file beside them gives."""

from __future__ import annotations

import json
import math
import zipfile
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.errors import DataError
from ...model.grid import Grid
from ...model.labels import Labels
from ...model.notes import Note
from ...model.settings.read_options import ReadOptions
from ...model.volume_layout import VolumeLayout
from ..axis_labels import KEY, with_axes
from ..input_file import InputFile
from ..readers.sidecars import beside, text_of
from ..writers.saf import SIGNATURE
from ..writers.transfer import ByteMapping
from .voxels import Voxels

_MANIFEST = "manifest.json"


def is_container(source: InputFile, head: bytes) -> bool:
    is_zip = head.startswith(b"PK\x03\x04") and (source.suffix == ".bvp" or _MANIFEST.encode() in head[:64])
    return is_zip or head.startswith(SIGNATURE)


def description_of(source: InputFile) -> dict[str, Any] | None:
    """What was written beside the file. One of another size was left by an earlier file of that name."""
    path = beside(source, f"{source.path.suffix}.json")
    try:
        found = json.loads(text_of(path)) if path else {}
        fits = math.prod(found["dimensions"]) == source.size or is_container(source, source.read(64))
        return found if fits and found.keys() >= {"range", "mapping", "no_value", "bounds"} else None
    except (ValueError, KeyError, TypeError):
        return None


def read(source: InputFile, options: ReadOptions, layout: VolumeLayout) -> Voxels:
    data, told = source.read(), description_of(source)
    if is_container(source, data):
        codes = _unpacked(_saf_files(data) if data.startswith(SIGNATURE) else _zip_files(source))
    else:
        assert told is not None
        codes = np.frombuffer(data, np.uint8).reshape(told["dimensions"][::-1])
    if told is None or tuple(told["dimensions"][::-1]) != codes.shape:
        text = "Nothing beside the file says what its bytes stand for, so the values are 0 to 255."
        return Voxels(codes, notes=[Note("plain-bytes", text)])
    (low, high), holes = told["range"], told["no_value"] is not None
    levels = ByteMapping(low, high, told["mapping"] == "logarithmic", holes).levels()
    levels[: int(holes)] = np.nan
    lower, upper = told["bounds"]
    grid = Grid(lower, upper, told["dimensions"], registration=told.get("registration", "node"))
    units = ("", "", "", told.get("unit", ""))
    labels = Labels(axes=tuple(told["axes"]), value=told["value"], units=units, crs=told.get("crs"))
    labels = with_axes(labels, told.get(KEY))
    text = "The file has 8 bits, so its values are rounded to steps of up to {step:.3g}."
    return Voxels(levels[codes], grid, labels, [Note("eight-bits", text, step=levels[-1] - levels[-2])])


def _zip_files(source: InputFile) -> dict[str, bytes]:
    with source.open() as file, zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in source.archived_names()}


def _saf_files(data: bytes) -> dict[str, bytes]:
    first = len(SIGNATURE) + 4
    start, files = first + int.from_bytes(data[first - 4 : first], "little"), {}
    for entry in json.loads(data[first:start]):
        files[entry["path"]] = data[start : (start := start + entry["size"])]
    return files


def _unpacked(files: dict[str, bytes]) -> Array:
    block, *others = json.loads(files[_MANIFEST])["blocks"]
    if others or block.get("encoding", "raw") != "raw":
        raise DataError("only a BVP of one uncompressed block is read")
    sides = block["dimensions"]
    shape = [sides[key] for key in ("depth", "height", "width")] if isinstance(sides, dict) else sides[::-1]
    return np.frombuffer(files[block.get("url") or block["data"]], np.uint8).reshape(shape)
