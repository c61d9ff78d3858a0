"""Values that wrap around, through resampling, contour files and meshes."""

import warnings

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
import trimesh

import shepard_gui as sg
from shepard_gui.cli import run

#: The direction turns from 320 through north to 40 as x goes from 0 to 8.
START, RATE = 320, 10


@pytest.fixture
def shepard(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    x, y, z = np.mgrid[:9, :3, :3].reshape(3, -1)
    rows = np.column_stack([x, y, z, (START + RATE * x) % 360])
    np.savetxt("wind.csv", rows, "%g", ",", header="x,y,z,wind", comments="")

    job = "--input wind.csv --method nearest --period 360 --res-x 9 --res-y 3 --res-z 3"

    def shepard(flags):
        assert run(f"{job} {flags}".split()) == 0

    return shepard


def test_resampling_goes_the_shorter_way(shepard):
    shepard("--resample 17 3 3 --output wind.npy")
    values, expected = np.load("wind.npy"), START + RATE * np.linspace(0, 8, 17)
    assert (
        np.abs((values - expected + 180) % 360 - 180).max() < 1e-3 and 0 <= values.min() <= values.max() < 360
    )


def test_contours_lie_at_their_directions_and_none_along_north(shepard):
    shepard("--contours 345,360,25,180 --slice-index 1 --output wind.gpkg")
    _, _, lines, (levels, *_) = pyogrio.raw.read("wind.gpkg", layer="isolines")
    assert levels.tolist() == [0, 25, 345]
    np.testing.assert_allclose(shapely.bounds(shapely.from_wkb(lines)), [(x, 0, x, 2) for x in (4, 6.5, 2.5)])
    _, _, bands, (lower, upper, *_) = pyogrio.raw.read("wind.gpkg", layer="bands")
    assert list(zip(lower, upper, strict=True)) == [(0, 25), (25, 180), (180, 345), (345, 360)]
    np.testing.assert_allclose(
        shapely.area(shapely.from_wkb(bands)), 2 * np.array([2.5, 1.5, 2.5, 1.5]), 1e-6
    )


def test_bands_around_a_vortex_are_sectors_that_tile_the_map(tmp_path):
    x, y = np.mgrid[-20:20, -20:20].reshape(2, -1) + 0.5
    points = sg.Points(np.column_stack([x, y]), np.degrees(np.arctan2(x, y)) % 360)
    volume = sg.interpolate(points, "nearest", res=40, period=360)
    sg.write_contours(volume, path := tmp_path / "vortex.gpkg", [90])
    areas = shapely.area(shapely.from_wkb(pyogrio.raw.read(path, layer="bands")[2]))
    np.testing.assert_allclose(areas, np.array([0.25, 0.75]) * 39**2, 2e-3)
    assert "12 isolines and 12 bands" in sg.write_contours(volume, path).notes[0]


@pytest.mark.parametrize(("level", "x"), [(345, 2.5), (5, 4.5)])
def test_a_mesh_is_the_surface_at_its_direction_alone(shepard, level, x):
    shepard(f"--iso {level} --iso 170 --output wind.ply")
    mesh = trimesh.load("wind.ply")
    assert mesh.vertices[:, 0] == pytest.approx(x, abs=1e-5) and mesh.area == pytest.approx(4)


@pytest.mark.parametrize("read_with", [None, 180, 360])
def test_composites_that_were_not_averaged_on_the_circle_are_doubted(read_with):
    logs = pd.DataFrame(
        {"hole": list("AABBCC"), "from": [0, 1] * 3, "to": [1, 2] * 3, "trend": [350, 10] * 3}
    )
    collars = pd.DataFrame({"hole": list("ABC"), "x": [0, 9, 4], "y": [0, 1, 7], "z": [5, 6, 7]})
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        points = sg.read_points(logs, collars=collars, value="trend", composite=2, period=read_with)
        sg.interpolate(points, method="nearest", period=360, res=2)
    assert any("period=360" in str(each.message) for each in said) == (read_with != 360)
