import gc
import random
import threading
import weakref
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np
import psutil
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QPushButton, QSlider, QToolButton
from scipy.spatial import cKDTree

from shepard_gui import api, workflow
from shepard_gui.fields.masks import Mask
from shepard_gui.fields.quantity import Quantity
from shepard_gui.methods.base import Interpolant
from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.registry import METHODS
from shepard_gui.methods.shepard import BasicShepard, ModifiedShepard
from shepard_gui.model.grid import Grid
from shepard_gui.model.parameters import parameters_of
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.picture import picture_of
from shepard_gui.scene.rendering.screenshot import OffscreenRenderer
from shepard_gui.ui.documents import sample_project
from shepard_gui.ui.state import computation
from shepard_gui.ui.widgets.form import EDITORS, Form
from tests.ui.driver import difference, differs_only_by_a_knob, wait_until


class Waiting(Interpolant):
    def predict(self, xyz):
        return xyz[:, 0]

    def bricks(self, lattice, task):
        while lattice.counts == (36, 36, 36):
            task.check()
            threading.Event().wait(0.005)
        return super().bricks(lattice, task)


@dataclass(frozen=True)
class Endless(ModifiedShepard):
    """Gives a preview, but never the full volume."""

    def _fit(self, sites, task):
        return Waiting()


def expected_volume(user, method, grid=None):
    return api.interpolate(
        user.controller.result.model.points, method, grid or user.controller.result.model.grid
    )


def test_a_drag_previews_then_refines_and_is_one_undo_step(user):
    before, scale, first = user.pixels(), user.controller.picture.scale, user.project
    corners, shown = user.place_of((10, 10, 10)), []
    user.controller.changed.connect(lambda: shown.append(user.controller.picture))

    def rest():
        wait_until(lambda: user.controller.is_current)

    user.slide("Radius R", [0.8, 0.95], rest)
    radius = user.project.method.radius
    assert radius == pytest.approx(np.sqrt(300) * 0.002 * 600**0.95, rel=0.05)
    assert {picture.volume.grid.size <= 32**3 for picture in shown} == {True, False}
    assert {picture.scale for picture in shown} == {scale} and user.place_of((10, 10, 10)) == corners
    assert np.array_equal(
        user.controller.picture.volume.values, expected_volume(user, ModifiedShepard(radius)).values
    )
    assert difference(user.pixels(), before) > 0.05
    user.do("Undo")
    assert user.project == first and difference(user.pixels(), before) == 0
    user.do("Redo")
    assert user.project.method.radius == radius


def test_auto_gives_the_radius_back_to_the_data(quick_user):
    user = quick_user
    automatic = user.find("Radius R", QLineEdit).text()
    assert float(automatic) == user.controller.result.model.fit.method.radius
    user.type("Radius R", "1e-9")
    assert user.project.method.radius == 1e-9 and user.find("Radius R Auto", QToolButton)
    user.click("Radius R Auto", QToolButton)
    assert user.project.method.radius is None and user.find("Radius R", QLineEdit).text() == automatic


def test_the_figures_beside_the_radius_and_the_resolution(quick_user):
    user = quick_user
    user.type("Radius R", "0.8")
    model = user.controller.result.model
    counts = cKDTree(model.points.xyz).query_ball_point(model.grid.nodes(), 0.8, return_length=True)
    typical, share = (
        int(word) for word in user.window.panels["Method"].reach.text().split() if word.isdigit()
    )
    assert typical == pytest.approx(np.median(counts[counts > 0]), abs=1)
    assert share == pytest.approx(100 * np.mean(counts == 0), abs=4)
    user.type("Radius R", "0.1")
    lacking = "Over 99 % of voxels have no point within R, and copy the nearest value."
    assert user.window.panels["Method"].reach.text() == lacking
    user.type("Resolution", "21")
    assert user.window.panels["Grid"].voxels.text() == "Voxel 0.5 a side; 37\N{NO-BREAK SPACE}kB"


