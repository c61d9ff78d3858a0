import numpy as np
from PIL import Image
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QPushButton, QToolButton
from scipy.spatial import cKDTree

from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.settings.appearance import Appearance
from tests.ui.driver import difference
from tests.ui.evidence import opened, small


def test_a_pinned_result_beside_the_present_one_and_their_difference(new_window):
    user = opened(new_window, small("franke", method=Nearest(), appearance=Appearance()))
    panel, pinned = user.window.panels["Compare"], user.controller.result.volume
    user.click("Pin", QPushButton)
    user.choose("Method", "Basic Shepard")
    user.type("Colour range HI", "2")
    view = panel.view
    assert (
        view.parentWidget() is user.viewport.parentWidget() and abs(view.width() - user.viewport.width()) <= 1
    )
    assert (user.viewport.scene.caption, view.scene.caption) == (
        "Current: Basic Shepard",
        "Pinned: Nearest point",
    )
    assert view.scene.picture.volume is pinned and view.scene.picture.scale == user.controller.picture.scale
    for each in (view, user.viewport):
        before = user.controller.camera
        user.drag(each, [QPoint(100, 100), QPoint(130, 120)])
        assert view.scene.camera == user.viewport.scene.camera != before

    user.choose("Comparison", "Difference")
    user.type("Resolution", "23")
    picture, present = view.scene.picture, user.controller.picture
    nearest = present.points.values[cKDTree(present.points.xyz).query(present.volume.grid.nodes())[1]]
    assert np.allclose(picture.volume.values.ravel(), present.volume.values.ravel() - nearest, atol=1e-6)
    assert picture.scale.low == -picture.scale.high and picture.appearance.colour_map == "coolwarm"

    user.choose("Field", "Gradient")
    assert view.scene.picture.volume is pinned and "another quantity" in panel.note.text()
    user.click("Unpin", QToolButton)
    assert view.isHidden() and not user.viewport.scene.caption
    user.click("Pin", QPushButton)
    user.window.documents.may_discard = lambda: True
    user.open(small("franke"))
    assert view.isHidden() and panel.pin is None


def test_a_saved_screenshot_holds_both_views(new_window, tmp_path):
    user = opened(new_window, small("franke", method=Nearest(), appearance=Appearance()))
    user.click("Pin", QPushButton)
    user.choose("Method", "Basic Shepard")
    halves = user.pixels(), user.pixels(user.window.panels["Compare"].view)
    user.will_answer(lambda dialog: None, tmp_path / "both.png")
    user.do("Save Screenshot")
    saved, views = np.asarray(Image.open(tmp_path / "both.png")), user.window.views
    assert saved.shape == (views.height(), views.width(), 3)
    axis = int(halves[0].shape[0] == views.height())
    side = min(half.shape[axis] for half in halves)
    first, second, *shown = (
        np.moveaxis(each, axis, 0)[part]
        for each, part in (
            (saved, slice(side)),
            (saved, slice(-side, None)),
            *((half, slice(side)) for half in halves),
        )
    )
    assert difference(first, shown[0]) < difference(first, shown[1]) / 2
    assert difference(second, shown[1]) < difference(second, shown[0]) / 2
