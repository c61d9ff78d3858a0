import itertools
import re

import numpy as np
import pytest
from scipy.spatial import cKDTree

from shepard_gui import interpolate
from shepard_gui.methods.jump_flood import JumpFlood
from shepard_gui.methods.jump_flood.flooding import flood
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from tests.methods.layouts import scattered, unit_grid


def pixel_centres(counts):
    return np.indices(counts[::-1]).reshape(3, -1).T[:, ::-1]


def flood_by_definition(seeds, counts, steps):
    pixels, labels = pixel_centres(counts), np.full(counts[::-1], -1)
    labels[tuple(np.rint(seeds).astype(int).T[::-1])] = np.arange(len(seeds))
    for step in steps:
        padded = np.pad(labels, step, constant_values=-1)
        shifts = itertools.product((0, step, 2 * step), repeat=3)
        offered = np.array(
            [np.roll(padded, np.negative(s), (0, 1, 2))[tuple(map(slice, labels.shape))] for s in shifts]
        )
        offered = offered.reshape(27, -1)
        distances = np.where(offered < 0, np.inf, np.linalg.norm(seeds[offered] - pixels, axis=2))
        labels = offered[distances.argmin(axis=0), np.arange(len(pixels))].reshape(labels.shape)
    return labels


@pytest.mark.parametrize("counts", [(30, 17, 1), (9, 20, 6), (5, 7, 19), (32, 1, 1)])
def test_the_passes_are_those_of_one_plus_jfa(counts):
    pixels = pixel_centres(counts)
    seeds = pixels[np.random.default_rng(0).choice(len(pixels), 12, replace=False)] + 0.4 * scattered(12, 3)
    assert np.array_equal(
        flood(seeds, counts, Task()), flood_by_definition(seeds, counts, (1, 16, 8, 4, 2, 1))
    )


@pytest.mark.parametrize(("dimensions", "side", "count"), [(2, 101, 30), (2, 41, 900), (3, 21, 900)])
def test_reports_its_mislabelled_share(dimensions, side, count):
    xyz = scattered(count, dimensions)
    xyz[:2] = [[0], [1]]
    grid = unit_grid(side, dimensions)
    volume = interpolate(Points(xyz, np.arange(count)), JumpFlood(map_res=1 / (side - 1)), grid)
    wrong = volume.values.ravel() != cKDTree(xyz).query(grid.nodes()[:, :dimensions])[1]
    share, pixels = re.search(r"mislabels (\S+) % of its pixels \((\S+)\)", volume.notes[0]).groups()
    assert int(pixels.replace(",", "")) == wrong.sum()
    assert float(share) == pytest.approx(100 * wrong.mean(), rel=0.05)
    assert wrong.mean() < (0.001 if count == 30 else 0.2)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_cell_is_shared_by_area(dimensions):
    # The border lies at x = 1.3, so the cell from 1 to 2 has 30 % of the first value. The box's
    # corners stretch the map over the middle cell; the outer two reach beyond it.
    corners = np.array(list(itertools.product((0.3, 2.3), *[(0, 1)] * (dimensions - 1))))
    points = Points(corners, 100.0 * (corners[:, 0] < 1))
    grid = Grid((0,) * dimensions, (3, 1, 1)[:dimensions], (3, 2, 1)[:dimensions], registration="cell")
    volume = interpolate(points, JumpFlood(map_res=0.02), grid)
    np.testing.assert_allclose(volume.values[0], [[100, 30, 0]] * 2, atol=1.01)


def test_a_grid_far_larger_than_the_map():
    points = Points([[12.0067, 17.0011], [11.5004, 17.5003]], [255, 0])
    volume = interpolate(
        points, JumpFlood(map_res=0.05), Grid((0, 0), (25, 25), (25, 25), registration="cell")
    )
    fine = Grid((0, 0), (25, 25), (500, 500), registration="cell").nodes()
    expected = points.values[cKDTree(points.xyz).query(fine)[1]].reshape(25, 20, 25, 20).mean(axis=(1, 3))
    np.testing.assert_allclose(volume.values[0], expected, atol=0.03 * 255)


@pytest.mark.parametrize("map_res", [1e-5, 1e-300, 500])
def test_a_pixel_size_that_makes_no_sense_names_the_flag(map_res):
    with pytest.raises(ParameterError, match="map_res="):
        JumpFlood(map_res).fit(Points(scattered(9, 3), np.arange(9)))
