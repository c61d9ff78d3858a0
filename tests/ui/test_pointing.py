"""The right click, the axes' marker, and picking on another screen."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

import shepard_gui as sg
from shepard_gui.ui.place_menu import PlaceMenu
from tests.ui.driver import LEFT, wait_until


def right_click(user, place, choice=None):
    """The menu's entries. One of them may be chosen."""
    QTest.mouseClick(user.viewport, Qt.MouseButton.RightButton, pos=place)
    user.settle()
    (menu,) = (each for each in user.window.findChildren(PlaceMenu) if each.isVisible())
    actions = {action.text().replace("&", ""): action for action in menu.actions()}
    if choice:
        actions[choice].trigger()
    menu.close()
    user.settle()
    return list(actions)


@pytest.fixture
def corners(new_window, tmp_path):
    (path := tmp_path / "a.csv").write_text("x,y,z,v\n0,0,0,1\n9,0,9,2\n0,9,9,3\n9,9,0,4\n3,2,7,5\n")
    user = new_window((1100, 700))
    user.open(sg.Project.of(path, res=8, show_volume=False, show_points=True))
    return user


def test_a_right_click_offers_what_applies_there(corners):
    user, point = corners, (3, 2, 7)
    assert right_click(user, QPoint(5, 5)) == ["Reset View"]
    right_click(user, user.place_of(point), "Probe Here")
    assert user.window.probe.label.text().startswith("v 5")
    right_click(user, user.place_of(point), "Borehole Here")
    right_click(user, user.place_of(point), "Section Here")
    cuts, panel = user.project.sections, user.window.panels["Section"]
    assert cuts.borehole == (3, 2) and [each.path for each in cuts.vertical] == [((0, 2), (9, 2))]
    assert panel.isVisible() and panel.subject == cuts.vertical[0]
    right_click(user, user.place_of(point), "Centre Here")
    assert (user.place_of(point) - user.viewport.rect().center()).manhattanLength() <= 3
    right_click(user, user.place_of(point), "Leave Out This Point")
    assert user.controller.picture.points.values.tolist() == [1, 2, 3, 4]
    user.window.documents.may_discard = lambda: True
    user.open(sg.Project.of("sample:franke", res=8, show_points=False))
    assert right_click(user, user.place_of((0.5, 0.5, 0))) == ["Probe Here", "Centre Here"]


def test_a_click_on_the_axes_marker_looks_along_that_axis_and_then_against_it(corners):
    viewport = corners.viewport
    for axis, side in (0, 1), (0, -1), (1, 1), (2, 1):
        view = viewport.view()
        x, y = (44 + 26 * np.array([view.right[axis], view.up[axis]])) * view.unit
        QTest.mouseClick(viewport, LEFT, pos=QPoint(round(x), round(viewport.height() - y)))
        np.testing.assert_allclose(viewport.view().back, side * np.eye(3)[axis], atol=1e-12)


def test_on_a_screen_with_another_pixel_ratio_what_is_drawn_is_what_is_picked(corners, monkeypatch):
    viewport = corners.viewport
    monkeypatch.setattr(viewport, "devicePixelRatioF", lambda: 2.0)
    viewport.update()
    wait_until(lambda: viewport.scene.renderer.GetSize() == (2 * viewport.width(), 2 * viewport.height()))
    x, y, _ = viewport.scene.view().project(viewport.scene.picture.to_scene(np.array([(3.0, 2, 7)])))[0] / 2
    QTest.mouseClick(viewport, LEFT, pos=QPoint(int(x), int(viewport.height() - y)))
    corners.settle()
    assert corners.window.probe.pinned.point == 4


def test_compare_probes_both_panes(new_window, tmp_path):
    (path := tmp_path / "a.csv").write_text("x,y,v\n0,0,10\n100,0,20\n0,100,30\n100,100,40\n")
    user = new_window((1300, 600))
    user.open(sg.Project.of(path, "nearest", res=32))
    user.click("Pin", QPushButton)
    user.choose("Method", "Basic Shepard")
    panel, main = user.window.panels["Compare"], user.window.probe
    for pane, place, nearest in (panel.view, (30, 30, 0), 10), (user.viewport, (70, 30, 0), 20):
        user.click_at(place, pane)
        points = user.controller.picture.points
        weights = 1 / np.square(points.xyz - main.pinned.position).sum(axis=1)
        expected = np.average(points.values, weights=weights)
        assert np.allclose(main.pinned.position, place, atol=1)
        assert float(main.label.text().split()[1]) == pytest.approx(expected, abs=0.01)
        assert panel.view_probe.label.text().split()[1] == str(nearest)
    user.choose("Comparison", "Difference")
    wait_until(lambda: panel.view_probe.label.text().startswith("difference"))
    assert float(panel.view_probe.label.text().split()[-1]) == pytest.approx(expected - 20, abs=0.05)
    main.clear()
    assert panel.view_probe.label.isHidden()
