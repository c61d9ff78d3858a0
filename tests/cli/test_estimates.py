import json
import math
import re

import numpy as np
import pytest
import trimesh


def table(path, **columns):
    rows = np.column_stack(list(columns.values()))
    np.savetxt(path, rows, delimiter=",", header=",".join(columns), comments="")


def last_column(text):
    return [float(line.split(",")[-1] or "nan") for line in text.splitlines()[1:]]


@pytest.fixture
def hills(shepard):
    """Stations whose temperature follows the height alone, and that height as a raster of 1 by 1 pixels."""
    height = np.random.default_rng(0).uniform(0, 2000, (10, 10))
    header = "ncols 10\nnrows 10\nxllcenter 0\nyllcenter 0\ncellsize 1\nNODATA_value -9999"
    np.savetxt("dem.asc", height[::-1], header=header, comments="")
    y, x = np.indices((4, 4)).reshape(2, -1) * 3
    table("stations.csv", x=x, y=y, height=height[y, x], temp=20 - 0.006 * height[y, x])
    return 20 - 0.006 * height


STATIONS = "--input stations.csv --z none --value temp"


@pytest.mark.parametrize("column", ["", "--covariate height", "--covariate 3"])
def test_a_covariates_raster_shapes_the_map_and_the_project_keeps_it(shepard, hills, column):
    shepard(STATIONS, column, "--covariate-grid dem.asc --res 10 --save-project p.shepard")
    shepard("--project p.shepard --output map.npy")
    np.testing.assert_allclose(np.load("map.npy").squeeze(), hills, atol=1e-4)
    assert json.loads(shepard("validate --project p.shepard --json").out)["rmse"] < 1e-6


def test_places_bring_their_own_covariate_and_a_map_asks_for_the_raster(shepard, hills):
    table("at.csv", x=[1, 2], y=[1, 2], height=[0, 5000])
    assert last_column(shepard(STATIONS, "--covariate height --at at.csv").out) == pytest.approx([20, -10])
    assert "--covariate-grid" in shepard(STATIONS, "--covariate height --output map.npy", code=2).err


def test_a_raster_in_another_unit_is_doubted(shepard, hills):
    x, y, height, temp = np.loadtxt("stations.csv", delimiter=",", skiprows=1).T
    table("stations.csv", x=x, y=y, height=height / 0.3048, temp=temp)
    assert (
        "Doubt: height" in shepard(STATIONS, "--covariate height --covariate-grid dem.asc --output m.npy").err
    )


@pytest.mark.realdata
def test_elevation_halves_the_error_of_colorados_temperature(shepard, real_data):
    stations, flags = real_data / "terrain/colorado_stations.csv", "--value tmax_spring_c --method kriging"
    found = shepard("validate --input", stations, flags, "--covariate elevation_m --cv loo --json")
    assert json.loads(found.out)["rmse"] < 0.8


def test_a_ball_is_measured_within_a_hundredth_at_the_default_resolution(shepard):
    x, y, z = np.random.default_rng(0).uniform(-10, 10, (3, 300))
    table("ball.csv", x_m=x, y_m=y, z_m=z, grade_pct=100 - x**2 - y**2 - z**2)
    flags = "--input ball.csv --method rbf --kernel cubic --degree 2 --factor 2.5 --factor-unit t/m3"
    found = json.loads(shepard("measure", flags, "--above 84 --json").out)
    volume, mean = 4 / 3 * math.pi * 4**3, 100 - 0.6 * 4**2
    expected = {
        "volume": volume,
        "mean": mean,
        "integral": volume * mean,
        "content": 2.5 * volume * mean / 100,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.01)
    assert (found["extrapolated"], found["units"]["volume"], found["units"]["tonnage"]) == (0, "m³", "t")


def test_several_cutoffs_give_a_table_within_the_mask_and_say_what_is_extrapolated(shepard):
    x, y = np.indices((11, 11)).reshape(2, -1)
    table("ramp.csv", x=x, y=y, v=x)
    lines = shepard("measure --input ramp.csv --method linear --above 7 --above 2").out.splitlines()
    assert [line.split()[:4] for line in lines] == [
        ["Above", "Area", "Extrapolated", "Mean"],
        ["2", "80", "0%", "6"],
        ["7", "30", "0%", "8.5"],
    ]
    wide = "measure --input ramp.csv --method nearest --max-x 40 --above 0 --json"
    assert json.loads(shepard(wide).out)["extrapolated"] == pytest.approx(0.75, abs=0.03)
    assert json.loads(shepard(wide, "--mask-hull").out)["volume"] == pytest.approx(100, rel=0.02)


def test_a_map_through_time_is_measured_at_each_step(shepard):
    x, y, t = np.indices((5, 5, 3)).reshape(3, -1)
    table("front.csv", x=x, y=y, time=np.array([1, 2, 3.7])[t], v=np.array([1, 2, 3.7])[t] - x)
    found = json.loads(shepard("measure --input front.csv --time time --method linear --above 0 --json").out)
    rows = [(row["moment"], row["volume"]) for row in found["table"]]
    np.testing.assert_allclose(rows, [(1, 4), (2, 8), (3.7, 14.8)], rtol=1e-4)


@pytest.mark.parametrize(
    ("header", "flags", "cause"),
    [
        ("x,y,z,cu", "--factor-unit t/m3 --length-unit m", "'cu' states no unit"),
        ("x,y,z,cu (%)", "--factor-unit t/m3 --length-unit m", None),
        ("x,y,z,cu (%)", "--length-unit m", "the factor has no unit (--factor-unit)"),
        ("x,y,z,cu (mg/L)", "", "the coordinates have no known unit (--length-unit)"),
        ("x,y,z,cu (mg/L)", "--length-unit m --z none", "a map has no thickness"),
        ("x,y,z,cu (mg/L)", "--length-unit m", None),
    ],
)
def test_a_content_that_is_no_mass_says_why(shepard, header, flags, cause):
    np.savetxt(
        "grades.csv", np.random.default_rng(0).random((20, 4)), "%.4f", ",", header=header, comments=""
    )
    said = shepard("measure --input grades.csv --value 4 --res 5 --above 0 --factor 0.3", flags).err
    assert f"no mass, since {cause}" in said if cause else "no mass" not in said


@pytest.mark.parametrize(("distance", "is_coarse"), [(0.4, False), (0.08, True)])
def test_a_mesh_ends_on_the_mask_or_says_how_much_it_misses(shepard, distance, is_coarse):
    np.savetxt("one.csv", [[0.51, 0.52, 0.53, 2], [5, 5, 5, 3]], "%g", ",", header="x,y,z,v", comments="")
    box = " ".join(f"--min-{axis} 0 --max-{axis} 1" for axis in "xyz")
    flags = f"--method nearest --res 21 --mask-distance {distance} --iso 1 --output ball.ply"
    said, mesh = shepard("--input one.csv", box, flags).err, trimesh.load("ball.ply", process=False)
    assert mesh.is_watertight
    assert np.linalg.norm(mesh.vertices - (0.51, 0.52, 0.53), axis=1) == pytest.approx(distance, abs=1e-4)
    share, stated = mesh.volume / (4 / 3 * np.pi * distance**3), re.findall(r"encloses (\d+)%", said)
    assert list(map(int, stated)) == pytest.approx([100 * share] * is_coarse, abs=1.5)
    assert is_coarse or share == pytest.approx(1, abs=0.01)
