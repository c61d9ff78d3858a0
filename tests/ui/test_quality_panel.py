from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QCheckBox, QPushButton
from scipy.spatial import cKDTree

import shepard_gui as sg
from shepard_gui.fields.known_fields import KNOWN_FIELDS
from shepard_gui.fields.quantity import Quantity
from shepard_gui.fields.time_series import TimeChoice
from shepard_gui.methods.nearest import Nearest
from shepard_gui.ui.widgets.scores import Scores
from shepard_gui.validation.scheme import Scheme
from tests.ui.driver import wait_until
from tests.ui.evidence import click_row, opened, small


@pytest.fixture
def runs(monkeypatch):
    """The projects that were scored."""
    projects, real = [], Scores.of
    monkeypatch.setattr(Scores, "of", lambda project, *rest: projects.append(project) or real(project, *rest))
    return projects


def shown(user, name):
    return float(user.window.panels["Quality"].view.figures[name].text())


def test_the_figures_residuals_and_worst_points_of_nearest(new_window):
    user = opened(new_window, small("franke", method=Nearest(), validation=Scheme(kind="loo")), "Quality")
    panel, points, volume = (
        user.window.panels["Quality"],
        user.controller.picture.points,
        user.controller.result.volume,
    )
    errors = points.values[cKDTree(points.xyz).query(points.xyz, 2)[1][:, 1]] - points.values
    truth = volume.values.ravel() - KNOWN_FIELDS["franke"](volume.grid.nodes())
    expected = {
        "RMSE": np.sqrt(np.mean(errors**2)),
        "MAE": np.abs(errors).mean(),
        "Bias": errors.mean(),
        "R²": 1 - np.mean(errors**2) / points.values.var(),
        "No prediction": 0,
        "True L2 error": np.sqrt(np.mean(truth**2)),
    }
    assert {name: shown(user, name) for name in expected} == pytest.approx(expected, rel=5e-3)
    assert "each left out in turn" in panel.state.text()
    assert np.allclose(panel.view.dots.getData(), [points.values, points.values + errors])
    assert np.allclose(user.controller.picture.point_colours.values, errors)

    click_row(user, panel.view.worst, 0)
    worst = np.flatnonzero(np.isclose(np.abs(errors), np.abs(errors).max()))[0]
    assert np.allclose(user.controller.camera.focus[:2], points.xyz[worst, :2])
    assert panel.view.worst.item(0, 0).text() == str(points.rows[worst])

    user.click("Error volume", QCheckBox)
    assert np.allclose(user.controller.picture.volume.values.ravel(), truth, atol=1e-6)
    assert user.controller.picture.scale.low == -user.controller.picture.scale.high
    assert shown(user, "True L2 error") == pytest.approx(expected["True L2 error"], rel=5e-3)
    user.window.show_dock("Quality", False)
    user.settle()
    assert user.controller.picture.point_colours is None


def test_it_scores_only_when_seen_at_rest_and_something_changed(new_window, runs):
    user = opened(new_window, small("franke"))
    assert not runs
    user.window.show_dock("Quality")
    user.settle()
    user.type("Resolution", "20")
    user.choose("Colour map", "Magma")
    assert len(runs) == 1

    def rest():
        wait_until(lambda: user.controller.is_current)
        user.window.refresh()

    user.slide("Radius R", [0.7, 0.8], rest)
    assert [project.method for project in runs[1:]] == [user.project.method]
    user.click("Log transform", QCheckBox)
    assert runs[-1].quantity == Quantity(log=True)
    user.window.show_dock("Tuning")
    user.type("Radius R", "0.3")
    assert len(runs) == 3, "while another panel has its place"

    user.window.show_dock("Quality")
    user.window.refresh()
    user.controller.cancel()
    user.settle()
    assert user.window.panels["Quality"].state.text() == "Cancelled."
    user.click("Score again", QPushButton)
    assert "Held out" in user.window.panels["Quality"].state.text()


def test_validating_by_hole_on_a_sample_of_the_points(new_window):
    user = opened(new_window, small("plume", validation=Scheme(most=200)), "Quality")
    panel = user.window.panels["Quality"]
    user.choose("Hold out", "Groups")
    assert "choose the column" in panel.state.text()
    user.choose("Group column", "hole")
    holes = len(set(user.controller.picture.points.groups))
    assert f"{holes} groups" in panel.state.text() and "200 of" in panel.state.text()
    assert "(BH-" in panel.view.worst.item(0, 0).text()
    drawn = user.controller.picture.points.xyz[user.controller.picture.cloud.indices]
    assert np.array_equal(drawn, panel.scores.validation.points.xyz)
    user.choose("Group column", "None")
    assert "groups" not in panel.state.text() and panel.scores is not None


def test_points_over_time(new_window, runs):
    user = opened(new_window, small("stations", method=Nearest()), "Quality")
    panel = user.window.panels["Quality"]
    user.controller.change("time", moment=None)
    user.settle()
    click_row(user, panel.view.worst, 0)
    scored, index = panel.scores.validation, panel.scores.worst[0]
    assert user.controller.camera.focus == pytest.approx(
        (*scored.points.xyz[index, :2], scored.points.times[index])
    )
    steps = np.unique(scored.points.times)
    user.controller.change("time", moment=float(steps[steps != scored.points.times[index]][0]))
    user.settle()
    click_row(user, panel.view.worst, 0)
    picture = user.controller.picture
    assert user.project.time.moment == scored.points.times[index] and len(runs) == 1
    assert (
        picture.point_colours.values[picture.points.rows == scored.points.rows[index]]
        == scored.residuals[index]
    )

    step = 4 * float(steps[1] - steps[0])
    user.controller.edit(replace(user.project, time=TimeChoice(step=step)))
    user.settle()
    assert not (panel.scores.validation.points.times % step).any()


@pytest.mark.parametrize(("power", "name"), [(0.5, "R²"), (1, "R² of logs")])
def test_the_plot_has_its_own_figures_beside_the_grids(new_window, tmp_path, power, name):
    xy = np.random.default_rng(0).normal(size=(300, 2))
    np.savetxt(
        tmp_path / "bell.csv",
        np.c_[xy, (xy**2).sum(axis=1) ** power],
        "%.6f",
        ",",
        header="x,y,v",
        comments="",
    )
    user = opened(new_window, sg.Project.of(tmp_path / "bell.csv", "nearest", res=8), "Quality")
    view = user.window.panels["Quality"].view
    observed, predicted = view.dots.getData()
    assert shown(user, name) == pytest.approx(1 - np.mean((predicted - observed) ** 2) / observed.var(), 1e-3)
    whole = sg.validate(sg.read_points(tmp_path / "bell.csv"), "nearest").whole_grid.rmse
    assert float(view.grid_figures["RMSE"].text()) == pytest.approx(whole, 1e-3)
    assert view.grid_figures["RMSE"].isVisible() and whole > 1.5 * shown(user, "RMSE")
