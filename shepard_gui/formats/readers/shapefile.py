"""The parts of a shapefile, loose or in a ZIP. GDAL reads what is left of a cut part without a word."""

from __future__ import annotations

import shutil
import struct
import zipfile
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ...model.errors import DataError
from ...model.notes import Note
from ..input_file import InputFile
from .sidecars import beside

SIGNATURE = b"\0\0\x27\x0a"
HEADER_BYTES, INDEX_ENTRY_BYTES = 100, 8
_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_PURPOSES = {".shp": "shapes", ".shx": "index", ".dbf": "attributes"}


@dataclass(frozen=True)
class Shapefile:
    name: str
    #: By suffix, how to open each part that is there.
    parts: dict[str, Callable[[], Any]]

    def copy_to(self, folder: Path, needs_fields: bool) -> Path:
        """Its checked parts under a plain name, in which GDAL can find no address. Returns the .shp."""
        path = folder / "layer.shp"
        for suffix in (".shp", ".shx", *([".dbf"] if needs_fields else [])):
            if suffix not in self.parts:
                raise self._fault(suffix, "is missing")
        for suffix, opened in self.parts.items():
            with opened() as part, path.with_suffix(suffix).open("wb") as copy:
                shutil.copyfileobj(part, copy)
        shapes, index = (self._stated_size(path.with_suffix(suffix)) for suffix in (".shp", ".shx"))
        count = (index - HEADER_BYTES) // INDEX_ENTRY_BYTES
        self._check_index(path, count, shapes)
        if ".dbf" in self.parts:
            self._check_attributes(path.with_suffix(".dbf"), count)
        return path

    def _stated_size(self, path: Path) -> int:
        with path.open("rb") as file:
            head = file.read(HEADER_BYTES)
        size = 2 * int.from_bytes(head[24:28], "big")
        if not head.startswith(SIGNATURE) or not HEADER_BYTES <= size <= path.stat().st_size:
            raise self._fault(path.suffix, "is damaged or truncated")
        return size

    def _check_index(self, path: Path, count: int, size: int) -> None:
        index = 2 * np.fromfile(path.with_suffix(".shx"), ">u4", 2 * count, offset=HEADER_BYTES).astype(int)
        starts, lengths = index[::2], index[1::2]
        if (starts < HEADER_BYTES).any() or (starts + 8 + lengths > size).any():
            raise self._fault(".shx", "is damaged, or belongs to another shapefile")

    def _check_attributes(self, path: Path, count: int) -> None:
        with path.open("rb") as file:
            rows, header, row = struct.unpack("<4xIHH", file.read(12).ljust(12, b"\0"))
        if header < 32 or header + rows * row > path.stat().st_size:
            raise self._fault(".dbf", "is damaged or truncated")
        if rows != count:
            raise self._fault(".dbf", f"has {rows:,} rows for {count:,} shapes")

    def _fault(self, suffix: str, fault: str) -> DataError:
        template = "{part}, the shapefile's {purpose}, {fault}"
        return DataError(
            Note("shapefile-part", template, part=self.name + suffix, purpose=_PURPOSES[suffix], fault=fault)
        )


def loose_shapefile(source: InputFile) -> Shapefile:
    """The one that `source` is any part of."""
    if source.piped is not None:
        raise DataError("a shapefile has several parts, and can be piped only as a ZIP")
    found = {suffix: beside(source, suffix) for suffix in _PARTS}
    found[source.suffix if source.suffix in _PARTS else ".shp"] = source.path
    return Shapefile(source.path.stem, {s: partial(path.open, "rb") for s, path in found.items() if path})


def zipped_shapefiles(source: InputFile) -> list[Shapefile]:
    @contextmanager
    def opened(entry: str) -> Any:
        with source.open() as file, zipfile.ZipFile(file) as archive, archive.open(entry) as part:
            yield part

    sets: dict[PurePosixPath, dict[str, Callable[[], Any]]] = {}
    for entry in source.archived_names():
        path = PurePosixPath(entry.replace("\\", "/"))
        # macOS adds a hidden twin of each file.
        if path.suffix.lower() in _PARTS and not path.name.startswith("._"):
            sets.setdefault(path.with_suffix(""), {})[path.suffix.lower()] = partial(opened, entry)
    sets = {stem: parts for stem, parts in sets.items() if {".shp", ".shx"} & set(parts)}
    distinct = len({stem.name for stem in sets}) == len(sets)
    return [Shapefile(stem.name if distinct else str(stem), parts) for stem, parts in sets.items()]
