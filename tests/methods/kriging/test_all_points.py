"""Kriging of large sets, against one system over all the points."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from shepard_gui.methods.kriging import Kriging
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from shepard_gui.project.storage import load_project
from tests.methods.kriging.textbook import drift_terms, gamma
from tests.methods.layouts import boreholes, clusters, noise, scattered, wave

METHOD = Kriging("exponential", nugget=0.02, sill=1, variogram_range=1.5)


def system_of(method, xyz):
    terms = drift_terms(method, xyz)
    return np.block([[gamma(method, cdist(xyz, xyz)), terms], [terms.T, 0 * terms.T @ terms]])


def from_all(method, xyz, values, probes):
    sides = np.vstack([gamma(method, cdist(xyz, probes)), drift_terms(method, probes).T])
    weights = np.linalg.solve(system_of(method, xyz), sides)
    return values @ weights[: len(xyz)], (weights * sides).sum(axis=0)


def rms(differences):
    return np.sqrt(np.mean(np.square(differences)))


@pytest.mark.parametrize("drift", ["none", "linear"])
def test_between_dense_holes_the_default_is_near_kriging_from_all_the_points(drift):
    method, xyz, probes = replace(METHOD, drift=drift), boreholes(3, 14, 150), scattered(300, 3, 5)
    points = Points(xyz, wave(xyz) + 0.3 * noise(xyz))
    estimates, variances = from_all(method, xyz, points.values, probes)
    field = method.fit(points)
    assert rms(field.predict(probes) - estimates) < 0.1 * rms(
        replace(method, max_points=40).fit(points).predict(probes) - estimates
    )
    assert field.variance().predict(probes) == pytest.approx(variances, rel=0.05)
    assert field.variance().predict(xyz[::50]) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("method", "dimensions", "share"),
    [
        (Kriging("exponential", 0.3, 1, 0.4, drift="linear"), 3, 0.05),
        (Kriging("spherical", 0, 1, 0.15), 2, 0.05),
        (Kriging("linear", 0, slope=1), 3, 0.05),
        (Kriging("gaussian", 0.05, 1, 0.3), 3, 0.12),
    ],
    ids=["drift", "spherical", "linear", "gaussian"],
)
def test_the_variance_in_the_gaps_between_clusters_is_near_that_of_one_system(method, dimensions, share):
    (xyz, values), probes = clusters(dimensions, 2100), scattered(300, dimensions, 5) * 1.4 - 0.2
    found = method.fit(Points(xyz, values)).variance().predict(probes)
    assert found == pytest.approx(from_all(method, xyz, values, probes)[1], rel=share)


@pytest.mark.parametrize(("method", "dimensions"), [(METHOD, 2), (Kriging("gaussian", 0.05, 1, 0.3), 3)])
def test_leaving_out_is_near_that_of_one_system(method, dimensions):
    xyz = scattered(2100, dimensions)
    values, inverse = wave(xyz) + noise(xyz), np.linalg.inv(system_of(method, xyz))[:-1, :-1]
    expected = values - inverse @ values / inverse.diagonal()
    field = method.fit(Points(xyz, values))
    found = field.interpolant.leave_one_out(field.sites.site_of[::9], Task())
    assert rms(found - expected[::9]) < 0.03 * rms(expected - values)


def test_the_variance_has_no_jumps():
    """A jump keeps its size however short the step is."""
    xyz = scattered(2100, 2)
    field = METHOD.fit(Points(xyz, noise(xyz))).variance()
    coarse, fine = (field.predict(np.linspace((0.1, 0.2), (0.4, 0.35), count)) for count in (3000, 30_000))
    assert np.abs(np.diff(fine)).max() < 0.15 * np.abs(np.diff(coarse)).max()


def test_the_nearest_neighbourhood_ignores_all_but_forty_points():
    xyz, probe = scattered(1100, 2), [(0.5, 0.5)]
    far, method = cdist(probe, xyz)[0].argsort().argsort() >= 40, replace(METHOD, neighbourhood="nearest")
    one, other = (method.fit(Points(xyz, wave(xyz) + lift * far)).predict(probe) for lift in (0, 1000))
    assert one == other


def test_a_project_of_format_1_keeps_the_nearest_neighbourhood(tmp_path):
    stored = json.loads((Path(__file__).parents[2] / "project/version_1.shepard").read_text(encoding="utf-8"))
    (tmp_path / "old.shepard").write_text(json.dumps(stored | {"method": {"name": "kriging"}}))
    assert load_project(tmp_path / "old.shepard").method == Kriging(neighbourhood="nearest")
