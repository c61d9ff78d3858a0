"""What the probe and the readouts say of the place under the mouse."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QLabel,
)

import shepard_gui as sg
from tests.ui.driver import wait_until


def test_a_pinned_readout_is_of_the_moment_shown(new_window, series):
    user = new_window()
    user.open(replace(series(), method=sg.Nearest()))
    station = user.controller.picture.points.xyz[0]
    user.click_at(station)
    for hour in (3, 1):
        user.window.time_bar.slider.setValue(hour)
        user.settle()
        level = f"level {station[0] + 10 * hour:.7g}"
        assert user.window.status.readout.text().endswith(level)
        assert user.window.probe.label.text().startswith(level)


def test_the_probe_labels_its_marker_with_units_and_the_nearest_sample(new_window, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "x (m),y (m),zinc (ppm)\n0,0,10\n100,0,20\n0,100,30\n100,100,40\n"
    )
    user = new_window()
    user.open(sg.Project.of(path, "nearest", res=16))
    user.click_at((30, 40, 0))
    label = user.window.probe.label
    value, nearest, row = label.text().splitlines()
    assert (value, row) == ("zinc 10 ppm", "Row 2") and nearest.startswith("Nearest sample: 10 ppm, ")
    assert abs(float(nearest.split()[-3]) - 50) < 1 and nearest.endswith(" m away")
    assert label.isVisible() and label.geometry().adjusted(-16, -16, 16, 16).contains(
        user.place_of((30, 40, 0))
    )
    user.choose("Method", "Modified Shepard")
    assert user.window.panels["Method"].parameters.editors["radius"].caption.text() == "Radius R (m)"


def test_errors_name_the_unit_of_the_values(new_window):
    user = new_window()
    user.open(sg.Project.of("sample:plume", res=8, show_volume=False))
    user.do("Quality")
    captions = {each.text() for each in user.window.panels["Quality"].findChildren(QLabel)}
    assert {"RMSE (mg/L)", "MAE (mg/L)", "Bias (mg/L)", "R²"} <= captions


def test_the_probe_shows_the_weights_and_the_reach_and_follows_the_settings(new_window, tmp_path):
    (path := tmp_path / "a.csv").write_text("x,y,zinc\n0,0,10\n100,0,20\n0,100,30\n100,100,40\n")
    user = new_window()
    user.open(sg.Project.of(path, sg.ModifiedShepard(70), res=16))
    panel, overlays = user.window.panels["Why This Value?"], user.viewport.scene.overlays
    assert not panel.isVisible()
    user.click_at((30, 40, 0))
    place = user.window.probe.pinned.position
    for radius, count in (70, 2), (120, 4):
        user.controller.change("method", radius=radius)
        user.pixels()
        distances = np.sort(np.linalg.norm(user.controller.picture.points.xyz - place, axis=1))[:count]
        weights = ((radius - distances) / distances) ** 2
        listed = [float(panel.listing.item(row, 3).text()[:-1]) for row in range(panel.listing.rowCount())]
        np.testing.assert_allclose(listed, 100 * weights / weights.sum(), atol=0.006)
        np.testing.assert_allclose(np.linalg.norm(overlays["reach"].lines - place, axis=2), radius)
        assert panel.isVisible() and len(overlays["weights"].markers) == count
    user.window.probe.clear()
    user.settle()
    assert not panel.isVisible() and not overlays


def test_a_long_name_does_not_push_the_value_out_of_its_caption(new_window, tmp_path):
    name = "Daily mean ozone concentration near the ground"
    (path := tmp_path / "a.csv").write_text(f"x,y,{name}\n0,0,10\n100,0,20\n0,100,30\n100,100,40\n")
    user = new_window()
    user.open(sg.Project.of(path, res=16))
    user.click_at((30, 40, 0))
    caption = user.window.panels["Why This Value?"].caption
    wait_until(caption.text)
    user.settle()
    needed = caption.fontMetrics().boundingRect(caption.rect(), Qt.TextFlag.TextWordWrap, caption.text())
    assert caption.fontMetrics().height() < needed.height() <= caption.height() and caption.wordWrap()
