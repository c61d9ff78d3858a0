import runpy
from pathlib import Path

import numpy as np
import pytest

from shepard_gui import interpolate
from shepard_gui.methods.local import LocalShepard
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from tests.methods.layouts import SURVEY, lattice, noise, scattered, unit_grid


def by_definition(xyz, values, position, method):
    distances = np.linalg.norm(xyz - position, axis=1)
    sizes = np.abs(xyz - position).max(axis=1) if method.window == "box" else distances
    edge = max(method.radius or np.inf, np.sort(sizes)[: method.min_points].max(initial=0))
    inside = np.flatnonzero(sizes <= edge + 1e-12)
    used = inside[np.argsort(distances[inside])[: method.max_points]]
    if not len(used):
        return np.nan
    if distances.min() < 1e-12:
        return values[distances < 1e-12].mean()
    return np.average(values[used], weights=distances[used] ** -method.power)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("window", ["sphere", "box"])
@pytest.mark.parametrize(
    "settings",
    [
        {"radius": 0.15, "min_points": 0},
        {"radius": 0.1, "min_points": 5, "power": 3.7},
        {"max_points": 16},
        {"max_points": 1, "power": 30},
        {"radius": 0.2, "max_points": 6, "min_points": 0},
        {"radius": 0.12, "max_points": 9, "min_points": 4, "power": 1},
        {"radius": 0.01, "min_points": 10**12},
        {"max_points": 10**12},
    ],
    ids=str,
)
def test_follows_its_definition(settings, window, dimensions):
    xyz, method = scattered(300, dimensions), LocalShepard(window=window, **settings)
    grid = Grid((-0.4,) * dimensions, (1.1,) * dimensions, (9, 8, 5) if dimensions == 3 else (20, 17))
    expected = [by_definition(xyz, noise(xyz), node[:dimensions], method) for node in grid.nodes()]
    points = Points(xyz, noise(xyz))
    np.testing.assert_allclose(method.fit(points).predict(grid.nodes()), expected, atol=1e-12)
    np.testing.assert_allclose(interpolate(points, method, grid).values.ravel(), expected, atol=1e-6)


@pytest.mark.parametrize("origin", [np.zeros(2), SURVEY[:2]])
@pytest.mark.parametrize("window", ["sphere", "box"])
@pytest.mark.parametrize(("radius", "min_points"), [(0.1, 0), (0.25, 1), (0.05, 4)])
def test_points_on_the_edge_of_the_window_count(radius, min_points, window, origin):
    nodes, method = lattice(21, 2), LocalShepard(radius=radius, window=window, min_points=min_points)
    xyz = nodes[noise(nodes) < 0.2]
    expected = [by_definition(xyz, noise(xyz), node, method) for node in nodes]
    volume = interpolate(Points(xyz + origin, noise(xyz)), method, Grid(origin, origin + 1, (21, 21)))
    np.testing.assert_allclose(volume.values.ravel(), expected, atol=1e-6)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"radius": 9}, (1 + 3 + 8 / 4) / (2 + 1 / 4)),
        ({"max_points": 2}, 2),
        ({"radius": 0.1, "min_points": 2}, 2),
    ],
)
def test_repeats_are_separate_terms(settings, expected):
    field = LocalShepard(**settings).fit(Points([[1, 0], [1, 0], [-2, 0]], [1, 3, 8]))
    assert field.predict([[0, 0], [1, 0]]) == pytest.approx([expected, 2])


def test_points_tied_for_the_last_place_share_it():
    points = Points([[1, 0], [0, 2], [0, -2], [9, 9]], [0, 4, 8, 99])
    assert LocalShepard(max_points=2).fit(points).predict([0, 0]) == pytest.approx((6 / 4) / (1 + 1 / 4))


def test_a_steep_power_does_not_overflow():
    points = Points(1e-6 * lattice(2, 2), [1, 2, 3, 4])
    assert LocalShepard(power=500, max_points=4).fit(points).predict([1e-7, 9e-7]) == pytest.approx(3)


def test_contradictory_counts_are_refused():
    with pytest.raises(ParameterError, match=r"min_points=.*max_points="):
        LocalShepard(min_points=5, max_points=4)


def test_by_default_gaps_are_filled():
    xyz = 0.1 * scattered(50, 2)
    assert np.isfinite(interpolate(Points(xyz, noise(xyz)), LocalShepard(), unit_grid(9, 2)).values).all()


@pytest.mark.parametrize(
    ("half_width", "min_points", "error"), [(5, 1, 0.0235), (7, 1, 0.0276), (2, 4, 0.0234)]
)
def test_the_window_study(half_width, min_points, error):
    study = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "idw_study.py"))
    # One draw scatters by 0.001, so a mean of 20 by under a quarter of that.
    assert study["mean_error"](half_width, 20, min_points, draws=20) == pytest.approx(error, abs=0.0007)
