"""What the probe and the readouts say of the place under the mouse."""

from dataclasses import replace

from PySide6.QtWidgets import (
    QLabel,
)

import shepard_gui as sg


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
