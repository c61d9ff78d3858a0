"""Maps and contours for a GIS, read back by GDAL (rasterio), pyshp, SQLite, xarray and pynrrd."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import nrrd
import numpy as np
import pyproj
import pytest
import pyvista as pv
import rasterio
import shapefile
import shapely
import xarray as xr
from pyogrio import raw
from shapely.geometry import shape

import shepard_gui as sg
from shepard_gui.formats.writers.registry import write_volume
from shepard_gui.model.labels import Labels
from tests.formats.fields import LOWER, ramp, streamed

UTM = pyproj.CRS(32633).to_wkt()
LABELS = Labels(value="NO₂", units=("m", "m", "m", "µg/m³"), crs=UTM)
CENTRE = (500_000, 5_100_000)
NOON = 1_720_008_000.0


def sampled(field, grid, labels=LABELS):
    return sg.Volume(field(*grid.nodes().T).reshape(grid.shape), grid, labels=labels)


@pytest.fixture
def slope():
    return sampled(ramp, sg.Grid(LOWER, np.add(LOWER, (30, 26, 0)), (301, 261, 1)))


@pytest.fixture
def cone():
    """The distance from the centre, so that its isolines are circles."""
    grid = sg.Grid(np.subtract(CENTRE, 100), np.add(CENTRE, 100), (101, 101))
    return sampled(lambda x, y, z: np.hypot(x - CENTRE[0], y - CENTRE[1]), grid)


def test_a_geotiff_has_a_band_for_each_level(volume, tmp_path):
    volume.values[2, 0, 1] = np.nan
    write_volume(streamed(replace(volume, labels=LABELS)), tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as file:
        assert file.crs.to_epsg() == 32633 and file.transform.e < 0 and file.units == ("µg/m³",) * 7
        heights = [float(text.removeprefix("z = ")) for text in file.descriptions]
        cells = file.read(masked=True)
        x, y = np.reshape(file.xy(*np.indices(file.shape).reshape(2, -1)), (2, *file.shape))
    assert np.argwhere(cells.mask).tolist() == [[2, 5, 1]]
    assert np.abs(cells - ramp(x, y, np.reshape(heights, (-1, 1, 1)))).max() < 1e-3


@pytest.mark.parametrize("name", ["a.tif", "a.asc", "a.nc", "a.png"])
def test_gdal_finds_the_map_where_it_is(slope, tmp_path, name):
    sg.write_volume(slope, tmp_path / name)
    with rasterio.open(tmp_path / name) as file:
        assert file.crs.to_epsg() == 32633
        assert file.res == ((0.1, 0.1) if name != "a.nc" else pytest.approx((0.1, 0.1)))
        assert file.xy(260, 0) == pytest.approx(LOWER[:2], abs=1e-6)
        if name != "a.png":
            assert np.allclose(file.read(1)[::-1], slope.values[0])


@pytest.mark.parametrize(
    "definition",
    ["+proj=aea +lat_1=29.5 +lat_2=45.5 +lon_0=-96 +datum=NAD83 +units=us-ft", "ESRI:54009", "EPSG:7415"],
)
def test_a_geotiff_in_an_unusual_system(cone, tmp_path, definition):
    sg.write_volume(replace(cone, labels=Labels(crs=pyproj.CRS(definition).to_wkt())), tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as file:
        found, expected = (
            pyproj.Proj(crs)(1e5, 4e5, inverse=True) for crs in (file.crs.to_wkt(), definition)
        )
    assert found == pytest.approx(expected, abs=1e-9)


def test_degrees_are_wgs_84_and_no_system_is_made_up(tmp_path):
    for geographic, expected in ((True, "EPSG:4326"), (False, None)):
        volume = sampled(ramp, sg.Grid((10, 40), (12, 41), (3, 2)), Labels(geographic=geographic))
        sg.write_volume(volume, tmp_path / "a.tif")
        with rasterio.open(tmp_path / "a.tif") as file:
            assert file.crs == expected


def test_units_and_the_moment_are_kept(volume, tmp_path):
    volume = replace(volume, labels=replace(LABELS, dates=True, moment=NOON))
    for name in ("a.nc", "a.nrrd", "a.vti"):
        sg.write_volume(volume, tmp_path / name)
    with xr.open_dataset(tmp_path / "a.nc", decode_coords="all") as data:
        (values,) = data.data_vars.values()
        assert (values.units, data.x.units, values.time) == ("µg/m³", "m", np.datetime64("2024-07-03T12"))
        assert np.array_equal(values, volume.values) and pyproj.CRS.from_cf(data.crs.attrs).to_epsg() == 32633
    header = nrrd.read_header(str(tmp_path / "a.nrrd"))
    assert (header["content"], header["sample units"], header["time"]) == ("NO2", "ug/m3", "2024-07-03 12:00")
    assert pyproj.CRS(header["crs"]).to_epsg() == 32633
    fields = pv.read(tmp_path / "a.vti").field_data
    assert (fields["TimeValue"][0], pyproj.CRS(str(fields["crs"][0])).to_epsg()) == (NOON, 32633)


@pytest.mark.parametrize("name", ["a.jpg", "a.gpkg", "a.shp", "a.svg", "a.kml", "a.vtk", "a.saf"])
def test_no_known_ending_gets_bare_floats(volume, tmp_path, name):
    with pytest.raises(sg.ShepardError):
        sg.write_volume(volume, tmp_path / name)
    with pytest.raises(sg.ShepardError, match="no header"):
        sg.write_volume(volume, tmp_path / "a.tif", "raw")
    assert not list(tmp_path.iterdir())


def test_python_warns_of_an_unknown_ending_and_of_resampling(volume, tmp_path):
    with pytest.warns(sg.ShepardWarning, match="raw float32"):
        sg.write_volume(volume, tmp_path / "a.dat")
    with pytest.warns(sg.ShepardWarning, match="square cells"):
        sg.write_volume(sampled(ramp, sg.Grid((0, 0), (8, 1), (5, 5))), tmp_path / "a.asc")


def test_isolines_as_a_shapefile(cone, tmp_path):
    sg.write_contours(cone, path := tmp_path / "a.shp", [30, 80])
    with shapefile.Reader(path) as file:
        assert [(row.level, row.unit) for row in file.records()] == [(30, "µg/m³"), (80, "µg/m³")]
        for radius, line in zip((30, 80), file.shapes(), strict=True):
            assert np.hypot(*np.subtract(line.points, CENTRE).T) == pytest.approx(radius, abs=0.03)
    assert pyproj.CRS(path.with_suffix(".prj").read_text()).to_epsg() == 32633
    sg.write_contours(replace(cone, labels=Labels()), path, [30])
    assert not path.with_suffix(".prj").exists()


def test_bands_in_a_geopackage_tile_the_map_but_for_its_holes(cone, tmp_path):
    cone.values[0, :, :6] = np.nan
    sg.write_contours(cone, path := tmp_path / "a.gpkg", contour_interval=40)
    with closing(sqlite3.connect(path)) as database:
        layers = database.execute("SELECT table_name, srs_id FROM gpkg_contents ORDER BY rowid").fetchall()
    assert layers == [("isolines", 32633), ("bands", 32633)]
    _, _, shapes, (lower, upper, *_) = raw.read(path, layer="bands")
    bands = shapely.from_wkb(shapes)
    assert shapely.is_valid(bands).all() and (lower.tolist(), upper[:3].tolist()) == (
        [0, 40, 80, 120],
        [40, 80, 120],
    )
    assert shapely.area(bands[:2]) == pytest.approx(np.pi * np.array([40**2, 80**2 - 40**2]), rel=2e-3)
    assert shapely.area(bands).sum() == pytest.approx(200 * 189)


def test_contours_end_on_the_border(tmp_path):
    border = shapely.Polygon([(7, 3), (93, 21), (48, 96)], [[(40, 30), (66, 30), (52, 61)]])
    points = sg.Points([(0, 0), (100, 0), (0, 100), (100, 100)], [0, 100, 0, 100])
    sg.write_contours(
        sg.interpolate(points, "linear", res=21, border=border), path := tmp_path / "a.gpkg", [52]
    )
    bands, lines = (shapely.from_wkb(raw.read(path, layer=name)[2]) for name in ("bands", "isolines"))
    assert shapely.union_all(bands).symmetric_difference(border).area < 0.005 * border.area
    ends = shapely.get_parts(shapely.boundary(lines))
    assert len(ends) == 4 and shapely.distance(ends, border.boundary).max() < 1e-9
    assert shapely.get_coordinates(lines)[:, 0] == pytest.approx(52, abs=5)


def test_levels_through_the_nodes_give_valid_bands(tmp_path):
    steps = np.random.default_rng(0).integers(0, 4, (1, 12, 12))
    volume = sg.Volume(steps, sg.Grid((0, 0), (11, 11), (12, 12)))
    sg.write_contours(volume, tmp_path / "a.shp", [1, 2], shapes="bands")
    with shapefile.Reader(tmp_path / "a.shp") as file:
        bands = [shape(each) for each in file.shapes()]
    assert shapely.is_valid(bands).all() and shapely.area(bands).sum() == pytest.approx(121)


def test_geojson_is_in_degrees_with_its_outer_rings_anticlockwise(cone, tmp_path):
    sg.write_contours(cone, tmp_path / "a.geojson", [50], shapes="bands")
    (disc,) = shape(json.loads((tmp_path / "a.geojson").read_bytes())["features"][0]["geometry"]).geoms
    x, y = pyproj.Proj(UTM)(*disc.exterior.xy)
    assert np.hypot(np.subtract(x, CENTRE[0]), np.subtract(y, CENTRE[1])) == pytest.approx(50, abs=0.03)
    assert disc.exterior.is_ccw


@pytest.mark.parametrize("shapes", ["isolines", "bands"])
def test_geojson_is_cut_at_the_date_line(tmp_path, shapes):
    volume = sampled(lambda x, y, z: y, sg.Grid((170, 0), (200, 10), (5, 5)), Labels(geographic=True))
    sg.write_contours(volume, tmp_path / "a.geojson", [4], shapes=shapes)
    first = shapely.from_wkb(raw.read(tmp_path / "a.geojson")[2][0])
    assert sorted(part.bounds[::2] for part in first.geoms) == [(-180, -160), (170, 180)]


def test_the_layers_of_a_volume_are_told_apart(tmp_path):
    labels = replace(LABELS, third_axis="time", dates=True)
    grid = sg.Grid((0, 0, NOON), (10, 10, NOON + 3600), (3, 3, 2))
    volume = sampled(lambda x, y, z: x + (z - NOON) / 3600, grid, labels)
    for index, expected in ((None, [("T12:00", 4), ("T13:00", 3)]), (1, [("T13:00", 3)])):
        sg.write_contours(volume, tmp_path / "a.shp", [4], slice_index=index)
        with shapefile.Reader(tmp_path / "a.shp") as file:
            assert [(each.record.time[10:16], each.shape.points[0][0]) for each in file] == expected
    with pytest.raises(sg.ShepardError, match="No contour level"):
        sg.write_contours(volume, tmp_path / "b.shp", [40])
