"""Leave-one-out for radial basis functions and kriging, against really refitting."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.rbf import RadialBasis
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.layouts import noise, scattered, wave


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize(
    ("method", "count"),
    [
        (RadialBasis(), 60),
        (RadialBasis("thin-plate", smoothing=0.01), 64),
        (RadialBasis("gaussian", epsilon=6, degree=-1), 60),
        (Kriging(), 60),
        (Kriging("spherical", drift="linear"), 60),
        (Kriging("linear", max_points=12, drift="linear"), 60),
        (Kriging(max_points=59), 60),
        (Kriging(), 1100),
    ],
)
def test_it_equals_refitting(method, count, dimensions):
    xyz = scattered(count, dimensions)
    points, chosen = Points(xyz, wave(xyz) + 0.2 * noise(xyz)), np.arange(0, 60, 9)
    field = method.fit(points)
    expected = [field.method.fit(points.take(np.arange(count) != i)).predict(xyz[i])[0] for i in chosen]
    found = field.interpolant.leave_one_out(field.sites.site_of[chosen], Task())
    assert found == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("count", [1, 3], ids=["alone", "a term is lost"])
def test_it_declines_where_it_cannot_be_exact(count):
    xyz = scattered(count, 2)
    field = RadialBasis("thin-plate", smoothing=0).fit(Points(xyz, wave(xyz)))
    assert field.interpolant.leave_one_out(np.zeros(1, np.int64), Task()) is None


def test_in_a_large_set_the_errors_are_close_to_those_of_the_whole_inverse():
    xyz = scattered(2100, 2)
    values, ones = wave(xyz) + 0.2 * noise(xyz), np.ones((len(xyz), 1))
    matrix = np.exp(-6 * cdist(xyz, xyz)) + 0.05 * np.eye(len(xyz))
    inverse = np.linalg.inv(np.block([[matrix, ones], [ones.T, 0]]))[:-1, :-1]
    expected = inverse @ values / inverse.diagonal()
    field = Kriging("exponential", 0.05, 1, 0.5).fit(Points(xyz, values))
    found = values - field.interpolant.leave_one_out(field.sites.site_of, Task())
    assert np.linalg.norm(found - expected) < 0.02 * np.linalg.norm(expected)
