"""Fitting variograms, on fields drawn from known ones."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal

from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.kriging.likelihood import fit_by_likelihood
from shepard_gui.methods.kriging.variogram import variogram_of
from shepard_gui.methods.radial.reml import Chain, LikelihoodSubset
from shepard_gui.methods.sites import sites_of
from shepard_gui.model.errors import Cancelled
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.kriging.textbook import drift_terms, gamma
from tests.methods.layouts import noise, scattered

TRUTH = Kriging("exponential", nugget=0.2, sill=2, variogram_range=0.4)


def drawn(method, xyz, **keywords):
    moved = sites_of(Points(xyz, noise(xyz)), method.scale, method.angles)
    distances = cdist(*[moved.xyz[moved.site_of]] * 2)
    factor = np.linalg.cholesky(method.nugget + method.sill - gamma(method, distances))
    return Points(xyz, 10 + factor @ np.random.default_rng(1).normal(size=len(xyz)), **keywords)


def restricted(method, points):
    """The density of orthonormal contrasts."""
    sites = sites_of(points, method.scale, method.angles)
    contrasts = null_space(drift_terms(method, sites.xyz).T)
    covariance = -contrasts.T @ gamma(method, cdist(sites.xyz, sites.xyz)) @ contrasts
    return multivariate_normal(cov=covariance).logpdf(sites.values @ contrasts)


def fitted(points, start, anisotropy=False):
    return fit_by_likelihood(points, start, Task(), anisotropy=anisotropy)


@pytest.mark.parametrize("drift", ["none", "linear"])
def test_likelihood_ratios_equal_those_of_the_normal_density(drift):
    points = drawn(TRUTH, scattered(60, 2))
    first = replace(TRUTH, drift=drift)
    second = Kriging("linear", nugget=0.5, slope=3, drift=drift, scale=(1, 2, 1))
    found = fitted(points, first).log_likelihood - fitted(points, second).log_likelihood
    assert found == pytest.approx(restricted(first, points) - restricted(second, points), abs=1e-8)


def test_the_chain_is_exact_when_it_sees_every_earlier_site():
    sample = LikelihoodSubset(sites_of(drawn(TRUTH, scattered(40, 3))), drift=False)
    covariance, stretch = variogram_of(TRUTH).covariance(), np.diag([1, 2, 0.5])
    assert Chain(sample, stretch, 100, 40)(covariance, stretch) == pytest.approx(
        sample.exact(covariance, stretch)
    )


@pytest.mark.parametrize("variogram", ["spherical", "exponential", "gaussian"])
def test_no_point_of_a_wide_grid_beats_the_fit(variogram):
    points = drawn(replace(TRUTH, variogram=variogram), scattered(90, 2))
    fit = fitted(points, Kriging(variogram))
    rivals = [
        Kriging(variogram, nugget, sill, reach)
        for nugget in (0.03, 0.2, 0.6)
        for sill in (1, 2, 4)
        for reach in np.geomspace(0.1, 2, 9)
    ]
    assert restricted(fit.method, points) > max(restricted(rival, points) for rival in rivals) - 0.01
    assert fit.parameter_count == 3


@pytest.mark.parametrize("held", ["nugget", "sill", "variogram_range"])
def test_a_given_parameter_is_held_and_the_others_fitted(held):
    points, start = drawn(TRUTH, scattered(150, 2)), Kriging(**{held: getattr(TRUTH, held)})
    for method in (start.resolved(points), fitted(points, start).method):
        assert getattr(method, held) == getattr(TRUTH, held)
        assert restricted(method, points) > restricted(TRUTH, points) - 0.01


@pytest.mark.parametrize(("count", "dimensions"), [(300, 2), (1200, 3)], ids=["exact", "approximate"])
def test_anisotropy_is_recovered(count, dimensions):
    truth = replace(TRUTH, nugget=0.02, scale=(4, 1, 6), angles=(60, 0, 0), variogram_range=2.4)
    points = drawn(truth, scattered(count, dimensions))
    fit = fitted(points, Kriging(), anisotropy=True)
    assert fit.method.angles == pytest.approx(truth.angles, abs=8)
    assert fit.method.scale[:dimensions] == pytest.approx(truth.scale[:dimensions], rel=0.3)
    assert fit.parameter_count == 3 + dimensions
    assert fit.log_likelihood > fitted(points, Kriging()).log_likelihood + 20


def test_the_scale_found_for_degrees_includes_their_natural_one():
    xy = (10, 58) + 4 * scattered(150, 2)
    points = drawn(
        replace(TRUTH, scale=(0.4, 0.1, 1), angles=(120, 0, 0)), xy, labels=Labels(geographic=True)
    )
    fit = fitted(points, Kriging(), anisotropy=True)
    assert fitted(points, fit.method).log_likelihood == pytest.approx(fit.log_likelihood, abs=0.02)


def test_the_quick_fit_finds_a_large_set_s_variogram_and_repeats_itself():
    points, probes = drawn(TRUTH, scattered(1800, 2)), scattered(20, 2, 1)
    field = Kriging().fit(points)
    assert field.method.nugget == pytest.approx(TRUTH.nugget, rel=0.3)
    assert field.method.sill / field.method.variogram_range == pytest.approx(2 / 0.4, rel=0.3)
    assert np.array_equal(field.method.fit(points).predict(probes), field.predict(probes))


@pytest.mark.parametrize("count", [1, 2, 3, 4, 9])
@pytest.mark.parametrize(
    "start", [Kriging(), Kriging("linear", drift="linear"), Kriging("gaussian", nugget=0.1)]
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_handful_of_points_gets_a_usable_model(count, start):
    xyz = scattered(count, 3)
    points = Points(xyz, noise(xyz))
    fit = fitted(points, start, anisotropy=True)
    assert np.isfinite(fit.log_likelihood)
    assert fit.method.fit(points).predict(xyz) == pytest.approx(points.values, abs=1e-6)


def test_it_can_be_cancelled():
    with pytest.raises(Cancelled):
        fit_by_likelihood(
            drawn(TRUTH, scattered(50, 2)), Kriging(), Task(cancel=lambda: True), anisotropy=True
        )
