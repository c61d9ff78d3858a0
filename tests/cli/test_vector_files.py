"""The components of vectors in files, read back by the programs that they are for."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import pyvista
import xarray

import shepard_gui as sg
from shepard_gui.cli import run


@pytest.fixture
def shepard(tmp_path, monkeypatch):
    """In a folder with flow.csv, whose vector is (x, 2 y, 3) at the corners of a cube."""
    monkeypatch.chdir(tmp_path)
    x, y, depth = np.reshape(np.meshgrid(*[(1.0, 5.0)] * 3), (3, -1))
    pd.DataFrame({"x": x, "y": y, "depth": depth, "e": x, "n": 2 * y, "up": 3}).to_csv(
        "flow.csv", index=False
    )

    def shepard(words):
        assert run(words.split()) == 0

    return shepard


def test_files_hold_the_components_and_a_vti_the_vector(shepard):
    job = "--input flow.csv --vector e n up --method linear --res 3"
    shepard(f"{job} --output f.vti --save-project f.shepard")
    image = pyvista.read("f.vti")
    expected = image.points * (1, 2, 0) + (0, 0, -3)  # z is a depth.
    assert image.active_vectors == pytest.approx(expected) and image["w"] == pytest.approx(3)
    assert image["speed"] == pytest.approx(np.linalg.norm(expected, axis=1))
    shepard("--project f.shepard --output f.nc")
    with xarray.open_dataset("f.nc") as dataset:
        assert float(abs(dataset.v - 2 * dataset.y).max()) < 1e-5 and {"u", "speed"} < set(dataset)


def test_python_writes_the_components_within_the_mask(shepard):
    points = sg.read_points("flow.csv", vector=("e", "n"), z="none", where="depth = 1")
    sg.write_volume(sg.interpolate(points, "linear", res=3, mask_distance=1), "f.csv")
    table = pd.read_csv("f.csv").dropna()
    assert len(table) == 4 and (table.u == table.x).all() and (table.v == 2 * table.y).all()


def test_values_at_places_and_times_are_blended_as_components(shepard, tmp_path):
    (tmp_path / "wind.csv").write_text("x,y,t,s,d\n0,0,0,2,270\n1,1,0,2,270\n0,0,4,4,180\n1,1,4,4,180\n")
    (tmp_path / "at.csv").write_text("x,y,t\n0.5,0.2,1\n")
    shepard(
        "--input wind.csv --time t --speed s --direction d --direction-is from --at at.csv --output o.csv"
    )
    assert pd.read_csv("o.csv").loc[0, ["u", "v", "speed"]].tolist() == pytest.approx([1.5, 1, 3.25**0.5])


def test_on_another_map_u_stays_east_and_the_vector_turns(shepard):
    lon, lat = np.reshape(np.meshgrid(np.linspace(40, 50, 5), np.linspace(70, 72, 5)), (2, -1))
    pd.DataFrame({"lon": lon, "lat": lat, "u": 2.0, "v": 0.0}).to_csv("east.csv", index=False)
    shepard("--input east.csv --vector u v --to-crs EPSG:3413 --method rbf --res 5 --output f.vti")
    image = pyvista.read("f.vti")
    turn = np.radians(pyproj.Proj("EPSG:3413")(*image.points[12, :2], inverse=True)[0] + 45)
    assert (image["u"][12], image["v"][12]) == pytest.approx((2, 0), abs=1e-3)
    assert image["vector"][12] == pytest.approx([2 * np.cos(turn), 2 * np.sin(turn), 0], abs=1e-3)


@pytest.mark.parametrize(("flag", "name"), [("--volume", "f.nc"), ("--input", "f.csv")])
def test_u_and_v_of_a_projected_file_are_doubted_and_the_maps_own_are_not(shepard, capsys, flag, name):
    lon, lat = np.reshape(np.meshgrid(np.linspace(40, 50, 5), np.linspace(70, 72, 5)), (2, -1))
    pd.DataFrame({"lon": lon, "lat": lat, "u": 2.0, "v": 0.0}).to_csv("east.csv", index=False)
    shepard(f"--input east.csv --vector u v --to-crs EPSG:3413 --method rbf --res 5 --output {name}")
    shepard(f"{flag} {name} --vector u v --output g.vti")
    assert "--vector along_x along_y" in capsys.readouterr().err
    shepard(f"{flag} {name} --vector along_x along_y --output g.vti")
    assert "turned" not in capsys.readouterr().err
