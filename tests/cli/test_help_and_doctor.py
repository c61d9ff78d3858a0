"""The help's length and topics, and what `shepard doctor` says."""

import math
import re
import subprocess
import sys
from importlib import import_module

import laspy
import numpy as np
import pytest
from PIL import Image

from shepard_gui.cli import SUBCOMMANDS, doctor
from shepard_gui.cli.compute import compute


@pytest.mark.parametrize("command", ["", *SUBCOMMANDS])
def test_help_fits_two_screens_and_its_topics_hold_every_flag(shepard, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "80")
    brief, whole = (shepard(command, flag).out for flag in ("--help", "--help-all"))
    assert sum(math.ceil(len(line) / 80) or 1 for line in brief.splitlines()) <= 2 * 24
    listed = re.search(r"--help TOPIC(.*?)\.\n", brief, re.DOTALL)
    topics = re.sub(r"\s", "", listed[1]).split(",") if listed else []
    by_topic = "".join(shepard(command, "--help", topic).out for topic in topics) or brief
    module = SUBCOMMANDS.get(command, "compute")
    for each in getattr(import_module(f"shepard_gui.cli.{module}"), module).params:
        if each.opts[0].startswith("--"):
            assert all(re.search(rf"^  {each.opts[0]}\b", text, re.MULTILINE) for text in (whole, by_topic))


def test_a_flag_or_a_heading_is_a_topic_and_another_word_gives_the_overview(shepard):
    assert shepard("--help nugget").out.startswith("Method:")
    assert shepard("-h joins").out.startswith("Filters, joins")
    unknown = shepard("--help sandwiches")
    assert unknown.out == shepard("-h").out and "no topic 'sandwiches'" in unknown.err


def test_doctor_names_versions_and_the_renderer_and_draws(shepard, tmp_path):
    said = shepard("doctor --screenshot test.png").out
    for line in (rf"numpy +{np.__version__}", r"Threads +\d+", r"Cache +\S", r"Renderer +.*OpenGL \d\.\d"):
        assert re.search(f"^{line}", said, re.MULTILINE), line
    pixels = np.array(Image.open(tmp_path / "test.png").convert("RGB"))
    assert (np.ptp(pixels, axis=2) > 50).mean() > 0.01


def test_doctor_says_what_to_install(shepard, monkeypatch):
    for module in ("netCDF4", "lazrs"):
        monkeypatch.setitem(sys.modules, module, None)
    said = shepard("doctor", code=1).out
    assert said.lower().endswith("reinstall shepard: netcdf4\n") and "only for reading .laz" in said


def test_doctor_outlives_a_driver_that_crashes(shepard, monkeypatch):
    monkeypatch.setattr(doctor, "_SAY_RENDERER", "import os; os._exit(139)")
    assert "Update the graphics driver" in shepard("doctor --screenshot test.png", code=1).out


def test_an_internal_error_points_to_the_doctor(shepard, monkeypatch):
    monkeypatch.delenv("SHEPARD_DEBUG", raising=False)
    monkeypatch.setattr(compute, "action", lambda given: 1 / 0)
    assert "shepard doctor" in shepard(code=1).err


def test_without_lazrs_a_las_file_is_read_and_a_laz_file_names_what_is_missing(tmp_path):
    pytest.importorskip("lazrs")
    cloud = laspy.create(point_format=0)
    cloud.x, cloud.y, cloud.z = np.random.default_rng(0).random((3, 20))
    for name in ("a.las", "a.laz"):
        cloud.write(tmp_path / name)
    code = "import sys; sys.modules['lazrs'] = None; from shepard_gui.cli import run\n"
    code += "print([run(['info', name]) for name in sys.argv[1:]])"
    call = [sys.executable, "-c", code, tmp_path / "a.las", tmp_path / "a.laz"]
    done = subprocess.run(call, capture_output=True, text=True)
    assert done.stdout.endswith("[0, 1]\n") and "needs the Python package lazrs" in done.stderr
