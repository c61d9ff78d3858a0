from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import shepard_gui as sg
from shepard_gui.fields import engine
from shepard_gui.fields.estimator import Estimator
from shepard_gui.fields.quantity import Quantity
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.task import Task
from shepard_gui.validation.scheme import Scheme
from shepard_gui.validation.scores import cross_validate

XY = np.random.default_rng(0).random((50, 2))
GRID = sg.Grid((0, 0), (1, 1), (70, 41))
SHOWER = sg.Points(XY, np.maximum(0, 10 - 40 * np.hypot(*(XY - 0.5).T)))
SPLINE = sg.RadialBasis("thin-plate")


def sampled(method, points, task=None, **settings):
    fit = Estimator(method, points, Task(), Quantity(**settings))
    return engine.sample(fit.field(Task()), GRID, task or Task()).values.ravel(), fit


def codes(fit, task):
    return [getattr(note, "code", "") for note in (*fit.notes, *fit.notes_from(task))]


def test_bounds_clip_the_volume_and_the_scores_and_a_note_offers_one():
    free, fit = sampled(SPLINE, SHOWER, task := Task())
    assert free.min() < 0 and codes(fit, task) == ["negative-estimates"]
    assert not codes(fit, Task())
    bounded, fit = sampled(SPLINE, SHOWER, task, at_least=0, at_most=4)
    assert (bounded == np.clip(free, 0, 4)).all() and codes(fit, task) == ["values-beyond-bounds"]
    for scheme in (Scheme(kind="loo"), Scheme(kind="kfold")):
        assert cross_validate(SPLINE, SHOWER, scheme, Task(), Quantity(at_least=0)).predicted.min() == 0


def test_no_bound_is_offered_where_none_is_broken():
    assert not codes(sampled(sg.BasicShepard(), SHOWER, task := Task())[1], task)
    assert not codes(sampled(SPLINE, replace(SHOWER, values=SHOWER.values - 1), task)[1], task)


@pytest.mark.parametrize(("period", "start"), [(360, 0), (360, -180), (24, 0)])
def test_directions_pass_through_the_end_of_the_circle(period, start):
    points = sg.Points([[0, 0], [1, 0]], start + period * np.array([35 / 36, 3 / 36]))
    found = Estimator(sg.BasicShepard(), points, Task(), Quantity(period=period)).predict(
        [[0.5, 0]], None, Task()
    )
    assert found == pytest.approx(start + period / 36)


def test_directions_and_their_errors_do_not_depend_on_where_north_is():
    def turned(by):
        points = sg.Points(XY, (80 * XY[:, 0] + 20 * np.sin(9 * XY[:, 1]) + by) % 360)
        scores = cross_validate(sg.Kriging(), points, Scheme(kind="loo"), Task(), Quantity(period=360))
        return sampled(sg.Kriging(), points, period=360)[0], (scores.rmse, scores.r2)

    (south, south_scores), (north, north_scores) = turned(130), turned(320)
    assert 0 <= north.min() < 5 and 355 < north.max() < 360
    np.testing.assert_allclose((north - south) % 360, 190, atol=0.05)
    assert north_scores == pytest.approx(south_scores, rel=1e-3) and north_scores[0] < 10


def test_directions_turn_the_shorter_way_in_time():
    points = sg.Points(np.vstack([XY, XY]), np.repeat([340.0, 30.0], 50), times=np.repeat([0.0, 1.0], 50))
    field = Estimator(sg.Nearest(), points, Task(), Quantity(period=360)).field(Task(), 0.5)
    np.testing.assert_allclose(engine.sample(field, GRID, Task()).values, 5, atol=1e-3)


@pytest.mark.parametrize("log", [False, True])
def test_exceedance_and_intervals_follow_from_the_value_and_the_variance(log):
    points = sg.Points(XY, np.exp(np.sin(5 * XY[:, 0]) + XY[:, 1]))
    kriging = sg.Kriging(nugget=0.01, sill=1, variogram_range=1)
    plain = kriging.fit(replace(points, values=np.log(points.values)) if log else points)
    normal = norm(plain.predict(GRID.nodes()), np.sqrt(plain.variance().predict(GRID.nodes())))
    found, fit = sampled(kriging, points, field="exceedance", threshold=2, log=log)
    np.testing.assert_allclose(found, normal.sf(np.log(2) if log else 2), atol=2e-3)
    ends = np.array(normal.interval(0.95))
    np.testing.assert_allclose(fit.interval(GRID.nodes(), Task()), np.exp(ends) if log else ends, atol=1e-5)
    assert fit.predict(XY, None, Task()) == pytest.approx(1.0 * (points.values > 2))


def test_bounds_leave_no_doubt_about_a_threshold_beyond_them():
    settings = {"field": "exceedance", "at_least": 0, "at_most": 10}
    assert (sampled(sg.Kriging(), SHOWER, threshold=-0.1, **settings)[0] == 1).all()
    assert (sampled(sg.Kriging(), SHOWER, threshold=10, **settings)[0] == 0).all()


@pytest.mark.parametrize(
    ("method", "settings", "named"),
    [
        (sg.Kriging(), {"field": "exceedance"}, "threshold="),
        (sg.Nearest(), {"field": "exceedance", "threshold": 1}, "kriging"),
        (sg.Nearest(), {"at_least": 2, "at_most": 1}, "at_least=2"),
        (sg.Nearest(), {"period": 360, "log": True}, "log="),
    ],
)
def test_contradictions_are_named(method, settings, named):
    with pytest.raises(ParameterError, match=named):
        sampled(method, SHOWER, **settings)


def test_steps_without_a_value_are_noted_for_what_was_sampled_and_the_fit_stays_as_it_was():
    xy, times = np.vstack([XY, XY[:2], XY, XY[:1]]), np.repeat([0.0, 1, 2, 3], [50, 2, 50, 1])
    fit = Estimator(sg.Linear(), sg.Points(xy, xy[:, 0] - 2, times=times), Task())
    before = fit.notes

    def failed(grid, moment):
        engine.sample(fit.field(Task(), moment), grid, task := Task())
        return [note.facts["count"] for note in fit.notes_from(task)]

    assert failed(sg.Grid((0, 0, 0), (1, 1, 3), (4, 4, 4)), None) == [2]
    assert failed(GRID, 0.5) == [1] and failed(GRID, 2) == []
    assert fit.notes == before


def test_limits_logarithms_and_a_covariate_compose():
    """Values that are exactly exponential in the covariate leave no residual for the method."""
    height = np.sin(7 * XY[:, 0]) + XY[:, 1]
    points = sg.Points(XY, 3 * np.exp(2 * height), columns={"height": height})
    fit = Estimator(sg.Nearest(), points, Task(), Quantity(log=True, covariate="height", at_most=100))
    found = fit.predict(np.full((3, 2), 0.5), None, Task(), np.array([-1.0, 0.5, 5.0]))
    assert found == pytest.approx([3 * np.exp(-2), 3 * np.e, 100])
