"""Rasters written by GDAL, through rasterio, and point clouds that know where they are."""

import socket
import struct

import laspy
import numpy as np
import pyproj
import pytest
import rasterio
import rasterio.shutil
import tifffile
from laspy.vlrs.known import WktCoordinateSystemVlr
from laspy.vlrs.vlrlist import VLRList
from rasterio.transform import Affine

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.datasets.geography.terrain import read_ground
from shepard_gui.formats.readers.raster import read_raster
from shepard_gui.model.errors import DataError
from shepard_gui.model.labels import Labels
from tests.formats.fields import rows_of

pytestmark = pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")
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
        ("a.img", NORTH_UP, {"driver": "HFA"}),
        ("a.bil", NORTH_UP, {"driver": "EHdr"}),
        ("a.dat", NORTH_UP, {"driver": "ENVI"}),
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


@pytest.mark.parametrize("driver", ["GTiff", "AAIGrid", "GSAG", "GSBG", "GS7BG", "EHdr", "ENVI"])
def test_a_short_raster_is_refused(read, tmp_path, driver):
    path = written(tmp_path / "a.bil", driver=driver, dtype="float32")
    path.write_bytes(path.read_bytes()[: -40 if driver == "GSAG" else -12])
    with pytest.raises(DataError, match="truncated"):
        read(path)


@pytest.mark.parametrize("driver", ["GSAG", "GSBG", "GS7BG"])
def test_surfer_s_grids(read, tmp_path, driver):
    rasterio.shutil.copy(written(tmp_path / "a.tif", dtype="float32"), tmp_path / "a.grd", driver=driver)
    reading = read(tmp_path / "a.grd")
    assert np.allclose(sorted(rows_of(reading)), expected(NORTH_UP), rtol=0, atol=1e-6) and not reading.doubts


ESRI = (
    "ncols 2\nnrows 2\nxllcorner 9.5\nyllcorner 19.5\ncellsize 1\nNODATA_value -9999\n3 -9999\n1 980612.31\n"
)


@pytest.mark.parametrize(
    "text",
    [
        ESRI,
        "cellsize 1\n" + ESRI.replace("cellsize 1\n", ""),
        "\ufeff" + ESRI.upper().replace(".", ",").replace("\n", "\r\n\r\n  "),
        ESRI.replace("corner 9.5", "centre 10").replace("corner 19.5", "centre 20").replace("-9999", "NaN"),
        "DSAA\n2 2\n10 11\n20 21\n1 980612.31\n1 980612.31\n\n3 1.70141e+038\n",
        "DSAA 2 2 10 11 20 21 1 980612.31 1 980612.31 3 2e38\n",
        "north: 21.5\nsouth: 19.5\neast: 11.5\nwest: 9.5\nrows: 2\ncols: 2\n3 *\n1 980612.31\n",
        "north: 21.5\nsouth: 19.5\neast: 11.5\nwest: 9.5\nrows: 2\ncols: 2\nnull: *\n3 *\n1 980612.31\n",
    ],
)
def test_grids_in_text(read, text):
    assert rows_of(read(text)) == [[10, 20, 0, 1], [11, 20, 0, 980612.31], [10, 21, 0, 3]]


@pytest.mark.parametrize(
    ("cells", "cause"), [("3 NA", "'NA' among its cells"), ("NA 3", "cells"), ("3 4 5", "has 5 cells")]
)
def test_no_cell_of_a_text_grid_is_made_up_or_dropped(read, cells, cause):
    with pytest.raises(DataError, match=cause):
        read(ESRI.replace("3 -9999", cells))


