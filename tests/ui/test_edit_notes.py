"""What an edit takes along, as the window shows it."""

import pytest
from PySide6.QtWidgets import QPushButton

from shepard_gui.project.document import Project
from shepard_gui.project.keywords import with_settings
from shepard_gui.ui.dialogs.import_dialog import ImportDialog
from tests.datasets.tables import saved

WELLS = {"input": "sample:wells", "method": "kriging", "res": 12, "non_detects": "half", "time": "none"}


def test_a_unit_converts_the_settings_and_another_quantity_names_what_goes(new_window):
    user = new_window()
    controller = user.controller
    settings = {"where": ["analyte = Benzene"], "sill": 4000, "at_most": 900, "iso": 50}
    user.open(with_settings(Project(), {**WELLS, **settings}))
    notes, preparation = user.window.panels["Notes"], user.project.source.preparation
    controller.change(
        "source", preparation=with_settings(user.project, {"value_unit": "mg/L"}).source.preparation
    )
    user.settle()
    assert (user.project.method.sill, user.project.quantity.at_most) == (0.004, 0.9)
    assert user.project.appearance.isosurfaces[0].level == 0.05 and "“At most: 0.9”" in notes.text
    user.do("Undo")
    assert user.project.source.preparation == preparation and "Converted to suit" not in notes.text
    user.choose("Value", next(q for q in controller.computation.loaded.reading.quantities if q != "Benzene"))
    assert "reset “At most: 900”" in notes.text and user.project.quantity.at_most is None
    user.click("Fit anew", QPushButton)
    assert user.project.method.sill is None and "reset" not in notes.text


def test_unsampled_length_is_asked_about_and_has_its_control(new_window, tmp_path):
    collars = saved(tmp_path, "collars.csv", "hole,x,y,z|A,0,0,0|B,50,9,0|C,9,50,0")
    rows = [
        f"{hole},{top},{top + 10},{top / 10 if top > 20 else ''}"
        for hole in "ABC"
        for top in range(0, 60, 10)
    ]
    assays = saved(tmp_path, "assays.csv", "|".join(["hole,from,to,au", *rows]))
    user = new_window()
    user.open(with_settings(Project(), {"input": str(assays), "collars": str(collars), "res": 8}))
    user.click("Count it as zero", QPushButton)
    user.window.findChild(ImportDialog).accept()
    user.settle()
    assert user.controller.result.model.points.values.mean() == pytest.approx((3 + 4 + 5) / 6)
    user.choose("Unsampled", "Pass over")
    assert user.controller.result.model.points.values.mean() == pytest.approx(4)
