from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial import ConvexHull, Delaunay

from shepard_gui.model.errors import DataError
from shepard_gui.spatial import delaunay
from shepard_gui.spatial.delaunay import integer_scale, triangulate
from shepard_gui.spatial.tessellation import GHOST
from tests.methods.layouts import LAYOUTS, lattice, scattered


def tessellation_of(points, ranks=None):
    xyz = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    ranks = np.arange(len(xyz)) if ranks is None else ranks
    return triangulate(np.rint(xyz * integer_scale(xyz)), ranks, points.shape[1], 4.0)


def real_cells(tessellation):
    return tessellation.cells[(tessellation.cells != GHOST).all(axis=1)]


def as_set(cells):
    return set(map(frozenset, cells.tolist()))


def skew_lines(count):
    along, zero = np.linspace(-1, 1, count), np.zeros(count)
    return np.vstack([np.column_stack([along, zero, zero]), np.column_stack([zero, along, zero + 1])])


@pytest.mark.parametrize("dimensions", [2, 3])
def test_matches_qhull(dimensions):
    points = scattered(1500, dimensions)
    assert as_set(real_cells(tessellation_of(points))) == as_set(Delaunay(points).simplices)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_cells_tile_the_hull_face_to_face(layout, dimensions):
    points = LAYOUTS[layout](dimensions)
    tessellation = tessellation_of(points)
    corners = points[real_cells(tessellation)]
    volumes = np.linalg.det(corners[:, 1:] - corners[:, :1]) / (2 if dimensions == 2 else 6)
    assert volumes.min() > -1e-15
    assert volumes.sum() == pytest.approx(ConvexHull(points).volume, rel=1e-12)
    assert len(np.unique(real_cells(tessellation))) == len(points)
    for cell, (vertices, others) in enumerate(
        zip(tessellation.cells.tolist(), tessellation.neighbours.tolist(), strict=True)
    ):
        for vertex, other in zip(vertices, others, strict=True):
            assert set(vertices) - set(tessellation.cells[other]) == {vertex}
            assert cell in tessellation.neighbours[other]


@pytest.mark.parametrize("dimensions", [2, 3])
def test_ranks_and_not_the_order_decide_on_a_lattice(dimensions):
    points = lattice(7, dimensions)
    order = np.random.default_rng(0).permutation(len(points))
    assert as_set(order[real_cells(tessellation_of(points[order], order))]) == as_set(
        real_cells(tessellation_of(points))
    )


def test_an_equal_position_is_not_a_second_vertex():
    points = scattered(20, 3)
    assert len(np.unique(real_cells(tessellation_of(np.vstack([points, points]))))) == 20


def test_skew_lines_join_every_segment_to_every_other():
    assert len(real_cells(tessellation_of(skew_lines(60)))) == 59**2


def test_more_cells_than_memory_holds_get_a_message(monkeypatch):
    monkeypatch.setattr(delaunay, "UNCHECKED_CELLS", 0)
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=1000))
    with pytest.raises(DataError, match="memory"):
        tessellation_of(skew_lines(60))
