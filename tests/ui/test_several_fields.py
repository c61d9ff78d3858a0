"""The window on projects of several fields, which it can open although it offers no way to make them."""

from dataclasses import replace

import numpy as np

import shepard_gui as sg
from shepard_gui.project.document import ProjectField
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.sources import Formula, VolumeFile


def shown(user, name):
    user.controller.edit(user.project.select(name))
    user.settle()
    assert user.controller.is_current and not user.controller.edit_notes
    return user.controller.result


def test_editing_one_field_of_two_recomputes_only_that_one(new_window, wells):
    project = replace(wells, grid=GridChoice(res=8), appearance=replace(wells.appearance, show_volume=False))
    source = replace(wells.source, options=replace(wells.source.options, value="slope"))
    user = new_window()
    user.open(project.with_field(replace(project.field, name="slope", source=source)))
    heat, slope = shown(user, "value"), shown(user, "slope")
    assert (heat.volume.labels.value, slope.volume.labels.value) == ("heat", "slope")
    user.controller.change("method", radius=3.0)
    user.settle()
    assert user.controller.result.model.method.radius == 3 and user.controller.result.loaded is slope.loaded
    assert shown(user, "value") is heat and user.project.method.radius is None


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
