import json

import numpy as np
from PySide6.QtWidgets import QCheckBox, QPushButton, QToolButton
from scipy.spatial import Delaunay, cKDTree

from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.scene.layers.edges import EdgesLayer
from tests.ui.driver import wait_until
from tests.ui.evidence import opened, small


def offered(user):
    box = user.window.panels["Field and Masks"].quantity.field
    return [box.itemText(index) for index in range(box.count())]


def has_value(user):
    return np.isfinite(user.controller.picture.volume.values).ravel()


def test_quantities_are_offered_where_they_exist_and_start_with_fresh_looks(new_window, wells):
    look = Appearance(colour_range=(0, 50)).with_levels([20])
    user = opened(new_window, small("franke", appearance=look))
    assert offered(user) == ["Value", "Realisation", "Quantile", "Gradient", "True error"]
    user.choose("Method", "Kriging")
    user.choose("Field", "Kriging variance")
    assert user.project.appearance == Appearance() and user.controller.picture.scale.high < 1
    user.do("Undo")
    assert user.project.appearance == look
    user.do("Redo")
    user.choose("Method", "Nearest point")
    assert user.project.quantity.field == "value" and user.controller.is_current
    user.window.documents.may_discard = lambda: True
    user.open(type(wells)(source=wells.source, grid=wells.grid, appearance=Appearance(show_volume=False)))
    assert offered(user) == [
        "Value",
        "Realisation",
        "Quantile",
        "Gradient",
        "Depth of a value",
        "Thickness above",
    ]


def test_a_section_that_unfolds_below_the_edge_scrolls_into_view(quick_user):
    box = quick_user.find("Inside the hull", QCheckBox)
    wait_until(lambda: not box.visibleRegion().isEmpty())


def test_masks_and_edges(new_window, tmp_path):
    user = opened(new_window, small("franke", appearance=Appearance()))
    panel, xyz, nodes = (
        user.window.panels["Field and Masks"],
        user.controller.picture.points.xyz,
        user.controller.picture.volume.grid.nodes(),
    )
    assert not user.find("Within distance", QCheckBox).isChecked() and not panel.distance.auto.isVisible()
    user.click("Within distance", QCheckBox)
    assert user.project.mask.distance == "auto"
    user.type("Within distance", "0.05")
    assert np.array_equal(has_value(user), cKDTree(xyz).query(nodes)[0] <= 0.05)
    user.click("Within distance", QCheckBox)
    user.click("Inside the hull", QCheckBox)
    assert np.array_equal(has_value(user), Delaunay(xyz[:, :2]).find_simplex(nodes[:, :2], tol=1e-9) >= 0)
    user.click("Inside the hull", QCheckBox)

    def load(*rings):
        (tmp_path / "border.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": rings}))
        user.will_answer(tmp_path / "border.geojson")
        user.click("Load border…", QPushButton)

    load([(7, 7), (8, 7), (8, 8)])
    assert "beside the points" in user.messages()[0] and user.project.mask.border is None
    load([(0.2, 0.2), (0.7, 0.2), (0.7, 0.7), (0.2, 0.7)], [(0.3, 0.3), (0.4, 0.3), (0.4, 0.4)])
    x, y = nodes[:, :2].T
    in_hole = (y > 0.3) & (x < 0.4) & (y < x - 1e-9)
    clear = np.abs(y - x) > 0.01
    inside = (np.abs(nodes[:, :2] - 0.45) <= 0.25).all(axis=1) & ~in_hole
    assert np.array_equal(has_value(user)[clear], inside[clear])
    user.click("Remove border", QToolButton)
    assert has_value(user).all()

    user.click("Voronoi cells", QCheckBox)
    user.choose("Between voxels", "Catmull-Rom")
    assert list(user.controller.picture.layer(EdgesLayer).lines) == ["voronoi"]
    assert user.controller.picture.drawn.grid.resolution == (46, 46, 1)
    user.window.documents.may_discard = lambda: True
    user.open(small("stations"))
    user.controller.change("time", moment=None)
    user.click("Delaunay edges", QCheckBox)
    assert "one moment" in user.window.panels["Scene"].note.text()
