"""Volumes that are summed through the far field, against the direct sum of the same fit."""

import numpy as np
import pytest

from shepard_gui.fields.engine import sample
from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.rbf import RadialBasis
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.layouts import SURVEY, boreholes, lattice, noise, scattered, tilted, wave

LAYOUTS = {
    "holes": lambda count: boreholes(3, 12, count // 12),
    "lattice": lambda count: lattice(round(count ** (1 / 3)) + 1, 3),
    "clusters": lambda count: np.vstack([scattered(count // 2, 3), 0.4 + 1e-3 * scattered(count // 2, 3, 1)]),
    "map": lambda count: scattered(count, 2),
}
METHODS = {
    "exponential": Kriging("exponential", 0.01, 1, 0.7),
    "spherical": Kriging("spherical", 0, 1, 0.4),
    "narrow": Kriging("gaussian", 0.1, 1, 0.08),
    "dipping": Kriging(
        "matern", 0.01, 1, 2, drift="linear", smoothness=1.5, scale=(2, 1, 8), angles=(30, -40, 20)
    ),
    "rbf": RadialBasis(),
    "cubic": RadialBasis("cubic", smoothing=1e-6, degree=3),
}


def error_share(field, dimensions, origin=(0, 0, 0)):
    """The largest error at a few thousand nodes, over the range of the direct sum."""
    corner = np.array(origin[:dimensions])
    grid = Grid(corner - 0.2, corner + 1.2, (71, 57, 43) if dimensions == 3 else (431, 300))
    chosen = np.random.default_rng(0).integers(np.prod(grid.shape), size=4000)
    expected = field.predict(grid.nodes()[chosen])
    return np.abs(sample(field, grid, Task()).values.ravel()[chosen] - expected).max() / np.ptp(expected)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_system(layout, method):
    xyz = LAYOUTS[layout](300)
    assert error_share(METHODS[method].fit(Points(xyz, wave(xyz) + noise(xyz))), xyz.shape[1]) < 1e-4


@pytest.mark.parametrize(
    ("layout", "method"),
    [
        ("holes", "dipping"),
        ("holes", "rbf"),
        ("clusters", "spherical"),
        ("lattice", "exponential"),
        ("map", "rbf"),
    ],
)
def test_large_sets_far_from_the_origin(layout, method):
    xyz = LAYOUTS[layout](2100)
    field = METHODS[method].fit(Points(SURVEY[: xyz.shape[1]] + xyz, wave(xyz) + noise(xyz)))
    assert error_share(field, xyz.shape[1], SURVEY) < 1e-4


@pytest.mark.parametrize(
    ("layout", "method"),
    [("holes", "dipping"), ("clusters", "exponential"), ("map", "spherical"), ("lattice", "narrow")],
)
@pytest.mark.parametrize("count", [100, 300, 1100])
def test_the_variance(layout, method, count):
    xyz = LAYOUTS[layout](count)
    assert error_share(METHODS[method].fit(Points(xyz, noise(xyz))).variance(), xyz.shape[1]) < 1e-4


@pytest.mark.parametrize("count", [60, 300])
def test_the_variance_beside_a_tilted_plane_of_points_with_a_drift(count):
    xyz = tilted(scattered(count, 3) * (1, 1, 0))
    field = Kriging("exponential", 0, 1, 0.7, drift="linear").fit(Points(xyz, noise(xyz)))
    assert error_share(field.variance(), 3) < 1e-4


def test_the_variance_of_a_smooth_field_without_noise():
    """Its matrix is too near singular to be inverted."""
    xyz = boreholes(3, 10, 21)
    field = Kriging("gaussian", 0, 1, 0.5).fit(Points(xyz, wave(xyz)))
    assert error_share(field.variance(), 3) < 1e-4


@pytest.mark.parametrize("resolution", [(80, 1, 70), (1, 80, 70), (1, 1, 5000), (90, 70, 1), (19, 18, 17)])
def test_the_variance_from_all_points_on_flat_and_small_grids(resolution):
    xyz, grid = scattered(210, 3), Grid((0, 0, 0), (1, 1, 1), resolution)
    field = METHODS["exponential"].fit(Points(xyz, wave(xyz))).variance()
    volumes = [sample(field, grid, Task(threads=threads)).values.ravel() for threads in (1, 2)]
    expected = field.predict(grid.nodes())
    assert volumes[0] == pytest.approx(expected, abs=1e-4 * np.ptp(expected)) and np.array_equal(*volumes)


@pytest.mark.parametrize(
    "grid",
    [
        Grid((0, 0, 0.5), (1, 1, 0.6), (40, 40, 1)),
        Grid((0, 0, 0), (1, 1, 1), (1, 1, 900)),
        Grid((-9, -9, -9), (9, 9, 9), (5, 5, 5)),
    ],
    ids=["slice", "line", "far beyond"],
)
@pytest.mark.parametrize("dimensions", [2, 3])
def test_odd_grids(grid, dimensions):
    xyz = scattered(2100, dimensions)
    field = METHODS["exponential"].fit(Points(xyz, wave(xyz)))
    for part in (field, field.variance()):
        assert sample(part, grid, Task()).values.ravel() == pytest.approx(
            part.predict(grid.nodes()), abs=1e-4
        )
