"""The window as a whole: its size, its first screen, its theme and its remembered layout."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLineEdit,
    QScrollArea,
    QSlider,
    QToolBar,
    QWidget,
)

import shepard_gui as sg
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.ui.documents import sample_project
from tests.ui.driver import LEFT, NO_KEY, pixels_of, wait_until

CONTROLS = (QAbstractButton, QComboBox, QLineEdit, QSlider)


def test_it_fits_a_small_laptop_and_every_control_is_named_and_reachable(new_window):
    user = new_window((1366, 728))
    user.open(replace(sample_project("plume"), appearance=Appearance(show_volume=False)))
    window = user.window
    assert window.width() == 1366 and window.height() == 728 and user.viewport.width() > 700
    toolbar = window.findChild(QToolBar)
    user.type("Radius R", "20")
    user.do("View Along x")
    buttons = {
        each.text(): each
        for each in map(toolbar.widgetForAction, toolbar.actions())
        if each.inherits("QToolButton")
    }
    assert [text for text, each in buttons.items() if not each.isVisible()] == ["Profile"]
    assert buttons["Undo"].isEnabled() and not buttons["Redo"].isEnabled()
    reached, widget = set(), user.viewport
    while (widget := widget.nextInFocusChain()) is not user.viewport:
        reached |= {widget} if Qt.FocusPolicy.TabFocus & widget.focusPolicy() else set()
    for sidebar in (window.docks[title].findChild(QScrollArea) for title in ("Data and Method", "Display")):
        assert sidebar.widget().width() == sidebar.viewport().width()
        controls = [w for w in sidebar.findChildren(QWidget) if isinstance(w, CONTROLS) and w.isVisible()]
        assert 5 < len(controls) < 30
        for control in controls:
            assert control.visibleRegion().boundingRect().size() == control.size(), control.accessibleName()
            assert control in reached and (control.toolTip() or control.objectName() in ("heading", "more"))
    keys = Counter(
        key.toString() for action in window.commands.actions.values() for key in action.shortcuts()
    )
    assert max(keys.values()) == 1 and {"Ctrl+O", "Ctrl+S", "Ctrl+Z", "Ctrl+Q"} <= set(keys)


def controls_in(window):
    return [each for each in window.findChildren(QWidget) if isinstance(each, CONTROLS) and each.isVisible()]


def test_the_courses_job_starts_with_35_controls_and_takes_at_most_19_clicks(new_window, tmp_path):
    xyz = np.random.default_rng(0).normal(size=(1000, 3))
    np.savetxt(tmp_path / "input1k.txt", np.column_stack([xyz, np.linalg.norm(xyz, axis=1)]))
    user, clicks = new_window((1366, 728)), []

    def click(name, *answers):
        """Only what is on show, with no fold opened. Each dialog takes a click to close."""
        shown = (each for each in controls_in(user.window) if not isinstance(each, QSlider))
        # Only newer versions of Qt drop the dots from a tool button.
        control = next(c for c in shown if (c.accessibleName() or c.text()) in (name, f"{name}…"))
        if answers:
            user.will_answer(*answers)
        clicks.extend([name, *answers])
        QTest.mouseClick(control, LEFT)
        user.settle()

    click("Open", tmp_path / "input1k.txt")
    clicks.append("the file in the list")
    assert len(controls_in(user.window)) <= 35
    typed = {"Radius R": 0.5}
    for axis, half, nodes in zip("xyz", (1.5, 1.5, 1), (128, 128, 64), strict=True):
        typed |= {f"Min {axis}": -half, f"Max {axis}": half, f"Resolution {axis}": nodes}
    # Only to spare the test ten pictures.
    user.do("Volume")
    for name, number in typed.items():
        click(name)
        user.type(name, str(number))
    click("Export for VPT…", lambda dialog: None, tmp_path / "out.raw")
    clicks += user.messages()
    assert len(clicks) <= 19 and (tmp_path / "out.raw").stat().st_size == 128 * 128 * 64
    assert user.project.method.radius == 0.5 and user.controller.result.volume.grid.upper == (1.5, 1.5, 1)


# Beyond a plain file's: Filter and a note that offers logarithms; then compositing, or time and analytes.
@pytest.mark.parametrize(("sample", "most"), [("plume", 38), ("drill-holes", 41), ("wells", 42)])
def test_the_first_screen_is_calm_and_needs_no_scrolling(new_window, sample, most):
    user = new_window((1366, 728))
    user.open(replace(sample_project(sample), appearance=Appearance(show_volume=False)))
    QTest.qWait(60)
    assert len(controls_in(user.window)) <= most
    for title in ("Data and Method", "Display"):
        assert not user.window.docks[title].findChild(QScrollArea).verticalScrollBar().maximum()


def test_the_theme_follows_the_system_unless_chosen(new_window, monkeypatch):
    user, hints = new_window(), QGuiApplication.styleHints()

    def is_dark():
        QApplication.processEvents()
        return pixels_of(user.window.findChild(QToolBar).grab().toImage()).mean() < 128

    for scheme, command, dark in (
        ("Dark", "System", True),
        ("Light", "System", False),
        ("Light", "Dark", True),
    ):
        monkeypatch.setattr(type(hints), "colorScheme", lambda self, name=scheme: Qt.ColorScheme[name])
        user.do(command) if command != "System" else hints.colorSchemeChanged.emit(Qt.ColorScheme[scheme])
        assert is_dark() == dark


def test_the_layout_is_remembered_and_can_be_reset(new_window):
    first = new_window()
    first.do("Profile")
    first.do("Display")
    first.window.panels["Colours"].parentWidget().heading.click()
    first.window.close()
    second = new_window()

    def shown():
        window = second.window
        return [
            part.isVisible()
            for part in (window.docks["Profile"], window.docks["Display"], window.panels["Colours"])
        ]

    assert shown() == [True, False, False]
    second.do("Reset Layout")
    assert shown() == [False, True, True]


def test_the_wheel_over_the_method_leaves_it(quick_user):
    box = quick_user.find("Method", QComboBox)
    box.setFocus()
    at, phase = QPointF(9, 9), Qt.ScrollPhase.NoScrollPhase
    turn = QWheelEvent(at, at, QPoint(), QPoint(0, -240), Qt.MouseButton.NoButton, NO_KEY, phase, False)
    QApplication.sendEvent(box, turn)
    assert quick_user.project.method == sg.ModifiedShepard() and not turn.isAccepted()


def test_a_narrow_window_puts_the_sidebars_on_one_side(quick_user):
    window, sidebar = quick_user.window, quick_user.window.docks["Display"]
    for width, tabs in ((760, 1), (1200, 0)):
        window.resize(width, 480)
        wait_until(lambda width=width: window.width() == width)
        QTest.qWait(50)
        assert len(window.tabifiedDockWidgets(sidebar)) == tabs and quick_user.viewport.width() > 400


def test_a_drawer_that_fits_leaves_the_sidebars_their_width(new_window):
    user = new_window((1366, 728))
    user.open(sg.Project.of("sample:plume", res=8, show_volume=False))
    width = user.viewport.width()
    for title in ("Opacity", "Slice View", "Section", "Profile", "Amounts", "Where Next", "Tuning", "Table"):
        user.do(title)
        assert (user.window.width(), user.viewport.width()) == (1366, width), title


def test_long_notes_on_amounts_can_be_read_whole_and_leave_the_table_its_room(new_window):
    user = new_window((1366, 728))
    user.open(sg.Project.of("sample:plume", res=8, show_volume=False))
    user.do("Amounts")
    panel = user.window.panels["Amounts"]
    height = panel.table.height()
    panel.state.setText("A hole reads more than the amount holds. " * 40)
    user.settle()
    assert panel.state.height() >= panel.state.heightForWidth(panel.state.width())
    assert panel.table.height() == height
