"""Whether a column is the third axis, or belongs to a map."""

import numpy as np
import pytest

from tests.formats.column_kinds.columns import CODES, LAT, LON, NAMES, RELIEF, SMOOTH, U, V, X, Y, holds


@pytest.mark.parametrize(
    "header", ["x,y,z,beam", "x,y,Tiefe,Strahl", "E,N,głębokość [m],xyzzy", "x,y,elev,xyzzy"]
)
def test_soundings_are_a_map_of_the_depth(read, header):
    assert holds(read(header, X, Y, SMOOTH, CODES), X, Y, SMOOTH)


@pytest.mark.parametrize("height", ["Z", "z_masl", "station_height", "Wysokość n.p.m.", "altitud (msnm)"])
def test_stations_on_the_ground_are_a_map(read, height):
    reading = read(f"name,X,Y,{height},qwert", NAMES, X, Y, RELIEF, SMOOTH)
    assert holds(reading, X, Y, SMOOTH) and reading.possible_z == height and len(reading.doubts) <= 1


def test_clouds_and_holes_stay_3d_without_a_doubt(read):
    for seed in range(40):
        cloud = read("x,y,z,conc", *np.random.default_rng(seed).random((4, 12 + seed)).round(3))
        assert (cloud.points.dimensions, cloud.doubts) == (3, ())
    down = np.tile(np.arange(0, 50, 5), 3)
    inclined = read("station,x,y,z,au", NAMES, X[:3].repeat(10) + down, Y[:3].repeat(10), 300 - down, SMOOTH)
    assert (inclined.points.dimensions, inclined.doubts) == (3, ())


@pytest.mark.parametrize(
    "header",
    [
        "BHID,X,Y,Z,DEPTH,AZIMUTH",
        "Hole,E,N,Elevation,EOH,Dip",
        "well,x,y,z,TD,azi",
        "Forage,X,Y,Z,Longueur,dip",
    ],
)
def test_collars_are_a_map_of_the_ground(read, header):
    assert holds(read(header, NAMES, X, Y, RELIEF, CODES * 1.5, CODES[::-1]), X, Y, RELIEF)


@pytest.mark.parametrize(
    "header", ["x,y,u,v", "lon,lat,u10,v10", "lon,lat,east,north", "lon,lat,East (m/s),North (m/s)", ""]
)
def test_the_first_component_of_a_plane_vector_is_the_value(read, header):
    u, v = np.sin(3 * U + V).round(3), np.cos(4 * V).round(3)
    assert holds(read(header, LON, LAT, u, v), LON, LAT, u)


def test_few_scattered_vectors_without_names_are_never_3d_in_silence(read):
    for seed in range(30):
        random = np.random.default_rng(seed)
        (x, y), (u, v) = 100 * random.random((2, 6 + seed // 2)), random.normal(size=(2, 6 + seed // 2))
        assert len(read("", x, y, u + 3 * (seed % 2), v).doubts) == 1
        for cloud in (random.random((4, 12 + seed)), random.normal(size=(4, 12 + seed))):
            assert read("", *cloud).points.dimensions == 3
