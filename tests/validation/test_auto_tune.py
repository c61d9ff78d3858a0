import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.model.task import Task
from shepard_gui.validation.scheme import Scheme
from shepard_gui.validation.tuning import tune


@pytest.mark.parametrize("power", [2, 8.3, 14])
def test_auto_tune_takes_the_lowest_dot_of_its_curves(power):
    """A few points in the corners of a bell's box carry the score, so no lead is clear."""
    xyz = np.random.default_rng(0).normal(size=(400, 3))
    tuning = tune(sg.BasicShepard(power), sg.Points(xyz, np.hypot(*xyz.T[:2])), Scheme(), Task())
    dots = [trial.rmse for curve in tuning.curves for trial in curve.trials]
    assert tuning.best.rmse == pytest.approx(min(dots), rel=1e-4) and min(dots) < max(dots)
