"""The window on projects of several fields."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QPushButton, QToolButton

import shepard_gui as sg
from shepard_gui.model.task import Task
from shepard_gui.project.document import ProjectField
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.sources import Formula, VolumeFile
from shepard_gui.scene.picking import Hit
from shepard_gui.ui.dialogs.field_dialog import FieldDialog
from shepard_gui.ui.state.readout import read_out
from shepard_gui.workflow.explaining import explain
from tests.ui.driver import wait_until


def shown(user, name):
    user.controller.edit(user.project.select(name))
    user.settle()
    assert user.controller.is_current and not user.controller.edit_notes
    return user.controller.result


def test_editing_one_field_of_two_recomputes_only_that_one(new_window, wells):
    project = replace(wells, grid=GridChoice(res=8), appearance=replace(wells.appearance, show_volume=False))
    source = replace(wells.source, options=replace(wells.source.options, value="slope"))
    user = new_window()
    user.open(replace(project, fields=(project.field, replace(project.field, name="slope", source=source))))
    heat, slope = shown(user, "value"), shown(user, "slope")
    assert (heat.volume.labels.value, slope.volume.labels.value) == ("heat", "slope")
    user.controller.change("method", radius=3.0)
    user.settle()
    assert user.controller.result.model.method.radius == 3 and user.controller.result.loaded is slope.loaded
    assert shown(user, "value") is heat and user.project.method.radius is None


def test_the_file_of_a_field_that_is_not_selected_is_watched(new_window, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("x,y,zinc\n0,0,1\n5,1,2\n2,7,3\n")
    user = new_window()
    user.open(sg.Project.of(tmp_path / "a.csv", res=8, also={"input": tmp_path / "b.csv"}))
    (tmp_path / "b.csv").write_text("x,y,zinc\n0,0,10\n5,1,20\n2,7,30\n")
    wait_until(lambda: user.window.documents.reloading.is_due)
    user.settle()
    user.click("Reload", QPushButton)
    assert user.controller.picture.others[0].points.range == (10, 30)
    assert not user.window.documents.reloading.is_due


def test_a_volume_from_a_file_and_a_formula_are_drawn(new_window, tmp_path):
    grid = sg.Grid((0, 0), (4, 3), (9, 7))
    x = grid.nodes()[:, 0].reshape(grid.shape)
    sg.write_volume(sg.Volume(x, grid), tmp_path / "x.vti")
    fields = [
        ProjectField(name="east", source=VolumeFile(str(tmp_path / "x.vti"))),
        ProjectField(name="square", source=Formula("east^2")),
    ]
    user = new_window()
    user.open(sg.Project(fields=fields, selected=1))
    np.testing.assert_allclose(user.controller.picture.volume.values, x**2)
    assert user.controller.picture.appearance.colour_range == (0, 16)
    shown(user, "east")
    np.testing.assert_array_equal(user.controller.picture.volume.values, x)


def add_field(user, choice, formula=""):
    user.do("Add Field")
    dialog = next(each for each in user.window.findChildren(FieldDialog) if each.isVisible())
    user.choose("Values", choice, dialog)
    dialog.findChild(QLineEdit).setText(formula)
    dialog.findChild(QDialogButtonBox).accepted.emit()
    user.settle()
    return dialog


def drawn(user):
    user.settle()
    return [(each.volume.labels.value, each.draw) for each in user.controller.picture.stack]


def test_the_list_comes_with_the_second_field_and_shows_hides_and_orders(quick_user):
    user, panel = quick_user, quick_user.window.panels["Layers"]
    assert not panel.isVisible()
    add_field(user, "slope")
    assert drawn(user) == [("heat", "fill"), ("slope", "surfaces")] and panel.isVisible()
    heat = user.controller.picture.base.volume
    user.choose("Marks", "Lines", panel)
    user.controller.change("method", radius=3.0)
    user.click("Up", QToolButton)
    assert drawn(user) == [("slope", "lines"), ("heat", "fill")]
    assert user.controller.picture.base.volume is heat
    panel.list.item(1).setCheckState(Qt.CheckState.Unchecked)
    assert drawn(user) == [("slope", "lines")]
    user.controller.change("grid", res=9)
    user.settle()
    assert user.controller.picture.base.volume.grid.resolution == (9, 9, 9)
    user.click("Remove layer", QToolButton)
    assert drawn(user) == [("heat", "fill")] and not panel.isVisible()


def test_a_wrong_formula_can_be_mended_and_the_probe_reads_every_layer(quick_user):
    user = quick_user
    dialog = add_field(user, "A formula", "twice = 2 * slop")
    assert "did you mean slope?" in dialog.problem.text()
    dialog.reject()
    add_field(user, "A formula", "twice = 2 * slope")
    picture = shown(user, "heat") and user.controller.picture
    # At a corner there is a measurement, whose slope is its x.
    line = read_out(Hit(np.array([10.0, 0, 0])), picture, picture.model, Task(), False).line
    assert "heat" in line and line.endswith("twice 20")


def test_the_time_bar_plays_a_series_over_a_field_without_times(new_window, series, tmp_path):
    (tmp_path / "ground.csv").write_text("x,y,clay\n0,0,1\n10,0,2\n0,10,3\n10,10,4\n")
    also = {"input": series().source.path, "time": "time"}
    user = new_window()
    user.open(sg.Project.of(tmp_path / "ground.csv", res=12, also=also))
    user.window.time_bar.slider.setValue(0)
    levels = []
    for step in (1, 4):
        user.window.time_bar.slider.setValue(step)
        user.settle()
        levels.append(user.controller.picture.stack[1].volume.values)
    np.testing.assert_allclose(levels[1] - levels[0], 30, atol=1e-3)


def test_the_probe_names_the_selected_layer_and_a_formula_outlasts_a_new_name(quick_user):
    user, corner = quick_user, Hit(np.array([10.0, 0, 0]))

    def line():
        picture = user.controller.picture
        return read_out(corner, picture, picture.model, Task(), True).line

    add_field(user, "slope")
    assert "    slope 10    heat " in line()
    add_field(user, "A formula", "twice = 2 * slope")
    assert "    twice 20    heat " in line()
    assert not user.window.panels["Data"].isVisible()
    found = explain(user.controller.picture.model, corner.position, Task())
    assert not found.points and found.notes == ("It is 2 * slope, where slope is 10.",)
    user.window.panels["Layers"].list.item(1).setText("east")
    user.settle()
    assert "    east 10    heat " in line() and line().endswith("twice 20")
