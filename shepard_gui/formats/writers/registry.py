"""The one way to write a volume, and the registry of output formats."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...model.errors import ParameterError
from ...model.grid import Grid, even_count
from ...model.notes import Note, Setting
from ...model.settings.export_options import ExportOptions
from ...model.task import Task
from ...model.volume import Volume, VolumeStream
from ..atomic import PathLike, Written, require_writable, together
from .suffixes import CONTOUR_FORMATS, FIGURE_SUFFIXES, FOREIGN_SUFFIXES, PICTURE_SUFFIXES, require_slice

if TYPE_CHECKING:
    from .transfer import Transfer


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
    #: Nothing in the file says what it is.
    headerless: bool = False
    #: It states each layer's own z, and so can hold uneven times.
    lists_layers: bool = False
    #: It holds any number of arrays, by name.
    holds_several: bool = False


_VPT = ("range", "log", "proportions")
_SLICES = ("range", "log", "slice_axis", "slice_index", "all_slices")

#: By name. Where two share a suffix, it means the earlier.
FORMATS = {
    entry.name: entry
    for entry in (
        Format("raw", "Raw float32", (".raw", ".bin"), "raw", headerless=True),
        Format("vpt", "8-bit raw for VPT", (".raw",), "vpt", _VPT, headerless=True),
        Format("bvp", "BVP for classic VPT", (".bvp",), "bvp", _VPT),
        Format("saf", "BVP for current VPT", (".bvp.saf", ".saf"), "saf", _VPT),
        Format("vti", "VTK image (ParaView)", (".vti",), "vti", holds_several=True),
        Format("nrrd", "NRRD (3D Slicer)", (".nrrd",), "nrrd"),
        Format(
            "netcdf",
            "CF NetCDF (xarray, QGIS)",
            (".nc", ".nc4", ".cdf"),
            "netcdf",
            lists_layers=True,
            holds_several=True,
        ),
        Format(
            "geotiff", "GeoTIFF (QGIS, ArcGIS)", (".tif", ".tiff", ".gtiff"), "geotiff", lists_layers=True
        ),
        Format("asc", "ESRI ASCII grid", (".asc",), "esri_ascii", only_2d=True),
        Format("npy", "NumPy array", (".npy",), "npy"),
        Format(
            "csv", "CSV table of the nodes", (".csv",), "node_table", lists_layers=True, holds_several=True
        ),
        Format("png", "Slice as PNG", (".png",), "slices", _SLICES),
        Format("ppm", "Slice as PPM", (".ppm",), "slices", _SLICES),
    )
}
_DEFAULTS = ExportOptions()
#: What a ZIP without zip64 holds, and how many bands a TIFF counts.
MOST_BVP_VOXELS, MOST_BANDS = 2 * 10**9, 2**16 - 1


def format_for(path: PathLike, format: str | None = None) -> Format:
    """Return the format named `format`, or else the one that the suffix of `path` stands for, or else raw."""
    if format is None:
        name = Path(path).name.lower()
        return next((entry for entry in FORMATS.values() if name.endswith(entry.suffixes)), FORMATS["raw"])
    if format.lower() not in FORMATS:
        raise ParameterError(f"There is no format {format!r}; there are {', '.join(FORMATS)}.")
    return FORMATS[format.lower()]


def is_claimed(path: PathLike) -> bool:
    """Whether the suffix of `path` promises a format with a header, so that raw bytes may not go there."""
    return Path(path).suffix.lower() in FOREIGN_SUFFIXES or not format_for(path).headerless


def require_fitting_name(path: PathLike, format: str | None = None) -> None:
    """Raise a ParameterError if no program could open a volume of that `format` under the name `path`."""
    chosen, name, suffix = format_for(path, format), Path(path).name, Path(path).suffix.lower()
    if chosen.name == "saf" and suffix == ".saf" and not name.lower().endswith(".bvp.saf"):
        text = "VPT opens this format only by the ending .bvp.saf; name it {name}."
        raise ParameterError(Note("wrong-suffix", text, name=name[:-4] + ".bvp.saf"))
    if not chosen.headerless or not is_claimed(path):
        return
    if format is not None:
        text = "{title} has no header, so no program could open it as {suffix}; end the name in .raw."
    elif suffix in CONTOUR_FORMATS:
        text = "A {suffix} file holds contours and no volume."
    elif suffix in PICTURE_SUFFIXES:
        text = (
            "No volume is written as {suffix}. A slice can be .png, a map .tif, and {picture} draws the view."
        )
    elif suffix in FIGURE_SUFFIXES:
        text = "No volume is written as {suffix}; {figure} draws a map or a section."
    else:
        text = "No volume is written as {suffix}, only as {known}."
    known = ", ".join(dict.fromkeys(entry.suffixes[0] for entry in FORMATS.values()))
    facts = {
        "title": chosen.title,
        "known": known,
        "picture": Setting("screenshot"),
        "figure": Setting("figure"),
    }
    used: dict[str, Any] = {key: fact for key, fact in facts.items() if f"{{{key}}}" in text}
    raise ParameterError(Note("wrong-suffix", text, suffix=suffix, **used))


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
    require_fitting_name(path, format)
    layers = grid.resolution[2]
    if layers > (most := 1 if chosen.only_2d else MOST_BANDS if chosen.name == "geotiff" else layers):
        text = (
            "The {title} format holds {most}, and this grid has {layers}; lower {fix} or use another format."
        )
        holds = "one layer" if most == 1 else f"{most:,} layers"
        raise ParameterError(
            Note("too-many-layers", text, title=chosen.title, most=holds, layers=layers, fix=Setting("res_z"))
        )
    if chosen.name == "bvp" and grid.size > MOST_BVP_VOXELS:
        text = "A .bvp file holds at most {most:,} voxels; use {fix}."
        raise ParameterError(
            Note("too-many-voxels", text, most=MOST_BVP_VOXELS, fix=Setting("format", "vpt"))
        )
    if "slice_index" in chosen.options:
        require_slice(grid, "xyz".index(options.slice_axis), options)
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
    others: Iterable[Volume | VolumeStream] = (),
) -> Written:
    """Write `volume` as `format`, by default the one that the suffix of `path` stands for.

    `transfer` colours slices and becomes VPT's transfer function. No file in `protect` is overwritten.
    A format that holds several arrays also gets the `others`, which have the same grid.
    """
    from .export import Export

    chosen, protect = format_for(path, format), tuple(protect)
    require_exportable(volume.grid, path, format, options=options, protect=protect)
    with together(), ExitStack() as files:
        export = Export(volume, Path(path), chosen.name, options, transfer, task or Task(), protect, files)
        export.others = tuple(others)
        if format is None and export.path.suffix and not export.path.name.lower().endswith(chosen.suffixes):
            text = "No format has the suffix {suffix}, so this is raw float32."
            export.notes.append(Note("unknown-suffix", text, suffix=export.path.suffix))
        is_map = "slice_axis" in chosen.options and options.slice_axis == "z" and not options.all_slices
        if volume.grid.levels and not (chosen.lists_layers or is_map):
            export.notes.append(_uneven_times(volume.grid, chosen))
        import_module(f".{chosen.module}", __package__).write(export)
        export.task.check()
    return Written(tuple(export.paths), tuple(export.notes))


def _uneven_times(grid: Grid, chosen: Format) -> Note:
    text = (
        "The layers are at the {count:,} measured times, which are unevenly spaced. {title} cannot hold such"
        " dates, so programs will take them as even. NetCDF, GeoTIFF and CSV hold them;"
        " {fix} makes them even."
    )
    fix = Setting("res_z", max(even_count(grid), grid.resolution[2] + 1))
    return Note("uneven-times", text, count=grid.resolution[2], title=chosen.title, fix=fix)
