"""Kriging and radial basis functions of large, clustered sets, against a dense solve by LAPACK."""

import numpy as np
import pytest
import scipy.linalg
from scipy.spatial.distance import cdist

from shepard_gui.fields.engine import sample
from shepard_gui.fields.transforms.drift import fit_drift
from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.radial import solver
from shepard_gui.methods.radial.functions import EXPONENTIAL, GAUSSIAN, SPHERICAL, THIN_PLATE, Radial
from shepard_gui.methods.radial.multipole import MultipoleSum, Sources
from shepard_gui.methods.rbf import RadialBasis
from shepard_gui.model.field import Lattice
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.layouts import clusters, lattice, noise, scattered, tilted

#: In standard deviations of the values.
TOLERANCE = 0.01


def linear_terms(xyz):
    return np.column_stack([np.ones(len(xyz)), xyz])


def constant_term(xyz):
    return np.ones((len(xyz), 1))


def dense_weights(matrix, terms, sides):
    system = np.block([[matrix, terms], [terms.T, np.zeros((terms.shape[1],) * 2)]])
    sides = np.concatenate([sides, np.zeros((len(system) - len(sides), *sides.shape[1:]))])
    return scipy.linalg.lu_solve(scipy.linalg.lu_factor(system.T, True, False), sides)


def dense_estimate(kernel, noise, terms, xyz, values, places):
    matrix = kernel(xyz, xyz)
    matrix[np.diag_indices(len(xyz))] += noise
    return np.hstack([kernel(places, xyz), terms(places)]) @ dense_weights(matrix, terms(xyz), values)


def isotropic(function, scale=1.0):
    return lambda one, other: function(cdist(one * scale, other * scale))


def spherical(r):
    r = np.minimum(r, 1)
    return 1 - r * (1.5 - 0.5 * r * r)


def nested(one, other):
    short = isotropic(lambda r: 0.4 * spherical(r / 0.1), np.array([1, 1, 4]))
    return short(one, other) + 0.6 * np.exp(-3 * cdist(one, other))


#: Each with its kernel, the number on its diagonal, its polynomial and its dimensions.
CASES = {
    "spherical": (
        Kriging("spherical", 0, 1, 0.15),
        isotropic(lambda r: spherical(r / 0.15)),
        0,
        constant_term,
        3,
    ),
    "exponential with a drift": (
        Kriging("exponential", 0.1, 1, 0.5, drift="linear"),
        isotropic(lambda r: np.exp(-6 * r)),
        0.1,
        linear_terms,
        2,
    ),
    "gaussian": (
        Kriging("gaussian", 0.05, 1, 0.3),
        isotropic(lambda r: np.exp(-3 * (r / 0.3) ** 2)),
        0.05,
        constant_term,
        3,
    ),
    "linear variogram": (
        Kriging("linear", 0.01, slope=2),
        isotropic(lambda r: -2 * r),
        0.01,
        constant_term,
        3,
    ),
    "two structures": (
        Kriging("exponential", 0.02, 0.6, 1, structure=("spherical 0.4 0.1 1 1 4",)),
        nested,
        0.02,
        constant_term,
        3,
    ),
    "rbf": (RadialBasis(degree=0), isotropic(np.negative), 0, constant_term, 2),
    "thin-plate": (
        RadialBasis("thin-plate", smoothing=0),
        isotropic(lambda r: r * r * np.log(r + 1e-300)),
        0,
        linear_terms,
        3,
    ),
}


def places_around(xyz):
    """A grid that reaches well beyond the points, some of its nodes, and places close to the points."""
    dimensions = xyz.shape[1]
    grid = Grid((-0.6,) * dimensions, (1.6,) * dimensions, (150, 140) if dimensions == 2 else (36, 32, 30))
    chosen = np.random.default_rng(0).integers(np.prod(grid.shape), size=900)
    near = xyz[::7] + 0.004 * (scattered(len(xyz[::7]), dimensions) - 0.5)
    return grid, chosen, np.vstack([grid.nodes()[chosen, :dimensions], near])


