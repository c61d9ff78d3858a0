import os
import subprocess
import sys
import threading
from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLineEdit,
    QMessageBox,
    QScrollArea,
    QSlider,
    QToolBar,
    QWidget,
)

from shepard_gui.model.errors import ShepardError
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.ui import app, system
from shepard_gui.ui.documents import sample_project
from shepard_gui.ui.state.jobs import Job
from tests.ui.driver import PATIENCE, pixels_of, wait_until

CONTROLS = (QAbstractButton, QComboBox, QLineEdit, QSlider)


def test_it_fits_a_small_laptop_and_every_control_is_named_and_reachable(new_window):
    user = new_window((1366, 728))
    user.open(replace(sample_project("plume"), appearance=Appearance(show_volume=False)))
    window = user.window
    assert window.width() == 1366 and window.height() == 728 and user.viewport.width() > 700
    toolbar = window.findChild(QToolBar)
    assert all(
        toolbar.widgetForAction(action).isVisible() for action in toolbar.actions() if action.isVisible()
    )
    reached, widget = set(), user.viewport
    while (widget := widget.nextInFocusChain()) is not user.viewport:
        reached |= {widget} if Qt.FocusPolicy.TabFocus & widget.focusPolicy() else set()
    for sidebar in (window.docks[title].findChild(QScrollArea) for title in ("Data and Method", "Display")):
        assert sidebar.widget().width() == sidebar.viewport().width()
        controls = [w for w in sidebar.findChildren(QWidget) if isinstance(w, CONTROLS) and w.isVisible()]
        assert 5 < len(controls) < 30
        for control in controls:
            assert control.visibleRegion().boundingRect().size() == control.size(), control.accessibleName()
            assert control in reached and (control.toolTip() or control.objectName() in ("heading", "more"))
    keys = Counter(
        key.toString() for action in window.commands.actions.values() for key in action.shortcuts()
    )
    assert max(keys.values()) == 1 and {"Ctrl+O", "Ctrl+S", "Ctrl+Z", "Ctrl+Q"} <= set(keys)


@pytest.mark.parametrize(("sample", "most"), [("plume", 50), ("drill-holes", 54), ("wells", 54)])
def test_the_first_screen_is_calm_and_needs_no_scrolling(new_window, sample, most):
    user = new_window((1366, 728))
    user.open(replace(sample_project(sample), appearance=Appearance(show_volume=False)))
    QTest.qWait(60)
    widgets = user.window.findChildren(QWidget)
    assert sum(isinstance(each, CONTROLS) and each.isVisible() for each in widgets) <= most
    for title in ("Data and Method", "Display"):
        assert not user.window.docks[title].findChild(QScrollArea).verticalScrollBar().maximum()


def test_the_theme_follows_the_system_unless_chosen(new_window, monkeypatch):
    user, hints = new_window(), QGuiApplication.styleHints()

    def is_dark():
        QApplication.processEvents()
        return pixels_of(user.window.findChild(QToolBar).grab().toImage()).mean() < 128

    for scheme, command, dark in (
        ("Dark", "System", True),
        ("Light", "System", False),
        ("Light", "Dark", True),
    ):
        monkeypatch.setattr(type(hints), "colorScheme", lambda self, name=scheme: Qt.ColorScheme[name])
        user.do(command) if command != "System" else hints.colorSchemeChanged.emit(Qt.ColorScheme[scheme])
        assert is_dark() == dark


def test_the_layout_is_remembered_and_can_be_reset(new_window):
    first = new_window()
    first.do("Profile")
    first.do("Display")
    first.window.panels["Grid"].parentWidget().heading.click()
    first.window.close()
    second = new_window()

    def shown():
        window = second.window
        return [
            part.isVisible()
            for part in (window.docks["Profile"], window.docks["Display"], window.panels["Grid"])
        ]

    assert shown() == [True, False, False]
    second.do("Reset Layout")
    assert shown() == [False, True, True]


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_shows_details_and_the_window_lives_on(quick_user, monkeypatch):
    user = quick_user
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    app.report_faults(user.window)
    for provoke in (
        lambda: QTimer.singleShot(0, lambda: 1 / 0),
        lambda: user.controller.new_job().submit(lambda task: 1 / 0, print),
    ):
        provoke()
        wait_until(QApplication.activeModalWidget)
        box = QApplication.activeModalWidget()
        assert isinstance(box, QMessageBox)
        next(button for button in box.buttons() if button.text() == "Copy Details").click()
        assert "Traceback" in QApplication.clipboard().text() and box.isVisible()
        assert "ZeroDivisionError" in user.messages()[0]
    user.type("Radius R", "3")
    assert user.controller.is_current


def test_a_job_delivers_only_the_latest_request_unless_one_is_patient(qapp):
    parent, delivered, go = QObject(), [], threading.Event()
    job = Job(parent)
    for patience, expected in ((0, [3]), (100, [1, 3])):
        go.clear()
        delivered.clear()
        for number in (1, 2, 3):
            job.submit(lambda task, number=number: go.wait() and number, delivered.append, patience=patience)
        go.set()
        wait_until(lambda: not job.busy)
        assert delivered == expected


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lacks them.")
def test_a_missing_display_or_library_is_explained(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setitem(system.X11_LIBRARIES, "libnot-here.so.0", "libnot-here0")
    with pytest.raises(ShepardError, match=r"apt install libnot-here0$"):
        app.run(None)
    monkeypatch.delenv("DISPLAY")
    with pytest.raises(ShepardError, match="no display"):
        app.run(None)


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere it would use the user's own settings.")
def test_the_program_opens_on_a_sample_in_hidpi_and_exits_cleanly_during_a_computation(tmp_path):
    code = """
from shepard_gui.ui import app
application = app.application()
from PySide6.QtCore import QTimer
def watch():
    window = next(each for each in application.topLevelWidgets() if each.inherits("QMainWindow"))
    if window.controller.picture:
        timer.stop()
        ratio = window.viewport.GetRenderWindow().GetSize()[0] / window.viewport.width()
        print(window.controller.project.source.sample, ratio)
        window.controller.change("grid", res=300)
        window.documents.may_discard = lambda: True
        QTimer.singleShot(300, window.close)
timer = QTimer(interval=20, timeout=watch)
timer.start()
raise SystemExit(app.run(None))
"""
    env = {**os.environ, "XDG_CONFIG_HOME": str(tmp_path), "QT_SCALE_FACTOR": "2"}
    run = subprocess.run(
        [sys.executable, "-c", code], env=env, capture_output=True, text=True, timeout=PATIENCE
    )
    assert (run.returncode, run.stdout, run.stderr) == (0, "plume 2.0\n", "")
