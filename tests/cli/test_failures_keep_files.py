"""A command that fails says so, early, and leaves every file as it was."""

import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import rasterio
import shapefile
import xarray as xr

from shepard_gui import workflow
from shepard_gui.cli import run
from shepard_gui.formats.writers.export import Export

COMMAND = [sys.executable, "-m", "shepard_gui"]
TABLE = "x,y,µg 井\n0,0,1\n90,0,2\n0,35,4\n90,35,8\n"
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /dev/full")


@pytest.fixture(autouse=True)
def table(tmp_path):
    (path := tmp_path / "h.csv").write_text(TABLE, "utf-8")
    return path


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--screenshot a.png --size 9000x20", "8192"),
        ("--output a.saf", "a.bvp.saf"),
        ("--output a.jpg", "--screenshot"),
        ("--output a.pdf", "--figure"),
        ("--output a.gpkg --format vpt", "no header"),
        ("--at h.csv --output a.shp", "CSV"),
        ("--output a.npz", "--method kpi"),
        ("--output a.stl --iso 2", ".gpkg"),
        ("--output a.nc --frames", "--time"),
        ("--output a.asc --cell-size 5 2", "square"),
        ("--output a.tif --cell-size 5 --res-x 9", "give one"),
    ],
)
def test_refused_before_the_fit(capsys, tmp_path, monkeypatch, flags, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(workflow, "prepare")
    assert run(f"--input h.csv {flags}".split())
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert names_in(tmp_path) == ["h.csv"]


def test_standard_input_is_never_overwritten(shepard, table, monkeypatch):
    with table.open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert "is an input" in shepard("--input - --output h.csv", code=1).err
    assert table.read_text("utf-8") == TABLE


def test_a_disk_that_fills_at_the_last_byte_replaces_nothing(shepard, tmp_path, monkeypatch):
    create, earlier = Export.create, ["a.raw", "a.raw.json", "a.raw.transfer.json"]

    def fail():
        raise OSError(28, "No space left on device")

    def failing_to_close(export, path=None):
        file = create(export, path)
        if path is None:
            export.files.callback(fail)
        return file

    monkeypatch.setattr(Export, "create", failing_to_close)
    for name in earlier:
        (tmp_path / name).write_text("earlier")
    said = shepard("--input h.csv --res 4 --format vpt --output a.raw --save-project a.shepard", code=1).err
    assert said.splitlines()[-1] == "shepard: Cannot write a.raw: No space left on device."
    assert names_in(tmp_path) == [*earlier, "h.csv"]
    assert {(tmp_path / name).read_text() for name in earlier} == {"earlier"}


def test_frames_keep_their_time_and_errors_their_names(shepard, tmp_path):
    rows = (f"{x},{y},2024-03-0{day},{x + day}" for day in (1, 2) for x, y in ((0, 0), (9, 1), (4, 7)))
    (tmp_path / "t.csv").write_text("\n".join(["x,y,date,level (m)", *rows]))
    (tmp_path / "b_001.nc").mkdir()
    said = shepard("--input t.csv --time date --res 4 --frames --output b.nc", code=1).err
    assert "Cannot write b_001.nc" in said and "partial" not in said
    assert names_in(tmp_path) == ["b_001.nc", "h.csv", "t.csv"]
    shepard("--input t.csv --time date --res 4 --frames --output a.nc")
    with xr.open_dataset(tmp_path / "a_001.nc") as data:
        assert (data.time, data.level_m.units) == (np.datetime64("2024-03-02"), "m")
    shepard("--input t.csv --time date --res 4 --frames --format vpt --output a.raw")
    ranges = [json.loads((tmp_path / f"a_00{step}.raw.json").read_text())["range"] for step in (0, 1)]
    assert ranges[0] == ranges[1] == pytest.approx([1, 11], abs=0.01)
    assert "1 of the steps" in shepard("--input t.csv --time date --frames --contours 1.5 --output a.shp").out


@pytest.mark.parametrize(("flags", "side"), [("--res 10", 6.2), ("--cell-size 2.5", 2.5)])
def test_an_esri_grid_is_computed_on_square_cells(shepard, tmp_path, flags, side):
    shepard("--input h.csv --method basic --crs EPSG:2056 --output a.asc", flags)
    with rasterio.open(tmp_path / "a.asc") as file:
        assert (file.res, file.crs.to_epsg()) == ((side, side), 2056)
        x, y, value = *file.xy(2, 3), file.read(1)[2, 3]
    weights = 1 / ((x - np.array([0, 90, 0, 90])) ** 2 + (y - np.array([0, 0, 35, 35])) ** 2)
    assert value == pytest.approx(weights @ [1, 2, 4, 8] / weights.sum(), abs=1e-3)


@pytest.mark.parametrize(("flags", "levels"), [("--iso 3", {3}), ("--contour-interval 2.5", {2.5, 5, 7.5})])
def test_contours_at_the_stated_levels(shepard, tmp_path, flags, levels):
    shepard("--input h.csv --method basic --res 20 --output a.shp", flags)
    with shapefile.Reader(tmp_path / "a.shp") as file:
        assert {row.level for row in file.records()} == levels


def test_standard_output_is_utf_8_whatever_the_code_page(tmp_path):
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*COMMAND, "info", "h.csv"], cwd=tmp_path, env=environment, capture_output=True)
    assert "µg 井" in done.stdout.decode("utf-8")


@posix
def test_a_failed_write_to_standard_output_is_a_failure(tmp_path):
    with open("/dev/full", "w") as full:
        arguments = [*COMMAND, "--input", "h.csv", "--at", "h.csv"]
        done = subprocess.run(arguments, cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, encoding="utf-8")
    assert done.returncode == 1
    assert (
        done.stderr.splitlines()[-1] == "shepard: Cannot write to standard output: No space left on device."
    )


WINDOW = """
import threading
from shepard_gui.formats.atomic import atomic_path
from shepard_gui.ui.app import application, end_cleanly_on_signals

def write():
    with atomic_path("a.csv") as path:
        path.write_text("half")
        threading.Event().wait()

app = application()
end_cleanly_on_signals(app)
threading.Thread(target=write, daemon=True).start()
app.exec()
"""


@posix
@pytest.mark.parametrize("in_window", [False, True])
def test_a_hangup_or_termination_leaves_no_partial_file(tmp_path, in_window):
    command = [*COMMAND, "--input", "h.csv", "--res", "4000", "--output", "a.csv"]
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    with subprocess.Popen(
        [sys.executable, "-c", WINDOW] if in_window else command,
        cwd=tmp_path,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    ) as process:
        while not any(path.exists() and path.stat().st_size for path in tmp_path.glob(".partial*")):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM if in_window else signal.SIGHUP)
        assert process.wait(120)
    assert names_in(tmp_path) == ["h.csv"]


@posix
def test_a_reader_of_only_the_first_line_breaks_nothing_off(tmp_path):
    arguments = [*COMMAND, "explain", "--input", "sample:franke", "--position", "0.4", "0.6"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout.readline().startswith(b"height: ")
        process.stdout.close()
    assert process.returncode == 0
