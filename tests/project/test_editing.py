"""What follows a change, and what is remembered."""

from dataclasses import replace

import pytest

import shepard_gui as sg
from shepard_gui.model.settings.appearance import Isosurface
from shepard_gui.project.document import Project
from shepard_gui.project.editing import chosen_by_fit, edited, own_method, with_method, with_tuned
from shepard_gui.project.keywords import with_settings
from shepard_gui.project.storage import load_project, save_project

FITTED = sg.Kriging("spherical", nugget=1, sill=9, variogram_range=800, scale=(1, 2, 1), angles=(30, 0, 0))
CADMIUM = with_settings(Project(), {"value": "cadmium", "method": "kriging", "drift": "linear"})
TUNED = with_tuned(CADMIUM, replace(FITTED, drift="linear"))


def switched(project, *kinds):
    for kind in kinds:
        project = edited(project, with_method(project, kind))
    return project


@pytest.mark.parametrize("change", [{"value": "zinc"}, {"log": True}, {"time_step": 2}, {"z": "elev"}])
def test_what_a_fit_chose_goes_when_its_grounds_change(change):
    assert with_settings(TUNED, change).method == sg.Kriging(drift="linear")


@pytest.mark.parametrize("change", [{"res": 20}, {"field": "variance"}, {"mask_hull": True}, {"iso": 3}])
def test_other_changes_keep_the_fit(change):
    assert with_settings(TUNED, change).method == TUNED.method


@pytest.mark.parametrize("nugget", [1, 5])
def test_a_value_that_the_user_states_is_the_users(nugget):
    project = with_settings(with_settings(TUNED, {"nugget": nugget}), {"value": "zinc"})
    assert project.method == sg.Kriging(nugget=nugget, drift="linear")


def test_another_shape_of_variogram_is_fitted_anew():
    method = with_settings(TUNED, {"variogram": "gaussian"}).method
    assert method == sg.Kriging("gaussian", drift="linear", scale=FITTED.scale, angles=FITTED.angles)


def test_tuned_anisotropy_stays_with_its_method():
    assert switched(TUNED, sg.ModifiedShepard).method == sg.ModifiedShepard()
    back = switched(TUNED, sg.ModifiedShepard, sg.Kriging)
    assert back.method == TUNED.method and own_method(back) == sg.Kriging(drift="linear")


def test_a_method_that_was_left_forgets_its_fit_too():
    project = with_settings(switched(TUNED, sg.Nearest), {"value": "zinc"})
    assert switched(project, sg.Kriging).method == sg.Kriging(drift="linear")


def test_the_users_anisotropy_is_every_methods():
    project = Project(method=sg.ModifiedShepard(scale=(1, 1, 5)))
    tuned = with_tuned(project, sg.Kriging(sill=2, scale=(1, 1, 5)))
    assert chosen_by_fit(tuned) == ("sill",)
    assert switched(tuned, sg.Linear).method.scale == (1, 1, 5)
    assert switched(with_settings(tuned, {"scale": None}), sg.ModifiedShepard).method.scale is None


def test_switching_method_and_back_keeps_the_radius_and_the_isosurfaces():
    project = with_settings(Project(), {"radius": 12, "iso": 40})
    variance = with_settings(switched(project, sg.Kriging), {"field": "variance"})
    assert variance.appearance.isosurfaces == ()
    back = switched(with_settings(variance, {"iso": 2}), sg.ModifiedShepard)
    assert (back.method, back.quantity, back.appearance) == (
        project.method,
        project.quantity,
        project.appearance,
    )
    again = with_settings(switched(back, sg.Kriging), {"field": "variance"})
    assert again.appearance.isosurfaces == (Isosurface(2),)


def test_another_working_system_drops_the_box_and_the_distances_that_are_not_stated_again():
    project = with_settings(Project(), {"radius": 300, "mask_distance": 200, "min_x": 180000, "res": 20})
    project = with_settings(project, {"to_crs": "EPSG:4326", "mask_distance": 0.01})
    assert (project.method.radius, project.mask.distance, project.grid.min_x, project.grid.res) == (
        None,
        0.01,
        None,
        20,
    )


def test_a_project_stores_who_chose_what(tmp_path):
    project = with_settings(with_settings(switched(TUNED, sg.Nearest), {"iso": 3}), {"field": "gradient"})
    save_project(project, tmp_path / "p.shepard")
    assert load_project(tmp_path / "p.shepard") == project
    assert project.memory.methods and project.memory.colours
