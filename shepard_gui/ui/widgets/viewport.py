"""A scene in a widget, with the mouse and the keys that move its camera."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QWidget
from pyvistaqt.rwi import QVTKRenderWindowInteractor

from ...model.arrays import Floats
from ...model.settings.appearance import Camera
from ...model.task import Task
from ...scene.annotations.legend import has_marker, marker_direction
from ...scene.geometry.frame import triple
from ...scene.geometry.view import View, first_camera
from ...scene.picking import dragged_along
from ...scene.picture import Picture
from ...scene.rendering.retained import RetainedScene
from ...scene.scene import Overlay
from ...style.colours import AXIS_COLOURS
from ..state.jobs import Job

#: Where a full frame takes longer than this, changes are drawn coarsely first.
FRAME_SECONDS = 0.05
SETTLE_MILLISECONDS = 150
#: The full frame is then drawn in steps of this time between events, and shown when it is whole.
STEP_SECONDS = 0.07
REST_SECONDS = 0.08
GL_LEQUAL = 0x0203
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_ZOOMS = {Qt.Key.Key_Plus: 1.2, Qt.Key.Key_Equal: 1.2, Qt.Key.Key_Minus: 1 / 1.2}


@dataclass(frozen=True, eq=False)
class Handle:
    """A knob in the scene, at a position in the data's coordinates, that slides along one axis."""

    position: Floats
    axis: int
    moved: Callable[[float], None]


