from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QCheckBox, QPushButton

from shepard_gui.methods.kriging import Kriging
from tests.ui.evidence import opened, small


def test_the_amounts_follow_the_cutoffs_and_the_factor(new_window):
    user = opened(new_window, small("franke"), "Amounts")
    panel, values = user.window.panels["Amounts"], user.controller.result.volume.values
    assert panel.table.rowCount() > 4
    user.type("Above", "0.5, -1", panel)
    user.type("Factor", "3", panel)
    box, upper = panel.found.amounts
    assert box.tonnage == pytest.approx(3 * user.controller.result.volume.grid.extents[:2].prod())
    assert upper.volume / box.volume == pytest.approx((values >= 0.5).mean(), abs=0.03)
    user.find("Copy", QPushButton, panel).click()
    assert [line.split("\t")[0] for line in QApplication.clipboard().text().splitlines()] == [
        "Above",
        "-1",
        "0.5",
    ]


def test_the_quantitys_controls_show_only_where_they_apply(new_window):
    user = opened(new_window, replace(small("franke"), method=Kriging()))
    controls = user.window.panels["Field and Masks"].quantity
    assert controls.threshold.isHidden()
    user.choose("Field", "Chance to exceed")
    user.type("Threshold", "0.9")
    chances = user.controller.result.volume.values
    assert chances.min() < 0.01 and 0.99 < chances.max() <= 1 and controls.optional["period"].isHidden()
    user.choose("Field", "Value")
    user.click("At most", QCheckBox)
    user.type("At most", "0.5")
    assert user.controller.result.volume.range[1] == 0.5
