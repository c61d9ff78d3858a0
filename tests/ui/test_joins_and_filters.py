"""Tables that need more than one file, filters, exclusions and reloading, in the window."""

import numpy as np
import pandas as pd
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QPushButton

import shepard_gui as sg
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.storage import save_project
from shepard_gui.shipped import SAMPLES_FOLDER
from shepard_gui.ui.dialogs.filter_dialog import FilterDialog
from shepard_gui.ui.dialogs.import_dialog import ImportDialog
from tests.datasets.tables import saved
from tests.ui.driver import LEFT, NO_KEY, wait_until


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NO_KEY))
    user.settle()


def points_of(user):
    return user.controller.result.loaded.reading.points


def shown(user, kind):
    return next((dialog for dialog in user.window.findChildren(kind) if dialog.isVisible()), None)


def test_wells_are_dropped_together_switched_and_filtered(new_window):
    user = new_window()
    drop(user, SAMPLES_FOLDER / "wells_locations.csv", SAMPLES_FOLDER / "wells_results.csv")
    if dialog := shown(user, ImportDialog):
        dialog.ok.click()
        user.settle()
    table = pd.read_csv(SAMPLES_FOLDER / "wells_results.csv").merge(
        pd.read_csv(SAMPLES_FOLDER / "wells_locations.csv")
    )
    censored = table.result.str.startswith("<")
    table["used"] = (
        table.result.str.lstrip("<").astype(float) / (1 + censored) * np.where(table.unit == "mg/L", 1000, 1)
    )
    user.choose("Value", "Toluene")
    table = table[table.analyte == "Toluene"]
    np.testing.assert_allclose(points_of(user).values, table.used)

    user.click("Filter…", QPushButton)
    dialog = shown(user, FilterDialog)
    for name in ("zone", "date"):
        dialog.columns.setCurrentItem(dialog.columns.findItems(name, Qt.MatchFlag.MatchExactly)[0])
        user.settle()
        if name == "zone":
            dialog.categories.findItems("off site", Qt.MatchFlag.MatchStartsWith)[0].setCheckState(
                Qt.CheckState.Unchecked
            )
    user.type("At least", "2030-01-01", dialog, Qt.Key.Key_Tab)
    assert "leaves none" in dialog.outcome.text() and not dialog.ok.isEnabled()
    user.type("At least", "2024-01-15", dialog, Qt.Key.Key_Tab)
    dialog.ok.click()
    user.settle()
    np.testing.assert_allclose(
        points_of(user).values, table.used[(table.zone == "site") & (table.date >= "2024")]
    )
    user.do("Undo")
    assert len(points_of(user)) == len(table)


def test_three_drill_tables_are_enough(new_window, tmp_path):
    user = new_window()
    surveys = saved(tmp_path, "1.csv", "hole,depth,azimuth,dip|A,0,90,-30|B,0,0,-90")
    assays = saved(tmp_path, "2.csv", "hole,from,to,au|A,0,1,3|A,1,4,7|B,0,2,1|B,2,4,2")
    drop(user, surveys, assays, saved(tmp_path, "3.csv", "hole,x,y,z|A,0,0,10|B,5,4,10"))
    assert points_of(user).groups.tolist() == [*"AABB"]
    user.click("Composite", QCheckBox)
    assert points_of(user).values.tolist() == [6, 1.5]
    np.testing.assert_allclose(points_of(user).xyz, [(np.sqrt(3), 0, 9), (5, 4, 8)], atol=1e-12)


def test_a_point_is_left_out_and_stays_out_when_the_file_grows(new_window, tmp_path):
    rows = "0,0,1.5,a|10,1,2.5,b|4,5,900,spill|1,9,3.5,c|9,10,4.5,d"
    user, path = new_window((1100, 700)), saved(tmp_path, "t.csv", f"x,y,zinc,remark|{rows}")
    user.open(Project(source=Source(str(path)), grid=GridChoice(res=20)))
    user.click_at((4, 5, 0))
    assert user.window.panels["Point"].caption.text() == "Row 4"
    user.click("Leave Out", QPushButton)
    assert points_of(user).range == (1.5, 4.5) and not user.window.panels["Point"].isVisible()
    user.do("Undo")
    assert points_of(user).range == (1.5, 900)

    user.do("Table")
    table = user.window.panels["Table"]
    table.view.horizontalHeader().setSortIndicator(2, Qt.SortOrder.DescendingOrder)
    user.settle()
    assert table.model.data(table.model.index(0, 3)) == "spill"
    table.view.selectRow(0)
    table.view.setFocus()
    QTest.keyClick(table.view, Qt.Key.Key_Delete)
    user.settle()
    before = user.project
    saved(tmp_path, "new.csv", f"x,y,zinc,remark|4,5,6.5,again|{rows}").replace(path)
    wait_until(lambda: user.window.documents.reloading.is_due)
    user.settle()
    user.click("Reload", QPushButton)
    assert points_of(user).values.tolist() == [6.5, 1.5, 2.5, 3.5, 4.5] and user.project == before
    assert user.controller.is_current and not user.window.documents.reloading.is_due


def test_non_detects_are_asked_about_when_they_first_turn_up(new_window, tmp_path):
    user = new_window()
    drop(user, saved(tmp_path, "t.csv", "x,y,zinc,lead|0,0,1.5,<1|5,1,2.5,4|2,7,3.1,9|6,6,0.2,<3"))
    assert shown(user, ImportDialog) is None
    user.choose("Value", "lead")
    shown(user, ImportDialog).ok.click()
    user.settle()
    assert points_of(user).values.tolist() == [0.5, 4, 9, 1.5]


def test_a_near_miss_is_accepted_with_a_click_when_importing_or_later_and_stored(new_window, tmp_path):
    wells = saved(tmp_path, "wells.csv", "well,x,y|SGS3 P2,1,2|MW-1,5,3|MW-2,4,9|MW-3,8,7")
    results = saved(tmp_path, "results.csv", "well,nitrate|MW-1,1.5|SGS3P2,9.5|MW-2,2.5|MW-3,3.5")
    user, accept = new_window(), "Take SGS3P2 as SGS3 P2"
    drop(user, wells, results)
    dialog = shown(user, ImportDialog)
    for answer, count in ((accept, 4), ("Keep apart", 3)):
        user.click(answer, QPushButton)
        assert dialog.summary.text().startswith(f"{count} points")
    dialog.ok.click()
    user.settle()
    assert [each.text() for each in user.window.panels["Notes"].findChildren(QPushButton)] == [accept]
    user.click(accept, QPushButton)
    save_project(user.project, tmp_path / "wells.shepard")
    for points in (points_of(user), sg.Project.load(tmp_path / "wells.shepard").points()):
        assert (*points.xyz[1, :2], points.values[1]) == (1, 2, 9.5)
