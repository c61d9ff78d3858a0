import numpy as np
import pyqtgraph
from PySide6.QtWidgets import QPushButton, QToolButton

import shepard_gui as sg
from tests.ui.evidence import opened, small


def test_one_button_gives_the_interval_that_python_gives(new_window):
    user = opened(new_window, small("franke"), "Amounts")
    panel = user.window.panels["Amounts"]
    assert "Smoothing biases" in panel.state.text() and panel.histogram.isHidden()
    user.type("Above", "0.5", panel)
    user.click("Simulate", QPushButton)
    (amount,) = panel.found.amounts
    volume = sg.interpolate(sg.read_points("sample:franke"), grid=user.controller.result.volume.grid)
    assert np.allclose(amount.simulated.volume, sg.measure(volume, 0.5, realisations=100).simulated.volume)
    assert "Smoothing biases" not in panel.state.text() and not panel.histogram.isHidden()
    assert any(isinstance(item, pyqtgraph.FillBetweenItem) for item in panel.plot.getPlotItem().items)
    assert len(panel.histogram.numbers()["Area"]) == 100 and "Area, P90" in panel.plot.numbers()
    user.click("No interval", QPushButton)
    assert panel.found.amounts[0].simulated is None and panel.histogram.isHidden()


def test_flicking_goes_through_the_realisations_and_back(new_window):
    user = opened(new_window, small("franke"))
    assert user.window.panels["Field and Masks"].quantity.flick.isHidden()
    user.choose("Field", "Realisation")
    first = user.controller.result.volume.values
    user.click("Next", QToolButton)
    assert user.controller.project.quantity.realisation == 2
    assert not np.allclose(user.controller.result.volume.values, first)
    user.click("Previous", QToolButton)
    assert np.array_equal(user.controller.result.volume.values, first)
