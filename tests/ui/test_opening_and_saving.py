"""Opening files and projects, and saving projects, without losing work."""

import json
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QMenu,
    QMessageBox,
)

from shepard_gui import workflow
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.storage import load_project, save_project
from shepard_gui.scene.picture import picture_of
from shepard_gui.scene.rendering.screenshot import OffscreenRenderer
from tests.scene.cases import coloured
from tests.ui.driver import LEFT, NO_KEY, difference, differs_only_by_a_knob

Button = QMessageBox.StandardButton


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
    with closing(OffscreenRenderer(shown.shape[1::-1])) as renderer:
        again = renderer.render(picture_of(model, model.volume(Task())), saved.camera)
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
