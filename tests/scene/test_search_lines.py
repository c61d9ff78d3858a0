"""The sphere of R and the octree's cells, as they are drawn."""

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.scene.geometry.polydata import vtk_to_numpy
from shepard_gui.scene.geometry.search import cells_at, reach_lines, visited_cells
from shepard_gui.scene.layers.octree import OctreeLayer
from shepard_gui.scene.picture import Picture

#: 8 × 8 × 8 points, which halve into 8 cubes of 64, and into 64 of 8.
LATTICE = sg.Points(xyz := np.indices((8, 8, 8)).reshape(3, -1).T + 100, xyz[:, 0])


@pytest.mark.parametrize(("depth", "count", "side"), [(0, 1, 7), (1, 8, 3), (2, 64, 1), (5, 64, 1)])
def test_the_octree_of_a_lattice_is_drawn_to_its_depth(depth, count, side):
    look = Appearance(show_volume=False, show_octree=True, octree_depth=depth)
    picture = Picture(sg.interpolate(LATTICE, res=4), LATTICE, look)
    ends = picture.frame.to_data(vtk_to_numpy(picture.layer(OctreeLayer).lines.GetPoints().GetData()))
    np.testing.assert_allclose(np.linalg.norm(ends[::2] - ends[1::2], axis=1), [side] * 12 * count, atol=1e-4)


def test_a_search_visits_the_cells_within_its_reach():
    search = sg.explain(LATTICE, (101.5, 100.5, 100.5), sg.ModifiedShepard(1))._search
    assert len(cells_at(search.sites.tree.nodes, 2)) == 64
    assert [len(visited_cells(search, depth)) for depth in range(3)] == [1, 1, 2]


def test_the_reach_follows_the_anisotropy_and_the_sphere(tmp_path):
    found = sg.explain(LATTICE, (103, 103.5, 104), sg.ModifiedShepard(3, scale=(1, 2, 3)))
    offsets = reach_lines(found._search, found.position) - found.position
    np.testing.assert_allclose(np.linalg.norm(offsets * (1, 2, 3), axis=2), 3)
    (path := tmp_path / "a.csv").write_text("lon,lat,v\n-170,-60,1\n10,65,2\n120,5,3\n-40,20,4\n")
    found = sg.explain(points := sg.read_points(path), (0, 60), sg.ModifiedShepard(20))
    arcs = points.space.distances(reach_lines(found._search, found.position)[:, 0], found.position)
    np.testing.assert_allclose(2 * np.degrees(np.sin(np.radians(arcs) / 2)), 20)
