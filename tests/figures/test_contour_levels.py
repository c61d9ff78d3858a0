"""Automatic contours span the field wherever they are drawn, and lettering stays on the page."""

import json
from pathlib import Path

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.exports.figures import figure_of
from shepard_gui.figures.saving import pixels_of
from shepard_gui.model.task import Task
from shepard_gui.scene.layers.coloured_surface import isoline_places
from shepard_gui.scene.layers.slices import SlicesLayer
from shepard_gui.scene.picture import picture_of
from shepard_gui.style.colour_scale import ColourScale
from shepard_gui.style.contour_levels import round_levels, step_levels


@pytest.fixture
def ridge(tmp_path):
    """The value equals x. Nearly all the points lie below 10, so the colours end there; four reach 100."""
    xy = np.random.default_rng(0).random((600, 2)) * (10, 50)
    xy = np.vstack([xy, [(0, 0), (0, 50), (100, 0), (100, 50)]])
    np.savetxt(tmp_path / "ridge.csv", xy[:, [0, 1, 0]], "%.4f", ",", header="x,y,v", comments="")
    return tmp_path / "ridge.csv"


def levels_in(path):
    return {each["properties"]["level"] for each in json.loads(Path(path).read_text())["features"]}


def lines_at(figure, gid=None):
    """The x of each contour."""
    sets = (each for each in figure.axes[0].collections if hasattr(each, "get_segments"))
    lines = [line for each in sets if each.get_gid() == gid for line in each.get_segments()]
    return {round(float(line[:, 0].mean()), 2) for line in lines if len(line)}


def test_a_figures_contours_go_on_where_its_colours_end(fitted, ridge):
    model = fitted(ridge, extrapolation="show", log_colours=False)
    drawn = lines_at(figure_of(model, None, Task()))
    assert drawn >= {2, 4, 6, 8, *range(10, 100, 10)}


def test_so_do_the_views(fitted, ridge):
    model = fitted(ridge, extrapolation="show", log_colours=False)
    picture = picture_of(model, model.volume(Task()))
    assert picture.scale.high < 12
    levels = [round(picture.scale.value(place), 2) for place in isoline_places(picture).tolist()]
    assert set(levels) >= {2, 4, 6, 8, *range(10, 100, 10)}
    lines = picture.layer(SlicesLayer).slices[0].parts[0].lines
    assert lines.GetBounds()[1] == pytest.approx(picture.to_scene(np.array([[90.0, 0, 0]]))[0, 0], abs=1e-3)


def test_so_do_a_files(shepard, ridge):
    shepard("--input", ridge, "--method linear --res 41 --no-log-colours --output a.geojson")
    assert levels_in("a.geojson") >= set(range(10, 100, 10))


@pytest.mark.filterwarnings("ignore::shepard_gui.model.errors.ShepardWarning")
def test_python_writes_the_levels_of_the_command_line(shepard, ridge):
    shepard("--input", ridge, "--method linear --res 41 --output a.geojson")
    sg.write_contours(sg.interpolate(sg.read_points(ridge), "linear", res=41), "b.geojson")
    assert levels_in("a.geojson") == levels_in("b.geojson") and max(levels_in("a.geojson")) >= 50


def test_levels_by_ratio_and_by_steps_of_colour_span_the_field():
    assert round_levels(0.9, 1100, ColourScale(5, 100, log=True)) == [
        1,
        2,
        5,
        10,
        20,
        50,
        100,
        200,
        500,
        1000,
    ]
    assert step_levels(-7, 31, ColourScale(0, 20), 4) == [-5, 0, 5, 10, 15, 20, 25, 30]


@pytest.mark.parametrize("isolines", [True, False])
def test_a_figure_draws_its_isosurfaces_level(fitted, gauges, isolines):
    figure = figure_of(fitted(gauges, iso=[37.5, 500], isolines=isolines), None, Task())
    assert lines_at(figure, "iso") == {37.5}
    assert "37.5 mm" in [text.get_text() for text in figure.texts]


@pytest.mark.parametrize("size", [None, (7, 9), (25, 12)])
def test_no_lettering_leaves_the_page_at_any_resolution(fitted, gauges, size):
    title = "Rain in millimetres, as it fell in little isolated hills " * 2
    figure = figure_of(fitted(gauges, method="kriging", title=title, figure_size=size), None, Task())
    for dpi in (50, 72, 96, 120, 125, 130, 150):
        pixels = pixels_of(figure, dpi)[..., :3]
        # The margin is 8 points.
        rim = max(1, round(5 * dpi / 72))
        assert pixels[:, -rim:].min() == pixels[-rim:].min() == 255, dpi
