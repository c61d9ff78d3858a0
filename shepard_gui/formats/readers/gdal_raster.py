"""Opens a raster with GDAL, and asks it where the raster lies.

GDAL follows some kinds of file, some names and some side files to other places, the network among them. So
it is held to one local driver, and sees only a folder that holds the file and its known side files.
"""

from __future__ import annotations

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...model.arrays import Floats
from ...model.earth.crs import system_of
from ...model.errors import DataError
from ...model.input_formats import TIFF_SIGNATURES
from ...model.notes import Note
from ..gdal_settings import quiet_gdal
from ..input_file import InputFile
from ..limits import require_within
from .sidecars import as_wkt, beside, text_of, unknown_crs

#: The drivers of grids that are written as text.
TEXT_DRIVERS = ("AAIGrid", "GRASSASCIIGrid", "GSAG")
_SETTINGS = {
    "GDAL_PAM_ENABLED": "YES",
    "GDAL_DISABLE_READDIR_ON_OPEN": "NO",
    "AAIGRID_DATATYPE": "Float64",
    "GRASSASCIIGRID_DATATYPE": "Float64",
    "GTIFF_REPORT_COMPD_CS": "YES",
}
_TEXT_HEADER = re.compile(rb"\s*DSAA(\s+\S+){8}|(\s*(?!nan|inf|null\s)[a-z_]{2,}[: \t]+\S+)*", re.I)
_NO_NUMBER = re.compile(rb"(?<!\S)(?![-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan|inf)(?!\S))\S+", re.I)
_VERTICAL_UNITS_KEY, _VERTICAL_UNITS = 4099, {9001: "m", 9002: "ft", 9003: "ft"}
#: TIFF's tags for the directory of GeoKeys, their numbers and their texts. LAS numbers its records alike.
GEO_KEYS, GEO_DOUBLES, GEO_TEXTS = 34735, 34736, 34737


@contextmanager
def opened_raster(source: InputFile, driver: str) -> Iterator[Any]:
    """Open `source` with the GDAL driver of that name, and give rasterio's dataset.

    Never ask it for overviews or for fewer pixels than it has: a file can name any address for those.
    """
    import rasterio

    with tempfile.TemporaryDirectory(prefix="shepard-") as folder, quiet_gdal(**_SETTINGS):
        path = Path(folder, "raster" + re.sub(r"[^.a-z]", "", source.suffix)[:8].rstrip("."))
        # First, so that none of them can be written through the link.
        _copy_side_files(source, path)
        cells = _copy_text(source, path) if driver in TEXT_DRIVERS else None
        if cells is None:
            _link(source, path)
        try:
            with rasterio.open(path, driver=driver) as dataset:
                count = dataset.width * dataset.height
                require_within(count, "points")
                require_within(count * dataset.count, "cells")
                if driver in ("EHdr", "ENVI"):
                    cells = source.size // sum(np.dtype(each).itemsize for each in dataset.dtypes)
                # GDAL would make up the rest, or drop it.
                if cells is not None and cells < count:
                    raise DataError(f"it has {cells:,} of its {count:,} cells; it is truncated")
                if driver in TEXT_DRIVERS and cells != count:
                    raise DataError(f"it has {cells:,} cells, but its header counts {count:,}")
                yield dataset
        except rasterio.errors.RasterioError as error:
            cause = str(error.__cause__ or error).replace(str(path), path.name)
            cause = " ".join(cause.replace(path.name, source.path.name).split()).rstrip(".")
            raise DataError(f"it is damaged or truncated ({cause[:120]})") from error


def _link(source: InputFile, path: Path) -> None:
    """A raster that is too large is then refused without being copied first."""
    if source.piped is not None:
        path.write_bytes(source.piped)
        return
    try:
        path.symlink_to(source.path.resolve())
    except OSError:
        # Windows lets few users make links.
        shutil.copyfile(source.path, path)


