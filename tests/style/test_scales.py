"""The automatic colour scale of values that span decades, or have both signs."""

import numpy as np
import pytest

from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.style.colour_scale import scale_for


@pytest.mark.parametrize("decades", [5, 8, 12])
def test_values_over_many_decades_get_log_colours_that_hold_them_all(decades):
    scale = scale_for(Appearance(), np.logspace(-decades, 0, 500))
    assert scale.log and scale.place(10 ** (-decades / 2)) == pytest.approx(0.5, abs=0.03)


def test_a_peak_that_dies_away_shows_its_top_decades():
    values = np.exp(-(np.linspace(0, 12, 500) ** 2))
    scale = scale_for(Appearance(), values)
    assert scale.log and (scale.low, scale.high) == pytest.approx((1e-6, 1))
    assert not scale_for(Appearance(follow_decades=False), values).log


def test_values_that_merely_come_close_to_zero_stay_plain():
    assert not scale_for(Appearance(), np.sin(np.linspace(1e-9, np.pi / 2, 500)) ** 4).log


@pytest.mark.parametrize("name", ["coolwarm", "balance"])
def test_a_diverging_map_has_zero_in_its_middle(name):
    values, look = np.linspace(-2, 6, 50), Appearance(colour_map=name)
    assert scale_for(look, values).place([0, 6]).tolist() == [0.5, 1]
    assert scale_for(look, values + 3).low == 1
    assert scale_for(Appearance(colour_map=name, centre_zero=False), values).low == -2
    assert scale_for(Appearance(colour_map=name, colour_range=(-1, 5)), values).low == -1
    assert scale_for(Appearance(), values).low == -2
