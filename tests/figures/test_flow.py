"""Arrows and streamlines in figures, measured in the data's coordinates."""

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.figures import planes

SIDES = np.linspace(-1, 1, 5)
PLAN = np.stack(np.meshgrid(SIDES, SIDES), axis=-1).reshape(-1, 2)


@pytest.fixture(autouse=True)
def few_values(monkeypatch):
    monkeypatch.setattr(planes, "PRINT_VALUES", 2000)


def drawn(points, **settings):
    """The axes, and the segments (n, 2, 2) of the marks on them."""
    axes = sg.figure(sg.interpolate(points, "linear", res=4), extrapolation="show", **settings).axes[0]
    return axes, np.array(next(each for each in axes.collections if each.get_gid() == "flow").get_segments())


def shafts_of(segments):
    """Each arrow is a shaft and two barbs."""
    shafts = segments[: len(segments) // 3]
    return shafts.mean(axis=1), shafts[:, 1] - shafts[:, 0]


def turning():
    return sg.Points(PLAN, np.hypot(*PLAN.T), vectors=PLAN[:, ::-1] * (-1, 1))


def test_arrows_are_the_vectors_to_the_scale_of_their_key():
    axes, segments = drawn(turning())
    places, shafts = shafts_of(segments)
    (key,) = axes.artists
    per_speed = key.size_bar.get_children()[0].get_width() / float(key.txt_label.get_text())
    assert len(places) > 300 and shafts == pytest.approx(places[:, ::-1] * (-1, 1) * per_speed, abs=1e-6)


def test_streamlines_of_a_rigid_turn_are_circles():
    _, segments = drawn(turning(), draw="streamlines")
    steps = segments[:, 1] - segments[:, 0]
    lengths, radii = np.hypot(*steps.T), np.hypot(*segments.T)
    on_lines = np.isclose(lengths, np.median(lengths)) & (radii[0] > 0.2)
    assert on_lines.sum() > 1000 and radii[0, on_lines] == pytest.approx(radii[1, on_lines], abs=1e-5)
    assert ((segments[:, 0, ::-1] * (-1, 1) * steps).sum(axis=1)[on_lines] > 0).all()


def test_arrows_of_a_scalar_point_downhill():
    _, shafts = shafts_of(drawn(sg.Points(PLAN, PLAN @ (3, -4)), draw="arrows")[1])
    assert shafts / np.hypot(*shafts.T)[:, None] == pytest.approx(np.tile((-0.6, 0.8), (len(shafts), 1)))


def test_a_stretched_section_shows_the_flow_within_it():
    xyz = np.stack(np.meshgrid(SIDES * 100, SIDES * 100, SIDES), axis=-1).reshape(-1, 3)
    vectors = np.tile((30, 40, 1.0), (len(xyz), 1))
    points = sg.Points(xyz, np.linalg.norm(vectors, axis=1), vectors=vectors)
    _, shafts = shafts_of(drawn(points, section=[(0, 90), (0, -90)])[1])
    assert (shafts[:, 1] > 0).all() and shafts[:, 0] / shafts[:, 1] == pytest.approx(-40)