def test_method_power_bounds_and_resolutions_reach_the_volume(quick_user):
    user = quick_user
    user.choose("Method", "Basic Shepard")
    typed = {
        "Power p": "3.5",
        "Max x": "4253027.99",
        "Min x": "1e-9",
        "Min y": "-2",
        "Max y": "8",
        "Min z": "1",
    }
    for name, text in {
        **typed,
        "Max z": "9",
        "Resolution x": "5",
        "Resolution y": "6",
        "Resolution z": "7",
    }.items():
        user.type(name, text, settle=False)
    user.settle()
    grid = Grid((1e-9, -2, 1), (4253027.99, 8, 9), (5, 6, 7))
    assert np.array_equal(
        user.controller.picture.volume.values, expected_volume(user, BasicShepard(3.5), grid).values
    )
    assert user.find("Max x", QLineEdit).text() == "4253027.99"
    user.click("Fit to data", QToolButton)
    assert user.controller.picture.volume.grid == Grid((0, 0, 0), (10, 10, 10), (5, 6, 7))


def test_cubic_voxels_follow_the_axis_last_typed(quick_user):
    user = quick_user
    user.type("Max z", "5")
    user.click("Cubic voxels", QCheckBox)
    user.type("Resolution x", "31")
    user.type("Resolution z", "11")
    assert user.controller.result.volume.grid.resolution == (21, 21, 11)


def test_dragging_a_side_of_the_box_moves_that_bound_and_not_the_camera(quick_user):
    user = quick_user
    user.click("Drag box", QPushButton)
    origin = user.place_of((0, 0, 0))
    user.drag(user.viewport, [user.place_of((x, 5, 5)) for x in (10, 8, 6)])
    assert user.controller.result.volume.grid.upper == pytest.approx((6, 10, 10), abs=0.15)
    assert (user.place_of((0, 0, 0)) - origin).manhattanLength() <= 1
    user.do("Undo")
    assert user.project.grid.max_x is None


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("Radius R", "-1", "must be positive"),
        ("Radius R", "<b>wide", "must be a number like 0.25 or 1e-9, not '<b>wide'"),
        ("Min x", "11", "min-x (11) is above max-x (10)"),
        ("Resolution", "100000", "GB of memory"),
    ],
)
def test_bad_input_is_marked_at_its_field_and_changes_nothing(quick_user, name, text, cause):
    user = quick_user
    first, picture = user.project, user.controller.picture
    user.type(name, text)
    field, (said,) = user.find(name, QLineEdit), user.complaints()
    assert cause in said.text() and field.property("refused") and field.text() == text
    assert 0 < said.mapToGlobal(QPoint()).y() - field.mapToGlobal(QPoint()).y() < 120
    assert user.project == first and user.controller.picture is picture and not user.messages()
    QTest.keyClick(field, Qt.Key.Key_Escape)
    assert not user.complaints() and field.text() != text and user.controller.is_current


def test_without_auto_update_nothing_is_computed_until_asked(quick_user):
    user = quick_user
    user.do("Auto-update")
    result = user.controller.result
    user.type("Radius R", "4")
    assert user.controller.result is result and user.window.banner.isVisible()
    QTest.keyClick(user.window, Qt.Key.Key_F5)
    user.settle()
    assert user.controller.result.model.fit.method.radius == 4 and not user.window.banner.isVisible()


def test_long_work_shows_progress_and_can_be_cancelled_replaced_or_closed(quick_user):
    user, status = quick_user, quick_user.window.status

    def start(radius):
        user.controller.edit(replace(user.project, method=Endless(radius)))
        wait_until(lambda: user.controller.result.answers(user.project) and status.progress.isVisible())

    start(1)
    user.click("Cancel", QToolButton)
    assert "coarse preview" in user.window.banner.text.text() and user.window.banner.isVisible()
    start(2)
    user.choose("Method", "Basic Shepard")
    assert user.controller.is_current
    start(3)
    user.window.documents.may_discard = lambda: True
    assert user.window.close()
    assert not any(thread.name == "shepard-job" for thread in threading.enumerate())


