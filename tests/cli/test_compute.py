import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import trimesh
from PIL import Image

import shepard_gui as sg
from shepard_gui.exports.kinds import volume as volumes
from shepard_gui.project.command_line import command_line
from shepard_gui.project.storage import load_project
from tests.methods.shepard.reference import formula, nodes

RECORDS = np.random.default_rng(0).random((300, 4), "f4")
BOX = "--min-x -1e-1 --min-y 0 --min-z 0.25 --max-x 1 --max-y 2 --max-z 1 --res-x 7 --res-y 6 --res-z 5"
COMMAND = [sys.executable, "-m", "shepard_gui"]


@pytest.fixture(autouse=True)
def course_file(tmp_path):
    (tmp_path / "in.raw").write_bytes(len(RECORDS).to_bytes(4, "little") + RECORDS.tobytes())


def expected(method):
    return formula(
        method, RECORDS[:, :3].astype(float), RECORDS[:, 3], nodes((-0.1, 0, 0.25), (1, 2, 1), (7, 6, 5))
    )


@pytest.mark.parametrize(
    ("flags", "method"),
    [
        ("--method basic --p 3 --R 0.5", sg.BasicShepard(3)),
        ("--method modified --p 3 --R 0.3", sg.ModifiedShepard(0.3)),
        ("--r 0.2 --exact --threads 1", sg.ModifiedShepard(0.2)),
    ],
)
def test_the_courses_flags_give_float32_with_x_fastest(shepard, flags, method):
    shepard("--input in.raw --output out", flags, BOX)
    np.testing.assert_allclose(np.fromfile("out", "<f4"), expected(method), atol=1e-4)


@pytest.mark.parametrize("streamed", [False, True])
def test_vpt_output_is_rounded_and_says_what_to_type(shepard, streamed, monkeypatch):
    monkeypatch.setattr(volumes, "MOST_VOXELS_HELD", 1 if streamed else 10**6)
    said = shepard("--input in.raw --output v.bin --format vpt --R 0.3 --range 0.2 0.8", BOX).out
    levels = np.clip((expected(sg.ModifiedShepard(0.3)) - 0.2) / 0.6, 0, 1) * 255
    assert np.abs(np.fromfile("v.bin", np.uint8) - levels).max() <= 0.51
    assert "7 × 6 × 5" in said and "0.55, 1, 0.375" in said


