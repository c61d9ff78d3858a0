from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib import colormaps
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QToolButton

from shepard_gui.methods.linear import Linear
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.shipped import SAMPLES
from tests.figures.conftest import few_values, holes  # noqa: F401
from tests.ui.driver import LEFT, pixels_of


@pytest.fixture
def cutter(new_window, holes):  # noqa: F811
    """With the Section panel open on holes whose grade is x + 2 y + 3 z."""
    user, look = new_window((1200, 620)), Appearance(show_volume=False, show_points=False)
    user.open(Project(source=Source(str(holes)), method=Linear(), grid=GridChoice(res=8), appearance=look))
    user.do("Section")
    user.panel = user.window.panels["Section"]
    return user


def at(user, x, y):
    return QPoint(*map(round, user.panel.plan.pixels((x, y))[0]))


def click(user, x, y, button=LEFT):
    QTest.mouseClick(user.panel.plan, button, pos=at(user, x, y))
    user.settle()


def paths(user):
    return {section.name: section.path for section in user.project.sections.vertical}


def grade_drawn(user):
    """The median of the drawing's colours, as a grade: that at the section's middle."""
    pixels, table = (
        pixels_of(user.panel.view.image).astype(int),
        colormaps["viridis"](np.arange(256), bytes=True),
    )
    gaps = np.abs(pixels[::4, :-90:4].reshape(-1, 1, 3) - table[:, :3]).sum(axis=2)
    return user.controller.picture.scale.value(np.median(gaps.argmin(axis=1)[gaps.min(axis=1) < 4]) / 255)


def test_a_section_is_drawn_dragged_bent_and_undone_without_computing_the_volume(cutter):
    user, plan, volume = cutter, cutter.panel.plan, cutter.controller.result.volume
    user.drag(plan, [at(user, 10, 12), at(user, 50, 12), at(user, 90, 12)])
    assert np.allclose(paths(user)["A"], [(10, 12), (90, 12)], atol=2)
    assert grade_drawn(user) == pytest.approx(50 + 24 - 60, abs=8)

    followed = []
    moves = [at(user, 60, 12), at(user, 60, 50), at(user, 60, 88)]
    user.drag(plan, moves, lambda: (user.settle(), followed.append(grade_drawn(user))))
    assert followed == pytest.approx([50 + 100 - 60, 50 + 176 - 60], abs=8)
    user.do("Undo")
    assert np.allclose(paths(user)["A"], [(10, 12), (90, 12)], atol=2)

    click(user, 40, 12)
    user.drag(plan, [at(user, 40, 12), at(user, 40, 40), at(user, 50, 50)])
    assert paths(user)["A"][1] == (50, 50)
    click(user, 50, 50, Qt.MouseButton.RightButton)
    QTest.keyClick(plan, Qt.Key.Key_Up)
    assert len(paths(user)["A"]) == 2 and 12.5 < paths(user)["A"][0][1] < 17
    assert user.controller.result.volume is volume


def test_holes_are_clicked_or_named_in_order_and_sections_are_several(cutter):
    user = cutter
    for x, y in ((1, 1), (26, 49), (74, 76)):
        click(user, x, y)
    user.click("New section", QToolButton)
    user.type("Path", "H40, H99")
    assert "H99" in user.panel.view.words
    user.type("Path", "H40, H44")
    assert paths(user) == {"A": ((0, 0), (25, 50), (75, 75)), "B": ((100, 0), (100, 100))}
    click(user, 12, 25)
    assert user.panel.choice.currentText() == "A–A′"
    user.click("Remove cut", QToolButton)
    assert list(paths(user)) == ["B"] and user.panel.choice.currentText() == "B–B′"


def test_the_borehole_and_the_tilted_slice_are_exported(cutter, tmp_path):
    user = cutter
    user.choose("Cut", "Borehole")
    click(user, 25, 75)
    user.will_answer(lambda dialog: None, tmp_path / "log.csv")
    user.click("Export cut", QToolButton)
    log = pd.read_csv(tmp_path / "log.csv")
    assert np.allclose(log.value, 175 + 3 * log.z) and (log.z.min(), log.z.max()) == (-40, 0)

    user.choose("Cut", "Tilted slice")
    user.type("Dip", "0")
    user.slide("Tilted slice position", [0.6, 0.75])
    assert user.project.sections.through == pytest.approx((50, 50, -10), abs=1)

    def set_up(dialog):
        user.type("Title", "Level -10", dialog, Qt.Key.Key_Tab, settle=False)
        user.type("Contour levels", "111 222", dialog, Qt.Key.Key_Tab, settle=False)

    user.will_answer(set_up, tmp_path / "tilted.svg")
    user.click("Export cut", QToolButton)
    texts = {element.text for element in ElementTree.parse(tmp_path / "tilted.svg").iterfind(".//{*}text")}
    assert {"Level -10", "111", "222", "Distance down dip (m)"} <= texts
    assert user.project.figure.contours == "111,222"


def test_a_map_has_no_section_panel_but_a_figure_that_spares_the_input(new_window, tmp_path, monkeypatch):
    user, gauges, before = new_window(), tmp_path / "gauges.csv", SAMPLES["franke"].path.read_bytes()
    gauges.write_bytes(before)
    user.open(Project(source=Source(str(gauges)), grid=GridChoice(res=16)))
    assert not user.window.panels["Section"].applies()
    user.will_answer(lambda dialog: None, tmp_path / "map")
    user.do("Export Figure")
    assert (tmp_path / "map.pdf").read_bytes().startswith(b"%PDF")
    monkeypatch.setattr("shepard_gui.ui.dialogs.figure_dialog.ask_figure_path", lambda *_: gauges)
    user.will_answer(lambda dialog: None)
    user.do("Export Figure")
    assert "is an input" in user.messages()[0] and gauges.read_bytes() == before


def test_the_fence_in_the_scene_has_the_fields_colours(cutter):
    user = cutter
    user.type("Path", "0,50 100,50")
    user.do("View Along y")
    place, scale = user.place_of((20, 50, -15)), user.controller.picture.scale
    expected = colormaps["viridis"](float(scale.place(20 + 100 - 45)), bytes=True)[:3]
    assert np.abs(user.pixels()[place.y(), place.x()].astype(int) - expected).max() < 12
    user.click("Show in 3D", QCheckBox)
    assert np.abs(user.pixels()[place.y(), place.x()].astype(int) - expected).max() > 50


def test_a_section_is_renamed_and_that_is_undone(cutter):
    user, line = cutter, ((0, 50), (100, 50))
    user.type("Path", "0,50 100,50")
    user.will_answer(lambda dialog: dialog.setTextValue("North "))
    user.click("Rename", QToolButton)
    assert paths(user) == {"North": line} and user.panel.choice.currentText() == "North–North′"
    user.do("Undo")
    assert paths(user) == {"A": line} and user.panel.choice.currentText() == "A–A′"
    user.click("New section", QToolButton)
    user.type("Path", "0,0 100,50")
    user.will_answer(lambda dialog: dialog.setTextValue("A"))
    user.click("Rename", QToolButton)
    assert "same name" in user.messages()[0] and list(paths(user)) == ["A", "B"]
