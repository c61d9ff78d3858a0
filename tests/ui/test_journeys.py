"""Whole jobs from a file to what is handed on, in the window and then on the command line."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import pyvista as pv
import trimesh
import xarray as xr
from PIL import Image, ImageSequence
from PySide6.QtWidgets import QCheckBox, QPushButton, QToolButton
from scipy.spatial import cKDTree

from shepard_gui.cli import run
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.shipped import SAMPLES
from shepard_gui.validation import ranking
from tests.ui.driver import difference, wait_until
from tests.ui.evidence import small

SIZE = (1000, 560)


@pytest.fixture
def shepard(capsys, tmp_path, monkeypatch):
    """Runs a command in the test's folder, and gives what it prints."""
    monkeypatch.chdir(tmp_path)

    def call(user, line):
        user.viewport.doneCurrent()
        assert run(line.split()) == 0, capsys.readouterr().err
        return capsys.readouterr().out

    return call


def start(new_window, sample, resolution):
    user = new_window(SIZE)
    user.open(small(sample, appearance=user.project.appearance))
    user.type("Resolution", str(resolution))
    return user


def pixels_in(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB"))


def colourful_share(pixels):
    return np.mean(np.ptp(pixels, axis=2) > 40)


def test_a_student_compares_two_methods_and_exports_for_vpt(new_window, shepard, tmp_path):
    user = start(new_window, "marschner-lobb", 20)
    user.click("Pin", QPushButton)
    user.choose("Method", "Basic Shepard")
    pinned = user.pixels(user.window.panels["Compare"].view)
    assert min(map(colourful_share, (pinned, user.pixels()))) > 0.03
    user.click("Unpin", QToolButton)

    (note,) = user.export("Volume or map", "vpt", tmp_path / "window.raw")
    assert re.search(r"20\D+20\D+20", note)
    x, y, z, values = np.fromfile(SAMPLES["marschner-lobb"].path, "<f4", offset=4).reshape(-1, 4).T
    corner = (x - x.min()) ** 2 + (y - y.min()) ** 2 + (z - z.min()) ** 2
    expected = np.average(values, weights=corner ** (-user.project.method.power / 2))
    low, high = json.loads((tmp_path / "window.raw.json").read_text())["range"]
    voxels = np.fromfile(tmp_path / "window.raw", np.uint8)
    assert voxels.size == 20**3 and (low, high) == pytest.approx(
        user.controller.picture.appearance.colour_range
    )
    assert voxels[0] == pytest.approx(255 * (expected - low) / (high - low), abs=1)
    user.export(
        "Picture", "picture.png", tmp_path / "window.png", then=lambda d: d.change(width=480, height=270)
    )
    assert colourful_share(pixels_in("window.png")) > 0.03

    flags = f"--format vpt --range {low} {high} --output line.raw --screenshot line.png --size 480x270"
    shepard(user, f"--input sample:marschner-lobb --method basic --res 20 {flags}")
    assert np.array_equal(np.fromfile("line.raw", np.uint8), voxels)
    assert difference(pixels_in("line.png"), pixels_in("window.png")) < 0.1


def test_a_geologist_measures_a_masked_shell_and_validates_by_hole(new_window, shepard, tmp_path):
    user = start(new_window, "plume", 24)
    user.do("Isosurfaces")
    user.type("Level", "30")
    user.type("Within distance", "25")
    assert colourful_share(user.pixels()) > 0.005
    stated = float(user.window.panels["Isosurfaces"].rows[0].enclosed.text().split()[1].replace(",", ""))
    user.do("Quality")
    user.choose("Group column", "hole")
    rmse = float(user.window.panels["Quality"].view.figures["RMSE"].text())

    user.export("Isosurfaces", "ply", tmp_path / "window.ply")
    user.export("Volume or map", "vti", tmp_path / "window.vti")
    mesh, image = trimesh.load("window.ply", process=False), pv.read("window.vti")
    mesh.apply_translation(-mesh.bounds[0])
    assert mesh.is_watertight and mesh.volume == pytest.approx(stated, rel=0.01)
    holes = pd.read_csv(SAMPLES["plume"].path)[["easting", "northing", "elevation"]]
    assert np.array_equal(np.isfinite(image.active_scalars), cKDTree(holes).query(image.points)[0] <= 25)

    for suffix in ("ply", "vti"):
        shepard(user, f"--input sample:plume --res 24 --mask-distance 25 --iso 30 --output line.{suffix}")
        assert (tmp_path / f"line.{suffix}").read_bytes() == (tmp_path / f"window.{suffix}").read_bytes()
    scores = json.loads(shepard(user, "validate --input sample:plume --group hole --cv group --json"))
    assert scores["rmse"] == pytest.approx(rmse, rel=1e-3)


def test_an_oceanographer_slices_two_columns_and_comes_back(new_window, shepard, tmp_path):
    user = start(new_window, "ocean", 16)
    assert user.place_of((-30, 38, 0)).y() < user.place_of((-30, 38, 400)).y()
    user.click("Show slice y", QCheckBox)
    user.type("Slice z", "100")
    temperature = user.pixels()
    user.choose("Value", "salinity")
    salinity = user.pixels()
    assert difference(temperature, salinity) > 0.5
    column, scale = pd.read_csv(SAMPLES["ocean"].path).salinity, user.controller.picture.scale
    assert (scale.low, scale.high) == pytest.approx((column.min(), column.max()), abs=0.1)
    user.will_answer(tmp_path / "casts.shepard")
    user.do("Save Project")
    user.do("Quit", settle=False)

    user = new_window(SIZE)
    user.will_answer(tmp_path / "casts.shepard")
    user.do("Open")
    assert difference(user.pixels(), salinity) < 0.1 and not user.window.isWindowModified()
    shepard(user, "--project casts.shepard --screenshot line.png --size {1}x{0}".format(*salinity.shape))
    assert difference(pixels_in("line.png"), salinity) < 0.5


def test_a_meteorologist_finds_the_best_method_and_films_the_days(new_window, shepard, tmp_path, monkeypatch):
    monkeypatch.setattr(ranking, "METHODS", {name: METHODS[name] for name in ("nearest", "linear")})
    user = start(new_window, "stations", 16)
    user.type("Time step", "1d")
    user.click("Compare all methods", QPushButton)
    assert user.project.method.name == "linear"
    days = len(user.controller.result.model.steps)
    user.find("Play", QToolButton).click()
    wait_until(lambda: user.window.time_bar.slider.value() == days - 1)

    user.export(
        "Animation over time",
        "animation",
        tmp_path / "window.gif",
        then=lambda d: d.change(width=240, height=180),
    )
    user.export(
        "Volume or map", "netcdf", tmp_path / "window.nc", then=user.ticking("All the time steps in one file")
    )
    with Image.open("window.gif") as gif:
        frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)]
    assert len({frame.tobytes() for frame in frames}) == days and colourful_share(frames[0]) > 0.05
    table = pd.read_csv(SAMPLES["stations"].path, parse_dates=["time"])
    means = table.temperature.groupby(table.time.dt.floor("D")).mean()
    data = xr.load_dataset("window.nc").temperature
    assert np.array_equal(data.time, means.index)
    assert np.allclose(data.mean(data.dims[1:]), means, atol=0.5)

    flags = "--input sample:stations --border sample:stations --time-step 1d --res 16 --method auto"
    shepard(user, f"{flags} --output line.nc --screenshot line.gif --size 240x180")
    assert xr.load_dataset("line.nc").temperature.equals(data)
    assert difference(pixels_in("line.gif"), frames[0]) < 0.1


