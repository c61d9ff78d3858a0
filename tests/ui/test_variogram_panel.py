import numpy as np
import pytest
from PySide6.QtWidgets import QPushButton

from shepard_gui.methods.kriging import Kriging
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
        distances, model = panel.model.getData()
        assert model == pytest.approx(2 - 2 * np.exp(-3 * distances / reach)) and len(panel.dots.data)
    user.choose("Direction", "Directions compared")
    assert len({series.name for series in panel.plot.chart().series}) == 4