@pytest.mark.parametrize("kind", [*METHODS.values(), Quantity, Mask], ids=lambda kind: kind.__name__)
def test_every_parameter_has_a_working_control_with_a_tooltip(qtbot, kind):
    form, edits = Form(kind), {}
    qtbot.addWidget(form)
    form.set_values(kind(), diagonal=10)
    form.edited.connect(edits.__setitem__)
    described = {name: each for name, each in parameters_of(kind).items() if each.kind in EDITORS}
    for name, parameter in described.items():
        editor = form.editors[name]
        if parameter.kind == "choice":
            QTest.keyClick(
                editor.choice, Qt.Key.Key_Down if editor.choice.currentIndex() == 0 else Qt.Key.Key_Up
            )
        elif parameter.kind == "switch":
            editor.box.click()
        elif parameter.span:
            editor.slider.setValue(777)
        else:
            field = editor.findChild(QLineEdit)
            field.selectAll()
            QTest.keyClicks(field, "0.25" if parameter.at_most == 1 else "2")
            QTest.keyClick(field, Qt.Key.Key_Return)
        assert getattr(kind(**{name: edits[name]}), name) == edits[name]
        assert parameter.help[:12] in editor.caption.toolTip()


def test_200_rapid_changes_end_in_the_last_picture_without_leaks(user):
    choose, volumes = random.Random(4), weakref.WeakSet()
    user.controller.computation.arrived.connect(lambda: volumes.add(user.controller.result.volume))
    changes = [
        lambda: user.find("Radius R", QSlider).setValue(choose.randrange(500, 1000)),
        lambda: user.type("Resolution", str(choose.randrange(40, 64)), settle=False),
        lambda: user.type("Max x", str(choose.uniform(8, 12)), settle=False),
        lambda: user.find("Slice z", QSlider).setValue(choose.randrange(1000)),
        lambda: user.find("Log scale", QCheckBox).click(),
        lambda: user.do(choose.choice(["Points", "Isosurfaces"]), settle=False),
        lambda: user.controller.undo(),
    ]

    def memory_after(count):
        for _ in range(count):
            choose.choice(changes)()
            QApplication.processEvents()
        user.settle()
        gc.collect()
        return psutil.Process().memory_info().rss

    warm, threads = memory_after(100), threading.active_count()
    assert memory_after(100) - warm < 120e6
    assert len(volumes) <= 2
    wait_until(lambda: threading.active_count() <= threads)
    project, points, shown = user.project, user.controller.result.model.points, user.pixels()
    volume = api.interpolate(points, project.method, project.grid.resolve(points))
    assert np.array_equal(user.controller.picture.volume.values, volume.values)
    user.viewport.doneCurrent()
    model = workflow.prepare(project, points, Task())
    with closing(OffscreenRenderer(shown.shape[1::-1])) as renderer:
        assert differs_only_by_a_knob(shown, renderer.render(picture_of(model, volume), project.camera))


def test_slow_previews_use_fewer_points_but_the_result_uses_all(new_window, tmp_path, monkeypatch):
    monkeypatch.setattr(computation, "PREVIEW_SECONDS", 1e-6)
    np.save(tmp_path / "many.npy", np.random.default_rng(0).random((20_000, 4)))
    user, results = new_window(), []
    user.open(
        Project(
            source=Source(str(tmp_path / "many.npy")),
            grid=GridChoice(res=12),
            appearance=Appearance(show_volume=False),
        )
    )
    user.controller.computation.arrived.connect(lambda: results.append(user.controller.result))
    user.type("Radius R", "0.2")
    draft, full = results
    assert len(draft.model.fit.points) < 2000 and not draft.is_full and draft.volume.grid == full.volume.grid
    assert draft.model.points is full.model.points and len(full.model.points) == 20_000
    assert np.array_equal(full.volume.values, expected_volume(user, ModifiedShepard(0.2)).values)


def test_shortcuts_work_from_within_a_field(quick_user):
    user, control = quick_user, Qt.KeyboardModifier.ControlModifier
    user.type("Radius R", "3")
    QTest.keyClick(user.window.focusWidget(), Qt.Key.Key_Z, control)
    assert user.project.method.radius is None
    user.type("Radius R", "4", key=Qt.Key.Key_End)
    user.do("Copy as Command Line")
    assert "--R 4" in QApplication.clipboard().text()


def test_nugget_and_sill_name_the_square_of_what_is_fitted(new_window):
    user = new_window()
    user.open(replace(sample_project("wells"), method=Kriging(), grid=GridChoice(res=8)))
    editors = user.window.panels["Method"].parameters.editors
    assert [editors[name].caption.text() for name in ("nugget", "sill")] == [
        "Nugget, (µg/L)²",
        "Partial sill, (µg/L)²",
    ]
    user.click("Log transform", QCheckBox)
    assert editors["sill"].caption.text() == "Partial sill, (ln µg/L)²"
