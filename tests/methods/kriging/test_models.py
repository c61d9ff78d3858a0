"""Matérn's variogram, anisotropy of any strength and attitude, the round search, and what is not known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import special
from scipy.optimize import brentq
from scipy.spatial.distance import cdist, pdist

from shepard_gui.methods.kriging import Kriging, experimental
from shepard_gui.methods.kriging.anisotropy import scale_and_angles
from shepard_gui.methods.kriging.directions import directions_of
from shepard_gui.methods.kriging.experimental import experimental_variogram
from shepard_gui.methods.kriging.likelihood import fit_by_likelihood, likeliest_models
from shepard_gui.methods.kriging.variogram import model_variogram
from shepard_gui.methods.sites import gslib_rotation, sites_of
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.kriging.textbook import estimate_and_variance, gamma
from tests.methods.layouts import lattice, noise, ramp, scattered


def matern(smoothness, r):
    r = np.maximum(r, 1e-20)
    return 2 ** (1 - smoothness) / special.gamma(smoothness) * r**smoothness * special.kv(smoothness, r)


def drawn(smoothness, places):
    """At places that are measured in the correlation's lengths."""
    covariance = matern(smoothness, cdist(places, places)) + 1e-3 * np.eye(len(places))
    return np.linalg.cholesky(covariance) @ np.random.default_rng(3).normal(size=len(places))


def fitted(points, start):
    return fit_by_likelihood(points, start, Task(), anisotropy=True).method


@pytest.mark.parametrize("smoothness", [0.2, 0.5, 1, 1.5, 2.5, 3.3, 10])
def test_matern_follows_its_formula_and_reaches_95_percent_at_the_range(smoothness):
    epsilon = brentq(lambda r: matern(smoothness, r) - np.exp(-3), 0.1, 50)
    distances = np.geomspace(1e-9, 1e4, 2000)
    found = model_variogram(Kriging("matern", 0.5, 2, 7, smoothness=smoothness), distances)
    assert found == pytest.approx(2.5 - 2 * matern(smoothness, epsilon * distances / 7), abs=1e-9)


@pytest.mark.parametrize(("smoothness", "least", "most"), [(0.5, 0.5, 0.5), (1.5, 1.1, 2), (2.5, 2, 3.5)])
def test_the_smoothness_is_recovered(smoothness, least, most):
    xy = scattered(300, 2)
    points = Points(xy, drawn(smoothness, 8 * xy))
    method = fitted(points, Kriging("matern"))
    assert (
        least <= method.smoothness <= most and least <= Kriging("matern").resolved(points).smoothness <= most
    )
    assert (method.scale, method.angles) == (None, None)


def test_a_dipping_layer_is_recovered():
    xyz, axes = scattered(400, 3), gslib_rotation((110, -35, 0))
    method = fitted(Points(xyz, drawn(0.5, xyz @ axes.T * (1, 1, 10))), Kriging())
    assert abs(gslib_rotation(method.angles)[2] @ axes[2]) > np.cos(np.radians(3))
    assert 5 < method.scale[2] < 20


def test_a_section_in_metres_has_no_cap_on_its_anisotropy():
    xy = scattered(300, 2) * (4e6, 300)
    method = fitted(Points(xy, drawn(1.5, xy / (5e5, 50))), Kriging("matern"))
    assert method.scale[1] / method.scale[0] == pytest.approx(1e4, rel=0.3) and method.angles is None


def test_on_the_sphere_the_weight_of_depth_is_fitted():
    xyz = scattered(300, 3) * (100, 10, 500)
    points = Points(xyz, drawn(0.5, xyz / (60, 60, 60)), labels=Labels(geographic=True, sphere=True))
    assert fitted(points, Kriging()).scale == pytest.approx((1, 1, 1), rel=0.5)


@pytest.mark.parametrize("stated", [{"scale": (1, 2, 1)}, {"angles": (20, 0, 0)}, {"max_points": 9}])
def test_tuning_keeps_what_the_user_stated(stated):
    xy = scattered(100, 2)
    fits = likeliest_models(Points(xy, drawn(0.5, xy * (1, 9))), Kriging(**stated), Task())
    assert all(replace(fit.method, **stated) == fit.method for fit in fits)


@pytest.mark.parametrize("seed", range(5))
def test_any_stretch_becomes_a_scale_and_angles(seed):
    stretch = np.random.default_rng(seed).normal(size=(3, 3))
    factors, angles = scale_and_angles(stretch)
    found, expected = factors[:, None] * gslib_rotation(angles), stretch.T @ stretch
    assert found.T @ found == pytest.approx(expected, abs=0.005 * expected.max())


