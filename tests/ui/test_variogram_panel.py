from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QLineEdit, QPushButton, QToolButton

from shepard_gui.methods.kriging import Kriging
from shepard_gui.project.document import Source
from tests.ui.driver import wait_until
from tests.ui.evidence import opened, small


def test_each_direction_shows_the_model_s_own_range(new_window):
    method = Kriging(nugget=0, sill=2, variogram_range=0.6, scale=(3, 1, 1), angles=(30, 0, 0))
    user = opened(new_window, small("franke", method=method))
    user.click("Show variogram", QPushButton)
    panel = user.window.panels["Variogram"]
    wait_until(panel.direction.isVisible)
    for name, reach in (("Azimuth 30°", 0.6), ("Azimuth 120°", 0.2)):
        user.choose("Direction", name)
        wait_until(lambda name=name: panel._curves[0].name == name)
        distances, model = panel.model.getData()
        assert model == pytest.approx(2 - 2 * np.exp(-3 * distances / reach)) and len(panel.dots.data)
    user.choose("Direction", "Directions compared")
    wait_until(lambda: len({series.name for series in panel.plot.chart().series}) == 4)


def ramp(tmp_path, method):
    """Nine holes of 40 samples, one apart, whose value is their depth."""
    x, y, z = np.indices((3, 3, 40)).reshape(3, -1)
    table = np.column_stack([100 * x + 7 * y, 100 * y + 3 * x, -z, z])
    np.savetxt(tmp_path / "ramp.csv", table, "%d", ",", header="x,y,z,v", comments="")
    return replace(small("franke", method=method), source=Source(str(tmp_path / "ramp.csv")))


def test_down_the_holes_at_a_stated_lag_with_the_numbers_of_pairs(new_window, tmp_path):
    user = opened(new_window, ramp(tmp_path, Kriging("linear", nugget=0, slope=2, scale=(1, 1, 3))))
    user.click("Show variogram", QPushButton)
    panel = user.window.panels["Variogram"]
    wait_until(panel.direction.isVisible)
    user.choose("Direction", "Down the holes")
    user.type("Lag", "2")
    user.type("Lag ±", "0.5")
    lags = 2 * np.arange(1, 16)
    wait_until(lambda: np.array_equal(panel.dots.getData()[0].round(9), lags))
    assert panel.dots.getData()[1] == pytest.approx(lags**2 / 2)
    assert [each.toPlainText() for each in panel.counts] == [str(9 * (40 - lag)) for lag in lags]
    assert panel.plot.numbers()["pairs"][-15:].tolist() == (9 * (40 - lags)).tolist()
    distances, model = panel.model.getData()
    assert model == pytest.approx(2 * 3 * distances) and "all 360 positions" in panel.summary.text()
    user.choose("Direction", "Other direction")
    wait_until(panel._fields["dip"][1].isVisible)
    for name, text in (("Dip", "90"), ("Angle ±", "1"), ("Lag", "1")):
        user.type(name, text)
    wait_until(lambda: [each.toPlainText() for each in panel.counts[:2]] == ["351", "342"])
    user.type("Lag", "-1")
    assert "Lag must be above 0" in panel._fields["lag"][1].complaint


def test_a_structure_adds_to_the_fitted_model_and_a_wrong_one_is_refused(new_window):
    user = opened(new_window, small("franke", method=Kriging()))
    fitted = user.window.controller.result.model.method
    user.click("Add Nested structure", QToolButton)
    user.type("Nested structure 1", "spherical 0.01")
    assert "a sill, a range" in user.find("Nested structure 1", QLineEdit).complaint
    user.type("Nested structure 1", "Spherical 0.010 .2")
    method = user.project.method
    assert method.structure == ("spherical 0.01 0.2",)
    assert (method.sill, method.variogram_range) == (fitted.sill, fitted.variogram_range)
    user.type("Nested structure 1", "")
    assert user.project.method.structure == ()
