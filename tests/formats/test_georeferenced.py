"""Rasters written by GDAL, through rasterio, and point clouds that know where they are."""

import laspy
import numpy as np
import pyproj
import pytest
import rasterio
from laspy.vlrs.known import WktCoordinateSystemVlr
from laspy.vlrs.vlrlist import VLRList
from rasterio.transform import Affine

from shepard_gui.formats.readers.raster import read_raster
from shepard_gui.model.errors import DataError
from tests.formats.fields import rows_of

CELLS = np.array([[3, 1, 4, 15], [9, 26, 99, 5], [35, 8, 7, 32]])
NORTH_UP, TURNED = Affine(30, 0, 5e5, 0, -30, 51e5), Affine(30, 4, 5e5, 6, -20, 51e5)


def expected(transform):
    rows, columns = np.nonzero(CELLS != 99)
    x, y = rasterio.transform.xy(transform, rows, columns)
    return sorted(np.column_stack([x, y, 0 * rows, CELLS[rows, columns]]).tolist())


def written(path, transform=NORTH_UP, crs="EPSG:32633", dtype="int16", tags=(), **options):
    shape = {"width": 4, "height": 3, "count": 1}
    with rasterio.open(
        path, "w", dtype=dtype, nodata=99, transform=transform, crs=crs, **shape, **options
    ) as file:
        file.update_tags(**dict(tags))
        file.write(CELLS.astype(dtype), 1)
    return path


@pytest.mark.parametrize(
    ("name", "transform", "options"),
    [
        ("a.tif", NORTH_UP, {"compress": "lzw", "predictor": 3, "dtype": "float32"}),
        ("a.tif", NORTH_UP, {"tags": {"AREA_OR_POINT": "Point"}, "tiled": True}),
        ("a.tif", Affine(30, 0, 5e5, 0, 30, 51e5), {"dtype": "uint8"}),
        ("a.tif", TURNED, {}),
        ("a.asc", NORTH_UP, {}),
        ("a.png", TURNED, {"dtype": "uint8", "worldfile": "yes"}),
    ],
)
def test_pixels_lie_where_gdal_puts_them(read, tmp_path, name, transform, options):
    reading = read(written(tmp_path / name, transform, **options))
    assert np.allclose(sorted(rows_of(reading)), expected(transform), rtol=0, atol=1e-6)
    assert pyproj.CRS(reading.points.labels.crs).to_epsg() == 32633


@pytest.mark.parametrize(
    "definition",
    [
        "+proj=aea +lat_1=29.5 +lat_2=45.5 +lat_0=23 +lon_0=-96 +datum=NAD83",
        "+proj=lcc +lat_1=41 +lat_2=43 +lat_0=40 +lon_0=-74 +x_0=300000 +datum=NAD83 +units=us-ft",
        "+proj=lcc +lat_1=44 +lat_0=44 +k_0=0.9998 +lon_0=2 +x_0=600000 +ellps=clrk80",
        "+proj=tmerc +lon_0=14.2 +k=0.9997 +x_0=400000 +y_0=-50000 +a=6377000 +rf=299",
        "+proj=stere +lat_0=-90 +lat_ts=-68 +lon_0=20 +datum=WGS84",
        "+proj=laea +lat_0=30 +lon_0=10 +datum=WGS84",
        "+proj=merc +lat_ts=30 +lon_0=10 +datum=WGS84",
        "+proj=sinu +R=6371007.181",
        "+proj=moll +datum=WGS84",
    ],
)
def test_a_system_without_a_code(tmp_path, definition):
    crs = read_raster(written(tmp_path / "a.tif", crs=definition)).crs
    lonlat = [pyproj.Proj(each)(4e5, 6e5, inverse=True) for each in (crs, definition)]
    assert lonlat[0] == pytest.approx(lonlat[1], abs=1e-8)


def test_degrees_and_a_band_s_name_unit_and_scale(read, tmp_path):
    path = written(tmp_path / "a.tif", Affine(0.5, 0, 10, 0, -0.5, 47), "EPSG:4326")
    with rasterio.open(path, "r+") as file:
        file.descriptions, file.units, file.scales, file.offsets = ("NO₂ & co",), ("µg/m³",), (0.5,), (2,)
    points = read(path).points
    assert (points.labels.geographic, points.labels.value, points.labels.value_unit) == (
        True,
        "NO₂ & co",
        "µg/m³",
    )
    assert points.range == (2.5, 19.5)


@pytest.mark.parametrize("name", ["a.tif", "a.asc"])
def test_a_short_raster_is_refused(read, tmp_path, name):
    with pytest.raises(DataError, match="truncated"):
        read(written(tmp_path / name).read_bytes()[:-8])


def cloud(version, point_format):
    las = laspy.LasData(laspy.LasHeader(version=version, point_format=point_format))
    las.x, las.y, las.z = [1, 5, 9, 2, 7, 4], [3, 8, 1, 6, 5, 9], [10, 11, 900, 12, -70, 13]
    las.classification, las.withheld = [2, 1, 7, 2, 18, 2], [0, 0, 0, 1, 0, 0]
    return las


def test_las_noise_and_withheld_points_are_left_out(read, tmp_path):
    las = cloud("1.2", 1)
    las.header.add_crs(pyproj.CRS(2992))
    las.write(path := tmp_path / "a.las")
    reading = read(path, z="none", value="z")
    assert (reading.points.values.tolist(), reading.skipped) == ([10, 11, 13], 3)
    assert pyproj.CRS(reading.points.labels.crs).to_epsg() == 2992
    assert len(read(path, z="none", value="z", keep_flagged=True).points) == 6


def test_a_compound_system_after_the_points_of_a_laz(read, tmp_path):
    las = cloud("1.4", 6)
    las.evlrs = VLRList([WktCoordinateSystemVlr(pyproj.CRS("EPSG:26910+6360").to_wkt("WKT1_GDAL"))])
    las.write(path := tmp_path / "a.laz")
    labels = read(path).points.labels
    assert (pyproj.CRS(labels.crs).to_epsg(), labels.axis_unit(2)) == (26910, "ft")
