import re
import shlex
from pathlib import Path

import numpy as np

import shepard_gui as sg
from shepard_gui.cli import run


def test_structures_give_the_same_bytes_typed_back_and_from_a_project(shepard, capsys):
    points = "--input sample:drill-holes --composite 10 --res 8"
    stated = ["--structure", "spherical 0.05 30", "--structure", "exponential 0.1 300 1 1 4"]
    first = [*points.split(), "--method", "kriging", *stated, "--output", "a.npy"]
    assert run([*first, "--save-project", "a.shepard"]) == 0
    used = shlex.split(re.search(r"Used (.*) on ", " ".join(capsys.readouterr().err.split()))[1])
    assert set(stated) <= set(used)
    assert "--nugget" in used and "--sill" not in used
    assert run([*points.split(), *used, "--output", "b.npy"]) == 0
    shepard("--project a.shepard --output c.npy")
    assert Path("a.npy").read_bytes() == Path("b.npy").read_bytes() == Path("c.npy").read_bytes()
    read = sg.read_points("sample:drill-holes", composite=10)
    volume = sg.interpolate(read, sg.Kriging(structure=stated[1::2]), res=8)
    assert np.array_equal(volume.values, np.load("a.npy"))


def test_a_wrong_structure_is_a_wrong_call(shepard):
    said = shepard("--input sample:franke --method kriging --structure spherical --output a.npy", code=2).err
    assert "--structure" in said and "a sill, a range" in said
