"""Starting and ending the program, and what it says when something goes wrong."""

import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QApplication,
    QMessageBox,
)

from shepard_gui.model.errors import ShepardError
from shepard_gui.ui import app, system
from tests.ui.driver import PATIENCE, wait_until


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
