"""`sg.export`, beyond the comparison of the three doors in tests/ui/test_three_doors.py."""

import re
from pathlib import Path

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.exports.registry import EXPORTS


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def plume():
    return sg.Project.of("sample:plume", res=8)


@pytest.mark.parametrize(("name", "format"), [("a.raw", "vpt"), ("a.png", "png")])
def test_write_volume_has_the_command_lines_colours(plume, name, format):
    Path("cli").mkdir()
    assert run(f"--input sample:plume --res 8 --format {format} --output cli/{name}".split()) == 0
    written = sg.write_volume(plume.compute(), name, format)
    assert {path.name: path.read_bytes() for path in written.paths} == {
        path.name: path.read_bytes() for path in Path("cli").iterdir()
    }


@pytest.mark.parametrize(
    ("name", "start"), [("a.pdf", b"%PDF"), ("a.jpg", b"\xff\xd8"), ("a.npy", b"\x93NUMPY")]
)
def test_the_ending_says_what_is_written(plume, name, start):
    sg.export(plume, name, **{"size": (64, 64)} if name == "a.jpg" else {})
    assert Path(name).read_bytes().startswith(start)


def test_frames_of_a_volume_keep_its_grid():
    points = sg.Points([(0, 0), (9, 9)] * 2, [1, 2, 11, 12], times=[0, 0, 1, 1])
    volume = sg.interpolate(points, "nearest", sg.Grid((0, 0), (9, 1), (2, 1)), moment=0)
    frames = sg.export(volume, "a.npy", frames=True).paths
    assert [np.load(path).ravel().tolist() for path in frames] == [[1, 2], [11, 12]]


def test_several_cuts_get_a_file_each(plume):
    paths = [[(512050, 5104050), (512300, 5104200)], "Late: 512100,5104000 512100,5104300"]
    written = sg.export(plume, "a.csv", section=paths, slice="z=200")
    assert [path.name for path in written.paths] == ["a_A.csv", "a_Late.csv", "a_slice_z.csv"]


def test_a_setting_without_effect_is_named(plume):
    with pytest.warns(sg.ShepardWarning, match="colour_map= has no effect"):
        sg.export(plume, "a.npy", colour_map="magma")


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("a.stl", {}, "iso="),
        ("a.npy", {"frames": True}, "no times"),
        ("a.npy", {"resample": (4, 4.5, 4)}, "3 whole numbers"),
        ("a.npy", {"kind": "film"}, "no kind of export"),
        ("a.csv", {"kind": "values"}, "at="),
        ("a.npy", {"kind": "picture"}, "must end in"),
        ("a.png", {"kind": "turntable"}, "must end in"),
        ("a.npy", {"kind": "surfaces", "iso": 40}, "must end in"),
        ("a.npz", {}, "spline"),
    ],
)
def test_what_cannot_be_written_is_refused(plume, name, settings, words):
    for what in (plume, plume.compute()):
        with pytest.raises(sg.ShepardError, match=words):
            sg.export(what, name, **settings)
    assert not list(Path().iterdir())


def test_an_input_is_never_overwritten():
    Path("a.csv").write_text(table := "x,y,value\n0,0,1\n1,1,2\n0,1,3\n")
    project = sg.Project.of("a.csv", res=4)
    for what in (project, project.compute()):
        with pytest.raises(sg.ShepardError, match="is an input"):
            sg.export(what, "a.csv")
    assert Path("a.csv").read_text() == table


def test_the_manuals_kind_of_export_needs_only_its_line(monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text("utf-8")
    exec(re.search(r"## Add a kind of export.*?```python\n(.*?)```", manual, re.S)[1], example := {})
    monkeypatch.setitem(EXPORTS, "histogram", example["HistogramExport"]())
    # Each corner is nearest to a quarter of the 16 nodes.
    rows = [f"{x},{y},{day},{day + 10 * x * y}" for day in (1, 2) for x in (0, 1) for y in (0, 1)]
    Path("a.csv").write_text("\n".join(["x,y,day,level", *rows]))
    flags = "--input a.csv --z none --time day --value level --method nearest --res 4 --frames"
    assert run([*flags.split(), "--save-project", "a.shepard", "--output", "a.hist"]) == 0
    for path in (Path("a_001.hist"), sg.export(sg.Project.load("a.shepard"), "b.hist", frames=True).paths[1]):
        assert np.loadtxt(path)[[0, -1]].tolist() == [[2, 12], [11, 4]]


def test_what_cannot_be_exported_is_refused_by_name(tmp_path):
    points = sg.Points([(0, 0), (1, 1)] * 2, [1, 2, 11, 12], times=[0, 0, 1, 1])
    fitted = sg.interpolate(points, "nearest", res=2)
    volume = sg.Volume(fitted.values, fitted.grid, labels=fitted.labels)
    with pytest.raises(sg.ShepardError, match="not a Points"):
        sg.write_volume(points, tmp_path / "a.npy")
    with pytest.raises(sg.ShepardError, match="at= takes the name of a file"):
        sg.export(volume, tmp_path / "a.csv", at=points.xyz)
    with pytest.raises(sg.ShepardError, match="without its fit has no frames"):
        sg.export(volume, tmp_path / "a.asc", frames=True)
