from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QCheckBox

from shepard_gui.methods.kriging import Kriging
from tests.ui.evidence import opened, small

NUMBERS = ("nugget", "sill", "variogram_range")


def shown(user):
    editors = user.window.panels["Method"].parameters.editors
    return {name: float(editors[name].field.text()) for name in NUMBERS}


@pytest.mark.parametrize("each_time", [False, True])
def test_the_panel_shows_the_model_of_the_time_in_view(new_window, each_time):
    user = opened(new_window, small("stations", method=Kriging()))
    if each_time:
        user.click("Fit each time", QCheckBox)
    first = shown(user)
    user.window.time_bar.slider.setValue(14)
    user.settle()
    stated, values = shown(user), user.controller.result.volume.values
    assert (stated != first) == each_time == user.project.time.fit_each_time
    user.controller.edit(replace(user.project, method=Kriging(**stated)))
    user.settle()
    np.testing.assert_array_equal(user.controller.result.volume.values, values)


def test_points_without_times_have_no_such_choice(quick_user):
    assert not quick_user.window.panels["Method"].each_time.isVisible()
