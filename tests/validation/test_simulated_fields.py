"""Small, seeded runs of the benchmarks on Gaussian fields, which NumPy and SciPy alone draw."""

from dataclasses import replace

import numpy as np
import pytest

import shepard_gui as sg
from benchmarks import honest_scores, true_model

CASES = {case.title: case for case in true_model.CASES}


@pytest.mark.filterwarnings("ignore:This explains")
def test_the_claimed_error_is_the_true_one_over_all_layouts_of_samples():
    """One data set is off by about a fifth, so the target holds for the mean over every layout."""
    method, ratios = sg.ModifiedShepard(), []
    for index, layout in enumerate(honest_scores.LAYOUTS * 3):
        # The seed's parity picks the covariance, and each layout gets both.
        points, truth = honest_scores.simulated(layout, 1000 + index + index // len(honest_scores.LAYOUTS))
        true = sg.validate(points, method, against=truth).rmse
        ratios.append([sg.validate(points, method, cv=kind).rmse / true for kind in ("loo", "matched")])
    left_out, matched = np.mean(ratios, axis=0)
    assert 0.95 <= matched <= 1.1 and left_out < 0.7


@pytest.mark.parametrize(
    ("title", "layout"),
    [("rough, few holes", true_model.holes(32, 16, 0)), ("section in 2D", true_model.casts(32, 12, None))],
    ids=["holes", "casts"],
)
def test_find_best_is_nearly_as_good_as_kriging_with_the_true_model(title, layout):
    case = replace(CASES[title], layout=layout)
    draw = case.drawn(100)
    assert draw.ratios(sg.find_best(draw.given).method)[0] <= case.limit < draw.ratios(sg.Nearest())[0]
