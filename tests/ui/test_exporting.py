import json
import shlex
import threading
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from shepard_gui import KeyPointSpline
from shepard_gui.cli.compute import compute
from shepard_gui.cli.flags import Command
from shepard_gui.cli.request import project_of
from shepard_gui.exports.base import Target
from shepard_gui.exports.kinds import volume as volumes
from shepard_gui.formats.writers.registry import FORMATS
from shepard_gui.model.settings.appearance import Isosurface
from shepard_gui.scene.rendering import screenshot
from shepard_gui.ui.widgets.byte_histogram import ByteHistogram
from tests.ui.driver import LEFT, wait_until


def test_every_format_is_offered_and_every_step_can_be_written(new_window, series, tmp_path):
    user, folder = new_window(), tmp_path / "out"
    folder.mkdir()
    user.open(series())
    for name, format in FORMATS.items():
        user.export("Volume or map", name, folder / name)
        assert (folder / f"{name}{format.suffixes[0]}").stat().st_size > 0
    first = user.controller.result.volume.values
    assert np.array_equal(np.load(folder / "npy.npy"), first)

    each_step = user.ticking("A numbered file for each time step")
    user.export("Volume or map", "npy", folder / "step.npy", then=each_step)
    assert np.allclose(np.load(folder / "step_005.npy"), first + 50, atol=0.01)
    user.export("Picture", "picture.png", folder / "step.png", then=each_step)
    assert len({path.read_bytes() for path in folder.glob("step_*.png")}) == 6
    user.export("Animation over time", "animation", folder / "all", then=lambda d: d.change(width=240))
    with Image.open(folder / "all.gif") as gif:
        assert (gif.n_frames, gif.size) == (6, (240, 540))

    x, y, _ = user.controller.result.model.points.xyz[0]
    (table := tmp_path / "places.csv").write_text(f"x,y,time\n{x},{y},2024-03-01T02:30\n")
    for then, hours in ((lambda dialog: None, 0), (user.ticking("At each row's own time"), 2.5)):
        user.export("Values at a table's locations", "values", table, folder / f"{hours}.csv", then=then)
        assert float((folder / f"{hours}.csv").read_text().split(",")[-1]) == pytest.approx(x + 10 * hours)

    user.controller.edit(replace(user.project, method=KeyPointSpline()))
    user.settle()
    user.export("Spline", "spline", folder / "fit")
    assert any("knots" in name for name in np.load(folder / "fit.npz"))


def test_the_dialog_shows_the_bytes_that_the_file_gets(quick_user, tmp_path):
    user, seen = quick_user, []

    def look(dialog):
        histogram = dialog.findChild(ByteHistogram)
        texts = " ".join(each.text() for each in dialog.findChildren(QLabel) if each.isVisible())
        seen.append((histogram.isVisible() and histogram.census.counts, texts))
        dialog.grab()

    def spoil_and_mend(dialog):
        dialog.change(range=(0, 1e6), log=False)
        look(dialog)
        user.find("Follow the window's range and proportions", QPushButton, dialog).click()
        look(dialog)

    user.choose("Value", "slope")
    user.export("Volume or map", "vpt", tmp_path / "a.raw", then=spoil_and_mend)
    user.export("Volume or map", "npy", tmp_path / "a.npy", then=look)
    (_, advice), (counts, no_advice), (for_floats, _) = seen
    assert "100% of the values become the byte 0" in advice and "“Range: " in advice
    assert "become the byte" not in no_advice
    assert np.array_equal(counts, np.bincount(np.fromfile(tmp_path / "a.raw", np.uint8), minlength=256))
    assert for_floats is False


def test_following_the_window_resampling_and_meshes(quick_user, tmp_path):
    user = quick_user
    user.choose("Value", "slope")
    user.controller.change("appearance", colour_range=(2, 8), log_colours=True, exaggeration=2)
    user.settle()
    values = user.controller.result.volume.values.astype(float)

    def follow(dialog):
        user.find("Follow the window's range and proportions", QPushButton, dialog).click()

    (note,) = user.export("Volume or map", "vpt", tmp_path / "log.raw", then=follow)
    assert "Scale 0.5, 0.5, 1" in note
    expected = 255 * np.log(np.clip(values, 2, 8) / 2) / np.log(4)
    assert np.abs(np.fromfile(tmp_path / "log.raw", np.uint8) - expected.ravel()).max() < 0.501
    assert json.loads((tmp_path / "log.raw.json").read_text())["range"] == [2, 8]

    def resample(dialog):
        user.type("Resample to X", "8", dialog, Qt.Key.Key_Tab, settle=False)
        user.choose("Between voxels", "Nearest", dialog)

    user.export("Volume or map", "npy", tmp_path / "few.npy", then=resample)
    assert np.array_equal(np.load(tmp_path / "few.npy"), values[:, :, ::5])

    said = []

    def look(dialog):
        user.choose("Export", "Isosurfaces", dialog)
        said.append(dialog.hint.text())
        dialog.accept = dialog.reject

    user.will_answer(look)
    user.do("Export")
    assert "no isosurface yet" in said[0]
    user.controller.change("appearance", isosurfaces=(Isosurface(5),))
    user.export("Isosurfaces", "stl", tmp_path / "half.stl")
    assert trimesh.load(tmp_path / "half.stl").volume == pytest.approx(500, rel=0.05)


def test_the_copied_command_shows_what_the_window_shows(quick_user):
    user = quick_user
    for volume in (False, True):
        for surfaces in (False, True):
            shown = {"show_volume": volume, "show_isosurfaces": surfaces}
            user.controller.change("appearance", isosurfaces=(Isosurface(40),), **shown)
            user.do("Copy as Command Line", settle=False)
            words = shlex.split(QApplication.clipboard().text())[1:]
            reader = Command(project_of, compute.sections)
            look = reader.main(words, standalone_mode=False).appearance
            assert (look.show_volume, bool(look.isosurfaces)) == (volume, surfaces)
    user.settle()


@pytest.mark.parametrize(
    ("name", "kind", "frames"),
    [
        ("a.npy", "volume", True),
        ("a.png", "picture", True),
        ("a.png", "picture", False),
        ("a.gif", "turntable", False),
    ],
)
def test_a_cancelled_export_leaves_the_folder_as_it_was(
    new_window, series, tmp_path, monkeypatch, name, kind, frames
):
    user, folder, halfway, go = new_window(), tmp_path / "out", threading.Event(), threading.Event()
    folder.mkdir()
    (earlier := folder / name.replace(".", "_000." if frames else ".")).write_text("earlier")

    def pausing(real):
        def call(*arguments, **options):
            result = real(*arguments, **options)
            halfway.set()
            go.wait(60)
            return result

        return call

    monkeypatch.setattr(volumes, "write_volume", pausing(volumes.write_volume))
    for step in ("save_image", "turntable"):
        monkeypatch.setattr(screenshot, step, pausing(getattr(screenshot, step)))
    user.open(series())
    user.window.exports.write(Target(folder / name, kind, frames=frames, size=(64, 64)), user.project)
    wait_until(lambda: halfway.is_set() and user.window.status.cancel.isVisible())
    QTest.mouseClick(user.window.status.cancel, LEFT)
    go.set()
    user.settle()
    assert list(folder.iterdir()) == [earlier] and earlier.read_bytes() == b"earlier"