def test_every_method_with_a_mask_anisotropy_undo_a_project_and_an_export(new_window, series, tmp_path):
    user = new_window()
    user.open(replace(series(), appearance=Appearance(show_volume=False, show_axes=False)))
    user.window.documents.may_discard = lambda: True
    user.type("Within distance", "2")
    places = pd.read_csv(user.project.source.file)[["x", "y"]]
    for name, method in METHODS.items():
        user.choose("Method", method.title)
        before = user.controller.result.volume.values
        user.type("Axis scale SY", "3")
        stretched = user.controller.result.volume.values
        user.will_answer(tmp_path / f"{name}.shepard")
        user.do("Save Project As")
        user.do("Undo")
        assert np.array_equal(user.controller.result.volume.values, before, equal_nan=True), name
        user.window.documents.open_path(tmp_path / f"{name}.shepard")
        user.settle()
        assert user.project.method.scale == (1, 3, 1)
        user.export("Volume or map", "vti", tmp_path / f"{name}.vti")
        image = pv.read(tmp_path / f"{name}.vti")
        values, near = image.active_scalars, cKDTree(places).query(image.points[:, :2])[0] <= 2
        assert np.array_equal(values, stretched.ravel(), equal_nan=True), name
        assert np.isnan(values[~near]).all() and np.isfinite(values[near]).mean() > 0.5, name
        assert np.nanmedian(np.abs(values - image.points[:, 0])) < 1.5, name
        user.type("Axis scale SY", "")
