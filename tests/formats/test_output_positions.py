"""In every format that has a place, and every kind of system, GDAL finds a marked node where it belongs."""

import json
import re
from dataclasses import replace

import numpy as np
import pyproj
import pytest
import rasterio
import shapely
import xarray as xr
from pyogrio import raw

import shepard_gui as sg
from shepard_gui.model.earth.crs import system_of
from shepard_gui.model.labels import Labels

ROTATED = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}
#: The system, the south-western node, and the spacing.
PLACES = {
    "metres": ("EPSG:32633", (500_000, 5_100_000), 100),
    "small numbers": ("EPSG:27700", (200, 200), 10),
    "feet": ("EPSG:2222", (700_000, 900_000), 300),
    "survey feet": ("EPSG:2227", (6_000_000, 2_100_000), 10),
    "UTM in feet": ("+proj=utm +zone=33 +datum=WGS84 +units=ft", (1_640_000, 16_700_000), 300),
    "UTM in survey feet": ("+proj=utm +zone=10 +datum=NAD83 +units=us-ft", (1_640_000, 16_700_000), 300),
    "UTM in km": ("+proj=utm +zone=33 +datum=WGS84 +units=km", (500, 5100), 1),
    "km": ("+proj=laea +lat_0=52 +lon_0=10 +datum=WGS84 +units=km", (200, 20), 5),
    "links": ("EPSG:2314", (200_000, 200_000), 100),
    "northing first": ("EPSG:31467", (3_500_000, 5_400_000), 100),
    "westing": ("EPSG:2053", (50_000, 2_900_000), 100),
    "datum shift": ("+proj=utm +zone=33 +ellps=intl +towgs84=-200,300,100", (500_000, 5_100_000), 10),
    "datum shift in km": ("+proj=utm +zone=33 +ellps=WGS84 +towgs84=200,0,0 +units=km", (500, 5100), 0.01),
    "Paris": ("EPSG:27572", (600_000, 2_400_000), 100),
    "no code": ("ESRI:54009", (1_000_000, 5_000_000), 1000),
    "no GeoTIFF keys": ("+proj=eqearth +lon_0=20 +datum=WGS84", (1_000_000, 5_000_000), 1000),
    "heights in feet": ("EPSG:26910+6360", (500_000, 4_200_000), 100),
    "heights in metres": ("EPSG:2227+5703", (6_000_000, 2_100_000), 300),
    "degrees": ("EPSG:4326", (13, 45), 0.1),
    "degrees with heights": ("EPSG:4326+5773", (13, 45), 0.1),
    "degrees of another datum": ("EPSG:4230", (13, 45), 0.0001),
    "degrees across the date line": ("EPSG:4326", (177, -20), 1),
    "degrees beyond the date line": ("EPSG:4326", (200, 10), 1),
    "another datum across the date line": ("EPSG:4167", (177, -45), 1),
    "metres across the date line": ("EPSG:32760", (700_000, 8_000_000), 30_000),
    "north pole": ("EPSG:3413", (-430_000, -320_000), 100_000),
    "south pole": ("EPSG:3031", (-430_000, -320_000), 100_000),
    "pole on a node": ("EPSG:3031", (-400_000, -300_000), 100_000),
    "rotated pole": (pyproj.CRS.from_cf(ROTATED).to_wkt(), (-5, -3), 0.5),
    "rotated pole by PROJ": ("+proj=ob_tran +o_proj=longlat +o_lat_p=40 +lon_0=10 +R=6371229", (-5, -3), 0.5),
    "oblique": ("EPSG:2056", (2_600_000, 1_200_000), 100),
}
COLUMNS, ROWS, MARK = 9, 7, (6, 2)
EARTH = pyproj.Geod(ellps="WGS84")


def marked(place):
    """Zeros, and a one at the mark."""
    definition, corner, spacing = PLACES[place]
    system, values = system_of(definition), np.zeros((1, ROWS, COLUMNS))
    values[0, MARK[1], MARK[0]] = 1
    grid = sg.Grid(corner, np.add(corner, spacing * np.array([COLUMNS - 1, ROWS - 1])), (COLUMNS, ROWS))
    unit = "" if system.geographic else system.units[0]
    labels = Labels(crs=system.wkt, geographic=system.geographic, units=(unit, unit, "", ""))
    return sg.Volume(values, grid, labels=labels)


