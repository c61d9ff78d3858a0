from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QPushButton

from shepard_gui.model.notes import Note, Setting
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.storage import save_project
from shepard_gui.ui.dialogs.import_dialog import ImportDialog
from shepard_gui.ui.wording import in_words


def open_file(user, path):
    look = Appearance(show_volume=False, show_points=False)
    user.open(Project(source=Source(str(path)), grid=GridChoice(res=12), appearance=look))
    return asking(user)


def asking(user):
    return next((dialog for dialog in user.window.findChildren(ImportDialog) if dialog.isVisible()), None)


def answer(user, dialog, **choices):
    for name, text in choices.items():
        user.choose(name.replace("_", " "), text, dialog)
        user.settle()
    dialog.ok.click()
    user.settle()


def test_day_and_month_are_asked_for_and_a_stored_project_is_left_as_it_is(new_window, tmp_path):
    user, path = new_window(), tmp_path / "days.csv"
    rows = [f"{x},{x * x % 7},0{day}/02/2024,{x + day}" for day in (1, 2, 3) for x in range(6)]
    path.write_text("\n".join(["x,y,date,rain", *rows]))
    dialog = open_file(user, path)
    assert not dialog.ok.isEnabled() and dialog.controls["date_order"].isVisible()
    assert "Choose the date order" in dialog.message.text() and "--" not in dialog.message.text()
    assert dialog.table.item(0, 2).text() == "01/02/2024"
    answer(user, dialog, Date_order="Month, day, year")
    months = [datetime(2024, month, 2, tzinfo=UTC).timestamp() for month in (1, 2, 3)]
    assert user.controller.result.model.steps.tolist() == months
    assert user.project.time.step is None and not user.window.isWindowModified()

    save_project(Project(source=Source(str(path))), tmp_path / "mixed.shepard")
    user.window.documents.open_path(tmp_path / "mixed.shepard")
    user.settle()
    assert asking(user) is None and user.controller.timed_points is None
    assert not user.window.isWindowModified() and not user.window.time_bar.isVisible()


def test_an_unsure_guess_asks_and_cancelling_loses_nothing(quick_user, tmp_path):
    user, path = quick_user, tmp_path / "odd.csv"
    table = np.random.default_rng(0).random((30, 3)).round(4)
    np.savetxt(path, table, "%.4f", ",", header="<b>a</b>,b,c", comments="")
    before = user.project
    open_file(user, path).reject()
    user.settle()
    assert user.project == before
    answer(user, open_file(user, path), x="c", y="b", Value="<b>a</b>")
    points = user.controller.result.model.points
    assert np.allclose(np.column_stack([points.xyz[:, :2], points.values]), table[:, ::-1])


def test_columns_can_be_changed_later_and_undone(quick_user):
    user = quick_user
    offered = user.window.panels["Data"].value
    assert offered.isVisible() and offered.findText("slope") >= 0
    user.click("Columns…", QPushButton)
    answer(user, asking(user), z="None (2D)", Value="slope")
    points = user.controller.result.model.points
    assert points.dimensions == 2 and np.array_equal(points.values, points.xyz[:, 0])
    user.do("Undo")
    assert user.controller.result.model.points.dimensions == 3 and not user.window.isWindowModified()


def test_a_raw_image_asks_for_its_size_and_an_image_keeps_its_pixels(new_window, tmp_path):
    user, pixels = new_window(), np.arange(35, dtype=np.uint8).reshape(5, 7)
    Image.fromarray(pixels).save(tmp_path / "image.png")
    user.open(Project(source=Source(str(tmp_path / "image.png"))))
    assert user.controller.result.volume.grid.resolution == (7, 5, 1) and not user.window.isWindowModified()
    pixels.tofile(tmp_path / "image.raw")
    source = Source(str(tmp_path / "image.raw"))
    user.open(Project(source=replace(source, options=replace(source.options, input_format="raw-image"))))
    dialog = asking(user)
    dialog.controls["raw_size"].textEdited.emit("5x7")
    user.settle()
    answer(user, dialog)
    assert user.controller.result.volume.grid.resolution == (5, 7, 1)


@pytest.mark.realdata
def test_doubt_about_the_value_alone_needs_no_dialog(new_window, real_data):
    user = new_window()
    names = ("course/input1k.txt", "course/point-cloud-1k.raw", "3d/babbitt_cu_points.csv")
    for name in (*names, "3d/calcofi_2016_winter.csv"):
        assert open_file(user, real_data / name) is None
        assert user.controller.is_current and user.project.source.path.endswith(name)


def test_a_note_names_controls_and_leaves_the_users_text_alone():
    note = Note(
        "example",
        "No column {name!r}{x:aside}; {flat} reads it as 2D, or see {step}.",
        name="a --z {b}",
        x=Setting("x"),
        flat=Setting("z", "none"),
        step=Setting("time_step"),
    )
    assert in_words(note) == "No column 'a --z {b}'; “z: none” reads it as 2D, or see “Time step”."
