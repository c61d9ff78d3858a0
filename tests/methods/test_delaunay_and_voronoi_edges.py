import itertools

import numpy as np
import pytest
import shapely
from scipy.spatial import Delaunay

from shepard_gui.methods.linear import Linear
from shepard_gui.methods.nearest import Nearest
from shepard_gui.methods.triangulated.edges import delaunay_edges, voronoi_edges
from shepard_gui.model.errors import DataError
from shepard_gui.model.points import Points
from tests.methods.layouts import SURVEY, lattice, noise, scattered, tilted


def total_length(segments):
    return np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).sum()


@pytest.mark.parametrize("dimensions", [2, 3])
def test_delaunay_edges_are_those_of_the_scaled_points_in_the_files_coordinates(dimensions):
    xyz = scattered(60, dimensions)
    points = Points(xyz + SURVEY[:dimensions], noise(xyz))
    cells = Delaunay(xyz * (1, 5, 2)[:dimensions]).simplices
    expected = {
        frozenset(map(tuple, points.xyz[list(e)])) for c in cells for e in itertools.combinations(c, 2)
    }
    edges = delaunay_edges(points, Linear(scale=(1, 5, 2)))
    assert len(edges) == len(expected)
    assert {frozenset(map(tuple, edge)) for edge in edges} == expected


@pytest.mark.parametrize("xy", [scattered(50, 2), lattice(5, 2), tilted(lattice(5, 2))])
@pytest.mark.parametrize("box", [(-1, -2, 3, 2), (0.2, 0.3, 0.7, 0.6)])
def test_voronoi_edges_match_geos(xy, box):
    frame = shapely.box(*box)
    borders = shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=frame.buffer(9), only_edges=True)
    edges = voronoi_edges(Points(xy, noise(xy)), Nearest(), box[:2], box[2:])
    assert total_length(edges) == pytest.approx(shapely.intersection(borders, frame).length)
    assert shapely.distance(shapely.points(edges.reshape(-1, 3)), borders).max() < 1e-9


def test_voronoi_edges_follow_the_anisotropy():
    points, method = Points(scattered(40, 2), np.arange(40)), Nearest(scale=(1, 4, 1), angles=(30, 0, 0))
    edges, field = voronoi_edges(points, method, (0, 0), (1, 1)), method.fit(points)
    across = 1e-6 * np.cross(edges[:, 1] - edges[:, 0], (0, 0, 1))
    assert len(edges) > 80
    assert (field.predict(edges.mean(axis=1) + across) != field.predict(edges.mean(axis=1) - across)).all()


def test_voronoi_cells_need_2d():
    with pytest.raises(DataError, match="2D"):
        voronoi_edges(Points(scattered(9, 3), np.arange(9)), Nearest(), (0, 0), (1, 1))
