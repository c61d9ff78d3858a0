"""The one system of kriging and radial basis functions, where its input or its use is unusual."""

import tracemalloc

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from shepard_gui.methods.radial.dense import DenseSystem
from shepard_gui.methods.radial.functions import LINEAR, Radial
from shepard_gui.model.task import Task
from tests.methods.layouts import noise, scattered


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
