"""How the first bytes of a file tell its format, where a plain prefix does not."""

from __future__ import annotations

import re

from ...model.errors import DataError
from ...model.input_formats import TIFF_SIGNATURES
from ...model.notes import Note
from ..input_file import InputFile
from .sidecars import beside, text_of

#: The only drivers of GDAL's that may open a raster, each with the name of its reader. All are local.
RASTER_DRIVERS = {
    **dict.fromkeys(("GTiff", "PNG", "JPEG"), "image"),
    "AAIGrid": "esri-ascii",
    **dict.fromkeys(("GSAG", "GSBG", "GS7BG"), "surfer"),
    **dict.fromkeys(("GRASSASCIIGrid", "HFA", "EHdr", "ENVI"), "gis-grid"),
}
_RASTER_STARTS = {
    "GTiff": b"|".join(map(re.escape, TIFF_SIGNATURES)),
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "AAIGrid": rb"(?i)(\s*(ncols|nrows|[xy]llc[a-z]+|cellsize)[ \t]+[-+.\d]\S*){2}",
    "GSAG": rb"\s*DSAA\s+\d",
    "GSBG": rb"DSBB(?s:.{0,60})\0",
    "GS7BG": rb"DSRB\x04\0",
    "GRASSASCIIGrid": rb"(?i)(\s*(north|south|east|west):[ \t]*\S+){4}\s*(rows|cols):",
    "HFA": rb"EHFA_HEADER_TAG",
}
_CLOUD, _GRID = "LAS, LAZ or PLY", "GeoTIFF"
_COMMENTS = rb"(\s*#[^\n]*\n)*\s*"
#: Formats that are not read: how each starts, what it is, and what to export it as.
_UNREAD = (
    (
        _COMMENTS + rb"~[Vv][^\n]*\n(?s:.*)VERS\s*\.",
        "a well log in LAS (Log ASCII Standard)",
        "CSV, with the well's x and y beside each depth",
    ),
    # The group of locations by itself is a plain table.
    (
        rb'(?s)\s*"?GROUP"?\s*,\s*"?(?!LOCA(?!.*\n"?GROUP))\w{4}"?[,\s]*\n"?HEADING',
        "geotechnical data in AGS4",
        "CSV, a file for each group",
    ),
    (rb'\s*"\*\*\w{4}"', "geotechnical data in AGS3", "CSV, a file for each group"),
    (rb"\s*#GEFID\s*=", "a sounding or borehole in GEF", "CSV, with its x and y beside each depth"),
    (rb"ASTM-E57", "a point cloud in E57", _CLOUD),
    (_COMMENTS + rb"(VERSION [.\d]+\s+)?FIELDS [^\n]*\nSIZE ", "a point cloud in PCD", _CLOUD),
    (rb"(?s:.{0,80})GRIB(?s:...)[\x01\x02]", "weather data in GRIB", "NetCDF"),
    (rb"\x0e\x03\x13\x01", "a file in HDF4", "NetCDF or GeoTIFF"),
    (rb"\0\0\0\x0cjP  ", "an image in JPEG 2000", _GRID),
    (
        rb"\s*(<\?xml[^>]*>\s*)?<(VRTDataset|OGRVRTDataSource)",
        "a VRT, which only points to other files",
        _GRID,
    ),
    (rb"(\s*![^\n]*\n)*\s*@[^\n,]*,\s*GRID\s*,", "a grid in ZMAP+", _GRID),
    (rb"(?s:.*)#POINTS\s+\d+\s(?s:.*)#ROWS\s+\d", "a grid in Geosoft's GXF", _GRID),
    (rb"\s*(<\?xml[^>]*>\s*)?<gpx\b", "a track in GPX", "CSV or GeoPackage"),
    (
        rb"\s*(999\s*\n[^\n]*\n\s*)?0\s*\nSECTION\s*\n|AC10\d\d\0",
        "a drawing in DXF or DWG",
        "GeoPackage or CSV",
    ),
    (rb"PAR1\x15", "a table in Parquet", "CSV"),
    (rb"MATLAB \d\.\d MAT-file", "a MAT-file of MATLAB's", "CSV or NetCDF"),
)


def raster_driver(source: InputFile, head: bytes) -> str | None:
    """The key in `RASTER_DRIVERS` for a file that starts with `head`; None if it is no such raster."""
    head = head.removeprefix(b"\xef\xbb\xbf")
    for driver, start in _RASTER_STARTS.items():
        if re.match(start, head):
            return driver
    is_bare = source.suffix in (".bil", ".bip", ".bsq", ".flt")
    if (is_bare or source.suffix in (".img", ".dat")) and (
        header := beside(source, ".hdr", f"{source.path.suffix}.hdr")
    ):
        return "ENVI" if text_of(header).startswith("ENVI") else "EHdr" if is_bare else None
    return None


def refuse_unread_format(head: bytes) -> None:
    """Raise a DataError that names the format and what to export it as, if `head` starts a known one."""
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        head = head.decode("utf-16", "ignore").encode()
    for start, kind, instead in _UNREAD:
        if re.match(start, head.removeprefix(b"\xef\xbb\xbf")):
            text = "it is {kind}, which Shepard does not read; export it as {instead}"
            raise DataError(Note("unread-format", text, kind=kind, instead=instead))
