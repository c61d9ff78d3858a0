from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import Delaunay
from vtkmodules.util.numpy_support import vtk_to_numpy

from shepard_gui.fields.resampling import resample
from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.model.task import Task
from shepard_gui.model.volume import Volume
from shepard_gui.scene.geometry import reconstruction
from shepard_gui.scene.geometry.polydata import triangles_of
from shepard_gui.scene.geometry.view import camera_along
from shepard_gui.scene.layers.edges import EdgesLayer, edges_of, within
from shepard_gui.scene.layers.surfaces import SurfacesLayer
from shepard_gui.scene.layers.volume import VolumeLayer
from shepard_gui.scene.picture import Picture
from shepard_gui.scene.rendering.screenshot import render_image

CUBE, SQUARE = Grid((0, 0, 0), (1, 1, 1), (9, 9, 9)), Grid((0, 0), (1, 1), (3, 3))
CORNERS = Points([(0, 0, 0), (1, 1, 1)], [0, 1])
SCATTER = Points(np.random.default_rng(0).random((30, 2)), np.linspace(0, 1, 30))
PLAIN = Appearance(show_points=False, show_axes=False, show_colour_bar=False, isolines=False)


def parabola():
    return Volume((CUBE.nodes()[:, 0] ** 2).reshape(CUBE.shape), CUBE)


def test_catmull_rom_puts_a_parabolas_surface_nearer_its_place():
    def miss(name):
        picture = Picture(parabola(), CORNERS, Appearance(filter=name).with_levels([0.31**2]))
        return np.abs(
            picture.frame.to_data(triangles_of(picture.layer(SurfacesLayer).surfaces[0][1])[0])[:, 0] - 0.31
        ).max()

    # A chord over a third of the step is a ninth as far from the curve.
    assert miss("catmull-rom") < miss("trilinear") / 7


def test_a_preview_skips_the_filter_but_a_drag_keeps_what_is_there():
    volume, look = parabola(), Appearance(filter="sinc", render="plain")
    full, preview = Picture(volume, CORNERS, look), parabola()
    assert Picture(preview, CORNERS, look, full, hold=True).drawn is preview
    assert full.drawn.grid.resolution == full.layer(VolumeLayer).voxels.GetDimensions() == (25, 25, 25)
    assert Picture(volume, CORNERS, look, full, hold=True).drawn is full.drawn


def test_every_frame_of_an_animation_is_filtered():
    frame = None
    for _ in range(2):
        frame = Picture(parabola(), CORNERS, Appearance(filter="b-spline"), frame, hold=True)
        assert frame.drawn.grid.resolution == (25, 25, 25)


@pytest.mark.parametrize("name", reconstruction.SMOOTH_FILTERS)
def test_the_picture_shows_what_an_export_would_hold(name):
    values = np.random.default_rng(0).random(CUBE.shape)
    volume = Volume(values, CUBE)
    exported = resample(volume, (25, 25, 25), name, Task())
    assert np.allclose(reconstruction.refined(volume, name).values, exported.values, atol=1e-5)


def test_the_copy_stays_within_the_cap(monkeypatch):
    monkeypatch.setattr(reconstruction, "MOST_VOXELS", 20**3)
    assert reconstruction.refined(parabola(), "sinc").grid.resolution == (17, 17, 17)


@pytest.mark.parametrize("flip", [False, True])
def test_nearest_wraps_whole_voxels(flip):
    values = np.zeros(CUBE.shape)
    values[2, 3, 4:6] = 1
    picture = Picture(
        Volume(values, CUBE), CORNERS, Appearance(filter="nearest", flip_z=flip).with_levels([0.9])
    )
    data = picture.layer(SurfacesLayer).surfaces[0][1]
    xyz, faces = triangles_of(data)
    corners = picture.frame.to_data(xyz) * 8
    assert np.allclose([corners.min(axis=0), corners.max(axis=0)], [(3.5, 2.5, 1.5), (5.5, 3.5, 2.5)])
    first, second, third = xyz[faces.T]
    assert (first * np.cross(second, third)).sum() / 6 == pytest.approx(2 / 9**3, rel=1e-4)
    outwards = (xyz - xyz.mean(axis=0)) * vtk_to_numpy(data.GetPointData().GetNormals())
    assert (outwards.sum(axis=1) > 0).all()


