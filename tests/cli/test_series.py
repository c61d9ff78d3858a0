"""A series of numbered files replaces the earlier series of that name, and no other file."""

import sqlite3
from contextlib import closing

import pytest


@pytest.fixture
def frames(shepard, tmp_path):
    """Runs on a table with a day for each of the peaks."""

    def run(peaks, flags):
        rows = [
            f"{x},{y},2024-03-0{day},{value}"
            for day, peak in enumerate(peaks, 1)
            for x, y, value in ((0, 0, 0), (9, 1, 1), (4, 7, peak))
        ]
        (tmp_path / "t.csv").write_text("\n".join(["x,y,date,level", *rows]))
        said = shepard("--input t.csv --time date --method basic --res 4 --frames", flags)
        return said.out + said.err

    return run


def steps_in(folder):
    return sorted({path.name.partition(".")[0] for path in folder.glob("a_*")})


@pytest.mark.parametrize(
    "flags",
    ["--output a.nc", "--output a.raw --format vpt", "--output a.asc --crs EPSG:2056", "--figure a.svg"],
)
def test_surplus_steps_go_with_their_companions(frames, tmp_path, flags):
    frames([5] * 4, flags)
    suffix = flags.split()[1][1:]
    for name in ("a_100", "a_2024", "a_old"):
        (tmp_path / f"{name}{suffix}").write_text("mine")
    said = frames([5] * 2, flags)
    assert f"earlier series: a_002{suffix}, a_003{suffix}." in said
    assert f"no part of this series: a_100{suffix}." in said
    assert steps_in(tmp_path) == ["a_000", "a_001", "a_100", "a_2024", "a_old"]


@pytest.mark.parametrize("name", ["a.nc", "a.geojson"])
def test_a_users_files_that_count_from_one_are_no_earlier_series(frames, tmp_path, name):
    mine = [tmp_path / name.replace(".", f"_00{number}.") for number in (2, 3, 4)]
    for path in mine:
        path.write_text("mine")
    assert "Removed" not in frames([5] * 2, f"--output {name}")
    assert [path.read_text() for path in mine] == ["mine"] * 3


def test_a_series_with_gaps(frames, tmp_path):
    flags = "--contours 3 --output a.shp"
    frames([5, 5, 5, 2, 5], flags)
    (tmp_path / "a_100.shp").write_text("mine")
    frames([2, 5], flags)
    assert steps_in(tmp_path) == ["a_001", "a_100"]


def test_a_surplus_step_with_a_users_layer_stays(frames, tmp_path):
    frames([5] * 4, "--contours 3 --output a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a_002.gpkg")) as database:
        database.executescript("CREATE TABLE mine AS SELECT 7")
    assert "a_002.gpkg" in frames([5] * 2, "--contours 3 --output a.gpkg")
    assert steps_in(tmp_path) == ["a_000", "a_001", "a_002"]


def test_surplus_slices_go(frames, tmp_path):
    frames([5] * 3, "--output a.png --all-slices --slice-axis x")
    frames([5] * 2, "--output a.png --all-slices")
    assert steps_in(tmp_path) == ["a_000_000", "a_001_000"]
