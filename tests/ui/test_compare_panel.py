import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QPushButton, QToolButton
from scipy.spatial import cKDTree

from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.appearance import Appearance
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
