import numpy as np
import pytest
from scipy.spatial import cKDTree

from shepard_gui import interpolate
from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from tests.methods.layouts import LAYOUTS, SURVEY, lattice, scattered


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("layout", [*LAYOUTS, "dense"])
def test_every_node_takes_a_point_at_the_least_distance(layout, dimensions):
    xyz = scattered(20_000, dimensions) if layout == "dense" else LAYOUTS[layout](dimensions)
    grid = Grid((-1,) * dimensions, (1.5,) * dimensions, (45, 37, 19)[:dimensions])
    taken = interpolate(Points(xyz, np.arange(len(xyz))), Nearest(), grid).values.ravel().astype(int)
    nodes = grid.nodes()[:, :dimensions]
    assert np.linalg.norm(xyz[taken] - nodes, axis=1) == pytest.approx(
        cKDTree(xyz).query(nodes)[0], abs=1e-13
    )


def test_absurd_positions_do_not_spoil_the_others():
    xyz = scattered(40, 3)
    probes = xyz.copy()
    probes[::4, 0], probes[1::4, 0] = 1.7e308, -1.7e308
    assert np.array_equal(
        Nearest().fit(Points(xyz, np.arange(40))).predict(probes)[2::4], np.arange(2, 40, 4)
    )


@pytest.mark.parametrize("origin", [np.zeros(3), SURVEY])
def test_ties_go_to_the_lowest_position_wherever_the_origin_is(origin):
    values = np.arange(6**3, dtype=float).reshape(6, 6, 6)
    points = Points(lattice(6, 3) + origin, values.ravel())
    halfway = Grid(origin, origin + 1, (5, 5, 5), registration="cell")
    assert np.array_equal(interpolate(points, Nearest(), halfway).values, values[:5, :5, :5])