def with_holes(path, kind):
    holes, cells = CELLS == 99, np.where(CELLS == 99, 0, CELLS)
    options = {
        "alpha": {"count": 2, "dtype": "uint8", "alpha": "yes"},
        "alpha beside floats": {"count": 2, "alpha": "yes"},
        "LERC": {"compress": "lerc"},
        "palette": {"dtype": "uint8", "nodata": 0},
        "6 bits": {"dtype": "uint8", "nodata": 0, "nbits": 6},
    }.get(kind, {})
    profile = {"width": 4, "height": 3, "count": 1, "dtype": "float32", "transform": NORTH_UP} | options
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=kind == "mask"), rasterio.open(path, "w", **profile) as file:
        file.write(np.where(holes, np.nan, cells) if kind == "LERC" else cells, 1)
        if "alpha" in kind:
            file.write(255 * ~holes, 2)
        if "mask" in kind:
            file.write_mask(~holes)
        if kind == "palette":
            file.write_colormap(1, {code: (200 - code, 7, 2 * code, 255) for code in range(40)})
    if kind == "aux.xml":
        band = '<PAMRasterBand band="1"><NoDataValue>0</NoDataValue></PAMRasterBand>'
        path.with_suffix(".tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    return path


@pytest.mark.parametrize(
    "kind", ["mask", "mask beside it", "alpha", "alpha beside floats", "LERC", "aux.xml", "palette", "6 bits"]
)
def test_holes_are_holes_and_values_are_the_stored_numbers(read, tmp_path, kind):
    assert sorted(rows_of(read(with_holes(tmp_path / "a.tif", kind)))) == expected(NORTH_UP)


@pytest.mark.parametrize("kind", ["mask", "palette"])
def test_a_short_tiff_does_not_lose_its_mask_or_its_tags(read, tmp_path, kind):
    data = with_holes(tmp_path / "a.tif", kind).read_bytes()
    for size in range(8, len(data) - 8, len(data) // 25):
        with pytest.raises(DataError, match="truncated"):
            read(data[:size])


def test_the_colours_of_a_palette_can_still_be_chosen(read, tmp_path):
    assert read(with_holes(tmp_path / "a.tif", "palette"), value="blue").points.range == (2, 70)


def test_a_long_auxiliary_file_counts_whole(tmp_path):
    path, rows = written(tmp_path / "a.tif"), '<MDI key="class">forest</MDI>' * 40_000
    band = f'<PAMRasterBand band="1"><Scale>2</Scale><Metadata>{rows}</Metadata></PAMRasterBand>'
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>", "utf-8-sig")
    assert sg.read_points(path).range == (2, 70)


def test_no_file_leads_to_another(read, tmp_path):
    source = f"<SimpleSource><SourceFilename>{written(tmp_path / 'b.tif')}</SourceFilename></SimpleSource>"
    virtual = (
        f'<VRTDataset rasterXSize="4" rasterYSize="3"><VRTRasterBand>{source}</VRTRasterBand></VRTDataset>'
    )
    (tmp_path / "a.tif").write_text(virtual)
    with pytest.raises(DataError, match="VRT"):
        read(tmp_path / "a.tif")
    with pytest.raises(DataError, match="none of the rasters"):
        read(tmp_path / "a.tif", input_format="image")
    (tmp_path / "b.tif.msk").write_text(virtual)
    with pytest.raises(DataError, match="no TIFF"):
        read(tmp_path / "b.tif")


@pytest.mark.parametrize("name", ["a.tif", "a.asc", "a.img", "masked.tif"])
def test_the_address_of_an_overview_is_not_followed(tmp_path, monkeypatch, name):
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    path = written(tmp_path / name)
    if name == "masked.tif":
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open(path, "r+") as file:
            file.write_mask(CELLS != 99)
    with socket.create_server(("127.0.0.1", 0)) as server:
        item = f'<MDI key="OVERVIEW_FILE">/vsicurl/http://127.0.0.1:{server.getsockname()[1]}/b.tif</MDI>'
        metadata = f'<PAMDataset><Metadata domain="OVERVIEWS">{item}</Metadata></PAMDataset>'
        (tmp_path / f"{name}.aux.xml").write_text(metadata)
        assert len(sg.read_points(path)) >= 11
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_geotiff_in_kilometres_is_read_and_written_in_silence(tmp_path, capfd):
    crs = "+proj=utm +zone=33 +datum=WGS84 +units=km"
    path = written(tmp_path / "a.tif", Affine(1, 0, 500, 0, -1, 5100), crs)
    capfd.readouterr()
    assert run(["--input", str(path), "--res", "4", "--output", str(tmp_path / "b.tif")]) == 0
    assert pyproj.CRS(read_raster(tmp_path / "b.tif").crs).axis_info[0].unit_conversion_factor == 1000
    assert "proj.db" not in capfd.readouterr().err


@pytest.mark.parametrize(
    "definition",
    [
        "+proj=utm +zone=33 +ellps=intl +towgs84=-200,300,100",
        "+proj=lcc +lat_1=46.8 +lat_0=46.8 +x_0=600000 +y_0=5200000 +ellps=clrk80ign +pm=paris",
    ],
)
def test_a_datum_s_shift_and_a_meridian_are_kept(tmp_path, definition):
    points = sg.read_points(written(tmp_path / "a.tif", crs=definition), to_crs="EPSG:4326")
    south_west = pyproj.Transformer.from_crs(definition, 4326, always_xy=True).transform(500_015, 5_099_925)
    assert points.xyz[0, :2] == pytest.approx(south_west, abs=1e-8)


#: GeoKeys for heights in feet: by the vertical system, by a unit alone, and by a unit against the system.
IN_FEET = [{4096: 6360}, {4099: 9002}, {4096: 5703, 4099: 9003}]


def geo_keys(vertical):
    keys = {1024: 1, 3072: 26915} | vertical
    return [1, 1, 0, len(keys), *(number for key, code in keys.items() for number in (key, 0, 1, code))]


@pytest.mark.parametrize("vertical", IN_FEET)
def test_a_terrain_in_feet_under_metres(tmp_path, vertical):
    keys, path = geo_keys(vertical), tmp_path / "a.tif"
    tags = [(33550, "d", 3, (10, 10, 0)), (33922, "d", 6, (0, 0, 0, 0, 30, 0)), (34735, "H", len(keys), keys)]
    tifffile.imwrite(path, np.full((3, 3), 100, "f4"), extratags=tags)
    assert sg.read_points(path).labels.value_unit == "ft"
    labels = Labels(crs=pyproj.CRS(26915).to_wkt(), units=("m", "m", "m", ""))
    ground = read_ground(str(path), sg.Points([(5, 5, 1), (25, 25, 9)], [1, 2], labels=labels))
    assert ground.z_at(np.array([[15.0, 15]])) == pytest.approx(30.48)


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


@pytest.mark.parametrize("vertical", IN_FEET)
def test_a_cloud_in_feet_under_metres(read, tmp_path, vertical):
    las, keys = cloud("1.2", 1), geo_keys(vertical)
    las.vlrs.append(laspy.VLR("LASF_Projection", 34735, record_data=struct.pack(f"<{len(keys)}H", *keys)))
    las.write(path := tmp_path / "a.las")
    with pytest.warns(sg.ShepardWarning, match="z stays in ft"):
        points = sg.read_points(path)
    assert (pyproj.CRS(points.labels.crs).to_epsg(), points.space.z_length) == (26915, 0.3048)


def test_a_cloud_keeps_a_system_that_its_keys_spell_out(tmp_path):
    definition = "+proj=tmerc +lon_0=14.2 +x_0=400000 +ellps=intl +towgs84=-200,300,100 +units=ft"
    with tifffile.TiffFile(written(tmp_path / "a.tif", crs=definition)) as tiff:
        keys, doubles, texts = (tiff.pages[0].tags[tag].value for tag in (34735, 34736, 34737))
    las, records = cloud("1.2", 1), (np.array(keys, "<u2"), np.array(doubles), np.array(texts, "S"))
    for number, record in enumerate(records, 34735):
        las.vlrs.append(laspy.VLR("LASF_Projection", number, record_data=record.tobytes()))
    las.write(path := tmp_path / "a.las")
    first = pyproj.Transformer.from_crs(definition, 4326, always_xy=True).transform(1, 3)
    assert sg.read_points(path, to_crs="EPSG:4326").xyz[0, :2] == pytest.approx(first, abs=1e-8)
