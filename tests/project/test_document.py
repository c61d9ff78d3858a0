from dataclasses import replace

import pytest

import shepard_gui as sg
from shepard_gui.project.document import PictureLayer, Project, ProjectField


@pytest.fixture
def two():
    return sg.Project(
        fields=[sg.Project.of("sample:ocean", value="temperature").field, ProjectField(name="salt")]
    )


def test_the_parts_of_one_field_make_a_list_of_one_field_and_one_layer():
    project = Project(method=sg.Nearest())
    assert project == Project(fields=[ProjectField(method=sg.Nearest())], layers=[PictureLayer("value")])
    assert replace(project, method=sg.Linear()).fields[0].method == sg.Linear()


def test_settings_go_to_the_selected_field_and_its_layer(two):
    after = two.select("salt").with_settings(method="nearest", res=9, colour_map="grey")
    # Only the grid is shared.
    assert (after.fields[0], after.layers[0]) == (replace(two.fields[0], grid=after.grid), two.layers[0])
    assert (after.fields[1].method, after.fields[1].grid.res) == (sg.Nearest(), 9)
    assert after.layers[1].appearance.colour_map == "grey" and type(after) is sg.Project


def test_the_moment_and_the_view_hold_for_all(two):
    after = two.with_settings(exaggeration=3, slice="z=-5").at(7.0).select("salt")
    assert (after.time.moment, after.appearance.exaggeration, after.appearance.slices[2].position) == (
        7,
        3,
        -5,
    )
