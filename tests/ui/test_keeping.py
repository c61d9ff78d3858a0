import json
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox

from shepard_gui import api, workflow
from shepard_gui.exports.base import Target
from shepard_gui.methods.shepard import ModifiedShepard
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.storage import load_project, save_project
from shepard_gui.scene.rendering import screenshot
from shepard_gui.scene.rendering.screenshot import render_image
from tests.scene.cases import coloured
from tests.ui.driver import LEFT, NO_KEY, difference, differs_only_by_a_knob, pixels_of, wait_until

Button = QMessageBox.StandardButton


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


def test_a_saved_project_gives_the_windows_picture_again(new_window, wells, tmp_path):
    user = new_window()
    user.open(wells)
    user.type("Radius R", "3")
    user.type("Slice x", "2")
    user.drag(user.viewport, [QPoint(100, 100), QPoint(160, 130)])
    assert user.window.isWindowModified()
    user.will_answer(tmp_path / "study")
    user.do("Save Project")
    shown, saved = user.pixels(), load_project(tmp_path / "study.shepard")
    assert saved == user.project and not user.window.isWindowModified()
    model = workflow.prepare(saved, workflow.load(saved.source, Task()).points, Task())
    user.viewport.doneCurrent()
    again = render_image(
        model.volume(Task()), model.points, saved.appearance, saved.camera, shown.shape[1::-1]
    )
    assert differs_only_by_a_knob(shown, again)
    user.window.close()

    later = new_window()
    recent = next(menu for menu in later.window.findChildren(QMenu) if menu.title() == "Open &Recent")
    recent.aboutToShow.emit()
    assert [Path(action.text()).name for action in recent.actions()[:2]] == ["study.shepard", "wells.csv"]
    recent.actions()[0].trigger()
    assert difference(later.pixels(), shown) == 0


def test_a_moved_source_asks_to_be_located(new_window, wells, tmp_path):
    save_project(wells, tmp_path / "study.shepard")
    moved = wells.source.file.rename(tmp_path / "moved.csv")
    user = new_window()
    user.will_answer(tmp_path / "study.shepard", Button.Open, moved)
    user.do("Open")
    assert user.project.source.file == moved and user.controller.is_current and user.window.isWindowModified()


def test_files_that_cannot_be_opened_get_one_message_and_lose_nothing(quick_user, tmp_path):
    user = quick_user
    project, picture = user.project, user.controller.picture
    files = {
        "empty.csv": b"",
        "cut.raw": (1000).to_bytes(4, "little") + bytes(40),
        "damaged.shepard": b'{"format": "shep',
        "newer.shepard": b'{"format": "shepard-project", "version": 99}',
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for name in (*files, "missing.csv"):
        user.window.documents.open_path(tmp_path / name)
        user.settle()
        (message,) = user.messages()
        assert name in message and "\n" not in message
        assert (user.project, user.controller.picture) == (project, picture)


def test_a_dropped_file_opens_and_its_skipped_rows_are_counted(new_window, tmp_path):
    (tmp_path / "few.csv").write_text("x,y,<b>v</b>\n0,0,1\n1,0,2\n0,1,\n1,1,4\n")
    user, data = new_window(), QMimeData()
    assert "Drop a file" in user.window.banner.text.text()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "few.csv")])
    copy = Qt.DropAction.CopyAction
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(400, 200), copy, data, LEFT, NO_KEY))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(400, 200), copy, data, LEFT, NO_KEY))
    user.settle()
    summary = user.window.panels["Data"].summary
    assert "3 points in 2D, 1\xa0skipped" in summary.text() and "<b>v</b>: 1 to 4" in summary.text()
    assert summary.textFormat() == Qt.TextFormat.PlainText and coloured(user.pixels()).mean() > 0.1


def test_unsaved_changes_are_not_lost_without_asking(quick_user, tmp_path):
    user = quick_user
    user.type("Radius R", "3")
    user.will_answer(Button.Cancel)
    assert not user.window.close()
    user.will_answer(Button.Save, tmp_path / "kept.shepard")
    user.do("Franke's surface (2D)")
    assert (
        load_project(tmp_path / "kept.shepard").method.radius == 3 and user.project.source.sample == "franke"
    )
    user.type("Radius R", "0.3")
    user.will_answer(Button.Discard)
    assert user.window.close()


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


@pytest.mark.realdata
@pytest.mark.parametrize(
    "name",
    [
        "course/point-cloud-100k.raw",
        "course/input1k.txt",
        "3d/babbitt_cu_points.csv",
        "3d/calcofi_2016_winter.csv",
    ],
)
def test_real_files_open_to_a_picture_and_export_for_vpt(new_window, real_data, tmp_path, name):
    user = new_window()
    project = Project(source=Source(str(real_data / name)), grid=GridChoice(res=32))
    user.open(
        replace(project, appearance=replace(project.appearance, show_points=False, show_colour_bar=False))
    )
    assert 0.02 < coloured(user.pixels()).mean() < 0.5
    user.will_answer(lambda dialog: None, tmp_path / "out.raw")
    user.do("Export for VPT")
    assert "32 × 32 × 32" in user.messages()[0]
    written = np.fromfile(tmp_path / "out.raw", np.uint8)
    scale, described = user.controller.picture.scale, json.loads((tmp_path / "out.raw.json").read_text())
    assert len(written) == 32**3 and np.ptp(written) > 200
    assert described["range"] == pytest.approx([scale.low, scale.high])
    assert (described["mapping"] == "logarithmic") == scale.log