def in_degrees(crs, x, y):
    return pyproj.Transformer.from_crs(pyproj.CRS(crs).to_2d(), 4326, always_xy=True).transform(x, y)


def mark_in(path):
    with rasterio.open(path) as file:
        x, y = file.xy(*np.unravel_index(file.read(1).argmax(), file.shape))
        return in_degrees(file.crs.to_wkt(version="WKT2_2019"), x, y)


def cells_from_the_mark(place, lon, lat):
    definition, corner, spacing = PLACES[place]
    x, y = np.add(corner, np.multiply(spacing, MARK))
    mark, beside = in_degrees(definition, x, y), in_degrees(definition, x, y + spacing)
    return EARTH.inv(*mark, lon, lat)[2] / EARTH.inv(*mark, *beside)[2]


@pytest.mark.parametrize("name", ["a.tif", "a.nc", "a.asc", "a.png", "a.ppm"])
@pytest.mark.parametrize("place", PLACES)
def test_gdal_finds_the_mark_in_a_raster(tmp_path, place, name):
    sg.write_volume(marked(place), tmp_path / name)
    assert cells_from_the_mark(place, *mark_in(tmp_path / name)) < 0.01


@pytest.mark.parametrize("name", ["a.tif", "a.nc", "a.asc"])
@pytest.mark.parametrize("place", PLACES)
def test_the_mark_is_read_back_in_its_place(tmp_path, place, name):
    sg.write_volume(marked(place), tmp_path / name)
    points = sg.read_points(tmp_path / name)
    x, y, _ = points.xyz[points.values.argmax()]
    assert cells_from_the_mark(place, *in_degrees(points.labels.crs, x, y)) < 0.01


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson"])
@pytest.mark.parametrize("place", PLACES)
def test_gdal_finds_the_mark_in_contours(tmp_path, place, name):
    sg.write_contours(marked(place), tmp_path / name, [0.99], shapes="isolines")
    details, _, (ring,), _ = raw.read(tmp_path / name)
    x, y = shapely.get_coordinates(shapely.from_wkb(ring)).T
    for found in zip(*in_degrees(details["crs"], x, y), strict=True):
        assert cells_from_the_mark(place, *found) < 0.02
    assert name != "a.geojson" or (details["crs"] == "EPSG:4326" and np.abs(x).max() <= 180)


@pytest.mark.parametrize("shapes", ["isolines", "bands"])
@pytest.mark.parametrize("place", [name for name in PLACES if re.search("date line|pole", name)])
def test_geojson_is_cut_at_the_date_line_and_closed_at_a_pole(tmp_path, place, shapes):
    """Circles about a node: at a pole one band holds it, and others go round it."""
    volume = marked(place)
    definition, corner, spacing = PLACES[place]
    distances = np.hypot(*(np.indices((ROWS, COLUMNS)) - np.reshape((3, 4), (2, 1, 1))))
    sg.write_contours(
        replace(volume, values=distances[None]), path := tmp_path / "a.geojson", [1.5, 2.5], shapes=shapes
    )
    assert "crs" not in json.loads(path.read_bytes())
    _, _, found, (levels, *_) = raw.read(path)
    found = shapely.from_wkb(found)
    assert shapely.is_valid(found).all() and (np.abs(shapely.total_bounds(found)) <= (180, 90) * 2).all()
    if shapes == "isolines":
        back = pyproj.Transformer.from_crs(4326, definition, always_xy=True)
        for level, line in zip(levels, found, strict=True):
            x, y = back.transform(*shapely.get_coordinates(shapely.segmentize(line, 0.5)).T)
            x = np.mod(x, 360) if "degrees" in place or "datum" in place else x
            radii = np.hypot((x - corner[0]) / spacing - 4, (y - corner[1]) / spacing - 3)
            assert radii == pytest.approx(level, abs=0.2)
        return
    columns, rows = np.random.default_rng(0).uniform((-1, -1), (COLUMNS, ROWS), (2000, 2)).T
    lon, lat = in_degrees(definition, corner[0] + spacing * columns, corner[1] + spacing * rows)
    inside = np.array([shapely.intersects_xy(band, (lon + 180) % 360 - 180, lat) for band in found])
    radii, margin = np.hypot(columns - 4, rows - 3), np.minimum(4 - abs(columns - 4), 3 - abs(rows - 3))
    clear = (abs(radii - 1.5) > 0.2) & (abs(radii - 2.5) > 0.2) & (abs(margin) > 0.01)
    expected = (np.digitize(radii, (1.5, 2.5)) == np.arange(3)[:, None]) & (margin > 0)
    assert np.array_equal(inside[:, clear], expected[:, clear])


