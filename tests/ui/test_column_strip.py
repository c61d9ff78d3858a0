from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolButton

from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.ui.dialogs.import_dialog import ImportDialog

CASES = Path(__file__).parents[1] / "cases"


def opened(user, path):
    user.window.documents.may_discard = lambda: True
    user.open(
        Project(source=Source(str(path)), grid=GridChoice(res=8), appearance=Appearance(show_volume=False))
    )
    user.window.refresh()
    return user.window.column_strip


def shown(user):
    """The marked map and switch, and what the points are."""
    user.window.refresh()
    strip, points = user.window.column_strip, user.controller.computation.loaded.reading.points
    marked = [each.name for each in strip.maps.values() if each.isChecked()]
    switch = [each.text() for each in (strip.flat, strip.solid) if each.isChecked()]
    return *marked, *switch, points.labels.value, points.dimensions


def click(user, widget):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)
    user.settle()
    return shown(user)


def test_a_guess_blocks_nothing_and_one_click_changes_it(new_window):
    user, rain, height = new_window(), "annual_precip_mm", "Z (m asl)"
    strip = opened(user, CASES / "station-height-a.csv")
    assert (
        strip.isVisible() and list(strip.maps) == [height, rain] and not user.window.findChild(ImportDialog)
    )
    assert shown(user) == (rain, "2D map", rain, 2)
    assert click(user, strip.solid) == (rain, "3D", rain, 3)
    assert click(user, strip.maps[height]) == (height, "2D map", height, 2)
    assert click(user, strip.solid) == click(user, strip.solid) == (rain, "3D", rain, 3)
    user.do("Undo")
    assert shown(user) == (height, "2D map", height, 2)
    click(user, strip.findChild(QToolButton))
    assert not strip.isVisible()


def test_a_plain_file_never_shows_it(new_window, tmp_path):
    user = new_window()
    assert opened(user, CASES / "date-value-a.csv").isVisible()
    for header in ("x,y,z,value", "x,y,z,grade", ""):
        rows = np.random.default_rng(0).random((30, 4))
        np.savetxt(
            path := tmp_path / f"plain{len(header)}.csv", rows, "%.4f", ",", header=header, comments=""
        )
        assert not opened(user, path).isVisible()


def test_the_import_dialog_accounts_for_every_column(new_window):
    user = new_window()
    opened(user, CASES / "flag-value-a.csv")
    user.window.documents.revise()
    user.settle()
    dialog = user.window.findChild(ImportDialog)
    lines = dialog.account.toPlainText().splitlines()
    assert len(lines) == 4 and lines[2] == "n_obs: count; its name, over whole numbers"
    assert lines[3].startswith("sst_mean: value (a guess)")
    dialog.reject()


def test_the_strip_makes_room_for_a_panel_under_the_scene(new_window, tmp_path):
    rows = np.random.default_rng(0).random((40, 4))
    np.savetxt(tmp_path / "soil.csv", rows, "%.4f", ",", header="x,y,zinc,lead", comments="")
    user = new_window()
    user.window.documents.open_paths([tmp_path / "soil.csv"])
    user.settle()
    assert user.window.column_strip.isVisible()
    user.do("Table")
    assert not user.window.column_strip.isVisible()
