"""Keys, the wheel and the probe, through real events."""

import threading
import time
from dataclasses import replace

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QLineEdit, QPushButton

import shepard_gui as sg
from shepard_gui.workflow import scoring
from tests.ui.driver import NO_KEY, wait_until

ESCAPE = Qt.Key.Key_Escape


def endless(task):
    while True:
        task.check()
        time.sleep(0.005)


def test_escape_drops_a_typed_number_even_while_a_job_runs(quick_user):
    user, job = quick_user, quick_user.controller.new_job("Busy")
    job.submit(endless, print)
    user.window.refresh()
    user.type("Radius R", "7", key=ESCAPE, settle=False)
    assert user.project.method.radius is None and user.find("Radius R", QLineEdit).text() != "7" and job.busy
    QTest.keyClick(user.window.focusWidget(), ESCAPE)
    user.settle()
    assert user.project.method.radius is None


def test_escape_cancels_a_job_that_has_no_title(quick_user):
    user, job = quick_user, quick_user.controller.new_job()
    job.submit(endless, print)
    user.controller.changed.emit()
    wait_until(user.window.status.cancel.isVisible)
    QTest.keyClick(user.window, ESCAPE)
    wait_until(lambda: not job.busy)


def test_the_wheel_over_the_method_leaves_it(quick_user):
    box = quick_user.find("Method", QComboBox)
    box.setFocus()
    at, phase = QPointF(9, 9), Qt.ScrollPhase.NoScrollPhase
    turn = QWheelEvent(at, at, QPoint(), QPoint(0, -240), Qt.MouseButton.NoButton, NO_KEY, phase, False)
    QApplication.sendEvent(box, turn)
    assert quick_user.project.method == sg.ModifiedShepard() and not turn.isAccepted()


def test_a_search_does_not_overwrite_an_edit_made_while_it_ran(quick_user, monkeypatch):
    user, edited, tune = quick_user, threading.Event(), scoring.tune
    monkeypatch.setattr(scoring, "tune", lambda *given: edited.wait() and tune(*given))
    user.find("Auto-tune", QPushButton).click()
    user.type("Radius R", "9", settle=False)
    edited.set()
    user.settle()
    assert user.project.method.radius == 9 and "not applied" in user.window.panels["Tuning"].reason.text()


def test_a_pinned_readout_is_of_the_moment_shown(new_window, series):
    user = new_window()
    user.open(replace(series(), method=sg.Nearest()))
    station = user.controller.picture.points.xyz[0]
    user.click_at(station)
    for hour in (3, 1):
        user.window.time_bar.slider.setValue(hour)
        user.settle()
        level = f"level {station[0] + 10 * hour:.7g}"
        assert user.window.status.readout.text().endswith(level)
        assert user.window.probe.label.text().startswith(level)


def test_the_probe_labels_its_marker_with_units_and_the_nearest_sample(new_window, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "x (m),y (m),zinc (ppm)\n0,0,10\n100,0,20\n0,100,30\n100,100,40\n"
    )
    user = new_window()
    user.open(sg.Project.of(path, "nearest", res=16))
    user.click_at((30, 40, 0))
    label = user.window.probe.label
    value, nearest, row = label.text().splitlines()
    assert (value, row) == ("zinc 10 ppm", "Row 2") and nearest.startswith("Nearest sample: 10 ppm, ")
    assert abs(float(nearest.split()[-3]) - 50) < 1 and nearest.endswith(" m away")
    assert label.isVisible() and label.geometry().adjusted(-16, -16, 16, 16).contains(
        user.place_of((30, 40, 0))
    )
    user.choose("Method", "Modified Shepard")
    assert user.window.panels["Method"].parameters.editors["radius"].caption.text() == "Radius R (m)"


def test_a_narrow_window_puts_the_sidebars_on_one_side(quick_user):
    window, sidebar = quick_user.window, quick_user.window.docks["Display"]
    for width, tabs in ((760, 1), (1200, 0)):
        window.resize(width, 480)
        wait_until(lambda width=width: window.width() == width)
        QTest.qWait(50)
        assert len(window.tabifiedDockWidgets(sidebar)) == tabs and quick_user.viewport.width() > 400


def test_errors_name_the_unit_of_the_values(new_window):
    user = new_window()
    user.open(sg.Project.of("sample:plume", res=8, show_volume=False))
    user.do("Quality")
    captions = {each.text() for each in user.window.panels["Quality"].findChildren(QLabel)}
    assert {"RMSE (mg/L)", "MAE (mg/L)", "Bias (mg/L)", "R²"} <= captions
