import math

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.analysis.amounts import amounts_in
from shepard_gui.model.labels import Labels
from shepard_gui.model.settings.cutoffs import Cutoffs
from shepard_gui.model.task import Task


def volume_of(formula, grid, **labels):
    return sg.Volume(formula(*grid.nodes().T).reshape(grid.shape), grid, labels=Labels(**labels))


def measured(volume, *above, marked=None, **settings):
    return amounts_in(volume, Cutoffs(above=above, **settings), Task(), marked)


@pytest.mark.parametrize("registration", ["node", "cell"])
def test_a_ball_and_its_cone_of_values(registration):
    grid = sg.Grid((-1, -1, -1), (1, 1, 1), (64, 70, 80), registration=registration)
    ball = volume_of(lambda x, y, z: 1 - np.sqrt(x**2 + y**2 + z**2), grid)
    for amount, radius in zip(measured(ball, 0.7, 0.1), (0.9, 0.3), strict=True):
        assert amount.volume == pytest.approx(4 / 3 * math.pi * radius**3, rel=0.01)
        assert amount.mean == pytest.approx(1 - 0.75 * radius, rel=0.002)


def test_a_linear_field_is_cut_exactly_on_the_coarsest_grid():
    corner = volume_of(lambda x, y, z: -x - y - z, sg.Grid((0, 0, 0), (1, 1, 1), (2, 3, 2)))
    whole, half, tip, none = measured(corner, -3, -1.5, -0.6, 1)
    assert [each.volume for each in (whole, half, tip, none)] == pytest.approx([1, 0.5, 0.036, 0])
    assert [each.mean for each in (whole, tip)] == pytest.approx([-1.5, -0.45]) and math.isnan(none.mean)


def test_masked_and_extrapolated_nodes_count_for_their_own_cells():
    grid = sg.Grid((0, 0), (10, 4), (11, 5))
    x = grid.nodes()[:, 0].reshape(grid.shape)
    (amount,) = measured(sg.Volume(np.where(x > 7, np.nan, 0.3), grid), 0.3, marked=x < 2)
    assert (amount.kind, amount.volume, amount.extrapolated) == ("Area", 30, pytest.approx(1.5 / 7.5))


def test_degrees_are_measured_on_the_earth():
    globe = volume_of(lambda x, y, z: y, sg.Grid((-180, -90), (180, 90), (40, 120)), geographic=True)
    (cap,) = measured(globe, 30)
    assert (cap.volume, cap.units["volume"]) == (pytest.approx(math.pi * 6371**2, rel=1e-3), "km²")
    section = volume_of(lambda x, y, z: x, sg.Grid((0, 60, 0), (2, 60, 500), (3, 1, 3)), geographic=True)
    assert measured(section, 0)[0].volume == pytest.approx(111.195 * 0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("value", "settings", "tonnage", "content"),
    [
        ("cu_pct", {"factor": 3, "factor_unit": "t/m3", "length_unit": "ft"}, "85 t", "1.7 t"),
        ("au (g/t)", {"factor": 2000, "factor_unit": "kg/m3"}, "2,000,000 kg", "4 kg"),
        ("benzene (mg/L)", {"factor": 0.3, "length_unit": "m"}, "300 m³", "0.6 kg"),
        ("grade", {"factor": 3}, "3,000", "6,000"),
    ],
)
def test_a_factor_gives_masses_in_their_units(value, settings, tonnage, content):
    block = volume_of(lambda x, y, z: 2 + 0 * x, sg.Grid((0, 0, 0), (10, 10, 10), (2, 2, 2)), value=value)
    (amount,) = measured(block, 1, **settings)
    assert (amount.text("tonnage"), amount.text("content")) == (tonnage, content)


def test_time_is_no_length():
    front = volume_of(lambda x, y, t: t - x, sg.Grid((0, 0, 1), (4, 2, 3), (9, 2, 3)), third_axis="time")
    assert [(each.moment, each.volume) for each in measured(front, 0)] == [(1, 2), (2, 4), (3, 6)]
