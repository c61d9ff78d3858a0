"""Background jobs beside the user: newer requests, edits made meanwhile, and Escape."""

import threading
import time

from PySide6.QtCore import QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QLineEdit,
    QPushButton,
)

from shepard_gui.ui.state.jobs import Job
from shepard_gui.workflow import scoring
from tests.ui.driver import wait_until

ESCAPE = Qt.Key.Key_Escape


def endless(task):
    while True:
        task.check()
        time.sleep(0.005)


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


def test_a_search_does_not_overwrite_an_edit_made_while_it_ran(quick_user, monkeypatch):
    user, edited, tune = quick_user, threading.Event(), scoring.tune
    monkeypatch.setattr(scoring, "tune", lambda *given: edited.wait() and tune(*given))
    user.find("Tune this method", QPushButton).click()
    user.type("Radius R", "9", settle=False)
    edited.set()
    user.settle()
    assert user.project.method.radius == 9 and "not applied" in user.window.panels["Tuning"].reason.text()
