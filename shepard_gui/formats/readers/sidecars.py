"""The small files that lie beside a GIS file and say where it is."""

from __future__ import annotations

from pathlib import Path

from ...model.notes import Note
from ..input_file import InputFile

LONGEST_SIDECAR = 2**20


def beside(source: InputFile, *suffixes: str) -> Path | None:
    """The first file of the same stem with one of these suffixes, in either case."""
    if source.piped is not None:
        return None
    names = (source.path.stem + spelled for suffix in suffixes for spelled in (suffix, suffix.upper()))
    return next(filter(Path.is_file, map(source.path.with_name, names)), None)


def text_of(path: Path) -> str:
    with path.open("rb") as file:
        return file.read(LONGEST_SIDECAR).decode("utf-8-sig", "replace")


def as_wkt(definition: str, where: str, notes: list[str]) -> str | None:
    """A reference system as WKT. If it cannot be understood, None and a note that says `where` it stood."""
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(definition.strip())
        # ESRI's dialect names no authority, without which other programs show an unknown system.
        if not crs.is_bound and "id" not in crs.to_json_dict() and (code := crs.to_epsg(90)):
            crs = pyproj.CRS.from_epsg(code)
    except pyproj.exceptions.CRSError:
        notes.append(unknown_crs(where))
        return None
    return crs.to_wkt()


def unknown_crs(where: str) -> Note:
    template = "The reference system in {where} is damaged or not understood, and was left out."
    return Note("unknown-crs", template, where=where)
