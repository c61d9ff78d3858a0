"""The light in a volume, and the ways to draw one."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib import colormaps

from shepard_gui import workflow
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.storage import load_project
from shepard_gui.scene.geometry.light import direction_of, transmittance
from shepard_gui.scene.geometry.view import camera_along
from shepard_gui.scene.layers.baking import baked_colours, mean_opacity
from shepard_gui.scene.layers.surfaces import SurfacesLayer
from shepard_gui.scene.layers.volume import VolumeLayer
from shepard_gui.scene.picture import Picture
from shepard_gui.scene.rendering.screenshot import OffscreenRenderer
from shepard_gui.style.colours import opacity_at
from shepard_gui.style.steady import steady_appearance
from tests.scene.cases import PEAK, at, cone, sampled

BARE = Appearance(
    show_axes=False, show_colour_bar=False, show_points=False, extrapolation="show", colour_range=(0, 1)
)
SIDES = np.array([1.0, 2.0, 0.5])


@pytest.mark.parametrize("elevation", [90, 60])
def test_light_in_an_even_medium_follows_beer_and_lambert(elevation):
    light = transmittance(np.full((20, 30, 10), 3, np.float32), SIDES, direction_of(0, elevation))
    paths = np.arange(20)[::-1] * 0.5 / 20 / np.sin(np.radians(elevation))
    assert light[:, 25, 5] == pytest.approx(np.exp(-3 * paths), rel=1e-4)


@pytest.mark.parametrize(("azimuth", "shadow"), [(90, (20, 10)), (0, (30, 20)), (-90, (20, 30))])
def test_a_shadow_falls_away_from_the_lamp(azimuth, shadow):
    extinction = np.zeros((41, 41, 41), np.float32)
    extinction[20, 20, 20] = 200
    floor = transmittance(extinction, np.ones(3), direction_of(azimuth, np.degrees(np.arctan(2))))[0]
    assert np.unravel_index(floor.argmin(), floor.shape) == shadow


def test_a_peak_of_the_curve_between_two_voxels_keeps_its_opacity():
    peak, places = ((0.49, 0), (0.5, 1), (0.51, 0)), np.arange(0.05, 1, 0.1, dtype=np.float32)
    # The square of a triangle has a third of its base as its area.
    assert mean_opacity(peak, places, np.full(10, 0.05, np.float32)).sum() * 0.1 == pytest.approx(
        0.02 / 3, rel=0.15
    )


def test_the_light_follows_its_direction_the_opacity_and_the_cut_away():
    def green(**changes):
        look = replace(BARE, **{"opacity": ((0, 0.7), (1, 0.7)), "light": (0, 90)} | changes)
        picture = Picture(*sampled(lambda shares: np.full(len(shares), 0.5)), look)
        colours = baked_colours(picture, picture.drawn.grid)
        depth, rows, columns, _ = colours.shape
        return int(colours[depth // 2 - 1, rows // 2, columns // 2, 1])

    buried = green()
    assert green(cutaway="z") > 1.6 * buried and green(opacity=((0, 0.05), (1, 0.05))) > 1.6 * buried
    assert green(cutaway="z", light=(0, -90)) < 0.8 * green(cutaway="z")


def test_a_drag_bakes_few_voxels_and_only_if_it_must():
    volume, points = sampled(cone)
    first = Picture(volume, points, BARE)
    sliced, turned = (
        Picture(volume, points, look, first, hold=True).layer(VolumeLayer).voxels
        for look in (BARE.with_slice(0, visible=True), replace(BARE, light=(90, 0)))
    )
    assert sliced is first.layer(VolumeLayer).voxels
    assert turned.GetNumberOfPoints() < sliced.GetNumberOfPoints() / 4


def test_a_maximum_has_the_colour_of_the_highest_value_on_each_line_of_sight():
    picture = Picture(*sampled(cone), replace(BARE, render="maximum"))
    with closing(OffscreenRenderer((160, 140))) as renderer:
        image, view = renderer.render(picture, camera_along(2)), renderer.scene.view()
    for distance in (0.15, 0.4):
        pixel = view.project(picture.to_scene(np.array([PEAK - (distance, 0, 0)])))[0]
        assert at(image, pixel) == pytest.approx(
            255 * np.array(colormaps["viridis"](1 - distance)[:3]), abs=9
        )


@pytest.mark.parametrize("curve", [((0, 0.1), (0.9, 0.1), (1, 1)), ((0, 0.1), (0.9, 0.1), (1, 0))])
def test_a_lit_haze_is_as_opaque_as_its_curve_says_whatever_else_the_volume_holds(curve):
    picture = Picture(*sampled(cone), replace(BARE, opacity=curve, background="transparent"))
    with closing(OffscreenRenderer((160, 140))) as renderer:
        image, view = renderer.render(picture, camera_along(2)), renderer.scene.view()
    x, y, _ = view.project(picture.to_scene(np.array([[0.3, 0.7, 0.5]])))[0].astype(int)
    # The box is 1 deep, and the curve's height squared is the opacity of 2 % of its diagonal.
    assert image[-1 - y, x, 3] / 255 == pytest.approx(1 - (1 - 0.1**2) ** (50 / np.sqrt(3)), abs=0.03)


def test_three_shells_take_the_volumes_place_and_their_levels_are_stated():
    picture = Picture(*sampled(cone), replace(BARE, render="shells"))
    surfaces = picture.layer(SurfacesLayer).surfaces
    assert len(surfaces) == 3 and picture.layer(VolumeLayer).voxels is None
    for shell, mesh in surfaces:
        radius = np.linalg.norm(picture.frame.to_data(mesh.GetPoint(0)) - PEAK)
        assert radius == pytest.approx(1 - shell.level, abs=0.01) and shell.opacity < 1
        assert f"{shell.level:g}" in picture.notes[-1]


def test_marschner_lobb_opens_solid_above_one_half():
    project = Project(source=Source("sample:marschner-lobb"))
    field = workflow.prepare(project, workflow.load(project.source, Task()).points, Task())
    assert opacity_at(steady_appearance(field).opacity, [0.48, 0.52]).tolist() == [0, 1]


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_project_keeps_its_picture(version):
    look = load_project(Path(__file__).parents[1] / "project" / f"version_{version}.shepard").appearance
    assert (look.render, look.follow_decades, look.centre_zero) == ("plain", False, False)


def test_a_light_beyond_the_zenith_is_refused():
    with pytest.raises(ParameterError, match="elevation"):
        Appearance(light=(0, 100))
