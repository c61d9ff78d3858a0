"""The files that programs keep beside a file to describe it, and which would be wrong for its successor."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

#: After the whole name: GDAL's statistics, overviews and masks, and VPT's transfer function.
_APPENDED = (".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".aux", ".transfer.json")
_SQLITE_JOURNALS = ("-wal", "-shm", "-journal")
_TIFF, _JPEG = (".tif", ".tiff", ".gtiff"), (".jpg", ".jpeg")
_IMAGES = (*_TIFF, *_JPEG, ".png", ".ppm", ".gif", ".bmp", ".jp2")
_RASTERS = (*_IMAGES, ".asc", ".bil", ".flt", ".img")
_WORLD_FILES = (".tfw", ".tifw", ".tiffw", ".jgw", ".jpgw", ".pgw", ".pngw", ".wld")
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
#: The words that mark a companion where LaTeX or others use its ending, and an .aux.xml that has a system.
_MARKS = {
    **dict.fromkeys((".aux", ".rrd"), (b"EHFA_HEADER_TAG",)),
    ".xml": (b"<SRS",),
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
        is_owner = suffix in owners and (len(owners) == 1 or path.exists())
        if is_owner or (ending == ".prj" and _needs_projection(path)):
            named = filter(_is_marked, _existing(path, path.stem, ending))
            found += [each for each in named if other_owner(each, path) is None]
    return found


def other_owner(companion: Path, path: Path) -> Path | None:
    """A file besides `path` that the companion may belong to, as `map.prj` may to `map.shp` and `map.asc`."""
    ending = companion.suffix.lower()
    owners = _namesakes(path, _OWNERS[ending])
    if ending == ".prj" and companion.exists():
        owners += filter(_needs_projection, _namesakes(path, _IMAGES))
    return next(iter(owners), None)


def _namesakes(path: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """The files that differ from `path` only in having one of these suffixes."""
    others = (suffix for suffix in suffixes if suffix != path.suffix.lower())
    return [each for suffix in others for each in _existing(path, path.stem, suffix)]


def _needs_projection(path: Path) -> bool:
    """Whether it is an image that a world file places, in a system that only a .prj can name."""
    suffix = path.suffix.lower()
    return (
        suffix in _IMAGES
        and path.exists()
        and any(suffix in _OWNERS[each.suffix.lower()] for each in _namesakes(path, _WORLD_FILES))
        and not any(map(_is_marked, _existing(path, path.name, ".aux.xml")))
    )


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
