"""What a picture shows with no settings, judged on its pixels."""

import itertools
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib import colormaps

from shepard_gui import workflow
from shepard_gui.methods.nearest import Nearest
from shepard_gui.methods.shepard import BasicShepard
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.settings.appearance import Appearance, Camera
from shepard_gui.model.task import Task
from shepard_gui.model.volume import Volume
from shepard_gui.project.document import Project
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.project.parts import with_keywords
from shepard_gui.scene.annotations.names import NamesLayer
from shepard_gui.scene.geometry.view import camera_along
from shepard_gui.scene.layer import Canvas
from shepard_gui.scene.picture import Picture, picture_of
from shepard_gui.scene.rendering import screenshot
from shepard_gui.style.automatic import resolve
from shepard_gui.style.colours import DARK, opacity_at
from tests.scene.cases import PEAK, SIZE, at, blob, coloured, cone, sampled

CASES = Path(__file__).parents[1] / "cases"
BARE = Appearance(show_axes=False, show_colour_bar=False, show_points=False, isolines=False)
SOLID = replace(BARE, opacity=((0, 1), (1, 1)), shading=False)
FLAT = {"upper": (1, 1, 0), "resolution": (24, 24, 1)}


@pytest.fixture(scope="module")
def draw():
    """Gives the image, and a function from a position in the data to the colour there."""
    with closing(screenshot.OffscreenRenderer(SIZE)) as renderer:

        def draw(picture, camera=None):
            image, view = renderer.render(picture, camera), renderer.scene.view()
            return image, lambda *xyz: at(image, view.project(picture.to_scene(np.array([xyz], float)))[0])

        yield draw


def viridis(place):
    return np.multiply(colormaps["viridis"](float(place))[:3], 255)


def share_of(colour, place):
    """How much of viridis at that place is in a colour on the dark background."""
    return (colour[1] - DARK.background[1]) / (viridis(place)[1] - DARK.background[1])


def fitted(points, appearance, method=None, res=8, **keywords):
    project = with_keywords(
        Project(method=method or Nearest(), grid=GridChoice(res=res), appearance=appearance), keywords
    )
    model = workflow.prepare(project, points, Task())
    return picture_of(model, model.volume(Task()))


def case(name):
    table = np.loadtxt(CASES / name, delimiter=",", skiprows=1)
    return Points(table[:, :3], table[:, 3])


def an_l(dimensions):
    xyz = np.random.default_rng(0).random((3000, dimensions))
    xyz = xyz[(xyz[:, :2] < 0.35).any(axis=1)]
    return Points(xyz, np.ones(len(xyz)))


@pytest.mark.parametrize("kind", ["map", "slice", "volume", "cells", "isosurface"])
def test_what_the_data_does_not_support_fades_or_hides_or_shows(draw, kind):
    options = FLAT if kind == "map" else {"registration": "cell"} if kind == "cells" else {}
    volume, _ = sampled(lambda s: s[:, 2] if kind == "isosurface" else np.ones(len(s)), **options)
    look = replace(SOLID, colour_range=(0, 0.5))
    if kind == "slice":
        look = replace(look, show_volume=False).with_slice(2, visible=True)
    look, shares = look.with_levels([0.5]) if kind == "isosurface" else look, {}
    for mode in ("show", "fade", "hide"):
        picture = Picture(volume, an_l(2 if kind == "map" else 3), replace(look, extrapolation=mode))
        _, colour_at = draw(picture, camera_along(2))
        assert share_of(colour_at(0.15, 0.7, 0.5), 1) > 0.95
        shares[mode] = share_of(colour_at(0.8, 0.8, 0.5), 1)
    assert shares["show"] > 0.95 and 0.01 < shares["fade"] < 0.2 and shares["hide"] == 0


