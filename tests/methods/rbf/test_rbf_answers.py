"""One system over all the points, against formulas and other programs."""

import json

import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist

from shepard_gui.methods.radial.functions import EXPONENTIAL, THIN_PLATE, Radial
from shepard_gui.methods.rbf import RadialBasis
from shepard_gui.model.points import Points
from shepard_gui.project.storage import FORMAT, load_project
from tests.methods.layouts import boreholes, noise, ramp, scattered, tilted, wave

SCIPY_NAMES = {"thin-plate": "thin_plate_spline"}
KERNELS = ["linear", "thin-plate", "cubic", "multiquadric", "gaussian"]


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(("dimensions", "count"), [(2, 50), (3, 64)])
@pytest.mark.parametrize(("smoothing", "degree"), [(0, None), (0.1, 1), (0, 2), (0.01, 3), (0, -1)])
@pytest.mark.filterwarnings("ignore:`degree` should not")
def test_it_equals_scipy(kernel, dimensions, count, smoothing, degree):
    xyz, probes = 5 * scattered(count, dimensions), 6 * scattered(200, dimensions, 1) - 0.5
    settings = {"epsilon": 1.3, "smoothing": smoothing, "degree": degree}
    expected = RBFInterpolator(xyz, noise(xyz), kernel=SCIPY_NAMES.get(kernel, kernel), **settings)(probes)
    found = RadialBasis(kernel, **settings).fit(Points(xyz, noise(xyz))).predict(probes)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-8 * np.ptp(expected))


@pytest.mark.parametrize(
    ("xy", "values", "weights", "rounding"),
    [
        ([(1, 0), (3, 0), (4, 0)], [1, 2, 0], [0.9581, 2.2928, -0.8436], 1e-4),
        ([(1, 1), (2, 3), (4, 2)], [0.5, 0.8, 0.4], [0.49, 0.79, 0.39], 5e-3),
    ],
)
def test_the_textbook_gaussian_weights(xy, values, weights, rounding):
    probes = 5 * scattered(40, 2)
    field = RadialBasis("gaussian", epsilon=1, degree=-1).fit(Points(xy, values))
    found = np.linalg.lstsq(np.exp(-cdist(probes, xy, "sqeuclidean")), field.predict(probes))[0]
    assert found == pytest.approx(weights, abs=rounding)


@pytest.mark.realdata
def test_it_equals_metpy(real_data):
    x, y = [8, 67, 79, 10, 52, 53, 98, 34, 15, 58], [24, 87, 48, 94, 98, 66, 14, 24, 60, 16]
    points = Points(10 * np.column_stack([x, y]), np.square(x) / 1000)
    probes = np.load(real_data / "answers/metpy/interpolation_test_points.npz")["points"]
    expected = np.load(real_data / "answers/metpy/rbf_test.npz")["img"].ravel()
    np.testing.assert_allclose(
        RadialBasis(degree=-1).fit(points).predict(probes), expected, rtol=0, atol=1e-9
    )


def test_our_exp_and_log_keep_full_precision():
    r = np.geomspace(1e-12, 100, 5001)
    np.testing.assert_allclose(Radial(EXPONENTIAL, 1.0).at(r), np.exp(-r), rtol=5e-14)
    np.testing.assert_allclose(Radial(THIN_PLATE, 1.0).at(r) / r**2, np.log(r), rtol=2e-15, atol=1e-15)
    assert Radial(THIN_PLATE, 1.0).at(np.zeros(1)) == 0


@pytest.mark.parametrize("kernel", KERNELS)
def test_smooth_data_is_not_smoothed_and_the_resolved_method_repeats_the_fit(kernel):
    xyz, probes = scattered(150, 2), 0.1 + 0.8 * scattered(100, 2, 1)
    points = Points(xyz, wave(xyz))
    field = RadialBasis(kernel).fit(points)
    assert field.method.smoothing == 0
    assert field.predict(probes) == pytest.approx(wave(probes), abs=0.03)
    assert np.array_equal(field.method.fit(points).predict(probes), field.predict(probes))


@pytest.mark.parametrize("kernel", ["cubic", "multiquadric", "gaussian"])
def test_a_field_that_would_swing_is_smoothed_with_a_note(kernel):
    xyz = np.vstack([scattered(60, 2), scattered(5, 2) + 1e-5])
    points, probes = Points(xyz, np.append(wave(xyz[:60]), wave(xyz[:5]) + 0.1)), scattered(300, 2, 1)
    field = RadialBasis(kernel).fit(points)
    assert np.abs(RadialBasis(kernel, smoothing=0).fit(points).predict(probes) - wave(probes)).max() > 1
    assert np.abs(field.predict(probes) - wave(probes)).max() < 0.3
    assert field.notes[-1].code == "smoothed"


def test_a_plane_of_points_gets_no_slope_across_it():
    flat = scattered(40, 3) * (1, 1, 0)
    field = RadialBasis("thin-plate").fit(Points(tilted(flat), ramp(flat)))
    probes = scattered(50, 3, 1) * (1, 1, 0)
    assert field.predict(tilted(probes)) == pytest.approx(ramp(probes), abs=1e-9)
    assert field.predict(tilted(np.add(probes, (0, 0, 0.1)))) == pytest.approx(ramp(probes), abs=1e-9)


def test_the_default_does_not_ring_between_noisy_boreholes():
    xyz = boreholes(3, 12, 60)
    values = RadialBasis().fit(Points(xyz, noise(xyz))).predict(scattered(2000, 3))
    assert values.min() > -0.1 and values.max() < 1.1


def test_a_large_smooth_set_gets_slopes_only_where_they_predict_better():
    xy, places = scattered(3000, 2), scattered(500, 2, 1)
    sloping, bump = Points(xy, ramp(xy)), Points(xy, np.exp(-12 * np.square(xy - 0.4).sum(axis=1)))
    assert RadialBasis().fit(sloping).predict(places) == pytest.approx(ramp(places), abs=1e-9)
    assert RadialBasis().resolved(bump).degree == RadialBasis().resolved(Points(xy, noise(xy))).degree == 0
    assert RadialBasis(degree=0).resolved(sloping).degree == 0
    assert RadialBasis(adapt_degree=False).resolved(sloping).degree == 0


def test_a_project_of_version_1_keeps_its_degree(tmp_path):
    stored = {"format": FORMAT, "version": 1, "source": {"path": "a.csv"}, "method": {"name": "rbf"}}
    (tmp_path / "old.shepard").write_text(json.dumps(stored))
    assert load_project(tmp_path / "old.shepard").method == RadialBasis(adapt_degree=False)