def test_nearest_paints_a_map_in_its_voxels_colours():
    volume = Volume(np.linspace(0, 1, 9).reshape(SQUARE.shape), SQUARE)

    def common_colours(name):
        image = render_image(volume, SCATTER, replace(PLAIN, filter=name), None, (300, 300))
        return (np.unique(image.reshape(-1, 3), axis=0, return_counts=True)[1] > 1500).sum()

    assert (common_colours("nearest"), common_colours("trilinear")) == (9 + 1, 1)


def test_nearest_draws_a_volume_in_its_voxels_colours():
    grid = replace(CUBE, resolution=(2, 2, 2))
    volume, solid = (
        Volume(np.arange(8).reshape(2, 2, 2) % 2, grid),
        replace(PLAIN, opacity=((0, 1), (1, 1)), shading=False),
    )

    def blended(name):
        """Pixels of the green in the middle of viridis."""
        image = render_image(volume, CORNERS, replace(solid, filter=name), camera_along(1), (200, 200))
        return (np.abs(image - np.array([33, 145, 140])).max(axis=2) < 25).sum()

    assert blended("nearest") == 0 and blended("trilinear") > 500


@pytest.mark.parametrize("scale", [(1, 1, 1), (5, 1, 1)])
def test_the_edges_are_those_of_qhull(scale):
    volume = Volume(np.zeros(SQUARE.shape), SQUARE)
    picture = Picture(volume, SCATTER, Appearance(show_delaunay=True), method=Nearest(scale=scale))
    ends = picture.frame.to_data(
        vtk_to_numpy(picture.layer(EdgesLayer).lines["delaunay"].GetPoints().GetData())
    )
    found = np.linalg.norm(ends[:, None] - SCATTER.xyz, axis=2).argmin(axis=1).reshape(-1, 2)
    triangles = Delaunay((SCATTER.xyz * scale)[:, :2]).simplices
    expected = {frozenset(np.delete(corners, left)) for corners in triangles for left in range(3)}
    assert set(map(frozenset, found)) == expected


@pytest.mark.parametrize("name", ["show_delaunay", "show_voronoi"])
@pytest.mark.parametrize("relief", [0, 0.3])
def test_edges_reach_a_screenshot(name, relief):
    volume, look = Volume(np.zeros(SQUARE.shape), SQUARE), replace(PLAIN, relief=relief)
    plain, lined = (
        render_image(volume, SCATTER, each, None, (300, 300))
        for each in (look, replace(look, **{name: True}))
    )
    assert (lined != plain).any(axis=2).sum() > 500


def test_edges_on_a_relief_do_not_fall_into_its_holes():
    values = np.ones(SQUARE.shape)
    values[0, 0, 0] = np.nan
    picture = Picture(Volume(values, SQUARE), SCATTER, Appearance(show_voronoi=True, relief=0.3))
    ends = picture.frame.to_data(
        vtk_to_numpy(picture.layer(EdgesLayer).lines["voronoi"].GetPoints().GetData())
    )
    assert len(ends) and np.allclose(ends[:, 2], 1)


def test_edges_end_at_the_box():
    lines = np.array([[(-1, 0.5, 7), (0.5, 0.5, 7)], [(2, 2, 7), (3, 2, 7)], [(0, 0, 7), (0, 1, 7)]], float)
    assert np.allclose(within(lines, SQUARE), [[(0, 0.5, 7), (0.5, 0.5, 7)], lines[2]])


@pytest.mark.parametrize(
    ("xyz", "words"),
    [
        (np.random.default_rng(0).random((5001, 3)), "there are 5,001"),
        ([(0, 0), (1, 1), (2, 2)], "There are no"),
    ],
)
def test_too_many_edges_or_none_get_a_note(xyz, words):
    edges = edges_of("delaunay", Points(xyz, np.zeros(len(xyz))), None, CUBE)
    assert edges.lines is None and words in edges.note
