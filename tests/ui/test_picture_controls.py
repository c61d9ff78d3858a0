"""The controls of the picture, judged on its pixels: opacity, surfaces, slices and the camera."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib import colormaps
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QLineEdit,
    QPushButton,
    QToolButton,
    QWidget,
)

import shepard_gui as sg
from shepard_gui.methods.shepard import BasicShepard
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.layers.slices import SlicesLayer
from shepard_gui.scene.layers.surfaces import SurfacesLayer
from shepard_gui.ui.documents import sample_project
from tests.scene.cases import coloured
from tests.ui.driver import LEFT, difference

PEAK = (7, 3.5, 6)


def colour_at(user, xyz, viewport=None):
    image, place = user.pixels(viewport), user.place_of(xyz, viewport)
    return image[place.y(), place.x()].astype(int)


def mapped(name, place):
    return pytest.approx(np.multiply(colormaps[name](float(np.clip(place, 0, 1)))[:3], 255), abs=14)


def field_at(user, xyz):
    return user.controller.result.model.field.predict(xyz)[0]


def test_volume_points_and_isosurfaces_each_switch(user):
    def area():
        return coloured(user.pixels()[:-80, :-70]).sum()

    user.controller.change("appearance", log_colours=False)
    everything = area()
    user.do("Points")
    assert 100 < area() < everything
    user.do("Volume")
    assert area() == 0
    user.do("Isosurfaces")
    assert area() > 100
    user.do("Isosurfaces")
    assert area() == 0


def test_the_opacity_curve_is_edited_by_presets_mouse_and_keys(user):
    user.controller.change("appearance", log_colours=False)
    user.choose("Opacity", "Solid")
    solid, editor = coloured(user.pixels()).sum(), user.find("Opacity curve", QWidget)
    user.drag(editor, [editor.point_of(0, height).toPoint() for height in (1, 0.5, -0.1)])
    assert user.project.appearance.opacity[0][1] == 0
    QTest.mouseClick(editor, LEFT, pos=editor.point_of(0.5, 0).toPoint())
    QTest.keyClick(editor, Qt.Key.Key_Up)
    assert user.project.appearance.opacity[1] == pytest.approx((0.5, 0.02), abs=0.02)
    assert coloured(user.pixels()).sum() < solid / 2
    QTest.mouseClick(editor, Qt.MouseButton.RightButton, pos=editor.point_of(0.5, 0).toPoint())
    assert len(user.project.appearance.opacity) == 2
    user.choose("Draw as", "Plain")
    shaded = user.pixels()
    user.click("Shading", QCheckBox)
    assert difference(user.pixels(), shaded) > 0.05
    user.choose("Opacity", "Auto")
    assert user.project.appearance.opacity is None


def test_a_peak_is_dragged_whole_over_another_in_the_large_editor(quick_user):
    user = quick_user
    user.controller.change(
        "appearance", opacity=((0.1, 0), (0.2, 0.5), (0.3, 0), (0.45, 0), (0.5, 1), (0.55, 0))
    )
    user.click("Large editor…", QPushButton)
    editor = user.find("Large opacity curve", QWidget)
    user.drag(editor, [editor.point_of(place, 0.5).toPoint() for place in (0.2, 0.5, 0.8)])
    heights = np.interp((0.2, 0.5, 0.65, 0.75, 0.8, 0.95), *np.transpose(user.project.appearance.opacity))
    assert heights == pytest.approx((0, 1, 0, 0.25, 0.5, 0), abs=0.04)
    user.click("Haze", QToolButton)
    user.click("Add peak", QPushButton)
    assert max(user.project.appearance.opacity, key=lambda node: node[1]) == (0.5, 0.8)


def test_a_drag_with_ctrl_moves_the_light_and_not_the_camera(quick_user):
    user, view = quick_user, quick_user.viewport
    (azimuth, elevation), camera = user.project.appearance.light, user.controller.camera
    QTest.mousePress(view, LEFT, Qt.KeyboardModifier.ControlModifier, QPoint(100, 100))
    for step in (30, 60):
        QTest.mouseMove(view, QPoint(100 + step, 100 + step))
    QTest.mouseRelease(view, LEFT, Qt.KeyboardModifier.ControlModifier, QPoint(160, 160))
    turned, lowered = user.project.appearance.light
    assert turned > azimuth and lowered < elevation and user.controller.camera == camera
    user.controller.undo()
    assert user.project.appearance.light == (azimuth, elevation)


def test_isosurfaces_have_a_level_a_colour_an_opacity_and_a_volume(quick_user):
    user, panel = quick_user, quick_user.window.panels["Isosurfaces"]
    user.do("Points")
    user.choose("Value", "slope")
    user.do("Volume")
    user.do("Isosurfaces")
    user.slide("Level", [0.4, 0.25])
    level = user.project.appearance.isosurfaces[0].level
    assert level == pytest.approx(2.5, abs=0.2)
    assert float(panel.rows[0].enclosed.text().split()[1]) == pytest.approx(100 * (10 - level), rel=0.03)
    user.will_answer(lambda dialog: dialog.setCurrentColor(QColor("#ff0000")))
    user.click("Colour", QToolButton)
    red, green, _ = colour_at(user, (level, 5, 5))
    assert red > 100 > green
    user.slide("Surface opacity", [0.2])
    assert colour_at(user, (level, 5, 5))[0] < red - 30
    user.click("Add level", QPushButton)
    assert len(user.controller.picture.layer(SurfacesLayer).surfaces) == 2
    user.click("Remove", QToolButton)
    assert [surface.level for surface, _ in user.controller.picture.layer(SurfacesLayer).surfaces] == [level]


def test_slices_move_by_field_and_knob_and_take_the_colour_settings(quick_user):
    user = quick_user
    user.controller.change("appearance", log_colours=False)
    user.do("Points")
    user.type("Slice z", "6")
    user.click("Isolines", QCheckBox)
    user.choose("Colour map", "Magma")
    user.type("Colour range HI", "200")
    user.type("Colour range LO", "0")
    beside = (7, 4.5, 6)
    assert colour_at(user, beside) == mapped("magma", field_at(user, beside) / 200)
    user.type("Colour range LO", "2")
    user.click("Log scale", QCheckBox)
    assert colour_at(user, beside) == mapped("magma", np.log10(field_at(user, beside) / 2) / 2)
    user.drag(user.viewport, [user.place_of((10, 0, z)) for z in (6, 4, 2)])
    assert user.controller.picture.crossing[2] == pytest.approx(2, abs=0.15)
    user.click("Show slice x", QCheckBox)
    user.click("Show slice y", QCheckBox)
    assert [each.axis for each in user.controller.picture.layer(SlicesLayer).slices] == [0, 1, 2]


def test_the_flat_slice_view_follows_the_slice(new_window, wells):
    user = new_window((960, 700))
    user.open(replace(wells, appearance=Appearance(show_volume=False, isolines=False, log_colours=False)))
    user.do("Slice View")
    view = user.window.panels["Slice View"].view
    user.choose("Across", "z")
    user.type("Slice position", "6")
    assert colour_at(user, PEAK, view)[1] > 180 and user.find("Slice z", QLineEdit).text() == "6"
    user.type("Slice position", "1")
    assert colour_at(user, (7, 3.5, 1), view) == mapped("viridis", 0)
    user.click_at((2, 8, 1), view)
    assert "z 1 " in user.window.status.readout.text()


def test_the_cut_away_lays_the_inside_bare(user):
    user.controller.change("appearance", log_colours=False)
    user.do("Points")
    user.choose("Opacity", "Solid")
    assert colour_at(user, PEAK)[1] < 60
    user.choose("Cut-away", "Y")
    user.type("Slice y", "3.5")
    assert colour_at(user, PEAK)[1] > 150


def test_2d_data_is_a_flat_map_that_can_be_raised(new_window):
    user = new_window()
    user.open(sample_project("franke"))
    picture, low, high = user.controller.picture, (0.45, 0.78, 0), (0.2, 0.22, 0)
    assert (
        picture.layer(SlicesLayer).slices[0].parts[0].lines.GetNumberOfLines()
        and len(picture.cloud.xyz) == 200
    )
    assert user.place_of((0, 0, 0)).y() == user.place_of((1, 0, 0)).y()
    user.do("Points")
    user.click("Isolines", QCheckBox)
    assert colour_at(user, high)[1] > 150 > colour_at(user, low)[1]
    user.type("Relief", "0.6")
    user.do("View Along y")
    assert user.place_of(high).y() < user.place_of(low).y() - 60
    assert colour_at(user, (0.2, 0.16, 0))[1] > 100


def test_hovering_reads_a_points_row_and_a_click_keeps_a_value(quick_user):
    user, readout = quick_user, quick_user.window.status.readout
    user.viewport.fly_to(np.array(PEAK))
    user.settle()
    assert (user.place_of(PEAK) - user.viewport.rect().center()).manhattanLength() <= 3
    QTest.mouseMove(user.viewport, user.place_of(PEAK))
    QTest.qWait(30)
    user.settle()
    assert readout.text().split() == ["Row", "2", "x", "7", "y", "3.5", "z", "6", "heat", "100"]
    user.do("Points")
    user.type("Slice z", "6")
    user.click_at((7, 4.5, 6))
    *position, value = map(float, readout.text().split()[1::2])
    assert position == pytest.approx((7, 4.5, 6), abs=0.1)
    assert value == pytest.approx(field_at(user, position), rel=0.01)


def test_a_profile_between_two_clicks_follows_the_formula_and_the_tuning(new_window, wells):
    user = new_window((960, 700))
    appearance = Appearance(show_volume=False, show_points=False).with_slice(2, visible=True, position=6)
    user.open(replace(wells, method=BasicShepard(), appearance=appearance))
    user.do("Profile")
    user.click_at((2, 3, 6))
    user.click_at((9, 4, 6))
    panel, points = user.window.panels["Profile"], user.controller.picture.points
    user.type("Power p", "4")
    distances, values = panel.curve.getData()
    weights = np.linalg.norm(np.linspace(*panel.ends, len(values))[:, None] - points.xyz, axis=2) ** -4
    assert distances[-1] == pytest.approx(np.sqrt(50), abs=0.3)
    assert values == pytest.approx(weights @ points.values / weights.sum(axis=1), abs=0.01)


def test_the_camera_by_mouse_keys_and_commands(quick_user):
    user, middle = quick_user, quick_user.viewport.rect().center()

    def shift(start, end):
        return user.place_of(end) - user.place_of(start)

    first = user.pixels()
    user.drag(user.viewport, [middle, middle + QPoint(40, 0)])
    assert user.project.camera.azimuth < 25 and not user.window.documents.is_modified
    QTest.keyClick(user.viewport, Qt.Key.Key_Down)
    assert user.project.camera.elevation > 24
    before = user.place_of((5, 5, 5))
    user.drag(user.viewport, [middle, middle + QPoint(30, 20)], button=Qt.MouseButton.RightButton)
    assert (user.place_of((5, 5, 5)) - before - QPoint(30, 20)).manhattanLength() <= 3
    span, at = user.project.camera.span, QPointF(middle)
    keys, phase = Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        user.viewport,
        QWheelEvent(at, at, QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, keys, phase, False),
    )
    assert user.project.camera.span < 0.8 * span
    user.do("Reset View")
    assert difference(user.pixels(), first) == 0
    user.do("Parallel Projection")
    for command, end in (
        ("View Along x", (9, 1, 1)),
        ("View from Above", (1, 1, 9)),
        ("View Along y", (1, 9, 1)),
    ):
        user.do(command)
        assert shift((1, 1, 1), end).manhattanLength() <= 1
    user.type("Exaggeration", "0.5")
    assert shift((0, 0, 0), (0, 0, 10)).y() == pytest.approx(-shift((0, 0, 0), (5, 0, 0)).x(), abs=2)
    user.click("z points down", QCheckBox)
    assert shift((0, 0, 0), (0, 0, 10)).y() > 0


def test_a_time_axis_is_shown_and_typed_as_dates(new_window):
    user = new_window()
    user.open(
        replace(
            sample_project("stations"),
            grid=GridChoice(res=12, res_z=4),
            appearance=Appearance(show_volume=False),
        )
    )
    user.choose("Time view", "Space-time")
    assert user.find("Min z", QLineEdit).text() == "2024-10-15"
    user.type("Slice z", "2024-10-16 06:00")
    user.click_at(user.controller.picture.crossing)
    assert "time 2024-10-16 06:00" in user.window.status.readout.text()


def test_marschner_lobb_opens_with_a_method_that_resolves_its_rings():
    project = sample_project("marschner-lobb")
    line = np.column_stack([np.linspace(0, 0.9, 200), np.zeros((200, 2))])
    ripple = np.cos(12 * np.pi * np.cos(np.pi * line[:, 0] / 2))
    found = project.method.fit(sg.read_points(project.source.path)).predict(line)
    assert np.corrcoef(found, ripple)[0, 1] > 0.98
