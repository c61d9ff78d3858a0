"""The one way to write a volume, and the registry of output formats."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from ...model.errors import ParameterError
from ...model.export_options import ExportOptions
from ...model.grid import Grid
from ...model.task import Task
from ...model.volume import Volume, VolumeStream
from ..atomic import PathLike, Written, require_writable
from .export import Export
from .transfer import Transfer

__all__ = ["FORMATS", "Format", "Written", "format_for", "require_exportable", "write_volume"]


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    #: The first is the usual one.
    suffixes: tuple[str, ...]
    #: Its module in `writers`.
    module: str
    #: The fields of `ExportOptions` that apply.
    options: tuple[str, ...] = ()
    only_2d: bool = False


_VPT = ("range", "log", "proportions")
_SLICES = ("range", "log", "slice_axis", "slice_index", "all_slices")

#: By name. Where two share a suffix, it means the earlier.
FORMATS = {
    entry.name: entry
    for entry in (
        Format("raw", "Raw float32", (".raw", ".bin"), "raw"),
        Format("vpt", "8-bit raw for VPT", (".raw",), "vpt", _VPT),
        Format("bvp", "BVP for classic VPT", (".bvp",), "bvp", _VPT),
        Format("saf", "BVP for current VPT", (".bvp.saf", ".saf"), "saf", _VPT),
        Format("vti", "VTK image (ParaView)", (".vti",), "vti"),
        Format("nrrd", "NRRD (3D Slicer)", (".nrrd",), "nrrd"),
        Format("netcdf", "CF NetCDF (xarray, QGIS)", (".nc",), "netcdf"),
        Format("asc", "ESRI ASCII grid", (".asc",), "esri_ascii", only_2d=True),
        Format("npy", "NumPy array", (".npy",), "npy"),
        Format("csv", "CSV table of the nodes", (".csv",), "node_table"),
        Format("png", "Slice as PNG", (".png",), "png", _SLICES),
        Format("ppm", "Slice as PPM", (".ppm",), "ppm", _SLICES),
    )
}
_DEFAULTS = ExportOptions()


def format_for(path: PathLike, format: str | None = None) -> Format:
    """The named format, else the one that the path's suffix stands for, else float32."""
    if format is None:
        name = Path(path).name.lower()
        return next((entry for entry in FORMATS.values() if name.endswith(entry.suffixes)), FORMATS["raw"])
    if format.lower() not in FORMATS:
        raise ParameterError(f"There is no format {format!r}; there are {', '.join(FORMATS)}.")
    return FORMATS[format.lower()]


def require_exportable(
    grid: Grid,
    path: PathLike,
    format: str | None = None,
    *,
    options: ExportOptions = _DEFAULTS,
    protect: Iterable[PathLike] = (),
) -> None:
    """Raise, before anything is computed, what `write_volume` would raise for this grid and path."""
    chosen = format_for(path, format)
    if chosen.only_2d and grid.resolution[2] > 1:
        raise ParameterError(
            f"The {chosen.title} format holds one layer, and this grid has {grid.resolution[2]};"
            " use --res-z 1 or another format."
        )
    layers = grid.resolution["xyz".index(options.slice_axis)]
    if "slice_index" in chosen.options and (options.slice_index or 0) >= layers:
        raise ParameterError(f"Slice (--slice-index) must be below {layers}, not {options.slice_index}.")
    require_writable(path, protect)


def write_volume(
    volume: Volume | VolumeStream,
    path: PathLike,
    format: str | None = None,
    *,
    options: ExportOptions = _DEFAULTS,
    transfer: Transfer | None = None,
    task: Task | None = None,
    protect: Iterable[PathLike] = (),
) -> Written:
    """Write `volume` as `format`, by default the one that the suffix of `path` stands for.

    `transfer` colours slices and becomes VPT's transfer function. No file in `protect` is overwritten.
    """
    chosen, protect = format_for(path, format), tuple(protect)
    require_exportable(volume.grid, path, format, options=options, protect=protect)
    with ExitStack() as files:
        export = Export(volume, Path(path), options, transfer, task or Task(), protect, files)
        if format is None and export.path.suffix and not export.path.name.lower().endswith(chosen.suffixes):
            export.notes.append(f"No format has the suffix {export.path.suffix}, so this is raw float32.")
        if (options.range or options.log) and "range" not in chosen.options:
            export.notes.append(f"{chosen.title} keeps the values themselves; no 8-bit mapping applies.")
        import_module(f".{chosen.module}", __package__).write(export)
        export.task.check()
    return Written(tuple(export.paths), tuple(export.notes))
