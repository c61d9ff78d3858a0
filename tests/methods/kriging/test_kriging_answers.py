"""Estimates, variances and variograms, against formulas and other programs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from shepard_gui import interpolate
from shepard_gui.fields.engine import sample
from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.kriging.experimental import experimental_variogram
from shepard_gui.methods.kriging.search import nearest_along
from shepard_gui.methods.kriging.variogram import model_variogram
from shepard_gui.methods.sites import sites_of
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from shepard_gui.spatial.search import nearest
from tests.methods.kriging.textbook import estimate_and_variance, gamma
from tests.methods.layouts import LAYOUTS, lattice, noise, scattered, unit_grid, wave

SHAPES = ["spherical", "exponential", "gaussian", "linear"]
GIVEN = Kriging(nugget=0.05, sill=2, variogram_range=0.6, slope=3)


@pytest.mark.parametrize("variogram", SHAPES)
@pytest.mark.parametrize("drift", ["none", "linear"])
@pytest.mark.parametrize("max_points", [None, 15])
@pytest.mark.parametrize("dimensions", [2, 3])
def test_it_equals_the_textbook_system(variogram, drift, max_points, dimensions):
    method = replace(GIVEN, variogram=variogram, drift=drift, max_points=max_points)
    xyz = scattered(150, dimensions)
    probes, values = np.vstack([scattered(18, dimensions, 1), xyz[:3]]), noise(xyz)
    field = method.fit(Points(xyz, values))
    found = np.column_stack([field.predict(probes), field.variance().predict(probes)])
    expected = [estimate_and_variance(method, xyz, values, probe) for probe in probes]
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(("count", "max_points"), [(1, None), (5, 1)])
def test_one_neighbour_gives_its_value_and_twice_the_variogram(count, max_points):
    xy = np.column_stack([np.arange(count), np.zeros(count)])
    field = replace(GIVEN, max_points=max_points).fit(Points(xy, 7.0 + np.arange(count)))
    assert field.predict((0, 0.3)) == pytest.approx(7)
    assert field.variance().predict((0, 0.3)) == pytest.approx(2 * gamma(GIVEN, np.array(0.3)))


@pytest.mark.realdata
@pytest.mark.parametrize(("drift", "file"), [("none", "test1_answer.asc"), ("linear", "test2_answer.asc")])
def test_it_equals_kt3d_in_2d(real_data, drift, file):
    data = np.loadtxt(real_data / "answers/pykrige/test_data.txt")
    expected = np.loadtxt(real_data / "answers/pykrige" / file, skiprows=7, max_rows=100)[::-1]
    grid = Grid((1067275, 241459), (1067275 + 50 * 99, 241459 + 25 * 99), (100, 100))
    field = Kriging("exponential", 0, 500, 3000, drift=drift).fit(Points(data[:, :2], data[:, 2]))
    np.testing.assert_allclose(field.predict(grid.nodes()), expected.ravel(), rtol=0, atol=1e-5)


@pytest.mark.realdata
def test_it_equals_kt3d_in_3d_with_the_variance(real_data):
    data = np.loadtxt(real_data / "answers/pykrige/test3d_data.txt", skiprows=1)
    field = Kriging("linear", nugget=0.1, slope=1).fit(Points(data[:, :3], data[:, 3]))
    grid = Grid((0, 0, 0), (9, 9, 9), (10, 10, 10))
    found = np.column_stack([sample(part, grid, Task()).values.ravel() for part in (field, field.variance())])
    np.testing.assert_allclose(found, np.loadtxt(real_data / "answers/pykrige/test3d_answer.txt"), atol=6e-4)


@pytest.mark.realdata
def test_the_experimental_variogram_equals_gstat(real_data):
    table = pd.read_csv(real_data / "2d/meuse.txt")
    found = experimental_variogram(sites_of(Points(table[["x", "y"]], np.log(table.zinc))))
    assert found.pairs[[0, 1, 7, 14]].tolist() == [57, 299, 564, 415]
    expected = [0.1234479, 0.2162185, 0.6186769, 0.5748227]
    assert found.semivariances[[0, 1, 7, 14]] == pytest.approx(expected, abs=1e-7)


def test_the_variogram_of_much_noise_is_its_variance_and_that_of_one_point_is_empty():
    xyz = scattered(20_000, 2)
    assert experimental_variogram(sites_of(Points(xyz, noise(xyz)))).semivariances == pytest.approx(
        1 / 12, rel=0.08
    )
    assert not len(experimental_variogram(sites_of(Points(xyz[:1], [1]))).pairs)


@pytest.mark.parametrize("variogram", SHAPES)
def test_the_model_curve_follows_its_formula(variogram):
    method, distances = replace(GIVEN, variogram=variogram), np.linspace(0, 1, 30)
    assert model_variogram(method, distances) == pytest.approx(gamma(method, distances), abs=1e-12)


@pytest.mark.parametrize("max_points", [None, 8])
def test_grid_nodes_on_data_points_get_their_values_despite_a_nugget(max_points):
    xy = 0.1 + 0.7 * lattice(8, 2)
    volume = interpolate(
        Points(xy, noise(xy)), replace(GIVEN, max_points=max_points), Grid((0.1, 0.1), (0.8, 0.8), (8, 8))
    )
    assert volume.values.ravel() == pytest.approx(noise(xy), abs=1e-6)


@pytest.mark.parametrize("max_points", [None, 30])
def test_a_gaussian_variogram_without_a_nugget_survives_its_singular_systems(max_points):
    xyz, probes = scattered(300, 2), scattered(100, 2, 1)
    field = Kriging("gaussian", 0, 1, 2, max_points=max_points).fit(Points(xyz, wave(xyz)))
    assert field.predict(probes) == pytest.approx(wave(probes), abs=2e-3)
    assert field.variance().predict(probes) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_search_along_a_grid_equals_fresh_searches(layout):
    xyz = LAYOUTS[layout](3)
    tree, nodes = sites_of(Points(xyz, noise(xyz))).tree, unit_grid(19, 3).nodes() - 0.5
    assert np.array_equal(nearest_along(tree, nodes, 7)[1], nearest(tree, nodes, 7)[1])


def test_too_many_neighbours_are_refused_plainly():
    xyz = scattered(400, 2)
    with pytest.raises(ParameterError, match="max_points="):
        Kriging(max_points=300).fit(Points(xyz, noise(xyz)))
