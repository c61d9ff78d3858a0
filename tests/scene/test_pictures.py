import os
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image

from shepard_gui.model.errors import ParameterError
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.settings.appearance import Appearance, Camera, Isosurface
from shepard_gui.model.volume import Volume
from shepard_gui.scene.geometry.view import View, camera_along
from shepard_gui.scene.layers.surfaces import SurfacesLayer
from shepard_gui.scene.layers.volume import VolumeLayer
from shepard_gui.scene.picture import Picture
from shepard_gui.scene.rendering.screenshot import (
    OffscreenRenderer,
    for_turntable,
    render_image,
    save_image,
    turntable,
)
from shepard_gui.scene.sprites import text
from shepard_gui.style.colours import ColourScale, PointColours
from tests.scene.cases import PEAK, SIZE, at, blob, centre_of, coloured, cone, sampled

BARE = Appearance(follow_decades=False, show_axes=False, show_colour_bar=False, show_points=False)
SURVEY = {"lower": (512_000, 4_253_027.99, -40), "upper": (512_300, 4_253_227.99, 110)}


@pytest.fixture(scope="module")
def draw():
    """Gives the image, and a function from the data's coordinates to its pixels."""
    with closing(OffscreenRenderer(SIZE)) as renderer:

        def draw(volume, points, appearance, camera=None, **options):
            picture = Picture(volume, points, appearance, **options)
            image = renderer.render(picture, camera)
            view = renderer.scene.view()
            return image, lambda xyz: view.project(picture.to_scene(np.array([xyz], float)))[0, :2]

        yield draw


def viridis(place):
    return np.multiply(colormaps["viridis"](float(place))[:3], 255)


@pytest.mark.parametrize(("depth", "registration"), [(False, "node"), (True, "cell")])
def test_points_volume_and_surfaces_line_up_at_survey_coordinates(draw, depth, registration):
    volume, points = sampled(blob, **SURVEY, labels=Labels(depth=depth), registration=registration)
    peak_only = replace(points, values=np.arange(len(points)) == 0)
    dot = PointColours(peak_only.values, ColourScale(-9, 1), "viridis", "")
    solid = replace(BARE, opacity=((0.45, 0), (0.5, 1)), shading=False)
    dots = replace(BARE, show_volume=False, show_points=True, point_size=3)
    for axis in (0, 2):
        image, pixel_of = draw(volume, points, solid, camera_along(axis))
        expected = pixel_of(points.xyz[0])
        assert centre_of(coloured(image)) == pytest.approx(expected, abs=1)
        image, _ = draw(volume, points, BARE.with_levels([0.5]), camera_along(axis))
        assert centre_of(coloured(image)) == pytest.approx(expected, abs=1)
        image, _ = draw(volume, points, replace(dots, point_size=8), camera_along(axis), point_colours=dot)
        assert at(image, expected) == pytest.approx(viridis(1), abs=12)


def test_depth_points_down_and_can_be_flipped_back(draw):
    volume, points = sampled(blob, labels=Labels(depth=True))
    heights = [
        centre_of(coloured(draw(volume, points, replace(BARE, flip_z=flip), camera_along(1))[0]))[1]
        for flip in (None, False)
    ]
    assert heights[0] < heights[1] - 20


@pytest.mark.parametrize(("unit", "gain", "offset"), [(1e-9, 1e-12, 0), (1e7, 1e9, -5e9)])
def test_the_first_picture_does_not_depend_on_units(draw, unit, gain, offset):
    plain, _ = draw(*sampled(blob), BARE)
    scaled, _ = draw(*sampled(lambda shares: blob(shares) * gain + offset, upper=(unit,) * 3), BARE)
    assert coloured(plain).mean() > 0.01
    assert np.abs(plain.astype(int) - scaled).mean() < 0.3


@pytest.mark.parametrize(
    "formula",
    [
        blob,
        lambda shares: -blob(shares),
        lambda shares: np.exp(14 * cone(shares)),
        lambda shares: shares[:, 2],
        lambda shares: np.full(len(shares), 7.0),
    ],
    ids=["peak", "pit", "skewed", "layers", "constant"],
)
def test_the_first_picture_is_neither_a_brick_nor_empty(draw, formula):
    alpha = draw(*sampled(formula), replace(BARE, background="transparent"))[0][..., 3] / 255
    box = (
        draw(*sampled(formula), replace(BARE, background="transparent", opacity=((0, 1), (1, 1))))[0][..., 3]
        > 128
    )
    assert (alpha[box] > 0.5).mean() > 0.03
    assert (alpha[box] < 0.95).mean() > 0.3