def test_isolines_end_with_the_support(draw):
    volume, look = (
        sampled(lambda s: s[:, 0], **FLAT)[0],
        replace(BARE, colour_range=(0, 1), extrapolation="hide"),
    )
    plain, lined = (draw(Picture(volume, an_l(2), replace(look, isolines=on)))[0] for on in (False, True))
    changed = (plain != lined).any(axis=2)
    assert changed[SIZE[1] // 2 :].sum() > 300 and not changed[: SIZE[1] // 2, SIZE[0] // 2 :].any()


def test_a_volume_without_points_is_drawn_whole(draw):
    image, _ = draw(Picture(sampled(blob)[0], None, BARE))
    assert coloured(image).mean() > 0.01


def test_the_colours_of_a_derived_field_come_from_its_supported_part():
    volume, _ = sampled(
        lambda s: np.where((s[:, :2] > 0.55).all(axis=1), 1000, s[:, 2]),
        labels=Labels(value="gradient of value"),
    )
    ranges = [
        Picture(volume, an_l(3), Appearance(extrapolation=mode)).appearance.colour_range
        for mode in ("fade", "show")
    ]
    assert [high for _, high in ranges] == [1, 1000]


@pytest.mark.parametrize("filter", ["trilinear", "nearest"])
def test_an_isosurface_has_no_lid_at_a_mask(draw, filter):
    volume, points = sampled(cone, resolution=(30, 30, 30))
    halved = Volume(np.where(volume.grid.axis(2)[:, None, None] > 0.75, np.nan, volume.values), volume.grid)
    halved.values[volume.grid.axis(2) < 0.45] = np.nan
    _, colour_at = draw(
        Picture(halved, points, replace(BARE, filter=filter).with_levels([0.75])), camera_along(2)
    )
    # A ring of a sphere with the radius 0.25, open down to the radius 0.2.
    assert colour_at(*PEAK).tolist() == list(DARK.background)
    assert colour_at(*np.add(PEAK, (0, 0.23, 0))).tolist() != list(DARK.background)


@pytest.mark.parametrize("camera", [None, Camera(focus=(0.5, 0.5, 0), span=0.004)])
def test_a_map_has_the_screens_resolution_and_the_grid_keeps_its_own(draw, camera):
    picture = fitted(Points([(0, 0), (1, 1)], [0, 1]), BARE)
    _, colour_at = draw(picture, camera)
    pixel = (camera.span if camera else 1.3) / SIZE[1]
    # The two cells meet where x + y = 1.
    for along in (-40, -13, 0, 27):
        x, y = 0.5 + along * pixel, 0.5 - along * pixel
        assert colour_at(x - 2 * pixel, y - 2 * pixel, 0) == pytest.approx(viridis(0), abs=3)
        assert colour_at(x + 2 * pixel, y + 2 * pixel, 0) == pytest.approx(viridis(1), abs=3)
    assert picture.volume.grid.resolution == (8, 8, 1)


def test_a_slice_is_drawn_from_the_fit_unless_that_is_turned_off(draw):
    points, look = (
        Points([(0, 0, 0), (1, 1, 1)], [0, 1]),
        replace(BARE, show_volume=False).with_slice(1, visible=True),
    )
    sharp, blurred = (
        draw(fitted(points, replace(look, sharp_slices=on), res=4), camera_along(1))[1]
        for on in (True, False)
    )
    assert sharp(0.52, 0.5, 0.52) == pytest.approx(viridis(1), abs=3)
    assert blurred(0.52, 0.5, 0.52) == pytest.approx(viridis(0.55), abs=25)


def test_directions_have_no_band_where_they_pass_north(draw):
    points = Points([(0, 0), (0, 1), (1, 0), (1, 1)], [340, 340, 20, 20])
    for sharp in (True, False):
        look = replace(BARE, isolines=True, sharp_slices=sharp)
        picture = fitted(points, look, BasicShepard(), period=360, colour_map="twilight")
        colour_at = draw(picture)[1]
        assert picture.appearance.colour_range == (0, 360)
        assert min(colour_at(x, 0.5, 0).min() for x in np.linspace(0.3, 0.7, 120)) > 180


def test_a_point_has_its_own_colour_and_a_non_detect_points_down(draw):
    volume, _ = sampled(lambda s: np.zeros(len(s)), **FLAT)
    points = Points([(0.3, 0.5), (0.7, 0.5)], [1, 1], non_detects=np.array([False, True]))
    look = replace(BARE, show_points=True, point_size=40, colour_range=(0, 1), extrapolation="show")
    image, colour_at = draw(Picture(volume, points, look))
    assert colour_at(0.3, 0.5, 0) == pytest.approx(viridis(1), abs=2)
    filled = np.abs(image - viridis(1)).max(axis=2) < 10
    disc, triangle = (half.sum(axis=1)[half.any(axis=1)] for half in np.split(filled, [205], axis=1))
    # 40 nominal pixels are 24 here, of which the outline and its shading take about four on each side.
    assert 15 <= disc.max() <= 20 and disc.argmax() > 5
    assert triangle.argmax() <= 1 and triangle[-1] <= 3


@pytest.mark.parametrize(
    ("lean", "named", "joined"), [(0, False, True), (0.2, True, True), (0.2, False, False)]
)
def test_the_samples_of_a_hole_are_joined(draw, lean, named, joined):
    rows = np.random.default_rng(0).permutation(list(itertools.product((0.1, 0.4, 0.7), (0, 0.5, 1))))
    xyz = np.column_stack([rows[:, 0] + lean * rows[:, 1], rows[:, 0], rows[:, 1]])
    points = Points(xyz, rows[:, 1], groups=rows[:, 0].astype(str) if named else None)
    look = replace(BARE, show_volume=False, show_points=True)
    colour_at = draw(Picture(sampled(blob)[0], points, look), camera_along(1))[1]
    near = [colour_at(0.4 + lean / 4 + step, 0.4, 0.25) for step in (-0.003, 0, 0.003)]
    assert (np.max(near) > 60) == joined
    assert colour_at(0.25 + lean / 4, 0.4, 0.25).tolist() == list(DARK.background)


def test_names_never_overlap_and_more_show_in_a_larger_picture():
    volume, points = sampled(blob, **FLAT)
    named = replace(points, groups=np.array([f"Well {number}" for number in range(len(points))]))
    picture, counts = Picture(volume, named, Appearance(show_names=True)), []
    for size in (SIZE, (700, 600)):
        canvas = Canvas(picture, screenshot.view_of(picture, None, size), None)
        picture.layer(NamesLayer).draw(canvas)
        assert not any(a.overlaps(b, 0) for a, b in itertools.combinations(canvas.sprites, 2))
        counts.append(len(canvas.sprites))
    assert 10 < counts[0] < counts[1]
    assert [note.code for note in Picture(volume, points, picture.asked).notes].count("no-names") == 1


def test_the_automatic_opacity_changes_smoothly_with_the_power():
    points, curves = case("colour-range-a.csv"), []
    for power in np.geomspace(2, 16, 19):
        picture = fitted(points, replace(BARE, show_volume=False), BasicShepard(power=power), res=20)
        curves.append(np.sqrt(opacity_at(picture.appearance.opacity, np.linspace(0, 1, 101))))
    assert np.abs(np.diff(curves, axis=0)).mean(axis=1).max() < 0.06


@pytest.mark.parametrize("sign", [1, -1])
def test_the_automatic_opacity_favours_the_unusual(sign):
    background, peak = opacity_at(resolve(Appearance(), *sampled(lambda s: sign * blob(s))).opacity, (0, 1))[
        ::sign
    ]
    assert peak > 30 * background


@pytest.mark.parametrize("narrow", [(11, 12), (14, 16), (20, 21)])
def test_a_narrow_colour_range_keeps_the_volume_and_marks_its_ends(draw, narrow):
    points = case("colour-range-a.csv")
    image, _ = draw(fitted(points, replace(BARE, colour_range=narrow), BasicShepard(power=4), res=20))
    assert coloured(image).mean() > 0.08
    alone = replace(BARE, show_volume=False, show_colour_bar=True)
    plain, marked = (
        np.flatnonzero(coloured(draw(fitted(points, replace(alone, colour_range=ends)))[0]).any(axis=1))
        for ends in (points.range, narrow)
    )
    assert marked[0] < plain[0] - 5 and marked[-1] > plain[-1] + 5


@pytest.mark.parametrize("registration", ["node", "cell"])
@pytest.mark.parametrize("look", [SOLID, replace(SOLID, show_volume=False).with_slice(1, visible=True)])
def test_the_outer_cells_are_as_large_as_the_inner(draw, registration, look):
    picture = fitted(
        case("cell-edges-a.csv"), replace(look, filter="nearest"), res=3, registration=registration
    )
    image, _ = draw(picture, camera_along(1))
    rows, columns = np.nonzero(coloured(image))
    for line in (image[int(rows.mean())], image[:, int(columns.mean())]):
        kinds = [(np.abs(line - viridis(place)).max(axis=1) < 40) for place in (0, 1)]
        runs = [len(list(run)) for kind in kinds for inside, run in itertools.groupby(kind) if inside]
        assert len(runs) == 3 and np.ptp(runs) <= 3


@pytest.mark.parametrize("spread", [0.8, 2])
@pytest.mark.parametrize("zeros", [0, 0.1, 0.5])
def test_skewed_values_still_use_the_colours_and_a_note_says_how(spread, zeros):
    random = np.random.default_rng(0)
    values = np.exp(spread * random.normal(size=2000)) * (random.random(2000) >= zeros)
    picture = Picture(
        sampled(blob)[0], Points(random.random((2000, 3)), values), replace(BARE, show_volume=False)
    )
    assert np.ptp(np.quantile(picture.scale.place(values).clip(0, 1), (0.1, 0.9))) > 0.35
    assert {note.code for note in picture.notes} & {"log-colours", "colours-clipped"}


def test_colours_can_be_stepped_and_reversed(draw):
    look = replace(BARE, colour_steps=4, reverse_colours=True)
    colour_at = draw(Picture(*sampled(lambda s: s[:, 0], **FLAT), look))[1]
    for x, place in ((0.02, 7 / 8), (0.23, 7 / 8), (0.27, 5 / 8), (0.98, 1 / 8)):
        assert colour_at(x, 0.5, 0) == pytest.approx(viridis(place), abs=4)


@pytest.mark.parametrize("upper", [(100, 2, 1), (2, 100, 1)])
def test_a_long_flat_box_is_seen_from_its_side(draw, upper):
    picture = Picture(*sampled(blob, upper=upper), SOLID)
    rows, columns = np.nonzero(coloured(draw(picture)[0]))
    assert (
        picture.frame.stretch == pytest.approx(picture.appearance.exaggeration) and picture.frame.stretch > 10
    )
    assert np.ptp(columns) > 0.6 * SIZE[0] and len(rows) > 0.12 * np.prod(SIZE)


@pytest.mark.parametrize("camera", [None, camera_along(1)])
def test_a_picture_in_tiles_is_the_picture(draw, monkeypatch, camera):
    picture = Picture(*sampled(blob), Appearance().with_slice(0, visible=True))
    whole, _ = draw(picture, camera)
    monkeypatch.setattr(screenshot, "MOST_AT_ONCE", 0)
    monkeypatch.setattr(screenshot, "TILE", 128)
    tiled, _ = draw(picture, camera)
    assert (np.abs(whole.astype(int) - tiled).max(axis=2) > 30).mean() < 0.002


def test_a_narrow_survey_is_not_lost_among_faded_streaks(draw):
    along = np.linspace(0, 1, 400)
    track = Points(np.column_stack([along, along + 0.01 * np.sin(300 * along)]), np.ones(400))
    volume, look = sampled(lambda s: np.ones(len(s)), **FLAT)[0], replace(BARE, colour_range=(0, 0.5))
    narrow, wide = (
        share_of(draw(Picture(volume, each, look))[1](0.9, 0.6, 0), 1) for each in (track, an_l(2))
    )
    assert 0 < narrow < 0.06 and wide > 0.09


def test_dense_stations_show_on_a_map_and_leave_its_coast_whole(draw):
    lon_lat = (-84, 24) + 6 * np.random.default_rng(0).random((4000, 2))
    points = Points(lon_lat, np.ones(4000), labels=Labels(axes=("lon", "lat", "z"), geographic=True))
    look = replace(BARE, colour_range=(0, 2), point_size=5)
    bare, dotted = (
        draw(fitted(points, replace(look, show_points=on)))[0].astype(int) for on in (False, True)
    )
    coast = bare.min(axis=2) > 200
    assert coast.sum() > 200 and (dotted.min(axis=2) > 180)[coast].mean() > 0.9
    assert (dotted.sum(axis=2) < bare.sum(axis=2) - 30).mean() > 0.05


def test_the_mark_of_a_clipped_dark_end_shows_on_the_dark_background(draw):
    volume, points = sampled(lambda s: s[:, 0], **FLAT)
    whole, clipped = (
        draw(Picture(volume, points, replace(BARE, show_colour_bar=True, colour_range=(low, 1))))[0]
        for low in (0, 0.5)
    )
    bar = np.argwhere((whole[:, -60:] == viridis(0).round()).all(axis=2))
    (bottom, right), left = bar.max(axis=0), bar[:, 1].min()
    under = (slice(bottom + 2, bottom + 14), slice(left - 60, right - 59))
    assert whole[under][..., 1].max() < 40 and clipped[under][..., 1].max() > 100


def test_ground_with_trees_is_not_drawn_out_into_columns(draw):
    random = np.random.default_rng(0)
    xyz = random.random((20_000, 3)) * (1000, 600, 2)
    trees = np.hypot(*(xyz[:, :2] - 200).T) < 100
    xyz[trees, 2] *= 45
    ground, filled = (
        fitted(Points(each, each[:, 0]), BARE) for each in (xyz, random.random((20_000, 3)) * (1000, 600, 90))
    )
    assert ground.frame.stretch == 1 and filled.frame.stretch > 3