@pytest.mark.parametrize(
    ("definition", "reach", "share"),
    [
        ("ESRI:54009", (18.1e6, 9.1e6), 1),
        ("+proj=eqearth +lon_0=150", (17.3e6, 8.4e6), 1),
        ("EPSG:3857", (20_037_508.34, 15_538_711.1), np.sin(np.radians(80))),
        ("+proj=laea +lat_0=20 +lon_0=100", (13e6, 13e6), 1),
    ],
)
def test_the_bands_of_a_world_map_cover_the_earth_once(tmp_path, definition, reach, share):
    grid = sg.Grid(np.negative(reach), reach, (31, 21))
    values = (grid.nodes()[:, :2] / reach).sum(axis=1).reshape(grid.shape)
    volume = sg.Volume(values, grid, labels=Labels(crs=pyproj.CRS(definition).to_wkt()))
    sg.write_contours(volume, tmp_path / "a.geojson", [-0.7, 0.1, 0.8], shapes="bands")
    bands = shapely.segmentize(shapely.from_wkb(raw.read(tmp_path / "a.geojson")[2]), 0.5)
    equal_area = shapely.transform(
        bands, lambda xy: np.column_stack([xy[:, 0], np.sin(np.radians(xy[:, 1]))])
    )
    assert shapely.area(equal_area).sum() / 720 == pytest.approx(share, abs=0.03)


@pytest.mark.parametrize(
    ("place", "unit"),
    [("heights in feet", "m"), ("heights in metres", "US_survey_foot"), ("UTM in km", "km")],
)
def test_x_has_the_unit_of_the_map_and_not_that_of_the_heights(tmp_path, place, unit):
    sg.write_volume(marked(place), tmp_path / "a.nc")
    with xr.open_dataset(tmp_path / "a.nc") as data:
        assert data.x.units == marked(place).to_xarray().x.units == unit


@pytest.mark.parametrize("place", ["UTM in km", "degrees", "rotated pole", "rotated pole by PROJ"])
def test_gdal_finds_the_mark_in_what_xarray_saves(tmp_path, place):
    marked(place).to_xarray().to_netcdf(tmp_path / "a.nc")
    assert cells_from_the_mark(place, *mark_in(tmp_path / "a.nc")) < 0.01


def test_gdal_does_not_turn_a_local_grid(tmp_path):
    sg.write_volume(replace(marked("small numbers"), labels=Labels()), tmp_path / "a.nc")
    with rasterio.open(tmp_path / "a.nc") as file:
        assert file.xy(ROWS - 1, 0) == (200, 200)


@pytest.mark.parametrize("place", ["rotated pole", "rotated pole by PROJ"])
def test_a_rotated_grid_says_so_and_has_the_true_degrees_too(tmp_path, place):
    sg.write_volume(marked(place), tmp_path / "a.nc")
    with xr.open_dataset(tmp_path / "a.nc") as data:
        node = data["value"][MARK[::-1]]
        assert (data.rlon.standard_name, data.lon.standard_name) == ("grid_longitude", "longitude")
        by_cf = pyproj.CRS.from_cf({name: each for name, each in data.crs.attrs.items() if name != "crs_wkt"})
        assert cells_from_the_mark(place, float(node.lon), float(node.lat)) < 0.01
        assert cells_from_the_mark(place, *in_degrees(by_cf, float(node.rlon), float(node.rlat))) < 0.01
