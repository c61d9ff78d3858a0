"""When the view is drawn, and how sharply."""

import numpy as np
import pytest

from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.appearance import Appearance, Camera
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.ui.widgets import viewport


@pytest.fixture
def map_user(new_window, tmp_path):
    """An L of stations on a lattice, valued 0 and 1 like a chessboard."""
    xy = np.array([(x, y) for x in range(16) for y in range(16) if min(x, y) < 4])
    np.savetxt(
        tmp_path / "l.csv", np.column_stack([xy, xy.sum(axis=1) % 2]), "%d", ",", header="x,y,v", comments=""
    )
    user, look = new_window(), Appearance(show_points=False, isolines=False)
    user.open(
        Project(
            source=Source(str(tmp_path / "l.csv")), method=Nearest(), grid=GridChoice(res=8), appearance=look
        )
    )
    return user


def green_at(user, *xy):
    image, place = user.pixels(), user.place_of((*xy, 0))
    return int(image[place.y(), place.x(), 1])


def test_a_plain_control_chooses_how_extrapolation_is_drawn(map_user):
    user, volume, greens = map_user, map_user.controller.result.volume, []
    for choice in ("Hide", "Fade", "Show"):
        user.choose("Far from data", choice)
        greens.append(green_at(user, 14, 11))
    assert greens[0] < greens[1] < 70 and greens[2] == 231
    assert user.controller.result.volume is volume


def test_a_map_is_sharp_again_after_a_zoom(map_user):
    map_user.controller.set_camera(Camera(focus=(1.5, 2, 0), span=0.05))
    assert [green_at(map_user, x, 2) for x in (1.499, 1.501)] == [231, 1]


@pytest.mark.parametrize("patience", [1e-6, 1e6], ids=["slow renderer", "quick renderer"])
def test_a_marker_comes_and_goes_without_the_volume_being_drawn_again(user, monkeypatch, patience):
    monkeypatch.setattr(viewport, "FRAME_SECONDS", patience)
    before, frames = user.pixels(), user.viewport.scene.frames_drawn
    user.click_at((7, 3.5, 6))
    assert (user.pixels() != before).any()
    user.window.probe.clear()
    assert np.argwhere(user.pixels() != before).tolist() == []
    assert user.viewport.scene.frames_drawn == frames


@pytest.mark.parametrize("patience", [1e-6, 1e6], ids=["slow renderer", "quick renderer"])
def test_only_a_change_that_touches_the_volume_draws_it_again(user, monkeypatch, patience):
    monkeypatch.setattr(viewport, "FRAME_SECONDS", patience)
    controller, scene = user.controller, user.viewport.scene
    controller.change("appearance", slices=Appearance().with_slice(2, visible=True).slices)
    before, frames, picture = user.pixels(), scene.frames_drawn, controller.picture
    controller.set_dragging(True)
    user.settle()
    controller.set_dragging(False)
    controller.change("figure", title="For print")
    assert np.array_equal(user.pixels(), before) and controller.picture is not picture
    user.viewport.set_caption("Noon")
    assert (user.pixels() != before).any()
    assert scene.frames_drawn == frames
    for change in ({"shading": False}, {"isolines": False}, {"opacity": ((0, 0.5), (1, 1))}):
        before = user.pixels()
        controller.change("appearance", **change)
        assert (user.pixels() != before).any(), change


def test_a_slices_field_shows_where_it_is_drawn(quick_user):
    quick_user.type("Slice x", "25")
    assert quick_user.controller.picture.crossing[0] == 10
    assert quick_user.window.panels["Slices"].positions[0].field.text() == "10"
