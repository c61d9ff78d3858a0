"""The files that programs keep beside a file to describe it, and which would be wrong for its successor."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

#: After the whole name: GDAL's statistics, overviews and masks, and VPT's transfer function.
_APPENDED = (".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".aux", ".transfer.json")
_SQLITE_JOURNALS = ("-wal", "-shm", "-journal")
_TIFF, _JPEG = (".tif", ".tiff", ".gtiff"), (".jpg", ".jpeg")
_RASTERS = (*_TIFF, *_JPEG, ".png", ".ppm", ".gif", ".bmp", ".jp2", ".asc", ".bil", ".flt", ".img")
_SHAPEFILE_PARTS = (".shx", ".dbf", ".cpg", ".qpj", ".qix", ".sbn", ".sbx", ".idm", ".ind", ".ain", ".aih")
#: In place of the suffix, each with the suffixes of the files that it may belong to.
_OWNERS = {
    **dict.fromkeys(_SHAPEFILE_PARTS, (".shp",)),
    **dict.fromkeys((".tfw", ".tifw", ".tiffw"), _TIFF),
    **dict.fromkeys((".jgw", ".jpgw"), _JPEG),
    **dict.fromkeys((".pgw", ".pngw"), (".png",)),
    **dict.fromkeys((".wld", ".aux", ".rrd"), _RASTERS),
    ".prj": (".shp", ".asc", ".bil", ".flt", ".sdat", ".grd"),
}
#: Where LaTeX or anyone else uses the same ending, the words that mark a companion.
_MARKS = {
    **dict.fromkeys((".aux", ".rrd"), (b"EHFA_HEADER_TAG",)),
    ".json": (b'"dimensions"', b'"bytes"', b'"no_value"'),
}


def companions_of(path: Path) -> list[Path]:
    """The existing files that describe `path` and no other file, and so must go when it does."""
    suffix = path.suffix.lower()
    endings = (*_APPENDED, *(_SQLITE_JOURNALS if suffix == ".gpkg" else ()))
    found = [each for ending in endings for each in _existing(path, path.name, ending)]
    found += filter(_is_marked, _existing(path, path.name, ".json"))
    for ending, owners in _OWNERS.items():
        # With no earlier file to belong to, one that many formats use may be the user's own.
        if suffix in owners and (len(owners) == 1 or path.exists()):
            named = filter(_is_marked, _existing(path, path.stem, ending))
            found += [each for each in named if other_owner(each, path) is None]
    return found


def other_owner(companion: Path, path: Path) -> Path | None:
    """A file besides `path` that the companion may belong to, as `map.prj` may to `map.shp` and `map.asc`."""
    suffixes = (each for each in _OWNERS[companion.suffix.lower()] if each != path.suffix.lower())
    return next((owner for suffix in suffixes for owner in _existing(path, path.stem, suffix)), None)


def _existing(beside: Path, stem: str, ending: str) -> list[Path]:
    found = []
    for spelled in (ending, ending.upper()):
        with suppress(OSError):  # The name may be too long for the file system.
            if (path := beside.with_name(stem + spelled)).is_file():
                found.append(path)
    return found


def _is_marked(path: Path) -> bool:
    if not (marks := _MARKS.get(path.suffix.lower())):
        return True
    with suppress(OSError), path.open("rb") as file:
        start = file.read(2**16)
        return all(mark in start for mark in marks)
    return False
