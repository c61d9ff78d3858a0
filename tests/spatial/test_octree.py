import numpy as np
import pytest
from scipy.spatial import cKDTree

from shepard_gui.spatial.octree import CHILDREN, END, LEAF_SIZE, START, build_octree
from shepard_gui.spatial.search import count_within, nearest

RNG = np.random.default_rng(0)
LAYOUTS = {
    "uniform": RNG.random((3000, 3)),
    "one": np.ones((1, 3)),
    "repeated": np.repeat(RNG.random((5, 3)), 200, axis=0),
    "collinear": RNG.random((2000, 1)) * (1, 2, 3),
    "coplanar": RNG.random((2000, 3)) * (1, 0, 1),
    "one ulp apart": 1 + RNG.integers(2, size=(500, 3)) * 2.0**-52,
    "ever closer": 0.5 ** np.arange(400.0)[:, None] * (1, 1, 1),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_searches_agree_with_scipy(name):
    xyz, places = LAYOUTS[name], np.random.default_rng(1).uniform(-0.5, 1.5, (200, 3))
    tree, peer, count = build_octree(xyz), cKDTree(xyz), min(7, len(xyz))
    distances, indices = nearest(tree, places, 7)
    np.testing.assert_allclose(distances, peer.query(places, range(1, count + 1))[0])
    np.testing.assert_allclose(np.linalg.norm(xyz[indices] - places[:, None], axis=2), distances)
    assert (count_within(tree, places, 0.4) == peer.query_ball_point(places, 0.4, return_length=True)).all()


def test_leaves_are_small_and_hold_each_point_once():
    tree = build_octree(LAYOUTS["uniform"])
    leaves = tree.nodes[tree.nodes[:, CHILDREN] == 0]
    sizes = leaves[:, END] - leaves[:, START]
    assert tree.nodes[0, CHILDREN] == 8 and sizes.max() <= LEAF_SIZE and sizes.sum() == 3000
    assert (tree.xyz == LAYOUTS["uniform"][tree.order]).all()
