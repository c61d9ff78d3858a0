import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.fields import engine
from shepard_gui.methods.shepard.error_bounds import smooth_error_factors
from shepard_gui.model.task import Task
from tests.methods.shepard.reference import formula, layout

BOTH = [sg.BasicShepard(0.5), sg.BasicShepard(2), sg.BasicShepard(32), sg.ModifiedShepard(0.6)]
CUBE = sg.Grid((0, 0, 0), (1, 1, 1), (11, 11, 11))


def test_the_lectures_worked_value():
    angles = np.arange(5)[:, None] * 1.2
    xy = np.array([[4], [1], [2.5], [3], [2]]) * np.hstack([np.cos(angles), np.sin(angles)])
    points = sg.Points(xy, [22, 34, 27, 30, 33])
    assert sg.BasicShepard(2).fit(points).predict([0, 0]) == pytest.approx(32.38, abs=0.005)
    volume = sg.interpolate(points, sg.BasicShepard(2), sg.Grid((-1, -1, 0), (1, 1, 0), (3, 3, 1)))
    assert volume.values[0, 1, 1] == pytest.approx(32.38, abs=0.005)


@pytest.mark.parametrize("method", [*BOTH, *map(sg.BasicShepard, (3.7, 16)), sg.ModifiedShepard(0.02)])
def test_predict_is_the_formula_in_float64(method):
    xyz, values, _, _ = layout("drill holes", 300)
    places = np.random.default_rng(1).uniform(-0.5, 1.5, (200, 3))
    found = method.fit(sg.Points(xyz, values)).predict(places)
    np.testing.assert_allclose(found, formula(method, xyz, values, places), rtol=1e-10)


@pytest.mark.parametrize("method", BOTH)
def test_a_node_on_repeated_points_is_their_mean(method):
    points = sg.Points([[0.3, 0.7, 0.1], [0.3, 0.7, 0.1], [0.35, 0.7, 0.2], [1, 1, 1]], [1, 4, 100, 0])
    values = sg.interpolate(points, method, CUBE).values
    assert (values[1, 7, 3], values[10, 10, 10]) == (2.5, 0)


def test_repeats_stay_separate_terms():
    points = sg.Points([[0, 0], [0, 0], [2, 0]], [0, 0, 3])
    assert sg.BasicShepard().fit(points).predict([1, 0]) == pytest.approx(1)


@pytest.mark.parametrize("method", [*BOTH, sg.ModifiedShepard()])
@pytest.mark.parametrize("count", [1, 50])
def test_one_point_or_one_value_fills_the_volume(method, count):
    points = sg.Points(np.random.default_rng(0).random((count, 3)), np.full(count, -7.25))
    assert (sg.interpolate(points, method, CUBE).values == -7.25).all()
    assert (sg.interpolate(points, method).values == -7.25).all()


@pytest.mark.parametrize("method", [sg.BasicShepard(3.7), sg.ModifiedShepard(0.4)])
def test_bytes_do_not_depend_on_threads_or_streaming(method, monkeypatch):
    xyz, values, lower, upper = layout("uniform", 5000)
    points, grid = sg.Points(xyz, values), sg.Grid(lower, upper, (70, 50, 90))
    one, three = (sg.interpolate(points, method, grid, threads=n).values.tobytes() for n in (1, 3))
    monkeypatch.setattr(engine, "LEAST_SLAB_VOXELS", 1)
    slabs = [slab.tobytes() for slab in engine.stream(method.fit(points), grid, Task()).slabs()]
    assert len(slabs) > 1 and one == three == b"".join(slabs)


@pytest.mark.parametrize("method", [*BOTH, sg.ModifiedShepard(0.01)])
def test_leaving_out_equals_the_formula_without_the_point(method):
    xyz, values, _, _ = layout("uniform", 40)
    fitted = method.fit(sg.Points(xyz, values))
    expected = [formula(method, np.delete(xyz, i, 0), np.delete(values, i), xyz[[i]])[0] for i in range(40)]
    np.testing.assert_allclose(
        fitted.interpolant.leave_one_out(fitted.sites.site_of, Task()), expected, rtol=1e-9
    )


@pytest.mark.parametrize("shape", [(3000, 3), (3000, 2)])
def test_the_default_radius_follows_spacing_and_unit(shape):
    xyz = np.random.default_rng(0).random(shape)
    radius = sg.ModifiedShepard().resolved(sg.Points(xyz, xyz[:, 0])).radius
    assert 8 < len(xyz) * (np.pi * radius**2 if shape[1] == 2 else 4 / 3 * np.pi * radius**3) < 40
    assert sg.ModifiedShepard().resolved(sg.Points(xyz * 1e-9, xyz[:, 0])).radius == pytest.approx(
        radius * 1e-9
    )


def test_the_default_radius_reaches_from_one_borehole_to_the_next():
    xyz = np.array([(x, y, z) for x in range(0, 500, 100) for y in range(0, 500, 100) for z in range(200)])
    assert 71 < sg.ModifiedShepard().resolved(sg.Points(xyz, xyz[:, 2])).radius < 200


@pytest.mark.parametrize("power", [0.5, 2, 3.7, 12])
@pytest.mark.parametrize("order", [5, 7, 8])
def test_the_far_fields_error_estimate_covers_real_interpolation(power, order):
    rng, fine = np.random.default_rng(0), np.linspace(-1, 1, 15)
    coarse = np.cos(np.pi * (np.arange(order) + 0.5) / order)
    basis = np.vander(fine, order) @ np.linalg.inv(np.vander(coarse, order))

    def weights(axis, point):
        x, y, z = ((axis - coordinate) ** 2 for coordinate in point)
        return (x[:, None, None] + y[:, None] + z) ** (-power / 2)

    for point in rng.uniform(0, 1, (60, 3)) ** 2 * 6 + np.array([1.25, 0, 0]):
        gap = np.linalg.norm(np.maximum(point - 1, 0))
        found = np.einsum("ia,jb,kc,abc->ijk", basis, basis, basis, weights(coarse, point), optimize=True)
        estimate = smooth_error_factors(power)[order] / (2 * gap + 1) ** order * gap**-power
        assert np.abs(found - weights(fine, point)).max() <= 2 * estimate
