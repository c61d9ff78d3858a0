"""What a camera sees of a frame in a picture of some size, and how the mouse moves it."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Floats
from ...model.settings.appearance import Camera
from .frame import Frame, triple
from .light import direction_of

#: The eye's distance from the focus, in spans.
DISTANCE = 2.4
#: Text, lines and points have their stated sizes in a picture this high.
NOMINAL_HEIGHT = 700
#: Text shrinks no further than this, but in a thumbnail.
LEGIBLE = 0.9
#: Room for the labels on the left, right, bottom and top.
MARGINS = (78, 30, 62, 30)
COLOUR_BAR_ROOM = 84
#: Azimuth and elevation of the views along x, y and z.
ALONG_AXIS = ((90.0, 0.0), (0.0, 0.0), (0.0, 90.0))


def camera_along(axis: int) -> Camera:
    """Return a camera with a parallel projection that looks along x (0), y (1) or z (2)."""
    return Camera(azimuth=ALONG_AXIS[axis][0], elevation=ALONG_AXIS[axis][1], parallel=True)


def first_camera(frame: Frame) -> Camera:
    """Return the starting camera: a long box is seen from its long side, a flat one from above."""
    x, y, z = np.maximum(frame.half, 1e-9)
    azimuth = float(np.interp(np.log(y / x), np.log([1 / 6, 1 / 2.5, 1.5, 2, 6]), [14, 32, 32, 58, 76]))
    elevation = float(np.interp(z / min(x, y), [0.05, 0.3, 2, 4], [40, 24, 24, 16]))
    elevation = max(elevation, 32 if (frame.stretch or 1) > 1.5 else 0)
    return Camera() if frame.is_map else Camera(azimuth=round(azimuth), elevation=round(elevation))


class View:
    """A camera on a frame at some size: it converts between the scene's positions and pixels.

    Pixels count from the bottom left. `unit`, the size of a nominal pixel, grows with the picture.
    """

    def __init__(
        self,
        frame: Frame,
        camera: Camera | None,
        size: tuple[int, int],
        colour_bar: bool = True,
        pixel_ratio: float = 1,
    ) -> None:
        camera = camera or first_camera(frame)
        self.frame, self.size = frame, np.maximum(size, 1)
        #: Points go on shrinking where text must stay legible, or they would cover a small picture.
        self.point_unit = max(0.6, min(size[0] / 760, size[1] / NOMINAL_HEIGHT))
        self.unit = max(min(LEGIBLE * pixel_ratio, min(size) / 240), self.point_unit)
        #: A map is always seen from straight above.
        self.is_flat = frame.is_map and not frame.is_relief
        self._asked = camera
        angles = camera_along(2) if self.is_flat else camera
        self.parallel = angles.parallel
        turn = math.radians(angles.azimuth)
        self.right = np.array([math.cos(turn), math.sin(turn), 0])
        self.back = direction_of(angles.azimuth, angles.elevation)
        self.up = np.cross(self.back, self.right)
        self.focus, self.span = np.zeros(3), frame.diagonal
        if camera.span is None or camera.focus is None:
            self._fit(colour_bar)
        if camera.focus is not None:
            self.focus = frame.to_scene(camera.focus)
        if camera.span is not None:
            self.span = camera.span * frame.factors[1]

    @property
    def pixel(self) -> float:
        """The size of a pixel at the focus."""
        return self.span / float(self.size.min())

    @property
    def distance(self) -> float:
        return DISTANCE * self.span + (2 * self.frame.diagonal if self.parallel else 0)

    @property
    def eye(self) -> Floats:
        return self.focus + self.back * self.distance

    @property
    def pinned(self) -> Camera:
        """The same view with nothing left to fit, so that it stays when the box changes."""
        return self._camera(self.focus, self.span)

    def room(self, colour_bar: bool) -> float:
        """The width that is free for labels."""
        return float(self.size[0] - COLOUR_BAR_ROOM * self.unit * colour_bar)

    def project(self, xyz: ArrayLike) -> Floats:
        """Pixel x, pixel y and the distance in front of the eye, of positions in the scene."""
        seen = (np.asarray(xyz) - self.focus) @ np.transpose([self.right, self.up, -self.back])
        seen[..., 2] += self.distance
        shrink = 1 if self.parallel else self.distance / np.maximum(seen[..., 2:], 1e-6 * self.distance)
        seen[..., :2] = seen[..., :2] * (shrink / self.pixel) + self.size / 2
        return seen

    def ray(self, pixel: ArrayLike) -> tuple[Floats, Floats]:
        """The start and the unit direction of the line of sight through a pixel."""
        offset = self._across(np.subtract(pixel, self.size / 2))
        if self.parallel:
            return self.eye + offset, -self.back
        direction = self.focus + offset - self.eye
        return self.eye, direction / np.linalg.norm(direction)

    def orbited(self, shift: ArrayLike) -> Camera:
        """Turned about the middle of the box while that is in sight, else about the focus."""
        right, up = np.asarray(shift) * 0.35 / self.unit
        elevation = float(np.clip(self._asked.elevation - up, -90, 90))
        camera = replace(self.pinned, azimuth=float(self._asked.azimuth - right) % 360, elevation=elevation)
        if np.linalg.norm(self.focus) > self.span / 4:
            return camera
        turned = View(self.frame, camera, (self.size[0], self.size[1]))
        offsets = np.array([self.right, self.up, self.back]) @ self.focus
        return turned._camera(offsets @ np.array([turned.right, turned.up, turned.back]), self.span)

    def panned(self, shift: ArrayLike) -> Camera:
        return self._camera(self.focus - self._across(shift), self.span)

    def zoomed(self, factor: float, pixel: ArrayLike) -> Camera:
        """Closer by that factor, with what is under the pixel staying there."""
        span = float(np.clip(self.span / factor, 1e-4, 50))
        towards = self._across(np.subtract(pixel, self.size / 2))
        return self._camera(self.focus + towards * (1 - span / self.span), span)

    def looking_at(self, xyz: ArrayLike) -> Camera:
        """Close up on a position in the scene."""
        return self._camera(np.asarray(xyz), min(self.span, self.frame.diagonal / 3))

    def aim(self, camera: Any, corner: ArrayLike = (0, 0), size: ArrayLike | None = None) -> None:
        """Set a vtkCamera to this view, or to the part of it with that lower left corner and size."""
        part = np.maximum(self.size if size is None else size, 1)
        height = self.pixel * part[1]
        camera.SetWindowCenter(*((2 * np.asarray(corner) + part - self.size) / part))
        camera.SetPosition(*self.eye)
        camera.SetFocalPoint(*self.focus)
        camera.SetViewUp(*self.up)
        camera.SetParallelProjection(self.parallel)
        camera.SetParallelScale(height / 2)
        camera.SetViewAngle(2 * math.degrees(math.atan(height / 2 / self.distance)))
        middle, reach = float(self.eye @ self.back), 1.5 * self.frame.diagonal
        camera.SetClippingRange(max(middle - reach, self.distance / 100), max(middle + reach, self.distance))

    def _across(self, pixels: ArrayLike) -> Floats:
        return np.asarray(pixels) @ np.array([self.right, self.up]) * self.pixel

    def _camera(self, focus: Floats, span: float) -> Camera:
        return replace(
            self._asked, focus=triple(self.frame.to_data(focus)), span=span / self.frame.factors[1]
        )

    def _fit(self, colour_bar: bool) -> None:
        left, right, bottom, top = np.multiply(MARGINS, self.unit)
        left += 50 * self.unit * (self.frame.has_dates(2) and not self.frame.is_map)
        right += 24 * self.unit * (not self.is_flat)
        right += COLOUR_BAR_ROOM * self.unit * colour_bar
        room = np.maximum(self.size - (left + right, bottom + top), self.size / 3)
        middle = self.size / 2 + ((left - right) / 2, (bottom - top) / 2)
        for _ in range(6):
            seen = self.project(self.frame.corners)[:, :2]
            self.focus = self.focus + self._across((seen.min(axis=0) + seen.max(axis=0)) / 2 - middle)
            self.span *= float((np.ptp(seen, axis=0) / room).max()) or 1