@pytest.mark.parametrize("case", CASES)
def test_the_estimate_is_that_of_a_dense_solve(case, monkeypatch):
    method, kernel, diagonal, terms, dimensions = CASES[case]
    # Or a failure to converge would be hidden by the dense solver that takes over.
    monkeypatch.setattr(solver, "MOST_DENSE", 0)
    xyz, values = clusters(dimensions)
    grid, chosen, places = places_around(xyz)
    expected, field = (
        dense_estimate(kernel, diagonal, terms, xyz, values, places),
        method.fit(Points(xyz, values)),
    )
    tolerance = TOLERANCE * values.std()
    assert field.predict(places) == pytest.approx(expected, abs=tolerance)
    assert sample(field, grid, Task()).values.ravel()[chosen] == pytest.approx(expected[:900], abs=tolerance)
    assert not field.notes


def test_on_the_sphere():
    xy, values = clusters(2)
    degrees, places = (
        xy * (300, 120) - (150, 60) for xy in (xy.clip(-0.2, 1.2), scattered(900, 2, 1) * 1.4 - 0.2)
    )

    def in_space(degrees):
        east, north = np.radians(degrees).T
        return np.degrees([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]).T

    kernel = isotropic(lambda r: np.exp(-3 * r / 40))
    expected = dense_estimate(kernel, 0.05, constant_term, in_space(degrees), values, in_space(places))
    field = Kriging("exponential", 0.05, 1, 40).fit(
        Points(degrees, values, labels=Labels(geographic=True, sphere=True))
    )
    assert field.sites.metric.on_sphere
    assert field.predict(places) == pytest.approx(expected, abs=TOLERANCE * values.std())


def test_the_slope_of_a_covariate_is_that_of_one_system():
    xyz, values = clusters(2)
    covariate = np.sin(9 * xyz[:, 0]) + xyz[:, 1] ** 2
    matrix = np.exp(-6 * cdist(xyz, xyz)) + 0.1 * np.eye(len(xyz))
    expected = dense_weights(matrix, linear_terms(covariate), values + 2 * covariate)[-1]
    sites = Kriging().sites(Points(xyz, values + 2 * covariate))
    found = fit_drift(sites, covariate, Task(), Radial(EXPONENTIAL, 6.0, nugget=0.1)).slope
    assert abs(found - expected) * np.ptp(covariate) < TOLERANCE * values.std()


def test_beyond_the_range_from_every_point_kriging_is_the_one_mean():
    xyz, values = clusters(3)
    beyond = scattered(2000, 3, 1) * 3 - 1
    beyond = beyond[cdist(beyond, xyz).min(axis=1) > 0.15]
    assert np.ptp(CASES["spherical"][0].fit(Points(xyz, values)).predict(beyond)) < 1e-3 * values.std()


def test_a_smooth_fields_volume_is_its_sum_term_by_term():
    """Its weights agree in sign over long distances, so the multipoles' errors add up."""
    xyz, grid = np.random.default_rng(0).random((100_000, 3)), Grid((0, 0, 0), (1, 1, 1), (128,) * 3)
    field = RadialBasis().fit(Points(xyz, np.sin(6 * xyz).prod(axis=1)))
    nodes = np.random.default_rng(1).integers(grid.size, size=2000)
    direct = np.concatenate([field.predict(some) for some in np.split(grid.nodes()[nodes], 50)])
    assert np.abs(sample(field, grid, Task()).values.ravel()[nodes] - direct).max() < 1e-4 * np.ptp(direct)


def test_a_system_that_does_not_converge_is_solved_with_its_matrix():
    xyz, values = clusters(3, 2500)
    places = places_around(xyz)[2]
    expected = dense_estimate(
        isotropic(lambda r: np.exp(-3 * (r / 0.3) ** 2)), 1e-6, constant_term, xyz, values, places
    )
    field = Kriging("gaussian", 1e-6, 1, 0.3).fit(Points(xyz, values))
    assert field.predict(places) == pytest.approx(expected, abs=TOLERANCE * values.std())


