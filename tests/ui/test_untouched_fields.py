"""Passing over a control changes nothing, and what the grid's fields show is the grid."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QPushButton, QWidget

from shepard_gui.methods.kriging import Kriging
from shepard_gui.model.settings.appearance import Appearance, Isosurface
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.keywords import with_settings
from shepard_gui.ui.dialogs.export_choice import OUTPUTS
from shepard_gui.ui.dialogs.filter_dialog import FilterDialog
from shepard_gui.ui.dialogs.import_dialog import ImportDialog
from shepard_gui.ui.widgets.controls import Fold
from tests.ui.driver import wait_until

TAB = Qt.Key.Key_Tab


def pass_over_every_control(within):
    for fold in within.findChildren(Fold):
        fold.set_unfolded(True)
    QApplication.processEvents()
    controls = [
        each
        for each in within.findChildren(QWidget)
        if each.isVisible() and each.isEnabled() and Qt.FocusPolicy.TabFocus & each.focusPolicy()
    ]
    for control in controls:
        control.setFocus(Qt.FocusReason.TabFocusReason)
        QTest.keyClick(control, TAB)
    return controls


def test_passing_over_every_control_changes_nothing(new_window, wells):
    user = new_window()
    look = Appearance(show_volume=False, isosurfaces=(Isosurface(100 / 3),))
    user.open(replace(wells, method=Kriging(), grid=GridChoice(res=8, max_x=29 / 3), appearance=look))
    before, passed = user.project, set(pass_over_every_control(user.window))
    for title, panel in user.window.panels.items():
        if panel.area == "bottom" and panel.applies():
            user.window.docks.show(title)
            user.settle()
            assert user.project == before or title == "Section"  # To open that one cuts a section.
            before = user.project
            passed.update(pass_over_every_control(panel))
        user.settle()
        assert user.project == before, title
    unchanged = []

    def check(dialog):
        settings = dialog.settings
        passed.update(pass_over_every_control(dialog))
        for output in OUTPUTS if hasattr(dialog, "output") else ():
            dialog.select(output)
            passed.update(pass_over_every_control(dialog))
        unchanged.append(dialog.settings == settings)
        dialog.accept = dialog.reject

    for command in ("Export", "Export Figure"):
        user.will_answer(check)
        user.do(command)
    assert unchanged == [True, True] and user.project == before
    assert sum(isinstance(each, QLineEdit) for each in passed) > 30


def test_passing_over_the_import_and_filter_dialogs_changes_nothing(quick_user):
    user = quick_user
    user.controller.edit(with_settings(user.project, {"where": ["slope >= 0.123456789"], "nodata": "-99.50"}))
    user.settle()
    before = user.project
    for name, kind in ("Columns…", ImportDialog), ("Filter…", FilterDialog):
        user.click(name, QPushButton)
        dialog = user.window.findChild(kind)
        dialog.activateWindow()
        wait_until(dialog.isActiveWindow)
        source, passed = dialog.source, pass_over_every_control(dialog)
        for column in range(dialog.columns.count() if kind is FilterDialog else 0):
            dialog.columns.setCurrentRow(column)
            user.settle()
            passed += pass_over_every_control(dialog)
        user.settle()
        assert dialog.source == source and any(isinstance(each, QLineEdit) for each in passed), name
        dialog.reject()
    assert user.project == before


def test_typing_after_tab_replaces_a_number_that_changed_meanwhile(quick_user):
    user = quick_user
    user.type("Cell size", "1")
    user.find("Max x", QLineEdit)
    for typed in ("Max x", "20"), ("Max y", "5"):
        user.type(*typed, key=TAB)
        QTest.keyClicks(QApplication.focusWidget(), "7")
        assert QApplication.focusWidget().text() == "7"
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)


@pytest.mark.parametrize("grid", [GridChoice(), GridChoice(cell_size=0.3), GridChoice(res=9, cubic=True)])
def test_what_the_grids_fields_show_gives_the_same_grid(new_window, tmp_path, grid):
    rows = np.random.default_rng(0).random((50, 3)) * (1, 0.37, 1) + (0, 4253027, 0)
    rows[:2, 0] = 0.000033, 0.999997
    np.savetxt(tmp_path / "square.csv", rows, "%.17g", ",", header="x,y,v", comments="")
    user = new_window()
    user.open(Project(source=Source(str(tmp_path / "square.csv")), grid=grid))
    used = user.controller.result.model.grid
    names = [f"{kind} {axis}" for kind in ("Resolution", "Min", "Max") for axis in "yx"]
    shown = {name: user.find(name, QLineEdit).text() for name in names}
    if grid.cell_size is None:
        assert (shown["Min x"], shown["Max x"]) == ("0.000033", "0.999997")
    for name, text in shown.items():
        user.type(name, text)
        assert user.controller.result.model.grid == used, name
