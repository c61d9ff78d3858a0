import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QPushButton

import shepard_gui as sg
from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.nearest import Nearest
from shepard_gui.methods.registry import METHODS
from shepard_gui.methods.shepard import BasicShepard
from shepard_gui.ui.panels import tuning
from shepard_gui.validation import ranking
from tests.ui.driver import LEFT, wait_until
from tests.ui.evidence import click_row, opened, small


def test_auto_tune_is_one_step_and_its_curve_can_be_clicked(new_window):
    user = opened(new_window, small("franke", method=BasicShepard(power=0.5)))
    panel, before = user.window.panels["Tuning"], user.project
    user.click("Tune this method", QPushButton)
    assert panel.isVisible() and "The error falls" in panel.reason.text()
    assert user.project.method.power > 2 and list(user.controller.history.past) == [before]
    user.choose("Parameter", "Power p")
    QTest.mouseClick(panel.plot.viewport(), LEFT, pos=panel.plot.place_of(2).toPoint())
    assert user.project.method.power == pytest.approx(10 ** panel.plot.dots.getData()[0][2])


def test_find_best_applies_the_winner_and_a_click_another_row(new_window, monkeypatch):
    monkeypatch.setattr(ranking, "METHODS", {name: METHODS[name] for name in ("nearest", "kriging", "kpi")})
    user = opened(new_window, small("franke"))
    panel, before = user.window.panels["Tuning"], user.project
    user.click("Compare all methods", QPushButton)
    assert [panel.table.item(index, 0).text() for index in range(2)] == [Kriging.title, Nearest.title]
    assert isinstance(user.project.method, Kriging) and "Kriging" in panel.reason.text()
    assert list(user.controller.history.past) == [before] and "Left out" in panel.footnote.text()
    user.choose("Field", "Kriging variance")
    click_row(user, panel.table, 1)
    assert isinstance(user.project.method, Nearest) and user.controller.is_current


@pytest.mark.parametrize("interruption", ["cancel", "open"])
def test_an_interrupted_search_changes_nothing(new_window, monkeypatch, interruption):
    go, real = threading.Event(), tuning.scoring.tune

    def slow(project, points, task):
        """Ends with a result, whatever happened meanwhile."""
        task.report(0.5)
        go.wait(60)
        return real(project, points, type(task)())

    monkeypatch.setattr(tuning.scoring, "tune", slow)
    user = opened(new_window, small("franke", method=BasicShepard(power=0.5)))
    panel, expected = user.window.panels["Tuning"], user.project
    user.find("Tune this method", QPushButton).click()
    wait_until(lambda: panel.progress.isVisible() and panel.progress.value() == 500)
    if interruption == "cancel":
        QTest.mouseClick(panel.cancel, LEFT)
    else:
        user.window.documents.open(expected := small("franke", method=Nearest()))
        wait_until(lambda: user.project.method == Nearest())
    go.set()
    user.settle()
    assert user.project.method == expected.method and not user.controller.history.past
    assert not panel.progress.isVisible()


def test_the_variogram_and_the_forms(new_window):
    user = opened(new_window, small("franke", method=Kriging(nugget=0.01, sill=2, variogram_range=0.5)))
    user.click("Show variogram", QPushButton)
    panel, points = user.window.panels["Variogram"], user.controller.picture.points
    distances, model = panel.model.getData()
    assert np.allclose(model, 0.01 + 2 * (1 - np.exp(-3 * distances / 0.5)))
    gaps = np.linalg.norm(points.xyz[:, None] - points.xyz, axis=2)
    lag = float(user.find("Lag", QLineEdit).text())
    assert lag == pytest.approx(np.linalg.norm(np.ptp(points.xyz, axis=0)) / 45, rel=0.05)
    last = np.abs(gaps / lag - 15) < 0.5
    halves = (points.values[:, None] - points.values)[last] ** 2 / 2
    assert np.transpose(panel.dots.getData())[-1] == pytest.approx((gaps[last].mean(), halves.mean()))

    def visible():
        return {
            name for name, each in user.window.panels["Method"].parameters.editors.items() if each.isVisible()
        }

    assert visible() & {"sill", "variogram_range", "slope"} == {"sill", "variogram_range"}
    user.choose("Variogram", "Linear")
    assert visible() & {"sill", "variogram_range", "slope"} == {"slope"}
    user.type("Axis scale SX", "2")
    user.type("Axis angles AZIMUTH", "30")
    user.choose("Method", "Radial basis")
    assert (user.project.method.scale, user.project.method.angles) == ((2, 1, 1), (30, 0, 0))
    assert "epsilon" not in visible() and not panel.dots.getData()[0].size
    user.choose("Kernel", "Gaussian")
    assert "epsilon" in visible()


def test_find_best_applies_the_log_transform_with_its_winner_in_one_step(new_window, tmp_path):
    xy = np.random.default_rng(0).random((60, 2))
    values = np.exp(6 * xy[:, 0] + 2 * np.sin(4 * xy[:, 1]))
    np.savetxt(tmp_path / "a.csv", np.column_stack([xy, values]), "%.10g", ",", header="x,y,v", comments="")
    user = new_window()
    user.open(sg.Project.of(tmp_path / "a.csv", res=8))
    before, panel = user.project, user.window.panels["Tuning"]
    user.click("Compare all methods", QPushButton)
    assert user.project.quantity.log and user.project.method == panel.entries[0].best.method
    user.do("Undo")
    assert user.project == before


def test_a_typed_radius_that_tuning_gives_up_is_named(new_window, monkeypatch):
    real = tuning.scoring.tune

    def back_to_automatic(*given):
        found = real(*given)
        return replace(found, best=replace(found.best, method=sg.ModifiedShepard(scale=(1, 2, 1))))

    monkeypatch.setattr(tuning.scoring, "tune", back_to_automatic)
    user = opened(new_window, small("franke", method=sg.ModifiedShepard(0.3)))
    user.click("Tune this method", QPushButton)
    assert "with scale 1 2 1, R auto." in user.window.panels["Tuning"].reason.text()
