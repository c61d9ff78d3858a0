from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import shepard_gui as sg
from shepard_gui.fields.estimator import Estimator
from shepard_gui.fields.quantity import Quantity
from shepard_gui.model.task import Task
from shepard_gui.validation.scheme import Scheme
from shepard_gui.validation.scores import cross_validate

RNG = np.random.default_rng(0)
XY, HEIGHT = RNG.random((40, 2)), RNG.uniform(500, 3000, 40)
VALUES = 25 - 0.0065 * HEIGHT + np.sin(3 * XY[:, 0]) + 0.1 * RNG.normal(size=40)
STATIONS = sg.Points(XY, VALUES, columns={"height": HEIGHT})
DRIFT = Quantity(covariate="height")
KRIGING = sg.Kriging("exponential", nugget=0.02, sill=0.5, variogram_range=0.9)


def kriged_with_drift(xy, height, values, at, height_at, trend=False):
    """The textbook's system, with the covariate among the constraints."""

    def gamma(one, other):
        distances = cdist(one, other)
        return (0.02 + 0.5 * (1 - np.exp(-3 * distances / 0.9))) * (distances > 0)

    def terms(places, covariate):
        return np.column_stack([np.ones(len(places)), covariate / 1000, places[:, : 2 * trend]])

    known = terms(xy, height)
    system = np.block([[gamma(xy, xy), known], [known.T, np.zeros((known.shape[1],) * 2)]])
    sides = np.vstack([gamma(xy, at), terms(at, height_at).T])
    weights = np.linalg.solve(system, sides)
    return values @ weights[: len(xy)], (weights * sides).sum(axis=0)


@pytest.mark.parametrize("trend", [False, True])
def test_value_and_variance_are_those_of_kriging_with_external_drift(trend):
    at, height = np.random.default_rng(1).random((9, 2)), np.linspace(0, 4500, 9)
    method = replace(KRIGING, drift="linear" if trend else "none")
    found = [
        Estimator(method, STATIONS, Task(), replace(DRIFT, field=field)).predict(at, None, Task(), height)
        for field in ("value", "variance")
    ]
    np.testing.assert_allclose(found, kriged_with_drift(XY, HEIGHT, VALUES, at, height, trend), rtol=1e-6)


@pytest.mark.parametrize("scheme", [Scheme(kind="loo"), Scheme(kind="kfold", folds=40)])
def test_the_slope_never_sees_the_point_that_is_held_out(scheme):
    expected = [
        kriged_with_drift(XY[~out], HEIGHT[~out], VALUES[~out], XY[out], HEIGHT[out])[0][0]
        for out in np.eye(40, dtype=bool)
    ]
    np.testing.assert_allclose(cross_validate(KRIGING, STATIONS, scheme, Task(), DRIFT).predicted, expected)


def test_the_variogram_is_that_of_the_residuals():
    fitted = Estimator(sg.Kriging(), STATIONS, Task(), DRIFT).method
    assert fitted.nugget < 0.05 < 10 < VALUES.var()


@pytest.mark.parametrize("count", [60, 2000])
@pytest.mark.parametrize("method", [sg.ModifiedShepard(), sg.Nearest()])
def test_any_method_reproduces_a_pure_drift_and_passes_over_gaps(method, count):
    rng = np.random.default_rng(2)
    xy, height = rng.random((count, 2)), rng.uniform(0, 3000, count)
    points = sg.Points(xy, 25 - 0.0065 * height, columns={"height": np.append(np.nan, height[1:])})
    fit = Estimator(method, points, Task(), DRIFT)
    assert fit.predict(xy[:2] / 2, None, Task(), np.array([0, 4000.0])) == pytest.approx([25, -1], abs=1e-6)
    assert [note.facts["count"] for note in fit.notes if note.code == "covariate-missing"] == [1]
    assert cross_validate(method, points, Scheme(kind="loo"), Task(), DRIFT).missing == 1


def test_each_time_step_has_its_own_slope():
    height = np.tile(HEIGHT, 2)
    values = height * np.repeat([1.0, -3.0], 40)
    points = sg.Points(np.vstack([XY, XY]), values, times=np.repeat([0, 1.0], 40), columns={"height": height})
    fit = Estimator(sg.Nearest(), points, Task(), DRIFT)
    found = fit.predict(np.full((3, 2), 0.5), np.array([1, 0, 0.5]), Task(), np.array([10, 20, 30.0]))
    assert found == pytest.approx([-30, 20, -30])


@pytest.mark.parametrize(
    ("column", "code"),
    [
        (np.full(40, 0.1), "covariate-constant"),
        (np.full(40, "a"), "covariate-is-text"),
        (None, "no-covariate"),
    ],
)
def test_a_useless_covariate_is_refused(column, code):
    points = sg.Points(XY, VALUES, columns={} if column is None else {"height": column})
    with pytest.raises(sg.ShepardError) as caught:
        Estimator(sg.Nearest(), points, Task(), DRIFT)
    assert caught.value.args[0].code == code
