from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QCheckBox

from shepard_gui.methods.kriging import Kriging
from shepard_gui.project.document import Project
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.sources import Source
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


@pytest.mark.parametrize(("offset", "size"), [(0, "4"), (980_612, "8")])
def test_the_grids_size_is_that_of_the_digits_that_are_kept(new_window, tmp_path, offset, size):
    rows = np.random.default_rng(0).random((12, 4)) + np.array([0, 0, 0, offset])
    np.savetxt(path := tmp_path / "gravity.csv", rows, "%.4f", ",", header="x,y,z,g", comments="")
    user = opened(new_window, Project(source=Source(str(path)), grid=GridChoice(res=10)))
    assert user.window.panels["Grid"].voxels.text().endswith(f"; {size}\N{NO-BREAK SPACE}kB")
    assert user.controller.result.volume.values.nbytes == 1000 * int(size)
