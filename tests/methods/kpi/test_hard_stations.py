"""Awkward networks, borders and timetables."""

from dataclasses import replace

import numpy as np
import pytest

from shepard_gui.methods.kpi import KeyPointSpline
from shepard_gui.methods.kpi.curves import basis_at, fit_curves, separating
from shepard_gui.methods.sites import gslib_rotation
from shepard_gui.model.errors import DataError
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.layouts import SURVEY, clustered, lattice, noise, scattered, tilted, wave

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))
HORSESHOE = ((0, 0), (1, 0), (1, 1), (0.7, 1), (0.7, 0.3), (0.3, 0.3), (0.3, 1), (0, 1))


def reports(xy, steps=(0, 1, 2, 3), roughness=0.3):
    places, times = np.tile(xy, (len(steps), 1)), np.repeat(np.array(steps, float), len(xy))
    return Points(places, wave(places) + np.sin(times) + roughness * noise(places), times=times)


def at(xy, time):
    return np.column_stack([xy[:, :2], np.broadcast_to(time, len(xy))])


CASES = {
    "three stations": (reports(scattered(3, 2)), None),
    "a line": (reports(tilted(scattered(15, 2) * (1, 0))), None),
    "on the border": (reports(lattice(5, 2)), SQUARE),
    "a horseshoe": (
        reports(np.vstack([scattered(12, 2) * (0.3, 1), 1 - scattered(12, 2) * (0.3, 1)])),
        HORSESHOE,
    ),
    "close pairs": (reports(np.vstack([scattered(30, 2), scattered(6, 2) + 1e-5]), roughness=3), None),
    "a clump": (reports(clustered(2)), None),
    "noise": (reports(scattered(60, 2), roughness=100), None),
    "one step": (reports(scattered(20, 2), [5]), None),
    "two steps": (reports(scattered(20, 2), [5, 6]), None),
    "uneven steps": (reports(scattered(20, 2), [0, 0.001, 5, 5.001, 40]), None),
}


@pytest.mark.parametrize("name", CASES)
def test_it_interpolates_without_ringing(name):
    points, border = CASES[name]
    field, spread = KeyPointSpline(border).fit(points), np.ptp(points.values)
    assert field.predict(at(points.xyz, points.times)) == pytest.approx(points.values, abs=1e-9 * spread)
    moments = np.linspace(points.times.min(), points.times.max(), 20_000)
    values = field.predict(at(scattered(20_000, 2, 1), moments))
    assert (
        points.range[0] - 0.1 * spread < np.nanmin(values)
        and np.nanmax(values) < points.range[1] + 0.1 * spread
    )


def test_a_constant_stays_constant():
    points = replace(reports(scattered(20, 2)), values=np.full(80, -3.5))
    assert KeyPointSpline(SQUARE).fit(points).predict(at(scattered(50, 2), 1.5)) == pytest.approx(-3.5)


def test_a_gap_keeps_its_station_s_level_and_repeats_give_their_mean():
    xy = scattered(25, 2)
    full = replace(reports(xy), values=np.tile(5 * noise(xy), 4) + np.repeat([0, 1, 3, 2], 25))
    rows = np.r_[0:27, 50:100, 60]
    points = replace(full.take(rows), values=full.values[rows] + np.r_[np.zeros(77), 0.002])
    field = KeyPointSpline().fit(points)
    assert field.predict(at(xy, 1)) == pytest.approx(full.values[25:50], abs=1e-3)
    assert field.predict(at(xy[[10]], 2)) == pytest.approx(full.values[60] + 0.001, abs=1e-9)
    assert "merged by their mean" in field.notes[-1]


def test_row_order_origin_and_unit_do_not_matter():
    points, probes = reports(scattered(40, 2)), 0.2 + 0.6 * scattered(100, 2, 1)
    expected = KeyPointSpline().fit(points).predict(at(probes, 1.4))
    shuffled = points.take(np.random.default_rng(0).permutation(len(points)))
    assert np.array_equal(KeyPointSpline().fit(shuffled).predict(at(probes, 1.4)), expected)
    moved = replace(points, xyz=SURVEY + 1000 * points.xyz, times=1e9 + 3600 * points.times)
    found = KeyPointSpline().fit(moved).predict(at(SURVEY[:2] + 1000 * probes, 1e9 + 3600 * 1.4))
    assert found == pytest.approx(expected, abs=1e-4)


def test_anisotropy_equals_moving_the_stations():
    points, probes = reports(scattered(40, 2)), 0.2 + 0.6 * scattered(100, 2, 1)
    matrix = (np.diag([1, 3, 1]) @ gslib_rotation((25, 0, 0)))[:2, :2]
    moved = KeyPointSpline().fit(replace(points, xyz=points.xyz[:, :2] @ matrix.T))
    found = KeyPointSpline(scale=(1, 3, 1), angles=(25, 0, 0)).fit(points).predict(at(probes, 1.4))
    assert found == pytest.approx(moved.predict(at(probes @ matrix.T, 1.4)), abs=1e-4)


@pytest.mark.parametrize(
    ("points", "border", "message"),
    [
        (reports(scattered(601, 2)), None, "600 stations at most"),
        (reports(scattered(2, 2)), None, "at least 3 stations"),
        (reports(np.vstack([scattered(9, 2), (1.5, 0.5)])), SQUARE, r"\(1.5, 0.5\) lies outside the border"),
        (reports(scattered(9, 2)), ((0, 0), (1, 1), (1, 0), (0, 1)), "crosses itself"),
        (replace(reports(scattered(9, 2)), times=np.arange(36)), None, "time_step="),
        (replace(reports(scattered(9, 2)), times=None), None, "time="),
    ],
)
def test_what_it_cannot_do_gets_a_plain_message(points, border, message):
    with pytest.raises(DataError, match=message):
        KeyPointSpline(border).fit(points)


def test_each_span_holds_at_most_one_key_point_of_a_curve_which_passes_through_them():
    parameters = np.r_[0, np.sort(scattered(40, 1)[:, 0]), 1]
    keys, data = scattered(42, 5, 1) < 0.3, scattered(42, 5, 2)[..., None]
    breaks = separating(np.array([0.0, 1.0]), parameters, keys)
    assert max(np.histogram(parameters[key], breaks)[0].max() for key in keys.T) == 1
    basis = basis_at(breaks, parameters)
    assert np.tensordot(basis, fit_curves(basis, data, keys, Task()), 1)[keys] == pytest.approx(data[keys])
