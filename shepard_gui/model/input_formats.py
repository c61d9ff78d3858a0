"""The registry of input formats. It is plain data, so that `--input-format` can list them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reader:
    """One kind of input file: how it is named and recognised, and which module reads it."""

    name: str
    title: str
    #: For file dialogs. The content decides how a file is read.
    suffixes: tuple[str, ...]
    #: Its module in `formats.readers`.
    module: str
    signatures: tuple[bytes, ...] = ()
    #: Of the fields of `ReadOptions` that only some kinds of file have a use for, those that apply.
    options: tuple[str, ...] = ()


#: ParaView's lists: of time steps, and of the parts of one data set.
OF_STEPS, OF_PARTS = (".pvd", ".series"), (".pvtu", ".pvtp", ".pvti", ".pvts", ".pvtr", ".vtm")
_CELLS = ("header_line", "decimal")
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_NETCDF_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n")
READERS = {
    reader.name: reader
    for reader in (
        Reader(
            "table",
            "Text table",
            (".csv", ".tsv", ".txt", ".xyz", ".dat", ".gslib"),
            "text",
            (),
            (*_CELLS, "encoding", "delimiter"),
        ),
        Reader("course", "Course binary", (".raw", ".bin"), "course"),
        Reader(
            "spreadsheet",
            "Workbook",
            (".xlsx", ".xlsm", ".xls", ".ods"),
            "spreadsheet",
            (b"\xd0\xcf\x11",),
            (*_CELLS, "sheet"),
        ),
        Reader("shapefile", "Shapefile", (".shp", ".zip"), "vector_points", (), ("layer", "encoding")),
        Reader("geopackage", "GeoPackage", (".gpkg",), "vector_points", (), ("layer",)),
        Reader("geojson", "GeoJSON", (".geojson", ".json", ".geojsonl"), "vector_points"),
        Reader("kml", "KML", (".kml", ".kmz"), "vector_points"),
        Reader("netcdf", "NetCDF", (".nc", ".nc4", ".cdf"), "netcdf", _NETCDF_SIGNATURES, ("keep_flagged",)),
        Reader("las", "LAS point cloud", (".las", ".laz"), "las", (b"LASF",), ("keep_flagged", "ground")),
        Reader("ply", "PLY point cloud", (".ply",), "ply", (b"ply\n", b"ply\r")),
        Reader(
            "vtk",
            "VTK data set",
            (".vtk", ".vtp", ".vtu", ".vti", ".vts", ".vtr", *OF_PARTS, *OF_STEPS),
            "vtk",
            (b"# vtk Data",),
            ("keep_flagged",),
        ),
        Reader("hdf5", "HDF5", (".h5", ".hdf5", ".vtkhdf", ".h5part"), "hdf5", (), ("layer", "keep_flagged")),
        Reader("numpy", "NumPy array", (".npy", ".npz"), "arrays", (b"\x93NUMPY",)),
        Reader("image", "GeoTIFF or image", (".png", ".tif", ".tiff", ".jpg", ".jpeg"), "raster"),
        Reader("esri-ascii", "ESRI ASCII grid", (".asc",), "raster"),
        Reader("surfer", "Surfer grid", (".grd",), "raster"),
        Reader("gis-grid", "ERDAS, ENVI or GRASS grid", (".img", ".bil", ".bip", ".bsq", ".flt"), "raster"),
        Reader("raw-image", "Raw image", (".raw",), "raw_image", (), ("raw_size", "raw_type")),
    )
}