class Viewport(QVTKRenderWindowInteractor):
    """It does not move its own camera: it asks, by `camera_moved`, so that several can share one."""

    camera_moved = Signal(object)
    #: A handle was taken or let go.
    dragging = Signal(bool)
    #: With the light's new azimuth and elevation, during a drag with Ctrl.
    light_moved = Signal(object)
    #: After each frame, with whether a sharper one is being worked on.
    painted = Signal(bool)
    #: With the scene's pixel; None when the mouse leaves.
    hovered = Signal(object)
    clicked = Signal(object)
    double_clicked = Signal(object)
    #: With the scene's pixel and the place on the screen.
    right_clicked = Signal(object, QPoint)

    def __init__(self, parent: QWidget | None = None, can_orbit: bool = True, job: Job | None = None) -> None:
        """`job` sharpens maps and slices; the controller's is stopped when the window closes."""
        super().__init__(parent)
        self._sharpening = job or Job(self)
        self._sharpened: object = None
        self.scene = RetainedScene(self.GetRenderWindow())
        self.setAccessibleName("Scene")
        self.setMinimumSize(240, 140)
        #: While true, as during a drag elsewhere, the slow full-quality frame is put off.
        self.hurried = False
        #: Whether anything listens to `light_moved`.
        self.moves_light = False
        self._can_orbit = can_orbit
        self._handles: dict[str, list[Handle]] = {}
        self._held: Handle | None = None
        self._last: Floats | None = None
        self._travel = 0.0
        #: The pixel ratio that the render window was sized for.
        self._ratio = self.devicePixelRatioF()
        #: The light's angles, while it is dragged.
        self._light: Floats | None = None
        self._refining = QTimer(self, singleShot=True)
        self._refining.timeout.connect(self._refine)

    def view(self) -> View | None:
        ratio = self.scene.pixel_ratio = self.devicePixelRatioF()
        return self.scene.view((round(self.width() * ratio), round(self.height() * ratio)))

    def display(self, picture: Picture | None, camera: Camera | None) -> None:
        if picture is not self.scene.picture or camera != self.scene.camera:
            self.scene.picture, self.scene.camera = picture, camera
            self.redraw()

    def set_caption(self, text: str) -> None:
        if text != self.scene.caption:
            self.scene.caption = text
            self.redraw()

    def set_overlay(self, name: str, overlay: Overlay | None) -> None:
        if self.scene.overlays.pop(name, None) or overlay:
            self.scene.overlays |= {name: overlay} if overlay else {}
            self.redraw()

    def set_handles(self, name: str, handles: list[Handle]) -> None:
        before, self._handles[name] = self._handles.get(name, []), handles
        if not np.array_equal([old.position for old in before], [new.position for new in handles]):
            for axis, colour in enumerate(AXIS_COLOURS):
                markers = np.array([handle.position for handle in handles if handle.axis == axis])
                self.set_overlay(f"{name} {axis}", Overlay(None, markers, colour) if len(markers) else None)

    def fly_to(self, position: Floats) -> None:
        """Close in on a position in the data's coordinates."""
        if (view := self.view()) and self.scene.picture:
            self.camera_moved.emit(view.looking_at(self.scene.picture.to_scene(np.array([position]))[0]))

    def centre_on(self, position: Floats) -> None:
        """Turn about a position in the data's coordinates, from the same distance."""
        if (view := self.view()) and self.scene.picture:
            focus = view.frame.to_data(self.scene.picture.to_scene(np.array([position]))[0])
            self.camera_moved.emit(replace(view.pinned, focus=triple(focus)))

    def redraw(self) -> None:
        self._sharpen()
        self.update()

    def paintGL(self) -> None:
        # On a screen with another pixel ratio the widget keeps its size, so Qt reports no resize.
        if self._ratio != self.devicePixelRatioF():
            self.resizeGL(self.width(), self.height())
        self.view()
        frames = self.scene.frames_drawn
        with self._own_state():
            self.scene.update(FRAME_SECONDS, self.hurried)
        super().paintGL()
        self.painted.emit(not self.scene.is_finished or self._sharpening.busy)
        if not self.scene.is_finished and (self.scene.frames_drawn > frames or not self._refining.isActive()):
            self._refining.start(SETTLE_MILLISECONDS if self.scene.is_coarse else 0)

    def resizeGL(self, width: int, height: int) -> None:
        self._ratio = self.devicePixelRatioF()
        super().resizeGL(width, height)
        self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._last, self._travel = self._pixel(event), 0.0
        picture, has_control = self.scene.picture, Qt.KeyboardModifier.ControlModifier in event.modifiers()
        if has_control and self.moves_light and picture is not None and picture.is_lit:
            self._light = np.array(picture.appearance.light)
            self.dragging.emit(True)
        elif event.button() == Qt.MouseButton.LeftButton and self._held is None:
            self._held = self._handle_at(self._last)
            if self._held is not None and (view := self.view()):
                self.camera_moved.emit(view.pinned)
                self.dragging.emit(True)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, view = self._pixel(event), self.view()
        if view is None:
            return
        if self._last is None or not event.buttons():
            shapes = Qt.CursorShape
            shape = shapes.ArrowCursor if self._axis_at(pixel) is None else shapes.PointingHandCursor
            self.setCursor(shapes.OpenHandCursor if self._handle_at(pixel) else shape)
            self.hovered.emit(pixel)
        elif self._light is not None:
            self._light, self._last = self._light + (pixel - self._last) * 0.35 / view.unit, pixel
            azimuth, elevation = self._light.round().tolist()
            self.light_moved.emit(((azimuth + 180) % 360 - 180, min(max(elevation, -90), 90)))
        elif self._held is not None:
            coordinate = dragged_along(view, self._held.position, self._held.axis, pixel)
            if coordinate is not None:
                self._held.moved(coordinate)
        elif self._travel or np.linalg.norm(pixel - self._last) > 3:
            shift, self._last = pixel - self._last, pixel
            self._travel += float(np.linalg.norm(shift))
            self._move(view, shift, event.buttons() != Qt.MouseButton.LeftButton, event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = event.button() if self._last is not None and not self._travel else None
        was_dragging = self._held is not None or self._light is not None
        self._held = self._light = self._last = None
        if was_dragging:
            self.dragging.emit(False)
        elif clicked == Qt.MouseButton.RightButton:
            self.right_clicked.emit(self._pixel(event), event.globalPosition().toPoint())
        elif clicked == Qt.MouseButton.LeftButton and not self._look_along_axis(self._pixel(event)):
            self.clicked.emit(self._pixel(event))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._look_along_axis(self._pixel(event)):
            self.double_clicked.emit(self._pixel(event))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if view := self.view():
            self.camera_moved.emit(view.zoomed(1.15 ** (event.angleDelta().y() / 120), self._pixel(event)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        view, key = self.view(), Qt.Key(event.key())
        if view is not None and key in _ARROWS:
            self._move(view, np.multiply(_ARROWS[key], 20 * view.unit), False, event)
        elif view is not None and key in _ZOOMS:
            self.camera_moved.emit(view.zoomed(_ZOOMS[key], view.size / 2))
        else:
            event.ignore()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)

    def _move(self, view: View, shift: Floats, pan: bool, event: QMouseEvent | QKeyEvent) -> None:
        pan = (
            pan
            or view.is_flat
            or not self._can_orbit
            or Qt.KeyboardModifier.ShiftModifier in event.modifiers()
        )
        self.camera_moved.emit(view.panned(shift) if pan else view.orbited(shift))

    def _pixel(self, event: QMouseEvent | QWheelEvent) -> Floats:
        at = event.position()
        return np.array([at.x() + 0.5, self.height() - at.y() - 0.5]) * self.devicePixelRatioF()

    def _axis_at(self, pixel: Floats) -> Floats | None:
        picture, view = self.scene.picture, self.view()
        if picture and view and self.scene.show_orientation and has_marker(picture.appearance, view):
            return marker_direction(view, pixel)
        return None

    def _look_along_axis(self, pixel: Floats) -> bool:
        """From the side of the marker's knob under the pixel, or else its opposite if that is the view."""
        if (direction := self._axis_at(pixel)) is None or (view := self.view()) is None:
            return False
        x, y, z = -direction if direction @ view.back > 0.9999 else direction
        azimuth, elevation = 0.0 if z else float(np.degrees(np.arctan2(x, -y)) % 360), 90 * float(z) + 0.0
        camera = self.scene.camera or first_camera(view.frame)
        self.camera_moved.emit(replace(camera, azimuth=azimuth, elevation=elevation))
        return True

    def _handle_at(self, pixel: Floats) -> Handle | None:
        handles, view = [handle for group in self._handles.values() for handle in group], self.view()
        if not handles or view is None or self.scene.picture is None:
            return None
        seen = view.project(self.scene.picture.to_scene(np.array([handle.position for handle in handles])))
        gaps = np.linalg.norm(seen[:, :2] - pixel, axis=1)
        return handles[gaps.argmin()] if gaps.min() < 11 * view.unit else None

    def _sharpen(self) -> None:
        picture, view = self.scene.picture, self.view()
        asked = view and (picture, self.scene.camera, tuple(view.size))
        if asked == self._sharpened:
            return
        self._sharpened = asked
        if picture is None or view is None or not picture.wants_sharpening(view):
            return self._sharpening.cancel()

        def work(task: Task) -> None:
            time.sleep(REST_SECONDS)  # While the view moves, the next request takes this one's place.
            task.check()
            picture.sharpen(view, task)

        def show(_: None) -> None:
            self.redraw()

        self._sharpening.submit(work, show)

    def _refine(self) -> None:
        scene = self.scene
        # After a change, or once it is shown again, a paint comes first and takes the work up again.
        if scene.is_stale or not self.isVisible() or not self.GetRenderWindow().GetReadyForRendering():
            return
        if self.hurried or self._last is not None:
            return self._refining.start(SETTLE_MILLISECONDS)
        self.makeCurrent()
        with self._own_state():
            scene.refine(STEP_SECONDS)
        if scene.is_finished:
            self.update()
        else:
            self._refining.start(0)

    @contextmanager
    def _own_state(self) -> Iterator[None]:
        """For VTK to draw outside the base class's paint: Qt has used the context since VTK last did."""
        state = self.GetRenderWindow().GetState()
        state.Reset()
        state.Push()
        state.vtkglDepthFunc(GL_LEQUAL)
        try:
            yield
        finally:
            state.Pop()
