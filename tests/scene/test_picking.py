from dataclasses import replace

import numpy as np
import pytest
from vtkmodules.vtkRenderingCore import vtkCamera

from shepard_gui.model.settings.appearance import Appearance, Camera
from shepard_gui.scene.geometry.view import View
from shepard_gui.scene.picking import dragged_along, pick
from shepard_gui.scene.picture import Picture
from tests.scene.cases import PEAK, SIZE, blob, cone, sampled

NO_POINTS = Appearance(follow_decades=False, show_points=False)


def picked(case, appearance, target):
    picture = Picture(*case, appearance)
    view = View(picture.frame, None, SIZE)
    return pick(picture, view, view.project(picture.to_scene(np.array([target], float)))[0, :2])


@pytest.mark.parametrize("parallel", [False, True])
def test_a_view_projects_as_vtk_does(parallel):
    view, camera = (
        View(Picture(*sampled(blob), NO_POINTS).frame, Camera(parallel=parallel), SIZE),
        vtkCamera(),
    )
    view.aim(camera)
    x, y, _, w = camera.GetCompositeProjectionTransformMatrix(SIZE[0] / SIZE[1], -1, 1).MultiplyDoublePoint(
        (0.3, -0.2, 0.4, 1)
    )
    assert view.project([0.3, -0.2, 0.4])[:2] == pytest.approx((np.array([x, y]) / w + 1) / 2 * SIZE)


def test_a_data_point_wins_over_the_volume():
    assert picked(sampled(blob), Appearance(), (1, 1, 1)).point == 2


def test_the_volume_is_picked_where_it_is_seen():
    assert picked(sampled(blob), NO_POINTS, PEAK).position == pytest.approx(PEAK, abs=0.15)
    assert picked(sampled(blob), NO_POINTS, (3, 0, 3)) is None


def test_a_surface_is_picked_on_its_near_side():
    position = picked(sampled(cone), NO_POINTS.with_levels([0.8]), PEAK).position
    assert np.linalg.norm(position - PEAK) == pytest.approx(0.2, abs=0.005)
    assert position[1] < PEAK[1]


def test_a_slice_and_a_relief_are_picked_exactly():
    sliced = NO_POINTS.with_slice(2, visible=True, position=0.25)
    assert picked(sampled(blob), sliced, (0.2, 0.6, 0.25)).position == pytest.approx((0.2, 0.6, 0.25))
    slope = sampled(lambda s: s[:, 1], upper=(1, 1, 0), resolution=(9, 9, 1))
    for relief in (0, 0.5):
        hit = picked(slope, replace(NO_POINTS, relief=relief), (0.2, 0.6, 0))
        assert hit.position == pytest.approx((0.2, 0.6, 0), abs=1e-4)


def test_a_knob_follows_the_mouse_along_its_axis():
    frame = Picture(*sampled(blob, upper=(10, 20, 8)), replace(NO_POINTS, flip_z=True)).frame
    view = View(frame, None, SIZE)
    pixel = view.project(frame.to_scene((3, 4, 7)))[:2]
    assert dragged_along(view, np.array([3.0, 4, 1]), 2, pixel) == pytest.approx(7)
