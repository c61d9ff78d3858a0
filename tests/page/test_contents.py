"""What a web page holds, and how large it is."""

import base64
import json
import re
import zlib
from pathlib import Path

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run


def contents_of(path):
    """Its text, its unpacked arrays and its time steps."""
    text = Path(path).read_text("utf-8")
    data = json.loads(re.search('application/json">(.*?)</script>', text)[1])
    blobs = [base64.b64decode(blob) for blob in data["blobs"]]
    arrays = [zlib.decompress(blob) for blob in blobs if not blob.startswith(b"RIFF")]
    return text, arrays, data["steps"]


def test_measurements_that_are_left_out_are_nowhere_in_the_file():
    random = np.random.default_rng(0)
    collars, values = random.uniform(0, 100, (6, 2)), random.uniform(1, 9, (6, 5))
    rows = [
        f"SECRET-{hole},{x},{y},{-20 * depth},{values[hole, depth]},{values[hole, depth] + 10}"
        for hole, (x, y) in enumerate(collars)
        for depth in range(5)
    ]
    Path("holes.csv").write_text("\n".join(["hole,x,y,z,cu,zn", *rows]))
    flags = ["--input", "holes.csv", "--group", "hole", "--value", "cu", "--res", "6", "--select", "cu"]
    shown = ["--show-points", "--show-names", "--show-delaunay", "--show-voronoi", "--show-octree"]
    also = ["--also", f"--value zn --draw lines {' '.join(shown)}"]
    assert run([*flags, *shown, *also, "--output", "with.html"]) == 0
    assert run([*flags, *shown, *also, "--output", "without.html", "--no-measurements"]) == 0
    assert run([*flags, *also, "--no-show-points", "--output", "hidden.html"]) == 0

    # A page stores an array byte by byte: all first bytes, then all second ones.
    stored = values.reshape(-1, 1).view(np.uint8).T.tobytes()
    text, arrays, _ = contents_of("with.html")
    assert "SECRET" in text and stored in arrays
    text, arrays, (step,) = contents_of("without.html")
    assert "SECRET" not in text and stored not in arrays and "The measurements are left out." in text
    assert step["measured"] is None
    assert {shape["layer"] for shape in step["shapes"]} <= {"Zn, lines"}
    assert not any(f"{value:.6f}"[:-1] in text for value in [*values.flat, *(values + 10).flat])
    still = re.compile('<img alt="The view".*?>')
    assert still.search(text)[0] == still.search(contents_of("hidden.html")[0])[0]


@pytest.mark.parametrize("side", [128, 140])
def test_a_volume_of_noise_stays_under_4_mb_and_the_page_says_what_that_cost(side):
    values = np.random.default_rng(0).random((side,) * 3, np.float32)
    written = sg.export(sg.Volume(values, sg.Grid((0, 0, 0), (1, 1, 1), (side,) * 3)), "view.html")
    text, _, (step,) = contents_of("view.html")
    assert Path("view.html").stat().st_size < 4_000_000
    assert all((120 if side > 128 else 128) <= count <= 128 for count in step["fields"][0]["counts"])
    assert ("the grid is reduced from 140 × 140 × 140" in text) == (side > 128)
    assert "is rounded to" in text and all(f"<p>{note}</p>" in text for note in written.notes)
