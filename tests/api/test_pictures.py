"""Pictures and the window, from Python."""

import os
import shlex
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.settings.appearance import Isosurface

SIZE = (240, 160)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pixels(path):
    return np.asarray(Image.open(path))


def test_a_screenshot_has_the_command_lines_pixels():
    flags = "--input sample:plume --res 12 --size 240x160 --screenshot a.png"
    flags += " --iso 30 --view 80 10 --background white"
    assert run(flags.split()) == 0
    points = sg.read_points("sample:plume")
    looks = {"iso": 30, "view": (80, 10), "background": "white", "size": SIZE}
    sg.screenshot(sg.interpolate(points, res=12), "b.png", points=points, **looks)
    sg.screenshot(sg.Project.of("sample:plume", res=12).compute(), "c.png", **looks)
    assert (pixels("a.png") == pixels("b.png")).all() and (pixels("a.png") == pixels("c.png")).all()


def test_a_volume_from_elsewhere_is_drawn_in_the_colours_asked_for():
    volume = sg.Volume([[[0, 1], [0, 1]]], sg.Grid((0, 0), (1, 1), (2, 2)))
    sg.screenshot(
        volume, "a.png", size=SIZE, colour_map="grey", show_axes=False, show_colour_bar=False, isolines=False
    )
    row = pixels("a.png")[80, 95:145].astype(int)
    assert np.ptp(row, axis=1).max() <= 1 and (np.diff(row[:, 0]) >= 0).all() and row[-1, 0] > row[0, 0] + 50


def test_a_copied_command_carries_the_colours():
    project = sg.Project.of(
        "sample:plume", opacity=[(0, 0), (0.3, 0.25), (1, 1)], slice="z=250", colour_map="magma"
    )
    surfaces = (Isosurface(20, None, 0.2), Isosurface(60, "#ff8800", 0.9))
    project = replace(project, appearance=replace(project.appearance, isosurfaces=surfaces))
    assert run([*shlex.split(project.command())[1:-2], "--save-project", "a.shepard"]) == 0
    assert sg.Project.load("a.shepard").appearance == project.appearance


@pytest.mark.parametrize(
    "settings",
    [{"iso": "high"}, {"iso_colour": "#ff0000"}, {"opacity": "0 1"}, {"slice": "w=1"}, {"view": 3}],
)
def test_a_wrong_picture_setting_is_named(settings):
    with pytest.raises(sg.ShepardError, match=f"{next(iter(settings))}= takes"):
        sg.Project.of("sample:plume", **settings)


SHOWING = """
import shepard_gui as sg
from PySide6.QtCore import QTimer
from shepard_gui.ui.app import application

def close_when_drawn():
    for window in application().topLevelWidgets():
        if hasattr(window, "controller") and window.isVisible() and window.controller.is_current:
            print((window.controller.result.volume.values == volume.values).all())
            window.close()

application()
timer = QTimer(interval=50, timeout=close_when_drawn)
timer.start()
volume = sg.interpolate(sg.read_points("sample:franke"), sg.ModifiedShepard(0.3), res=20, log=True)
sg.show(volume)
volume = sg.Volume(volume.values, volume.grid)
sg.show(volume)
print("returned")
"""


def test_show_opens_the_same_volume_and_returns(tmp_path):
    environment = {**os.environ, "XDG_CONFIG_HOME": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", SHOWING], capture_output=True, text=True, env=environment, timeout=300
    )
    assert (done.returncode, done.stdout.split()) == (0, ["True", "True", "returned"]), done.stderr


@pytest.mark.parametrize("resolution", [(1, 3, 3), (3, 1, 3), (3, 3, 1)])
def test_a_sharp_slice_of_the_gradient_has_the_slope_across_it_too(resolution):
    from shepard_gui.fields.engine import sample
    from shepard_gui.fields.kinds.gradient import GradientMagnitude
    from shepard_gui.fields.unfitted import VoxelField
    from shepard_gui.model.task import Task

    grid = sg.Grid((0, 0, 0), (8, 8, 8), (9, 9, 9))
    ramp = VoxelField(sg.Volume((grid.nodes() @ (2, 3, 6)).reshape(grid.shape), grid))
    plane = sg.Grid((3, 3, 3), (5, 5, 5), resolution)
    assert sample(GradientMagnitude(ramp, grid, 3), plane, Task()).values == pytest.approx(7)
