"""Nested structures, against a dense solve of the textbook's system."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import shepard_gui as sg
from shepard_gui.methods.radial.structure import Structure
from shepard_gui.methods.sites import gslib_rotation
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.labels import Labels
from tests.methods.layouts import noise, scattered

SHAPES = {
    "spherical": lambda r: np.where(r < 1, 1.5 * r - 0.5 * r**3, 1),
    "exponential": lambda r: 1 - np.exp(-3 * r),
    "gaussian": lambda r: 1 - np.exp(-3 * r**2),
}
SHORT, LONG = ("spherical", 0.7, 0.2, (1, 1, 1)), ("exponential", 1.5, 2.0, (1, 2, 5))
#: Kriging's keywords, and the structures that they stand for.
MODELS = {
    "alone": ({"structure": ["spherical 0.7 0.2", "exponential 1.5 2 1 2 5"]}, [SHORT, LONG]),
    "own scales": (
        {"structure": ["spherical 0.7 0.2 1 1 1", "exponential 1.5 2 1 2 5"], "scale": (3, 1, 2)},
        [SHORT, LONG],
    ),
    "beside the main one": (
        {"structure": "spherical 0.7 0.2 1 1 1", "sill": 1.5, "variogram_range": 2, "scale": (1, 2, 5)},
        [SHORT, LONG],
    ),
    "turned": (
        {"structure": ["gaussian 1 0.5 4 1 1", "spherical 2 1"], "scale": (1, 1, 3), "angles": (30, -20, 10)},
        [("gaussian", 1, 0.5, (4, 1, 1)), ("spherical", 2, 1, (1, 1, 3))],
    ),
}


def gamma(structures, nugget, rows, columns):
    rise = sum(
        sill * SHAPES[shape](cdist(rows * scale, columns * scale) / reach)
        for shape, sill, reach, scale in structures
    )
    return rise + nugget * (cdist(rows, columns) > 0)


def dense(structures, nugget, xyz, values, targets):
    system = np.pad(gamma(structures, nugget, xyz, xyz), (0, 1), constant_values=1)
    system[-1, -1] = 0
    sides = np.pad(gamma(structures, nugget, xyz, targets), ((0, 1), (0, 0)), constant_values=1)
    weights = np.linalg.solve(system, sides)
    return values @ weights[:-1], (weights * sides).sum(axis=0)


def drawn(structures, nugget, xyz, seed=1):
    covariance = nugget + sum(each[1] for each in structures) - gamma(structures, nugget, xyz, xyz)
    return np.linalg.cholesky(covariance) @ np.random.default_rng(seed).normal(size=len(xyz))


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("count", [120, 900])
def test_estimate_and_variance_equal_a_dense_solve(name, count):
    keywords, structures = MODELS[name]
    xyz, turn = scattered(count, 3), gslib_rotation(keywords.get("angles", (0, 0, 0))).T
    points, method = sg.Points(xyz, noise(xyz)), sg.Kriging(nugget=0.1, **keywords)
    value, variance = (sg.interpolate(points, method, res=9, field=field) for field in ("value", "variance"))
    nodes = value.grid.origin + np.indices((9, 9, 9)).reshape(3, -1)[::-1].T * value.grid.spacing
    expected = dense(structures, 0.1, xyz @ turn, points.values, nodes @ turn)
    assert value.values.ravel() == pytest.approx(expected[0], abs=1e-3)
    assert variance.values.ravel() == pytest.approx(expected[1], rel=1e-4)


def test_the_nearest_points_are_those_by_the_method_s_scale():
    xyz, targets = scattered(200, 3), scattered(5, 3, 1)
    field = sg.Kriging(nugget=0.1, max_points=12, **MODELS["alone"][0]).fit(sg.Points(xyz, noise(xyz)))
    for target in targets[:, None]:
        near = np.argsort(cdist(target, xyz)[0])[:12]
        estimate, variance = dense([SHORT, LONG], 0.1, xyz[near], noise(xyz)[near], target)
        assert field.predict(target) == pytest.approx(estimate)
        assert field.variance().predict(target) == pytest.approx(variance)


def test_a_structure_s_factors_replace_the_scale_of_degrees_too():
    xy, targets = (10, 58) + 2 * scattered(60, 2), (10, 58) + 2 * scattered(9, 2, 1)
    points = sg.Points(xy, noise(xy), labels=Labels(geographic=True))
    field = sg.Kriging(nugget=0, structure="spherical 1 2 3 1 1").fit(points)
    expected = dense([("spherical", 1, 2, (3, 1))], 0, xy, points.values, targets)[0]
    assert field.predict(targets) == pytest.approx(expected)
    assert np.array_equal(field.method.fit(points).predict(targets), field.predict(targets))


def test_what_is_left_open_beside_structures_is_fitted_and_nothing_is_added():
    xyz = scattered(700, 3)
    points = sg.Points(xyz, drawn([SHORT, LONG], 0.5, xyz))
    alone = sg.Kriging(**MODELS["alone"][0]).resolved(points)
    assert alone.nugget == pytest.approx(0.5, rel=0.3) and alone.sill is alone.variogram_range is None
    beside = sg.Kriging(nugget=0.5, variogram_range=2, scale=(1, 2, 5), structure="spherical 0.7 0.2 1 1 1")
    assert beside.resolved(points).sill == pytest.approx(1.5, rel=0.3)


def holes(count, samples, seed=0):
    collars = np.random.default_rng(seed).random((count, 1, 3)) * (1, 1, 0)
    return (collars + np.linspace(0, 0.3, samples)[:, None] * (0, 0, -1)).reshape(-1, 3)


def test_the_fit_finds_a_structure_within_the_holes_and_one_between_them():
    xyz, truth = holes(60, 25), [("exponential", 1, 0.04, (1, 1, 1)), ("exponential", 0.6, 0.9, (1, 1, 1))]
    points, targets = sg.Points(xyz, drawn(truth, 0, xyz)), holes(20, 5, 1)
    field = sg.Kriging().fit(points)
    (short,) = map(Structure.parse, field.method.structure)
    assert (short.sill, short.range) == pytest.approx((1, 0.04), rel=0.3)
    best, variance = dense(truth, 0, xyz, points.values, targets)
    assert np.mean((field.predict(targets) - best) ** 2) < 0.01 * variance.mean()
    assert np.array_equal(field.method.fit(points).predict(targets), field.predict(targets))


def test_a_field_of_one_structure_gets_one():
    xyz = holes(40, 20)
    assert not sg.Kriging().resolved(sg.Points(xyz, drawn([(*LONG[:3], (1, 1, 1))], 0.1, xyz))).structure


@pytest.mark.parametrize(
    "text", ["", "linear 1 2", "spherical 1", "spherical 1 2 3", "spherical 0,5 2", "spherical -1 2"]
)
def test_a_malformed_structure_is_refused_by_name(text):
    with pytest.raises(ParameterError, match="A structure"):
        sg.Kriging(structure=text)


def test_own_factors_are_refused_on_the_sphere():
    xy = (scattered(30, 2) - 0.5) * (360, 160)
    points = sg.Points(xy, noise(xy), labels=Labels(geographic=True, sphere=True))
    with pytest.raises(ParameterError, match="On the sphere"):
        sg.Kriging(structure=["spherical 1 50 1 2 1", "spherical 1 9"]).fit(points)
