import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.fields.estimator import Estimator
from shepard_gui.fields.quantity import Quantity
from shepard_gui.model.task import Task
from shepard_gui.project.keywords import with_settings
from tests.cli.conftest import shepard  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore::shepard_gui.model.errors.ShepardWarning")
RANDOM = np.random.default_rng(0)
XY, NORMAL = RANDOM.random((300, 2)), RANDOM.normal(size=300)


@pytest.mark.parametrize(
    ("values", "settings", "offered"),
    [
        (np.exp(NORMAL), {}, True),
        (np.exp(NORMAL) * (NORMAL > -1), {}, True),
        (np.exp(NORMAL), {"log": True}, False),
        (np.exp(NORMAL), {"period": 360}, False),
        (np.exp(NORMAL) - 1, {}, False),
        (np.exp(NORMAL) + 1e4, {}, False),
        (NORMAL + 10, {}, False),
        (1.0 * (NORMAL > 1), {}, False),
    ],
)
def test_skewed_positive_values_are_offered_the_log_transform(values, settings, offered):
    notes = sg.interpolate(sg.Points(XY, values), "nearest", res=4, **settings).notes
    fixes = [note.settings[0].flag for note in notes if getattr(note, "code", "") == "skewed-values"]
    assert fixes == ["--log"] * offered


def test_log_goes_with_the_value_that_it_was_chosen_for():
    zinc = with_settings(sg.Project(), {"input": "soil.csv", "value": "zinc", "log": True})
    assert not with_settings(zinc, {"value": "pH"}).quantity.log
    assert with_settings(zinc, {"value": "lead", "log": True}).quantity.log
    assert with_settings(zinc, {"res": 9}).quantity.log


@pytest.mark.parametrize(("limit", "least"), [(None, 0), (0.25, 0.25)])
def test_no_interval_of_an_amount_goes_below_its_lower_limit(limit, least):
    method = sg.Kriging(variogram="spherical", nugget=4, sill=1, variogram_range=0.1)
    fit = Estimator(method, sg.Points(XY, np.exp(NORMAL)), Task(), Quantity(at_least=limit))
    low, high = fit.interval(XY[:20] + 0.01, Task())
    assert low.min() == least and (high > 2 * 1.96).all()


def test_find_best_takes_logarithms_where_they_clearly_predict_better(shepard):  # noqa: F811
    xy = XY[:60]
    values = np.exp(6 * xy[:, 0] + 2 * np.sin(4 * xy[:, 1]))
    np.savetxt("a.csv", np.column_stack([xy, values]), "%.10g", ",", header="x,y,v", comments="")
    best = sg.find_best(points := sg.read_points("a.csv"))
    assert best.log and best.rmse < 0.8 * min(each.rmse for each in best.ranking if not each.log)
    assert sg.validate(points, best.method, log=True).rmse == pytest.approx(best.rmse)
    assert shepard("--input a.csv --method auto --save-project a.shepard").out.strip().endswith("--log")
    project = sg.Project.load("a.shepard")
    assert project.quantity.log and project.method == best.method
    assert "--log" not in shepard("--input a.csv --method auto --no-log").out


@pytest.mark.parametrize("is_noise", [False, True])
def test_a_large_set_is_tuned_in_logarithms_only_if_they_stand_a_chance(is_noise, monkeypatch):
    """Of χ² noise, logarithms predict 0.28 where the mean is 1, which raises the RMSE by 12 %."""
    monkeypatch.setattr("shepard_gui.validation.ranking.LARGE_SET", 50)
    xy = XY[:100]
    noise = np.square(NORMAL[:100])
    best = sg.find_best(sg.Points(xy, noise if is_noise else np.exp(6 * xy[:, 0] + 2 * np.sin(4 * xy[:, 1]))))
    assert "logarithms" in best.reason
    assert best.log == any(each.log for each in best.ranking) == (not is_noise)