@pytest.mark.parametrize(("search", "rows"), [("round", [0, 1]), ("ellipsoid", [2, 3])])
def test_the_search_picks_by_plain_or_by_scaled_distance(search, rows):
    xy, values = np.array([(0, 1), (1, -1.2), (3, 0), (-4, 0)]), np.array([1.0, 3, 10, 20])
    method = Kriging("spherical", 0, 1, 5, max_points=2, scale=(0.1, 1, 1), search=search)
    expected = estimate_and_variance(method, xy[rows] * (0.1, 1), values[rows], np.zeros(2))
    field = method.fit(Points(xy, values))
    assert (*field.predict([(0, 0)]), *field.variance().predict([(0, 0)])) == pytest.approx(expected)


def test_only_a_range_that_cannot_be_told_gets_a_note():
    xy = scattered(150, 2)
    rising, level = Points(xy, ramp(xy) + 0.2 * noise(xy)), Points(xy, drawn(0.5, 15 * xy))
    assert [note.code for note in Kriging().fit(rising).notes] == ["unknown-range"]
    assert not Kriging().fit(level).notes and not Kriging(variogram_range=9).fit(rising).notes


@pytest.mark.realdata
@pytest.mark.parametrize("metal", ["cadmium", "copper", "zinc"])
def test_meuse_s_variograms_level_off_within_the_site_and_meet_their_plots(real_data, metal):
    table = pd.read_csv(real_data / "2d/meuse.txt")
    field = Kriging().fit(Points(table[["x", "y"]], table[metal]))
    found = experimental_variogram(field.sites)
    assert field.method.variogram_range < 4000 and field.notes[-1].code == "unknown-range"
    assert gamma(field.method, found.distances) == pytest.approx(found.semivariances, rel=0.4)


def test_directional_variograms_of_a_ramp():
    """For z = x, pairs at an angle θ to x have γ = (h cos θ)² / 2."""
    xy = lattice(20, 2)
    sites = sites_of(Points(xy, xy[:, 0]))
    north, _, east, _ = directions = directions_of(sites)
    assert [direction.name for direction in directions] == [f"Azimuth {45 * turn}°" for turn in range(4)]
    for direction, least, most in ((north, 0, np.sin(np.pi / 8) ** 2), (east, np.cos(np.pi / 8) ** 2, 1.01)):
        found = experimental_variogram(sites, direction=direction.vector)
        shares = 2 * found.semivariances / found.distances**2
        assert len(shares) > 5 and least <= shares.min() and shares.max() <= most


@pytest.mark.parametrize("tolerance", [0.01, 0.08])
def test_every_pair_of_a_large_set_counts_in_the_lags_that_it_is_near(tolerance):
    xy = scattered(2600, 2)
    found = experimental_variogram(sites_of(Points(xy, noise(xy))), lag=0.05, tolerance=tolerance)
    distances, squares = pdist(xy), pdist(noise(xy)[:, None]) ** 2
    near = [np.abs(distances - 0.05 * lag) <= tolerance for lag in range(16)]
    assert found.pairs.tolist() == [each.sum() for each in near] and found.paired == 2600
    assert found.semivariances == pytest.approx([squares[each].mean() / 2 for each in near])


def test_too_many_pairs_are_sampled_and_counted(monkeypatch):
    monkeypatch.setattr(experimental, "MOST_PAIRS", 5000)
    xy = scattered(400, 2)
    found = experimental_variogram(sites_of(Points(xy, noise(xy))), lag=1)
    assert found.paired == 100 and found.pairs.sum() == 100 * 99 / 2


def test_directions_follow_the_anisotropy_and_keep_true_lengths():
    xyz = scattered(9, 3)
    found = directions_of(sites_of(Points(xyz, noise(xyz)), (2, 1, 5), (30, -20, 0)))
    assert [each.name for each in found] == [
        "Azimuth 30°, 20° down",
        "Azimuth 120°",
        "Azimuth 210°, 70° down",
    ]
    assert [each.length for each in found] == pytest.approx([1, 1 / 2, 1 / 5])


def test_a_few_outliers_do_not_hide_the_anisotropy():
    xy = scattered(700, 2)
    values = drawn(0.5, xy * (3, 15))
    values[::140] += 60
    method = fitted(Points(xy, values), Kriging())
    matrix = np.array(method.scale)[:, None] * gslib_rotation(method.angles or (0, 0, 0))
    along_x, along_y, _ = np.linalg.norm(matrix, axis=0)
    assert along_y / along_x == pytest.approx(5, rel=0.4)