def test_values_beyond_the_range_take_the_end_colours_and_nan_is_transparent(draw):
    volume, points = sampled(lambda shares: 100 * shares[:, 0])
    holed = Volume(np.where(volume.grid.axis(2)[:, None, None] > 0.5, np.nan, volume.values), volume.grid)
    solid = replace(BARE, colour_range=(40, 60), opacity=((0, 1), (1, 1)), shading=False, background="white")
    for appearance in (solid, replace(solid, show_volume=False).with_slice(1, visible=True)):
        image, pixel_of = draw(holed, points, replace(appearance, isolines=False), camera_along(1))
        for x, place in ((0.1, 0), (0.5, 0.5), (0.9, 1)):
            assert at(image, pixel_of((x, 0.5, 0.2))) == pytest.approx(viridis(place), abs=8)
            assert at(image, pixel_of((x, 0.5, 0.8))).tolist() == [255] * 3


def test_a_log_scale_puts_the_geometric_mean_in_the_middle(draw):
    volume, points = sampled(lambda shares: 10 ** (4 * shares[:, 0]), upper=(1, 1, 0), resolution=(41, 5, 1))
    image, pixel_of = draw(
        volume, points, replace(BARE, log_colours=True, colour_range=(1, 1e4), isolines=False)
    )
    assert at(image, pixel_of((0.5, 0.5, 0))) == pytest.approx(viridis(0.5), abs=4)


@pytest.mark.parametrize("levels", [[], [0.85]])
def test_the_cut_away_removes_only_its_side(draw, levels):
    volume, points = sampled(cone)
    whole = replace(BARE, colour_range=(0, 1), opacity=((0.84, 0), (0.86, 1))).with_levels(levels)
    cut = replace(whole, cutaway="x").with_slice(0, position=0.7)
    for far, (left, right) in ((False, (True, False)), (True, (False, True))):
        image, pixel_of = draw(volume, points, replace(cut, cut_far_side=far), camera_along(1))
        seen = [
            coloured(at(image, pixel_of(np.add(PEAK, (step, 0, 0))))[None, None]).item()
            for step in (-0.07, 0.07)
        ]
        assert seen == [left, right]


def test_the_cut_away_box_opens_one_corner(draw):
    volume, points = sampled(lambda shares: 1 - shares[:, 1])
    solid = replace(BARE, opacity=((0, 1), (1, 1)), shading=False, isolines=False, cutaway="box")
    image, pixel_of = draw(volume, points, solid, camera_along(1))
    assert at(image, pixel_of((0.75, 0.5, 0.75))) == pytest.approx(viridis(0.5), abs=8)
    for x, z in ((0.25, 0.75), (0.75, 0.25), (0.25, 0.25)):
        assert at(image, pixel_of((x, 0.5, z))) == pytest.approx(viridis(1), abs=14)


def test_isosurfaces_have_their_own_colour_and_opacity(draw):
    nested = (Isosurface(0.75, "#0000ff", 0.3), Isosurface(0.9, "#ff0000"))
    image, pixel_of = draw(
        *sampled(cone), replace(BARE, show_volume=False, isosurfaces=nested), camera_along(1)
    )
    red, _, blue = at(image, pixel_of(PEAK))
    assert red > 120 and blue > 60
    red, _, blue = at(image, pixel_of(np.add(PEAK, (0.17, 0, 0))))
    assert red < 50 < blue


