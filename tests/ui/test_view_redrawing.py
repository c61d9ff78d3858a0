"""When the view is drawn, and how sharply."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QComboBox

from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.settings.appearance import Appearance, Camera
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.rendering.framebuffer import colours_in
from shepard_gui.scene.rendering.ray_casting import BLOCK
from shepard_gui.scene.rendering.screenshot import OffscreenRenderer
from shepard_gui.ui.widgets import viewport
from shepard_gui.ui.widgets.form import NumberEditor
from tests.ui.driver import differs_only_by_a_knob, wait_until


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


def test_the_control_offers_no_fading_for_a_variance(map_user):
    user = map_user
    box = user.find("Far from data", QComboBox)
    user.choose("Method", Kriging.title)
    user.choose("Field", "Kriging variance")
    assert box.currentText() == "Show" and box.findText("Fade") < 0 and green_at(user, 14, 11) > 70
    user.choose("Field", "Value")
    assert box.currentText() == "Fade" and green_at(user, 14, 11) < 70


def test_controls_that_a_change_leaves_alone_do_no_work(quick_user, monkeypatch):
    names, set_value = set(), NumberEditor.set_value

    def noting(editor, *values):
        names.add(editor.described.label)
        set_value(editor, *values)

    monkeypatch.setattr(NumberEditor, "set_value", noting)
    quick_user.type("Radius R", "2")
    assert names == {"Radius R"}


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


@pytest.fixture
def slow_user(new_window, wells, monkeypatch):
    """Every frame counts as slow, and each step casts the least strip."""
    monkeypatch.setattr(viewport, "FRAME_SECONDS", 1e-6)
    monkeypatch.setattr(viewport, "STEP_SECONDS", 1e-6)
    user = new_window()
    user.open(replace(wells, appearance=Appearance(show_points=False)))
    return user


def check_pixels(user):
    """They are those of a new window. VTK's single pass differs only in how it smooths a few edges."""
    shown, scene = user.pixels().astype(int), user.viewport.scene
    user.viewport.doneCurrent()
    with closing(OffscreenRenderer(scene.renderer.GetSize())) as other:
        window = other.scene.renderer.GetRenderWindow()
        window.SetSize(*other.size)
        other.scene.picture, other.scene.camera = scene.picture, scene.camera
        other.scene.update()
        window.Render()
        assert other.scene.is_finished and other.scene.frames_drawn == 1
        assert (np.abs(colours_in(window)[::-1, :, :3] - shown) > 1).any(axis=2).mean() < 0.003
    with closing(OffscreenRenderer(scene.renderer.GetSize())) as other:
        assert differs_only_by_a_knob(shown, other.render(scene.picture, scene.camera))


@pytest.mark.parametrize("render", ["plain", "maximum"])
def test_a_single_pass_lights_the_volume_as_the_strips_do(user, render):
    user.controller.change("appearance", render=render)
    check_pixels(user)


def rays_for(user, **change):
    before = user.viewport.scene.rays_cast
    user.controller.change("appearance", **change)
    user.pixels()
    return user.viewport.scene.rays_cast - before


def test_rays_are_cast_again_only_where_they_end_elsewhere(slow_user):
    user, bare = slow_user, slow_user.pixels()
    every = user.viewport.scene.rays_cast
    assert rays_for(user, show_axes=False) == rays_for(user, background="white") == 0
    assert 0 < rays_for(user, show_points=True) < every / 5
    check_pixels(user)
    assert rays_for(user, show_points=False, show_axes=True, background="dark") == 0
    assert np.array_equal(user.pixels(), bare)
    assert rays_for(user, show_points=True) == 0
    assert rays_for(user, slices=Appearance().with_slice(2, visible=True).slices) < every / 2
    check_pixels(user)


def test_a_slow_frame_comes_in_strips_and_is_dropped_when_the_user_acts(slow_user):
    user, scene, counts = slow_user, slow_user.viewport.scene, []
    user.pixels()
    user.controller.set_camera(Camera(azimuth=10))
    wait_until(lambda: scene.is_coarse)
    wait_until(lambda: counts.append(scene.rays_cast) or len(set(counts)) > 8)
    assert np.diff(counts).max() <= 2 * BLOCK * user.viewport.width() and not scene.is_finished
    user.controller.set_camera(Camera(azimuth=80))
    wait_until(lambda: scene.is_coarse)
    assert scene.rays_cast - counts[-1] <= user.viewport.width() * user.viewport.height() / 30
    check_pixels(user)


def test_the_coarse_frame_stays_whole_and_the_status_says_so_until_the_sharp_one_is_ready(slow_user):
    user, scene, state = slow_user, slow_user.viewport.scene, slow_user.window.status.state
    user.pixels()
    user.controller.set_camera(Camera(azimuth=10))
    wait_until(lambda: scene.is_coarse)
    coarse, rays = user.viewport.grabFramebuffer(), scene.rays_cast
    wait_until(lambda: scene.rays_cast > rays + 2000)
    assert not scene.is_finished and state.text() == "Sharpening…"
    assert user.viewport.grabFramebuffer() == coarse
    user.pixels()
    assert state.text() == "36 × 36 × 36"


def test_a_slices_field_shows_where_it_is_drawn(quick_user):
    quick_user.type("Slice x", "25")
    assert quick_user.controller.picture.crossing[0] == 10
    assert quick_user.window.panels["Slices"].positions[0].field.text() == "10"
