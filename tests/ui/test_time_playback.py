from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QSlider, QToolBar, QToolButton

from shepard_gui import KeyPointSpline
from shepard_gui.cli.outputs import make_outputs
from shepard_gui.fields.time_series import usual_step
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.storage import load_project
from shepard_gui.ui.documents import sample_project
from shepard_gui.ui.state import frames
from tests.ui.driver import difference, wait_until

START = datetime(2024, 3, 1, tzinfo=UTC).timestamp()
HOURS = START + 3600 * np.arange(6)


def play(user, count):
    """The first `count` pictures that playing shows, by their moments."""
    seen, controller = {}, user.controller

    def note():
        if (
            len(seen) < count
            and controller.is_current
            and controller.picture.volume is controller.result.volume
        ):
            seen[user.project.time.moment] = controller.picture

    # By the signal: where drawing is slow, a picture and the next step arrive between two polls.
    note()
    controller.changed.connect(note)
    user.find("Play", QToolButton).click()
    wait_until(lambda: len(seen) == count)
    controller.changed.disconnect(note)
    user.click("Play", QToolButton)
    return seen


@pytest.mark.parametrize("axes", ["xy", "xyz"])
def test_a_series_plays_on_one_scale_and_the_command_line_draws_the_same(new_window, series, tmp_path, axes):
    user = new_window()
    user.open(series(axes))
    assert user.window.time_bar.date.text() == "2024-03-01 00:00" and user.project.time.step is None
    assert user.controller.picture.frame.is_map == (axes == "xy")
    seen = play(user, 6)
    assert list(seen) == HOURS.tolist() and len({picture.scale for picture in seen.values()}) == 1
    for hour, picture in enumerate(seen.values()):
        assert np.allclose(picture.volume.values, seen[START].volume.values + 10 * hour, atol=0.01)
    assert not user.controller.history.past and not user.window.isWindowModified()

    user.find("Moment", QSlider).setValue(3)
    user.will_answer(tmp_path / "hour.shepard")
    user.do("Save Project")
    assert user.window.time_bar.date.text() == "2024-03-01 03:00"
    shown = user.pixels()
    given = {"--screenshot": str(tmp_path / "hour.png"), "--size": shown.shape[1::-1]}
    user.viewport.doneCurrent()
    make_outputs(load_project(tmp_path / "hour.shepard"), given)
    assert difference(np.asarray(Image.open(tmp_path / "hour.png")), shown) < 0.1


def test_a_derived_field_keeps_one_scale_through_time(new_window, tmp_path):
    places = np.random.default_rng(0).random((30, 2))
    rows = [(x, y, hour, (1 + hour) * x) for hour in range(3) for x, y in places]
    np.savetxt(tmp_path / "ramp.csv", rows, delimiter=",", header="x,y,time,level", comments="")
    user = new_window()
    source, method = Source(str(tmp_path / "ramp.csv")), METHODS["rbf"]("thin-plate")
    user.open(Project(source=source, method=method, grid=GridChoice(res=12)))
    user.choose("Field", "Gradient")
    for hour in (0, 2):
        user.find("Moment", QSlider).setValue(hour)
        user.settle()
        assert user.controller.picture.appearance.colour_range == pytest.approx((1, 3), abs=0.01)


def test_each_frame_has_its_own_residuals(new_window, series):
    user = new_window()
    user.open(series())
    user.do("Quality")
    scores, shown = user.window.panels["Quality"].scores, []
    scores.residuals[:] = scores.points.times
    user.controller.changed.connect(lambda: shown.append(user.controller.picture))
    play(user, 4)
    assert shown and all(
        np.array_equal(each.point_colours.values, each.points.times)
        for each in shown
        if each.points.times[0] > START
    )


