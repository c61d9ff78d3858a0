"""What is chosen for the settings of a picture that are left open."""

from dataclasses import replace

import numpy as np
import pytest

from shepard_gui.model.errors import ParameterError
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.settings.appearance import Appearance, Camera, Isosurface
from shepard_gui.model.times import parse_moment
from shepard_gui.scene.picture import Picture
from shepard_gui.style.automatic import resolve, shows_the_points_values
from tests.scene.cases import blob, sampled


def resolved(values, **stated):
    points = Points(np.random.default_rng(0).random((len(values), 3)), values)
    return resolve(Appearance(**stated), sampled(blob)[0], points)


def test_colours_span_the_values_but_not_a_few_outliers():
    values = np.linspace(10, 20, 1000)
    assert resolved(values).colour_range == (10, 20)
    assert resolved(np.append(values, 1e6)).colour_range == pytest.approx((10, 20), abs=0.2)


def test_only_skewed_positive_values_get_a_log_scale():
    normal = np.random.default_rng(0).normal(size=5000)
    assert resolved(np.exp(2 * normal)).log_colours
    assert not resolved(normal + 10).log_colours
    assert not resolved(np.exp(2 * normal) - 1).log_colours


@pytest.mark.parametrize("stated", [{}, {"colour_range": (-5, 3)}])
def test_a_log_scale_that_is_asked_for_starts_above_zero(stated):
    low, high = resolved(np.linspace(-5, 5, 101), log_colours=True, **stated).colour_range
    assert 0 < low < high


@pytest.mark.parametrize(("height", "stretched"), [(0.001, True), (0.5, False), (400, True)])
def test_a_very_flat_or_tall_box_is_stretched(height, stretched):
    picture = Picture(*sampled(blob, upper=(1, 1, height)), Appearance())
    assert (picture.appearance.exaggeration != 1) == stretched
    assert 0.25 < picture.frame.half[2] / picture.frame.half[0] < 1.6


def test_time_gets_a_pleasant_height_and_dates():
    start, end = parse_moment("2024-10-15"), parse_moment("2024-10-18")
    case = sampled(blob, (0, 0, start), (3, 3, end), labels=Labels(third_axis="time", dates=True))
    frame = Picture(*case, Appearance()).frame
    assert frame.half[2] / frame.half[0] == pytest.approx(0.6)
    assert [words for _, words in frame.ticks(2, 3)] == [f"2024-10-{day}" for day in range(15, 19)]
    assert frame.format(2, start + 5400) == "2024-10-15 01:30"


@pytest.mark.parametrize(
    "make",
    [
        lambda: Appearance(colour_range=(2, 1)),
        lambda: Appearance(colour_range=(-2, -1), log_colours=True),
        lambda: Appearance(opacity=((0.5, 0), (0.2, 1))),
        lambda: Appearance(opacity=()),
        lambda: Isosurface(float("nan")),
        lambda: Isosurface(1, "red"),
        lambda: Isosurface(1, opacity=2),
        lambda: Camera(span=0),
        lambda: Camera(elevation=100),
    ],
)
def test_an_impossible_appearance_is_refused(make):
    with pytest.raises(ParameterError):
        make()


def test_a_thin_surface_is_stretched_less_than_thin_layers():
    xyz = np.random.default_rng(0).random((900, 3)) * (1000, 1000, 10)
    slope = np.column_stack([xyz[:, :2], xyz[:, 0] / 100])
    layers, surface = (
        resolve(Appearance(), sampled(blob)[0], Points(each, each[:, 0])).exaggeration
        for each in (xyz, slope)
    )
    assert 1 < surface < layers / 3


def test_a_probability_is_not_taken_for_the_points_values():
    points = Points(np.eye(3), np.arange(3.0), labels=Labels(value="zinc"))
    volume = replace(sampled(blob)[0], labels=Labels(value="zinc above 500, probability"))
    assert not shows_the_points_values(volume, points)
