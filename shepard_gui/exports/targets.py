"""A file to make from a fitted project, and what rules it out before any work."""

from __future__ import annotations

import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from ..formats.atomic import PathLike, is_device, require_writable
from ..formats.writers.registry import is_claimed, require_exportable, require_fitting_name
from ..formats.writers.series import numbered_path
from ..formats.writers.suffixes import CONTOUR_FORMATS, MESH_SUFFIXES, contour_suffix
from ..model.arrays import Counts
from ..model.errors import DataError, OutputError, ParameterError
from ..model.grid import Grid
from ..model.notes import Note
from ..model.settings.export_options import ExportOptions
from ..model.settings.read_options import ReadOptions

Kind = Literal["volume", "contours", "surfaces", "values", "spline", "picture", "turntable", "animation"]
#: Larger volumes are written slab by slab, and never held whole.
MOST_VOXELS_HELD = 2**25
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(CONTOUR_FORMATS, "contours"),
    **dict.fromkeys(MESH_SUFFIXES, "surfaces"),
    ".gif": "animation",
    ".npz": "spline",
}


@dataclass(frozen=True)
class Target:
    path: Path
    kind: Kind = "volume"
    format: str | None = None
    options: ExportOptions = field(default_factory=ExportOptions)
    #: Resample to this, with the appearance's filter.
    resolution: Counts | None = None
    #: A numbered volume, picture or file of contours for each time step.
    frames: bool = False
    #: Whether it is one of those files.
    is_frame: bool = False
    #: Of a picture, in pixels.
    size: tuple[int, int] = (1600, 1000)
    #: The locations that values are wanted at.
    table: PathLike | None = None
    table_options: ReadOptions = field(default_factory=ReadOptions)
    protect: tuple[PathLike, ...] = ()

    def frame(self, index: int, count: int) -> Target:
        return replace(self, path=numbered_path(self.path, index, count), frames=False, is_frame=True)


def kind_for(path: PathLike) -> Kind:
    return _KINDS.get(Path(path).suffix.lower(), "volume")


def require_fitting_suffix(target: Target) -> None:
    suffix = target.path.suffix.lower()
    if target.kind == "volume":
        require_fitting_name(target.path, target.format)
    elif target.kind == "values" and suffix not in (".csv", ".tsv", ".xyz") and is_claimed(target.path):
        text = "Values at locations are written as CSV, which no program could open as {suffix}."
        raise ParameterError(Note("wrong-suffix", text, suffix=suffix))


def require_possible(grid: Grid, target: Target) -> None:
    """Refuse now what could not be written after the wait."""
    require_fitting_suffix(target)
    require_writable(target.path, target.protect)
    if target.kind == "contours":
        contour_suffix(grid, target.path, target.options)
    elif target.kind == "surfaces" and min(grid.resolution) == 1:
        text = "The grid is flat, so it has no isosurfaces; its isolines can go to {known}."
        raise DataError(Note("flat-grid", text, known=", ".join(CONTOUR_FORMATS)))
    elif target.kind == "volume":
        grid = replace(grid, resolution=target.resolution or grid.resolution)
        require_exportable(grid, target.path, target.format, options=target.options)
        _require_room(grid, target.path)


def _require_room(grid: Grid, path: Path) -> None:
    if grid.size > MOST_VOXELS_HELD and not is_device(path):
        needed, free = 4 * grid.size, shutil.disk_usage(path.resolve().parent).free
        if needed > free:
            x, y, z = grid.resolution
            raise OutputError(
                f"A grid of {x} × {y} × {z} is too large: it needs {needed / 1e9:,.1f} GB of memory or disk,"
                f" and the disk has {free / 1e9:,.1f} GB free. Lower the resolution."
            )