def test_irregular_reports_are_binned_and_the_step_and_the_view_can_be_changed(new_window, series):
    user = new_window()
    user.open(series(late_minutes=20))
    assert user.controller.result.model.steps.tolist() == HOURS.tolist()
    assert "nearest 1h" in user.window.panels["Notes"].text
    user.find("Moment", QSlider).setValue(5)
    user.choose("Time view", "Space-time")
    assert user.controller.result.volume.grid.resolution[2] == 6 and not user.window.time_bar.play.isEnabled()
    user.choose("Time view", "Map")
    assert user.project.time.moment == HOURS[5]
    user.type("Time step", "4h")
    assert user.project.time.moment == HOURS[4] and user.controller.is_current
    user.type("Time step", "soon")
    assert "not a duration" in user.complaints()[0].text()
    user.do("Undo")
    assert user.project.time.step == 3600 and user.controller.is_current


def test_frames_ahead_stay_under_the_cap_and_follow_the_settings(new_window, series, monkeypatch):
    monkeypatch.setattr(frames, "MOST_BYTES", 3 * 12 * 12 * 4)
    user = new_window()
    user.open(series())
    user.find("Moment", QSlider).setValue(4)
    user.type("Radius R", "3")
    ahead = user.controller.frames.results
    assert set(ahead) == set(HOURS[[4, 5, 0]])
    assert {result.model.project.method.radius for result in ahead.values()} == {3}


def test_a_click_plots_the_history_and_the_drawer_switches_and_closes(new_window, series):
    user = new_window((1366, 728))
    user.open(series())
    station, panel = user.controller.result.model.points.xyz[4], user.window.panels["History"]
    user.click_at(station)
    for item in (panel.curve, panel.readings):
        assert np.array_equal(item.xData, HOURS)
        assert np.allclose(item.yData, station[0] + 10 * np.arange(6), atol=0.01)
    traced = panel.curve.yData
    play(user, 3)
    assert panel.curve.yData is traced
    user.click("Quality tab", QToolButton)
    assert user.window.panels["Quality"].isVisible() and not panel.isVisible()
    toolbar = user.window.findChild(QToolBar)
    assert toolbar.sizeHint().width() <= 1366 and (user.window.width(), user.window.height()) == (1366, 728)
    user.click("Close Quality", QToolButton)
    assert not user.window.panels["Quality"].isVisible()


def test_the_sample_has_its_border_and_bad_borders_are_named(new_window):
    user = new_window()
    user.open(replace(sample_project("stations"), grid=GridChoice(res=12)))
    assert np.isnan(user.controller.result.volume.values).any() and not user.window.isWindowModified()
    (west, south, _), (east, north, _) = np.add(user.controller.timed_points.bounds, [[-9], [9]])
    borders = {
        "outside the border": ((west, south), (east, south), (east, north)),
        "crosses itself": ((west, south), (east, north), (east, south), (west, north + 9)),
    }
    for cause, border in borders.items():
        mask = replace(user.project.mask, border=border)
        user.controller.edit(replace(user.project, method=KeyPointSpline(), mask=mask))
        user.settle()
        (message,) = user.messages()
        assert cause in message and "--" not in message


def test_months_and_gaps_are_not_taken_for_irregular_reports():
    months = np.arange("2020-01", "2023-01", dtype="datetime64[M]").astype("datetime64[s]").astype(float)
    for times in (months, np.delete(86_400.0 * np.arange(40), [3, 4, 20])):
        xy = np.repeat([[0, 0], [1, 2]], len(times), axis=0)
        assert usual_step(Points(xy, xy[:, 0], times=np.tile(times, 2), labels=Labels(dates=True))) is None


@pytest.mark.realdata
def test_airport_reports_play_hour_by_hour_and_are_too_many_for_the_spline(new_window, real_data):
    user = new_window()
    user.open(Project(source=Source(str(real_data / "time/SFC_obs.csv")), grid=GridChoice(res=24)))
    for name in ("modified", "kriging"):
        user.controller.edit(replace(user.project, method=METHODS[name]()))
        seen = play(user, 3)
        assert np.diff(list(seen)).tolist() == [3600, 3600]
        assert all(np.isfinite(picture.volume.values).all() for picture in seen.values())
    user.controller.edit(replace(user.project, method=KeyPointSpline()))
    user.settle()
    assert "600 stations at most" in user.messages()[0]