@pytest.mark.parametrize(
    ("flags", "code", "cause"),
    [
        ("--output out", 2, "--input"),
        ("--input in.raw", 2, "--output"),
        ("--input gone.csv --output out", 1, "gone.csv"),
        ("--input empty.csv --output out", 1, "empty"),
        ("--input cut.raw --output out", 1, "300"),
        ("--input sample:nope --output out", 2, "plume"),
        ("--input in.raw --output out --min-x 2 --max-x 1", 2, "min-x"),
        ("--input in.raw --output out --R 0", 2, "positive"),
        ("--input in.raw --output out --method basic --p -1", 2, "positive"),
        ("--input in.raw --output out --p nan", 2, "finite"),
        ("--input in.raw --output out --res 0", 2, "--res"),
        ("--input in.raw --output out --res 2.5", 2, "whole"),
        ("--input in.raw --output out --res 100000", 1, "memory"),
        ("--input in.raw --screenshot out.png --res 100000", 1, "memory"),
        ("--input in.raw --output out --method best", 2, "kriging"),
        ("--input in.raw --output out --frobnicate", 2, "--frobnicate"),
        ("--input in.raw --output no/such/out", 1, "does not exist"),
        ("--input in.raw --output in.raw", 1, "input"),
        ("--input in.raw --save-project in.raw", 1, "input"),
        ("--input in.raw --output a.png --screenshot a.png", 2, "same name"),
        ("--input in.raw --output out --screenshot a.png --size big", 2, "1920x1080"),
        ("--input in.raw --output out --screenshot a.png --size 1x1", 2, "--size"),
        ("--input in.raw --output out.stl", 2, "--iso"),
        ("--input in.raw --output out.npz", 2, "kpi"),
        ("--input in.raw --output out --frames", 1, "--time"),
        ("--input sample:franke --output out --res-z 4", 2, "2D"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(shepard, flags, code, cause):
    Path("out").write_text("precious")
    Path("empty.csv").touch()
    Path("cut.raw").write_bytes(Path("in.raw").read_bytes()[:-7])
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = shepard(flags, code=code)
    assert outcome.err.splitlines()[-1].startswith("shepard: ") and cause in outcome.err.splitlines()[-1]
    assert "Unexpected" not in outcome.err and not outcome.out
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_info_counts_what_it_skips(shepard):
    Path("t.csv").write_text("x,y,rain\n0,0,1\n2,1,\n4,3,NaN\n1,5,7\n")
    found = json.loads(shepard("info t.csv --json").out)
    wanted = {"points": 2, "skipped": 2, "dimensions": 2, "bounds": [[0, 0], [1, 5]], "range": [1, 7]}
    assert {key: found[key] for key in wanted} == wanted
    assert "1 to 7" in shepard("info t.csv").out


def test_help_and_version(shepard):
    assert shepard("--version").out == f"shepard {sg.__version__}\n"
    assert all(
        word in shepard("--help-all").out for word in ("Examples:", "--R, --r", "--variogram", "--res-z")
    )


def test_a_project_and_its_command_line_reproduce_the_volume(shepard):
    flags = (
        "--input sample:ocean --value salinity --method local --p 3 --max-points 9 --scale 1 2 0.01 --res 9"
    )
    shepard(flags, "--mask-hull --log --no-shading --iso 35.5 --output a --save-project p.shepard")
    shepard("--project p.shepard --output b")
    shepard(*map(Path, shlex.split(command_line(load_project("p.shepard")))[1:]))
    assert Path("a").read_bytes() == Path("b").read_bytes() == Path("ocean_volume.raw").read_bytes()
    shepard("--project p.shepard --res 4 --max-points auto --save-project p.shepard")
    changed = load_project("p.shepard")
    assert (changed.grid.res, changed.method.max_points, changed.method.power) == (4, None, 3)


def test_values_at_a_tables_locations(shepard):
    Path("at.csv").write_text("name,z,y,x\n=cmd(),0.5,0.25,0.125\n")
    shepard("--input in.raw --method basic --at at.csv --output values.csv")
    table = pd.read_csv("values.csv")
    truth = formula(
        sg.BasicShepard(), RECORDS[:, :3].astype(float), RECORDS[:, 3], np.array([[0.125, 0.25, 0.5]])
    )
    assert table.iloc[0, -1] == pytest.approx(truth[0]) and not table["name"][0].startswith("=")
    assert shepard("--input in.raw --method basic --at at.csv").out == Path("values.csv").read_text()


def test_an_isosurface_of_a_ball(shepard):
    xyz = np.random.default_rng(0).uniform(-1, 1, (400, 3))
    np.savetxt("ball.txt", np.column_stack([xyz + 4e6, -(xyz**2).sum(axis=1)]))
    said = shepard("--input ball.txt --method quadratic --res 48 --iso -0.25 --output ball.ply").out
    vertices = trimesh.load("ball.ply", process=False).vertices
    np.testing.assert_allclose(np.linalg.norm(vertices - 4e6, axis=1), 0.5, atol=0.003)
    assert float(said.split()[-1].rstrip(".")) == pytest.approx(np.pi / 6, rel=0.01)


def test_an_export_is_resampled_with_the_filter(shepard):
    shepard("--input in.raw --res 4 --output coarse.npy")
    shepard("--input in.raw --res 4 --resample 7 4 4 --output fine.npy")
    shepard("--input in.raw --res 4 --resample 10 4 4 --filter nearest --output blocks.npy")
    coarse = np.load("coarse.npy")
    np.testing.assert_allclose(
        np.load("fine.npy")[..., 1::2], (coarse[..., 1:] + coarse[..., :-1]) / 2, atol=1e-4
    )
    assert set(np.load("blocks.npy").ravel()) == set(coarse.ravel())


@pytest.fixture
def three_days(shepard):
    rows = [(x, y, f"2024-03-0{day}", x + 10 * day) for day in (1, 2, 3) for x, y in RECORDS[:12, :2]]
    pd.DataFrame(rows, columns=["x", "y", "day", "t"]).to_csv("days.csv", index=False)
    return "--input days.csv --time day --res 8"


def test_frames_are_the_slices_of_the_space_time_volume(shepard, three_days):
    shepard(three_days, "--output all.npy")
    shepard(three_days, "--frames --output day.npy")
    shepard(three_days, "--moment 2024-03-01T12:00 --output noon.npy")
    whole = np.load("all.npy")
    assert (whole == np.concatenate([np.load(path) for path in sorted(Path().glob("day_*.npy"))])).all()
    np.testing.assert_allclose(np.load("noon.npy")[0], whole[0] + 5, rtol=1e-6)


def test_animations(shepard, three_days):
    shepard(three_days, "--output days.gif --size 200x150")
    shepard(three_days, "--frames --screenshot day.png --size 200x150")
    assert Image.open("days.gif").n_frames == 3
    assert len({Image.open(path).getpixel((85, 75)) for path in Path().glob("day_*.png")}) == 3


def test_the_spline_and_values_at_times(shepard, three_days):
    said = shepard(three_days, "--method kpi --output spline.npz").err
    assert np.load("spline.npz")["control_points"].ndim == 3 and "control points" in said
    shepard(three_days, "--method kpi --at days.csv --output back.csv")
    back = pd.read_csv("back.csv")
    np.testing.assert_allclose(back.iloc[:, -1], back["t"], atol=1e-8)
    assert (
        json.loads(
            shepard("validate --input days.csv --time day --method kpi --against days.csv --json").out
        )["rmse"]
        < 1e-8
    )


def test_validate_against_separate_truth(shepard):
    Path("a.csv").write_text("x,y,v\n0,0,1\n10,0,5\n0,10,9\n")
    Path("b.csv").write_text("y,x,v,other\n1,1,2,1\n0,9,2,5\n")
    found = json.loads(shepard("validate --input a.csv --method nearest --against b.csv --json").out)
    assert [found[key] for key in ("rmse", "mae", "bias", "count")] == pytest.approx([np.sqrt(5), 2, 1, 2])
    assert (
        json.loads(
            shepard(
                "validate --input a.csv --method nearest --against b.csv --against-value other --json"
            ).out
        )["rmse"]
        == 0
    )
    assert (
        json.loads(shepard("validate --input a.csv --method linear --json --against", Path("a.csv")).out)[
            "missing"
        ]
        == 0
    )


@pytest.mark.parametrize("second", ["x,y,other,v\n1,1,7,1\n9,0,8,5\n", "5,1,1,1\n6,9,0,5\n"])
def test_the_inputs_column_numbers_do_not_override_another_files_header(shepard, second):
    Path("a.csv").write_text("id,x,y,v\n1,0,0,1\n2,10,0,5\n3,0,10,9\n")
    Path("b.csv").write_text(second)
    flags = "--input a.csv --x 2 --y 3 --z none --value 4 --method nearest"
    assert json.loads(shepard("validate", flags, "--against b.csv --json").out)["rmse"] == 0
    assert [float(line.split(",")[-1]) for line in shepard(flags, "--at b.csv").out.splitlines()[1:]] == [
        1,
        5,
    ]


def test_auto_prints_flags_that_reproduce_its_choice(shepard):
    np.savetxt("few.txt", np.column_stack([RECORDS[:40, :2], RECORDS[:40, 0] ** 2 + 0.1 * RECORDS[:40, 3]]))
    said = shepard("--input few.txt --method auto --res 9 --output a").out
    shepard("--input few.txt --res 9 --output b", said.split("Chosen:")[1])
    assert Path("a").read_bytes() == Path("b").read_bytes() and "nearest" in said


def test_a_screenshot_needs_no_display_and_prints_no_warning(tmp_path):
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    flags = [
        "--input",
        "sample:plume",
        "--res",
        "32",
        "--iso",
        "40",
        "--screenshot",
        "s.png",
        "--size",
        "321x200",
    ]
    done = subprocess.run([*COMMAND, *flags], cwd=tmp_path, env=bare, capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and "WARN" not in done.stderr.upper(), done.stderr
    pixels = np.asarray(Image.open(tmp_path / "s.png"))
    assert pixels.shape == (200, 321, 3) and (np.ptp(pixels, axis=2) > 40).mean() > 0.03


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_the_old_file_and_no_other(tmp_path, sign):
    (tmp_path / "out").write_text("precious")
    flags = [
        "--input",
        "sample:marschner-lobb",
        "--method",
        "basic",
        "--exact",
        "--res",
        "400",
        "--output",
        "out",
    ]
    # A shell's background jobs ignore Ctrl-C, and their children would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen([*COMMAND, *flags], cwd=tmp_path, stderr=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, before)
    begun = 0
    while begun < 3 and process.poll() is None:  # The check that it can write makes a brief file too.
        time.sleep(0.05)
        begun = begun + 1 if list(tmp_path.glob(".partial*")) else 0
    process.send_signal(sign)
    assert process.communicate()[1].endswith("shepard: Cancelled.\n") and process.returncode == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.raw", "out"]
    assert (tmp_path / "out").read_text() == "precious"


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    ours, theirs = os.openpty()
    flags = ["--input", "in.raw", "--res", "8", "--output", "out"]
    subprocess.run(
        [*COMMAND, *flags], cwd=tmp_path, stderr=theirs, env=os.environ | {"TERM": "xterm"}, check=True
    )
    os.close(theirs)
    with os.fdopen(ours, "rb", buffering=0) as terminal:
        assert b"Reading" in terminal.read(4096)
