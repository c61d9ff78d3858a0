"""The .prj beside a shapefile or an ESRI grid, which files of one name share."""

from __future__ import annotations

from pathlib import Path

from ...model.earth.crs import same_system
from ...model.errors import OutputError, ShepardError
from ...model.notes import Note
from ..atomic import PathLike, atomic_path, require_writable
from ..companions import companions_of, other_owner
from .placement import esri_wkt


def write_projection(
    path: Path, crs: str | None, protect: tuple[PathLike, ...], notes: list[str]
) -> list[Path]:
    """Write the .prj of `path`, unless that would misplace another file. Returns it, if it was written."""
    projection = path.with_suffix(".prj")
    owner, is_shapefile = other_owner(projection, path), path.suffix.lower() == ".shp"
    if crs is None:
        if projection.is_file() and projection not in companions_of(path):
            text = (
                "{name} has no reference system, but a GIS will place it by {other}, which was there before."
            )
            notes.append(Note("shared-projection", text, name=path.name, other=projection.name))
        return []
    if owner is None or (is_shapefile and not projection.exists()):
        require_writable(projection, protect)
        with atomic_path(projection) as temporary:
            temporary.write_bytes(esri_wkt(crs).encode())
        return [projection]
    if not _states(projection, esri_wkt(crs)):
        text = (
            "{name} belongs to {owner} and does not state this reference system,"
            " so a GIS would misplace {own}; export it under another name."
        )
        note = Note("shared-projection", text, name=projection.name, owner=owner.name, own=path.name)
        if is_shapefile:
            raise OutputError(note)
        notes.append(note)
    return []


def _states(projection: Path, crs: str) -> bool:
    try:
        return same_system(projection.read_text(errors="replace"), crs)
    except (OSError, ShepardError):
        return False
