"""Radial basis functions and kriging beyond the size at which they solve with the whole matrix."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import RBFInterpolator
from threadpoolctl import threadpool_info, threadpool_limits

from shepard_gui import interpolate
from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.rbf import RadialBasis
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.layouts import SURVEY, boreholes, lattice, noise, ramp, scattered, tilted, unit_grid, wave

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
COUNT = 2200
METHODS = {
    "rbf": RadialBasis(),
    "thin-plate": RadialBasis("thin-plate", smoothing=0),
    "kriging": Kriging(),
    "drift": Kriging(drift="linear"),
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=list(METHODS))
HARD = {
    "scattered": lambda: scattered(COUNT, 3),
    "lattice": lambda: lattice(47, 2),
    "boreholes": lambda: boreholes(3, 20, 110),
    "line": lambda: tilted(scattered(COUNT, 3) * (1, 0, 0)),
    "plane": lambda: tilted(scattered(COUNT, 3) * (1, 1, 0)),
    "twins": lambda: np.vstack([scattered(COUNT, 2), scattered(200, 2) + 1e-14]),
    "clump": lambda: np.vstack([scattered(COUNT, 2), 0.4 + 1e-9 * scattered(300, 2)]),
}


@each_method
@pytest.mark.parametrize("layout", HARD)
def test_hard_layouts_are_interpolated_and_stay_tame(method, layout):
    xyz = HARD[layout]()
    points = Points(xyz, wave(xyz))
    field = method.fit(points)
    assert field.predict(xyz[::7]) == pytest.approx(points.values[::7], abs=1e-6)
    assert np.abs(field.predict(Grid.around(points).coarsened(500).nodes())).max() < 5


@pytest.mark.parametrize("method", [RadialBasis(), Kriging()], ids=["rbf", "kriging"])
def test_the_field_has_no_jumps(method):
    """A jump keeps its size however short the step is."""
    xyz = scattered(COUNT, 2)
    field = method.fit(Points(xyz, noise(xyz)))
    coarse, fine = (field.predict(np.linspace((0.1, 0.2), (0.4, 0.35), count)) for count in (3000, 30_000))
    assert np.abs(np.diff(fine)).max() < 0.15 * np.abs(np.diff(coarse)).max()


@pytest.mark.parametrize("kernel", ["linear", "cubic"])
def test_it_is_as_accurate_as_scipy_with_neighbours(kernel):
    xyz, probes = scattered(COUNT, 3), 0.1 + 0.8 * scattered(300, 3, 1)
    expected = RBFInterpolator(xyz, wave(xyz), kernel=kernel, neighbors=32)(probes)
    found = RadialBasis(kernel, smoothing=0).fit(Points(xyz, wave(xyz))).predict(probes)
    assert np.linalg.norm(found - wave(probes)) < np.linalg.norm(expected - wave(probes))


@pytest.mark.parametrize("method", [METHODS["thin-plate"], Kriging("linear", 0, slope=1, drift="linear")])
def test_linear_fields_are_reproduced(method):
    xyz, probes = scattered(COUNT, 3), 1.2 * scattered(200, 3, 1) - 0.1
    assert method.fit(Points(xyz, ramp(xyz))).predict(probes) == pytest.approx(ramp(probes), abs=1e-9)


@each_method
def test_origin_and_unit_do_not_matter(method):
    xyz, probes = scattered(COUNT, 3), scattered(100, 3, 1)
    expected = method.fit(Points(xyz, wave(xyz))).predict(probes)
    found = method.fit(Points(SURVEY + 100 * xyz, wave(xyz))).predict(SURVEY + 100 * probes)
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("method", [RadialBasis(), Kriging()], ids=["rbf", "kriging"])
@pytest.mark.parametrize("count", [600, COUNT])
def test_neither_our_threads_nor_those_of_blas_change_a_bit(method, count):
    xyz, results = scattered(count, 2), []
    # Set from a thread that ends, as the environment would; a living one would keep the say over BLAS.
    before = threadpool_info()
    try:
        for threads in (1, 3):
            Task().run(partial(threadpool_limits, threads, "blas"))
            points = Points(xyz, wave(xyz))
            volume = interpolate(points, method, unit_grid(70, 2), threads=threads).values
            results.append(volume.tobytes() + method.fit(points).predict(xyz[:50] / 2).tobytes())
            assert {lib["num_threads"] for lib in threadpool_info() if lib["user_api"] == "blas"} == {threads}
    finally:
        Task().run(partial(threadpool_limits, before))
    assert results[0] == results[1]


@pytest.mark.realdata
@pytest.mark.parametrize("method", [RadialBasis(), Kriging()], ids=["rbf", "kriging"])
def test_withheld_drill_holes_are_predicted_better_than_by_the_nearest_assay(real_data, method):
    from scipy.spatial import cKDTree

    table = pd.read_csv(real_data / "3d/babbitt_cu_points.csv", dtype={"hole": str})
    points, withheld = (
        Points(table[["x", "y", "z"]], table.cu_pct),
        table.hole.isin(table.hole.unique()[::15]),
    )
    given, truth = points.take(~withheld.to_numpy()), points.take(withheld.to_numpy())
    found, nearest = (
        method.fit(given).predict(truth.xyz),
        given.values[cKDTree(given.xyz).query(truth.xyz)[1]],
    )
    assert np.square(found - truth.values).mean() < np.square(nearest - truth.values).mean()
    assert found.min() > -0.05 * points.range[1]
