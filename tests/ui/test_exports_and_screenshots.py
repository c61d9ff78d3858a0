"""What the window writes: the full volume, screenshots, the clipboard and a turntable."""

import json
import shlex

import numpy as np
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
)

from shepard_gui import api
from shepard_gui.exports.base import Target
from shepard_gui.methods.shepard import ModifiedShepard
from shepard_gui.scene.rendering import screenshot
from tests.scene.cases import coloured
from tests.ui.driver import difference, pixels_of, wait_until


def test_exports_hold_the_full_volume_of_the_settings_not_yet_shown(quick_user, tmp_path):
    user = quick_user
    user.do("Auto-update")
    for name, text in {"Radius R": "3", "Max z": "5", "Resolution y": "40"}.items():
        user.type(name, text)
    points = user.controller.result.model.points
    values = api.interpolate(points, ModifiedShepard(3), user.project.grid.resolve(points)).values.ravel()

    user.will_answer(
        lambda dialog: user.choose("Format", "Raw float32, .raw", dialog), tmp_path / "float.raw"
    )
    user.do("Export")
    user.messages()
    assert (tmp_path / "float.raw").read_bytes() == values.astype("<f4").tobytes()

    user.will_answer(lambda dialog: None, tmp_path / "whole")
    user.do("Export for VPT")
    assert "dimensions 36 × 40 × 36 and the Scale 1, 1, 0.5" in user.messages()[0]
    shares = (values.astype(float) - values.min()) / np.ptp(values.astype(float))
    assert np.array_equal(np.fromfile(tmp_path / "whole.raw", np.uint8), np.rint(255 * shares))

    def set_range(dialog):
        user.type("Range LO", "1", dialog, Qt.Key.Key_Tab, settle=False)
        user.type("Range HI", "21", dialog, Qt.Key.Key_Tab, settle=False)

    user.will_answer(set_range, tmp_path / "part.raw")
    user.do("Export for VPT")
    user.messages()
    expected = np.rint(255 * np.clip((values.astype(float) - 1) / 20, 0, 1))
    assert np.array_equal(np.fromfile(tmp_path / "part.raw", np.uint8), expected)
    assert json.loads((tmp_path / "part.raw.json").read_text())["range"] == [1, 21]


def test_an_export_never_overwrites_the_input_and_names_an_unwritable_place(quick_user, tmp_path):
    user, source = quick_user, quick_user.project.source.file
    before = source.read_bytes()
    for path, cause in ((source, "is an input"), (tmp_path / "gone" / "a.raw", "does not exist")):
        user.window.exports.write(Target(path), user.project)
        user.settle()
        assert cause in user.messages()[0]
    assert source.read_bytes() == before


def test_screenshots_the_clipboard_and_the_command_line(quick_user, tmp_path):
    user = quick_user

    def set_up(dialog):
        user.choose("Size", "4K, 3840 × 2160", dialog)
        user.type("Height", "500", dialog, Qt.Key.Key_Tab, settle=False)
        user.choose("Background", "Transparent", dialog)

    user.will_answer(set_up, tmp_path / "wide.png")
    user.do("Save Screenshot")
    image = np.asarray(Image.open(tmp_path / "wide.png"))
    assert image.shape == (500, 3840, 4) and image[0, 0, 3] == 0 and coloured(image).any()
    user.choose("Background", "White")
    user.do("Copy Picture")
    assert difference(pixels_of(QApplication.clipboard().image()), user.pixels()) < 0.1
    assert user.pixels()[0, 0].tolist() == [255] * 3
    user.type("Radius R", "2.5")
    user.do("Copy as Command Line")
    words = shlex.split(QApplication.clipboard().text())
    assert words[0] == "shepard" and words[words.index("--R") + 1] == "2.5"
    QApplication.clipboard().clear()


def test_a_turntable_gif(quick_user, tmp_path, monkeypatch):
    monkeypatch.setattr(screenshot, "TURNTABLE_FRAMES", 5)
    quick_user.will_answer(lambda dialog: dialog.change(width=300, height=200), tmp_path / "turn.gif")
    quick_user.do("Save Turntable GIF")
    wait_until((tmp_path / "turn.gif").exists)
    with Image.open(tmp_path / "turn.gif") as gif:
        assert (gif.size, gif.n_frames) == ((300, 200), 5)
