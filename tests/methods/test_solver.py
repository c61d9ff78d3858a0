"""The one system of kriging and radial basis functions, where its input or its use is unusual."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from shepard_gui.methods.radial.dense import DenseSystem
from shepard_gui.methods.radial.functions import LINEAR, Radial
from shepard_gui.methods.rbf import RadialBasis
from shepard_gui.methods.shepard import ModifiedShepard
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.layouts import noise, scattered, wave


def test_a_dense_system_takes_little_more_memory_than_its_matrix():
    """Without a polynomial, this kernel's matrix is not definite."""
    xyz = scattered(1500, 3)
    values, inverse = noise(xyz), np.linalg.inv(-cdist(xyz, xyz))
    system = DenseSystem(xyz, Radial(LINEAR, 1.0), np.empty((len(xyz), 0)), 0.0)
    tracemalloc.start()
    weights, diagonal = system.solve(values), system.inverse_diagonal(Task())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert weights == pytest.approx(inverse @ values, abs=1e-6)
    assert diagonal == pytest.approx(inverse.diagonal())
    assert peak < 1.6 * inverse.nbytes


def test_a_large_fit_is_pickled_without_its_system_and_works_as_before():
    xyz, places, some = scattered(2100, 2), scattered(3000, 2, 1), np.arange(5)
    field = RadialBasis().fit(Points(xyz, wave(xyz) + 0.2 * noise(xyz)))
    expected, pickled = field.predict(places), pickle.dumps(field)
    again = pickle.loads(pickled)
    assert np.array_equal(again.predict(places), expected)
    assert np.array_equal(*(each.interpolant.leave_one_out(some, Task()) for each in (again, field)))
    assert len(pickled) < 400 * len(xyz)


@pytest.mark.parametrize(("kind", "is_noted"), [(RadialBasis, True), (ModifiedShepard, False)])
def test_only_a_method_of_one_system_says_that_deep_data_is_fitted_in_shells(kind, is_noted):
    unit = scattered(80, 3)
    points = Points(
        unit * (300, 120, 400) - (150, 60, 0), wave(unit), labels=Labels(geographic=True, sphere=True)
    )
    codes = [note.code for note in kind(scale=(1, 1, 1)).fit(points).notes]
    assert ("shells" in codes) == is_noted