def test_isolines_lie_at_round_values(draw):
    volume, points = sampled(lambda shares: shares[:, 0], upper=(1, 1, 0), resolution=(9, 9, 1))
    lined, pixel_of = draw(volume, points, BARE)
    plain, _ = draw(volume, points, replace(BARE, isolines=False))
    marked = np.flatnonzero(np.abs(plain[SIZE[1] // 2].astype(int) - lined[SIZE[1] // 2]).max(axis=1) > 8)
    expected = np.array([pixel_of((x / 10, 0.5, 0))[0] for x in range(1, 10)])
    gaps = np.abs(marked[:, None] + 0.5 - expected)
    assert gaps.min(axis=0).max() < 1 and gaps.min(axis=1).max() < 1.5


@pytest.mark.parametrize("resolution", [(1, 9, 9), (9, 1, 1), (1, 1, 1), (2, 2, 2), (2500, 2, 2)])
def test_thin_and_long_grids_show_something(draw, resolution):
    image, _ = draw(
        *sampled(cone, resolution=resolution), Appearance(show_points=False, show_colour_bar=False)
    )
    assert coloured(image[:220]).mean() > 0.005


def test_a_volume_without_any_value_shows_its_points(draw):
    volume, points = sampled(blob)
    empty = Volume(volume.values * np.nan, volume.grid)
    appearance = replace(BARE, show_points=True, isosurfaces=(Isosurface(0.5),)).with_slice(0, visible=True)
    assert 0 < coloured(draw(empty, points, appearance)[0]).mean() < 0.05


def test_a_picture_does_not_depend_on_what_was_drawn_before(draw):
    sliced = Appearance(point_size=6).with_slice(0, visible=True)
    draw(*sampled(cone), Appearance(point_size=6))
    assert np.array_equal(draw(*sampled(blob), sliced)[0], render_image(*sampled(blob), sliced, None, SIZE))


def test_a_million_points_are_thinned_only_while_the_view_moves():
    volume, _ = sampled(blob)
    xyz = np.random.default_rng(0).random((10**6, 3))
    cloud = Picture(volume, Points(xyz, xyz[:, 0]), Appearance(show_points=True)).cloud
    every, few = cloud.marks["disc"]
    assert every.GetNumberOfPoints() == 10**6 > 10 * few.GetNumberOfPoints()


def test_a_change_of_colour_map_or_opacity_reuses_the_slow_parts():
    volume, points = sampled(blob)
    first = Picture(volume, points, Appearance(isosurfaces=(Isosurface(0.5),), render="plain"))
    second = Picture(
        volume, points, replace(first.asked, colour_map="magma", opacity=((0, 0), (1, 1))), first
    )
    assert (
        second.layer(VolumeLayer).voxels is first.layer(VolumeLayer).voxels
        and second.layer(SurfacesLayer).surfaces[0][1] is first.layer(SurfacesLayer).surfaces[0][1]
    )


def test_text_keeps_its_proportion_at_a_larger_size():
    appearance = Appearance(show_volume=False, show_points=False)
    small, large = (render_image(*sampled(blob), appearance, None, (800 * n, 700 * n)) for n in (1, 3))
    reduced = np.asarray(Image.fromarray(large).reduce(3))
    extents = [np.argwhere(image.min(axis=2) > 110) for image in (small, reduced)]
    assert extents[1].min(axis=0) == pytest.approx(extents[0].min(axis=0), abs=4)
    assert extents[1].max(axis=0) == pytest.approx(extents[0].max(axis=0), abs=4)
    assert len(extents[1]) == pytest.approx(len(extents[0]), rel=0.4)


def test_a_transparent_picture_laid_on_white_is_the_white_one(draw):
    white, clear = (
        draw(*sampled(blob), replace(BARE, background=name))[0] for name in ("white", "transparent")
    )
    alpha = clear[..., 3:] / 255
    assert clear[0, 0, 3] == 0
    assert np.abs(clear[..., :3] * alpha + 255 * (1 - alpha) - white).max() < 6


def test_a_name_is_drawn_as_it_is_written():
    widths = [text(words, 20, (0, 0, 0)).size for words in ("$x^2$ | a\nb", "$x^2$ | a b", "x2 a b")]
    assert widths[0] == widths[1] and widths[0][0] > widths[2][0] + 40


def test_frames_keep_the_colours_of_the_first_and_show_their_captions():
    flat = {"upper": (1, 1, 0), "resolution": (5, 5, 1)}
    before = Picture(*sampled(lambda s: s[:, 0], **flat), replace(BARE, isolines=False))
    after = Picture(*sampled(lambda s: s[:, 0] + 5, **flat), replace(BARE, isolines=False), before, hold=True)
    with closing(OffscreenRenderer(SIZE)) as renderer:
        first, second = renderer.render(before, None, "Day 0"), renderer.render(after, None, "Day 5")
    assert at(second, np.divide(SIZE, 2)) == pytest.approx(viridis(1), abs=3)
    assert (first[:18, :60] != second[:18, :60]).any()


def test_a_map_is_raised_for_its_turntable():
    flat = sampled(lambda shares: shares[:, 0], upper=(1, 1, 0), resolution=(5, 5, 1))
    picture, size = Picture(*flat, for_turntable(BARE)), (80, 60)
    with closing(OffscreenRenderer(size)) as renderer:
        frames = [renderer.render(picture, camera) for camera in turntable(picture, None, size, 60)]
    assert len(frames) == len({frame.tobytes() for frame in frames}) == 60


def test_a_turntable_holds_the_box_all_the_way_round():
    picture = Picture(*sampled(blob, upper=(5, 1, 1)), Appearance())
    cameras = turntable(picture, Camera(azimuth=0), SIZE, 12)
    assert [camera.azimuth for camera in cameras] == list(range(0, 360, 30))
    for camera in cameras:
        corners = View(picture.frame, camera, SIZE).project(picture.frame.corners)[:, :2]
        assert (corners > 0).all() and (corners < SIZE).all()


@pytest.mark.parametrize(("name", "size"), [("a.png", (9000, 100)), ("a.png", (100, 0)), ("a.svg", SIZE)])
def test_a_wrong_size_or_suffix_writes_nothing(tmp_path, name, size):
    with pytest.raises(ParameterError):
        save_image(tmp_path / name, render_image(*sampled(blob), BARE, None, size))
    assert not list(tmp_path.iterdir())


def test_a_screenshot_needs_no_display_and_prints_nothing(tmp_path, request):
    code = (
        "from tests.scene.cases import *; from shepard_gui.scene.rendering.screenshot import *;"
        f"save_image({str(tmp_path / 'a.png')!r},"
        "render_image(*sampled(blob), Appearance(), None, (333, 211)))"
    )
    env = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    run = subprocess.run(
        [sys.executable, "-c", code], env=env, cwd=request.config.rootpath, capture_output=True
    )
    assert (run.returncode, run.stdout, run.stderr) == (0, b"", b"")
    image = np.asarray(Image.open(tmp_path / "a.png"))
    assert image.shape == (211, 333, 3) and coloured(image).mean() > 0.01
