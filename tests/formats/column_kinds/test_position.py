"""Positions in other languages, units and reference systems."""

import numpy as np
import pyproj
import pytest

from tests.formats.column_kinds.columns import (
    CASES,
    CODES,
    COUNT,
    EVERY_FIFTH,
    LAT,
    LON,
    NAMES,
    RELIEF,
    SMOOTH,
    U,
    V,
    X,
    Y,
    codes,
    holds,
)


def test_x_may_be_said_to_point_north(read):
    assert holds(read("X (North),Y (East),qwert", Y, X, SMOOTH), X, Y, SMOOTH)


@pytest.mark.parametrize(
    "names",
    ["Enlem,Boylam", "breedtegraad,lengtegraad", "Lintang,Bujur", "Latitudine,Longitudine", "위도,경도"],
)
def test_latitude_first_in_other_languages(read, names):
    reading = read(f"{names},qwert", LAT, LON, SMOOTH)
    assert holds(reading, LON, LAT, SMOOTH) and reading.points.labels.geographic and not reading.doubts


@pytest.mark.parametrize(
    "names",
    [
        "lon_W,lat_S",
        "Longitude (°W),Latitude (°S)",
        "West longitude,South latitude",
        "Longitud (°O),Latitud (°S)",
    ],
)
def test_degrees_west_and_south_are_negative(read, names):
    assert holds(read(f"{names},v", LON, LAT, SMOOTH), -LON, -LAT, SMOOTH)
    assert holds(read(f"{names},v", -LON, -LAT, SMOOTH), -LON, -LAT, SMOOTH)


def test_packed_degrees_with_a_letter(read):
    reading = read("lat,lon,v", ["453036N", "S0130", "4530.6N"], ["0121500E", "W07545", "918E"], [1, 2, 3])
    assert holds(reading, [12.25, -75.75, 9.3], [45.51, -1.5, 45.51], [1, 2, 3])


@pytest.mark.parametrize(("lon", "lat"), [(LAT, LON), (-1, -1), (-LON, LAT), (0, LAT), (99.99, 9.99)])
def test_false_positions_are_left_out(read, lon, lat):
    columns = np.where(EVERY_FIFTH, lon, LON), np.where(EVERY_FIFTH, lat, LAT), SMOOTH
    reading, kept = read("lon,lat,v", *columns), ~EVERY_FIFTH
    assert holds(reading, LON[kept], LAT[kept], SMOOTH[kept]) and codes(reading) == ["false-positions"]
    assert len(read("lon,lat,v", *columns, far_points="keep").points) == COUNT


@pytest.mark.parametrize(("name", "cell", "unit"), [("CoordUnits", "metres", "m"), ("xy_uom", "feet", "ft")])
def test_a_column_gives_the_unit_of_the_position(read, name, cell, unit):
    reading = read(f"x,y,v,{name}", X, Y, SMOOTH, [cell] + [""] * (COUNT - 1))
    assert holds(reading, X, Y, SMOOTH) and reading.points.labels.units[:2] == (unit, unit)


def test_depths_in_two_units_are_brought_to_the_first(read):
    depth, in_feet = np.tile(np.arange(1.0, 11), 3), np.arange(COUNT) >= 20
    cells = np.where(in_feet, depth / 0.3048, depth), np.where(in_feet, "ft", "m")
    points = read("x,y,depth,depth_unit,v", X[:3].repeat(10), Y[:3].repeat(10), *cells, SMOOTH).points
    np.testing.assert_allclose(np.abs(points.xyz[:, 2]), depth)
    assert points.labels.units[2] == "m"


@pytest.mark.parametrize(("name", "form"), [("EPSG", "{}"), ("crs", "EPSG:{}")])
def test_a_column_of_epsg_codes(read, name, form):
    first, second = (np.array(pyproj.Proj(f"EPSG:{code}")(LON, LAT)) for code in (32633, 3794))
    cells = np.where(EVERY_FIFTH, form.format(3794), form.format(32633))
    reading = read(f"x,y,{name},v", *np.where(EVERY_FIFTH, second, first), cells, SMOOTH)
    np.testing.assert_allclose(reading.points.xyz[:, :2], first.T, rtol=0, atol=0.01)
    assert pyproj.CRS(reading.points.labels.crs).to_epsg() == 32633 and not reading.doubts
    # The code of a system that the degrees were converted from.
    reading = read(f"lon,lat,v,{name}", LON, LAT, SMOOTH, [form.format(32633)] * COUNT)
    assert holds(reading, LON, LAT, SMOOTH) and reading.points.labels.geographic


@pytest.mark.parametrize(
    ("cells", "base", "latitude"), [(("32T", "33T"), 32600, 46), (("32 S", "33 S"), 32700, -33)]
)
def test_two_utm_zones_become_the_first(read, cells, base, latitude):
    lon, lat = 11.5 + U, latitude + V
    west, east = (np.array(pyproj.Proj(f"EPSG:{base + zone}")(lon, lat)) for zone in (32, 33))
    is_west = lon < 12
    table = ("zone,x,y,v", np.where(is_west, *cells), *np.where(is_west, west, east), SMOOTH)
    assert holds(read(*table), *(west if is_west[0] else east), SMOOTH)
    assert holds(read(*table, utm_zone="33" + "NS"[latitude < 0]), *east, SMOOTH)


def test_the_zones_of_a_field_move_no_point(read):
    reading = read("x,y,zone,yield", X, Y, 1 + CODES % 3, SMOOTH)
    assert holds(reading, X, Y, SMOOTH) and not reading.doubts


def test_letters_of_a_zone_on_another_continent_are_a_doubt(read):
    for lon, doubts in ((LON - 104, []), (LON + 102, ["zone-letters"])):
        assert (
            codes(read("lon,lat,t,v", lon, LAT, ["2024-01-05 7:00 PM CST"] * COUNT, SMOOTH, time="t"))
            == doubts
        )


def test_a_surveyors_list_may_have_the_northing_first(read):
    assert codes(read(CASES / "northing-first-a.csv")) == ["northing-first"]
    assert not read("", NAMES, X, Y, RELIEF, ["TOP"] * COUNT).doubts