def test_one_that_is_too_large_for_that_says_what_was_solved_instead(monkeypatch):
    monkeypatch.setattr(solver, "MOST_DENSE", 0)
    xyz, values = clusters(2, 2500)
    field, places = RadialBasis("multiquadric", 3, 0).fit(Points(xyz, values)), places_around(xyz)[2]
    (note,) = field.notes
    assert note.code == "not-converged"
    kernel = isotropic(lambda r: -np.sqrt(1 + 9 * r * r))
    expected = dense_estimate(kernel, note.facts["used"].value, constant_term, xyz, values, places)
    assert field.predict(places) == pytest.approx(expected, abs=TOLERANCE * values.std())


def test_one_solver_takes_many_sets_of_values():
    xyz, values = clusters(2, 2500)
    sites = Kriging().sites(Points(xyz, values))
    system, matrix = (
        solver.Solver(sites, Radial(EXPONENTIAL, 6.0), 0),
        np.exp(-6 * cdist(sites.xyz, sites.xyz)),
    )
    for column in (sites.values, noise(xyz), 1e6 * sites.xyz[:, 0]):
        weights = system.solve(column, Task()).weights
        assert matrix @ weights[:-1] + weights[-1] == pytest.approx(column, abs=TOLERANCE * column.std())


@pytest.mark.parametrize("side", [48, 130])
def test_a_nugget_does_not_keep_the_grid_from_passing_through_points_on_its_nodes(side):
    xy = lattice(side, 2)
    field = Kriging("exponential", 1, 1, 0.3).fit(Points(xy, noise(xy)))
    volume = sample(field, Grid((0, 0), (1, 1), (2 * side - 1,) * 2), Task()).values[0]
    assert volume[::2, ::2].ravel() == pytest.approx(noise(xy), abs=1e-6)
    assert volume[1::2, 1::2].std() < 0.3 * noise(xy).std()


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize(
    ("radial", "function"),
    [
        (Radial(EXPONENTIAL, 6.0), lambda r: np.exp(-6 * r)),
        (Radial(SPHERICAL, 5.0), lambda r: spherical(5 * r)),
        (Radial(GAUSSIAN, 300.0), lambda r: np.exp(-((300 * r) ** 2))),
        (Radial(THIN_PLATE, 1.0), lambda r: r * r * np.log(r + 1e-300)),
    ],
    ids=["exponential", "spherical", "narrow", "thin-plate"],
)
def test_multipoles_keep_their_tolerance_near_the_points_and_far_away(radial, function, dimensions):
    xyz = Points(*clusters(dimensions, 20_000)).xyz
    weights = np.random.default_rng(0).normal(size=len(xyz)) + 0.1
    total = MultipoleSum(Sources(xyz, radial, np.ones(3), dimensions), weights, 1e-4)
    for places in (xyz * 1.001, (scattered(20_000, 3) * 7 - 3) * (1, 1, dimensions == 3)):
        expected = function(cdist(places[::100], xyz)) @ weights
        assert total.at(places)[::100] == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("shape", [(20, 30, 40), (1, 200, 150), (1, 1, 1)])
def test_multipoles_at_the_nodes_of_a_turned_grid(dimensions, shape):
    xyz, weights = Points(*clusters(dimensions, 20_000)).xyz, np.random.default_rng(0).normal(size=20_000)
    steps = tilted(np.diag(1.4 / np.array(shape[::-1]))) * (1, 1, dimensions == 3)
    nodes = Lattice(np.array([-0.1, 0.05, 0.3 * (dimensions == 3)]), steps, shape[::-1])
    total = MultipoleSum(Sources(xyz, Radial(EXPONENTIAL, 6.0), np.ones(3), dimensions), weights, 1e-4)
    expected = np.exp(-6 * cdist(nodes.positions((1, 2, 0), shape)[::97], xyz)) @ weights
    assert total.at_nodes(nodes, (1, 2, 0), shape)[::97] == pytest.approx(expected, abs=3e-4)
