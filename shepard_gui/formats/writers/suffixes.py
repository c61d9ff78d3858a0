"""What the ending of a file's name promises to other programs."""

from __future__ import annotations

from pathlib import Path

from ...model.errors import ParameterError
from ...model.grid import Grid
from ...model.notes import Note, Setting
from ...model.settings.export_options import ExportOptions
from ..atomic import PathLike

CONTOUR_FORMATS = {".gpkg": "GeoPackage", ".geojson": "GeoJSON", ".shp": "Shapefile"}
MESH_SUFFIXES = (".stl", ".ply", ".obj", ".gltf", ".glb")
PICTURE_SUFFIXES = (".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".avif", ".heic", ".tga", ".pgm", ".exr")
FIGURE_SUFFIXES = (".svg", ".pdf", ".eps", ".ps", ".emf")
#: Of formats that no volume is written in, and which a program would fail to open if they held bare numbers.
FOREIGN_SUFFIXES = {
    *CONTOUR_FORMATS,
    *MESH_SUFFIXES,
    *PICTURE_SUFFIXES,
    *FIGURE_SUFFIXES,
    *(
        ".json",
        ".kml",
        ".kmz",
        ".gml",
        ".gpx",
        ".fgb",
        ".tab",
        ".mif",
        ".dxf",
        ".dwg",
        ".shx",
        ".dbf",
        ".prj",
    ),
    *(".grd", ".jp2", ".ecw", ".vrt", ".hgt", ".dem", ".grib", ".grb", ".mbtiles", ".sqlite", ".las", ".laz"),
    *(
        ".vtk",
        ".vtp",
        ".vtu",
        ".vts",
        ".vtr",
        ".vdb",
        ".nii",
        ".mha",
        ".mhd",
        ".nhdr",
        ".dcm",
        ".segy",
        ".sgy",
    ),
    *(".h5", ".hdf", ".hdf5", ".zarr", ".mat", ".npz", ".parquet", ".xyz", ".tsv", ".xlsx", ".xls", ".ods"),
    *(".mp4", ".avi", ".mov", ".webm", ".html", ".zip", ".gz", ".shepard"),
}


def contour_suffix(grid: Grid, path: PathLike, options: ExportOptions) -> str:
    """Return the suffix of `path`, or raise a ParameterError if contours of `grid` cannot go to that file."""
    suffix = Path(path).suffix.lower()
    if suffix not in (*CONTOUR_FORMATS, ".json"):
        text = "A file of contours must end in one of {known}; {name} does not."
        raise ParameterError(
            Note("wrong-suffix", text, known=", ".join(CONTOUR_FORMATS), name=Path(path).name)
        )
    if min(grid.resolution[:2]) < 2:
        raise ParameterError(Note("no-map", "Contours need at least two nodes along x and along y."))
    require_slice(grid, 2, options)
    return suffix


def require_slice(grid: Grid, axis: int, options: ExportOptions) -> None:
    if (options.slice_index or 0) >= grid.resolution[axis]:
        text = "Slice{option:aside} must be below {count}, not {index}."
        option, count = Setting("slice_index"), grid.resolution[axis]
        raise ParameterError(
            Note("invalid-setting", text, option=option, count=count, index=options.slice_index)
        )