def _copy_text(source: InputFile, path: Path) -> int:
    """Returns the number of cells. GDAL would read any word among them as 0."""
    require_within(source.size, "bytes of text")
    # ArcGIS writes the decimal comma of its machine.
    text = source.read().removeprefix(b"\xef\xbb\xbf").rstrip(b"\x1a").replace(b",", b".")
    end = found.end() if (found := _TEXT_HEADER.match(text)) else 0
    header, cells = text[:end], text[end:].replace(b"*", b"nan")
    header = header.replace(b"centre", b"center").replace(b"DSAA", b"DSAA\n")
    if word := _NO_NUMBER.search(cells):
        raise DataError(f"{word[0][:40].decode(errors='replace')!r} among its cells is not a number")
    lines = (line.strip() for line in header.splitlines() if line.strip())
    path.write_bytes(b"\n".join([*lines, cells.lstrip().lower()]))
    return sum(len(line.split()) for line in cells.splitlines())


def _copy_side_files(source: InputFile, path: Path) -> None:
    if auxiliary := beside(source, f"{source.path.suffix}.aux.xml"):
        # With a table of attributes it is long, and GDAL ignores one that is cut short.
        require_within(auxiliary.stat().st_size, "bytes of text")
        shutil.copyfile(auxiliary, f"{path}.aux.xml")
    if projection := beside(source, ".prj"):
        path.with_suffix(".prj").write_text(text_of(projection), "utf-8")
    if header := beside(source, ".hdr", f"{source.path.suffix}.hdr"):
        path.with_suffix(".hdr").write_text(text_of(header), "utf-8")
    if mask := beside(source, f"{source.path.suffix}.msk"):
        # GDAL opens a mask with whichever driver takes it.
        if not InputFile(mask).read(4).startswith(TIFF_SIGNATURES):
            raise DataError(Note("mask-file", "its mask {name} is no TIFF", name=mask.name))
        shutil.copyfile(mask, f"{path}.msk")


def _world_file(source: InputFile) -> Floats | None:
    """GDAL would pass over a damaged one without a word."""
    suffix = source.suffix
    if not (path := beside(source, f"{suffix[:2]}{suffix[-1:]}w", f"{suffix}w", ".wld") if suffix else None):
        return None
    try:
        return np.array(text_of(path).replace(",", ".").split()[:6], float).reshape(3, 2).T
    except ValueError:
        text = "its world file {name} lacks its six numbers"
        raise DataError(Note("world-file", text, name=path.name)) from None


def transform_of(dataset: Any, source: InputFile) -> Floats | None:
    """The 2 × 3 matrix from a pixel's column and row to its centre; None if the raster has no place."""
    transform: Floats | None
    if not dataset.transform.is_identity:
        transform = np.reshape((dataset.transform * dataset.transform.translation(0.5, 0.5))[:6], (2, 3))
    elif len(ties := dataset.gcps[0]) >= 3:
        pixels = [(tie.col - 0.5, tie.row - 0.5, 1) for tie in ties]
        transform = np.linalg.lstsq(np.array(pixels), np.array([(tie.x, tie.y) for tie in ties]))[0].T
    else:
        transform = _world_file(source)
    if transform is not None and not (np.isfinite(transform).all() and np.linalg.det(transform[:, :2])):
        raise DataError("its georeferencing gives the pixels no size")
    return transform


def crs_in(dataset: Any, notes: list[str]) -> str | None:
    """The dataset's whole reference system as WKT, or None. One that is not understood adds to `notes`."""
    crs = dataset.crs or dataset.gcps[1]
    wkt = crs.to_wkt(version="WKT2_2019") if crs else None
    # This is what GDAL makes of keys that describe no system.
    if wkt and wkt.startswith("ENGCRS"):
        notes += [] if wkt.startswith('ENGCRS["unnamed"') else [unknown_crs("the file")]
        return None
    return wkt and as_wkt(wkt, "the file", notes)


def height_unit(crs: str | None, geo_keys: tuple[int, ...] = ()) -> str:
    """The unit of heights that a directory of GeoKeys or else a system states; empty if neither does.

    Surveys often name a vertical system in metres and then state feet, of which GDAL reports only the first.
    """
    stated = dict(zip(geo_keys[4::4], geo_keys[7::4], strict=False)).get(_VERTICAL_UNITS_KEY, 0)
    return _VERTICAL_UNITS.get(stated) or (system_of(crs).units[1] if crs else "")
