"""Grids and points: their nodes, their defaults and what they refuse."""

import numpy as np
import pytest

import shepard_gui as sg


def test_nodes_include_both_bounds_and_one_node_is_the_middle():
    grid = sg.Grid((0, 10, 4), (1, 20, 8), (3, 2, 1))
    assert grid.nodes().tolist() == [[x, y, 6] for y in (10, 20) for x in (0, 0.5, 1)]
    assert grid.shape == (1, 2, 3)


def test_cells_tile_the_box():
    grid = sg.Grid((0, 0, 0), (4, 2, 1), (4, 1, 2), registration="cell")
    assert [grid.axis(a).tolist() for a in range(3)] == [[0.5, 1.5, 2.5, 3.5], [1], [0.25, 0.75]]


@pytest.mark.parametrize(
    ("extents", "resolution"),
    [((1, 1, 1), (128, 128, 128)), ((254, 128, 1), (128, 65, 32)), ((1e-9, 1e-9, 0), (128, 128, 1))],
)
def test_the_default_grid_is_near_cubic_with_at_least_32_nodes(extents, resolution):
    assert sg.Grid.around(sg.Points([(0, 0, 0), extents], [0, 1])).resolution == resolution


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: sg.Grid((0, 2, 0), (1, 1, 1), (2, 2, 2)), "min-y .* above max-y"),
        (lambda: sg.Grid((0, 0, 0), (1, 1, np.nan), (2, 2, 2)), "finite"),
        (lambda: sg.Grid((0, 0, 0), (1, 1, 1), (2, 0, 2)), "res-y"),
        (lambda: sg.Grid((0, 0, 0), (1, 1, 1), 5), "three numbers"),
        (lambda: sg.Points(np.zeros((0, 3)), []), "no points"),
        (lambda: sg.Points(np.zeros((2, 4)), [1, 2]), "shape"),
        (lambda: sg.Points(np.zeros((2, 3)), [1]), "2 positions"),
        (lambda: sg.Points(np.zeros((2, 3)), [1, np.nan]), "NaN"),
        (lambda: sg.BasicShepard(0), "power=.*positive"),
        (lambda: sg.ModifiedShepard(float("nan")), "radius=.*finite"),
        (lambda: sg.ModifiedShepard(scale=(1, 1)), "3 numbers"),
    ],
)
def test_wrong_values_name_their_cause(make, cause):
    with pytest.raises(sg.ShepardError, match=cause):
        make()


def test_points_are_a_frozen_copy():
    xyz = np.zeros((2, 3))
    points = sg.Points(xyz, [1, 2])
    xyz[0] = 5
    assert not points.xyz.any() and not points.xyz.flags.writeable
