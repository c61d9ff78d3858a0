"""Pictures at an exact size, drawn off screen, with or without a display."""

from __future__ import annotations

import itertools
import math
import os
import re
import sys
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from vtkmodules import vtkRenderingOpenGL2
from vtkmodules.vtkCommonCore import vtkLogger, vtkObject
from vtkmodules.vtkRenderingCore import vtkRenderWindow

from ...formats.atomic import atomic_path
from ...model.arrays import Array
from ...model.errors import OutputError, ParameterError
from ...model.notes import Note, Setting
from ...model.points import Points
from ...model.settings.appearance import Appearance, Camera
from ...model.task import Task
from ...model.volume import Volume
from ...style.colours import Rgb
from ..geometry.view import View, first_camera
from ..layers.points import point_size
from ..picture import Picture
from .framebuffer import colours_in
from .retained import SAMPLES, RetainedScene

Size = tuple[int, int]
SMALLEST_SIDE, LARGEST_SIDE = 16, 8192
#: A volume with more pixels is drawn in tiles of this side, between which a window can answer the user.
MOST_AT_ONCE, TILE = 1280 * 900, 512
TURNTABLE_FRAMES = 60
IMAGE_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF"}


class OffscreenRenderer:
    """An off-screen window for any number of pictures of one size. Close it when done.

    Beside a window that draws through EGL it needs `egl`, since one thread cannot use both that and GLX.
    """

    def __init__(self, size: Size, egl: bool = False) -> None:
        if not all(SMALLEST_SIDE <= side <= LARGEST_SIDE for side in size):
            text = "A picture's sides{option:aside} must be from {least} to {most} pixels, not {size}."
            raise ParameterError(
                Note(
                    "invalid-setting",
                    text,
                    option=Setting("size"),
                    least=SMALLEST_SIDE,
                    most=LARGEST_SIDE,
                    size="{}x{}".format(*size),
                )
            )
        self.size = size
        self._window = _off_screen_window(egl)
        self.scene = RetainedScene(self._window)

    def render(self, picture: Picture, camera: Camera | None, caption: str = "") -> Array:
        """uint8 rows from the top: RGB, or RGBA for a transparent background."""
        *_, pixels = self.render_in_steps(picture, camera, caption)
        return pixels

    def render_in_steps(
        self, picture: Picture, camera: Camera | None, caption: str = "", seconds: float = math.inf
    ) -> Iterator[Array]:
        """The same image again and again, after each step of about that time. The last time it is whole."""
        scene, (width, height), view = self.scene, self.size, view_of(picture, camera, self.size)
        scene.picture, scene.camera, scene.caption = picture, camera, caption
        picture.sharpen(view, Task())
        pixels = np.empty(
            (height, width, 4 if picture.appearance.background == "transparent" else 3), np.uint8
        )
        if width * height <= MOST_AT_ONCE or picture.cast is None:
            across, up, margin = width, height, 0
        else:
            # A point is drawn only where its centre is, so tiles overlap by more than its radius.
            across, up, margin = TILE, TILE, math.ceil(point_size(picture) * view.point_unit) + 4
        self._window.SetSize(across + 2 * margin, up + 2 * margin)
        for y, x in itertools.product(range(0, height, up), range(0, width, across)):
            scene.tile, target = (
                (self.size, (x - margin, y - margin)),
                pixels[::-1][y : y + up, x : x + across],
            )
            tile = yield from self._tile(None, seconds, pixels)
            if pixels.shape[2] == 4:
                tile = _with_alpha(tile, (yield from self._tile((0, 0, 0), seconds, pixels)))
            target[...] = tile[margin:, margin:][: len(target), : target.shape[1]]
            yield pixels

    def close(self) -> None:
        with _quiet():
            self._window.Finalize()

    def _tile(self, background: Rgb | None, seconds: float, image: Array) -> Generator[Array, None, Array]:
        """Yields `image` between the steps, and returns RGB rows from the bottom."""
        self.scene.background = background
        while not self.scene.is_finished:
            with _quiet():
                self.scene.refine(seconds)
            yield image
        with _quiet():
            self.scene.update()
            self._window.Render()
            return colours_in(self._window)[..., :3]


def _with_alpha(on_white: Array, on_black: Array) -> Array:
    """What shows through is the difference between a picture on white and on black."""
    alpha = 255 - (np.maximum(on_white, on_black) - on_black).min(axis=2, keepdims=True)
    colours = np.minimum(on_black.astype(np.uint16) * 255 // np.maximum(alpha, 1), 255)
    return np.concatenate([colours.astype(np.uint8), alpha], axis=2)


def view_of(picture: Picture, camera: Camera | None, size: Size) -> View:
    """Return the view that a screenshot of this size has of the picture."""
    return View(picture.frame, camera, size, picture.has_colour_bar)


def render_image(
    volume: Volume, points: Points | None, appearance: Appearance, camera: Camera | None, size: Size
) -> Array:
    """uint8 [row, column, channel]: RGB, or RGBA for a transparent background."""
    with closing(OffscreenRenderer(size)) as renderer:
        return renderer.render(Picture(volume, points, appearance), camera)


def for_turntable(appearance: Appearance) -> Appearance:
    """GIF has no partial transparency, and a flat map has nothing to turn."""
    return replace(appearance.opaque, relief=appearance.relief or 0.3)


def turntable(picture: Picture, camera: Camera | None, size: Size, count: int) -> list[Camera]:
    """Cameras for one turn about the box, far enough back to hold it all the way round."""
    start = replace(camera or first_camera(picture.frame), focus=None, span=None)
    cameras = [replace(start, azimuth=(start.azimuth + 360 * step / count) % 360) for step in range(count)]
    views = [view_of(picture, each, size) for each in cameras]
    span = max(view.span for view in views)
    right, up = np.mean([(view.focus @ view.right, view.focus @ view.up) for view in views], axis=0)
    for view in views:
        view.focus, view.span = right * view.right + up * view.up, span
    return [view.pinned for view in views]


def image_format(path: str | os.PathLike[str]) -> str:
    """Return Pillow's format for a screenshot's path; raise if its ending is not offered."""
    suffix = Path(path).suffix.lower() or ".png"
    if suffix not in IMAGE_FORMATS:
        raise ParameterError(f"A screenshot's name must end in .png, .jpg or .tif, not {suffix}.")
    return IMAGE_FORMATS[suffix]


def save_image(path: str | os.PathLike[str], pixels: Array) -> None:
    """Write uint8 RGB or RGBA pixels, the top row first, in the format of the path's ending."""
    kind, picture = image_format(path), Image.fromarray(pixels)
    if kind == "JPEG":
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
        picture = picture.convert("RGB")
    # In memory, since Pillow does not notice when only a part of its last block is written.
    picture.save(encoded := BytesIO(), kind, **({"quality": 95} if kind == "JPEG" else {}))
    with atomic_path(path) as temporary:
        temporary.write_bytes(encoded.getvalue())


def renderer_name() -> str:
    """The device and the version of OpenGL that draw screenshots."""
    with closing(OffscreenRenderer((SMALLEST_SIDE, SMALLEST_SIDE))) as renderer, _quiet():
        renderer._window.Render()
        report = renderer._window.ReportCapabilities()
    return ", OpenGL ".join(re.findall(r"OpenGL (?:renderer|version) string: *(.*)", report))


def _off_screen_window(egl: bool) -> Any:
    with _quiet():
        has_egl = hasattr(vtkRenderingOpenGL2, "vtkEGLRenderWindow")
        window = vtkRenderingOpenGL2.vtkEGLRenderWindow() if egl and has_egl else vtkRenderWindow()
        window.SetOffScreenRendering(True)
        window.SetMultiSamples(SAMPLES)
        if window.IsA("vtkOpenGLRenderWindow") and window.SupportsOpenGL():
            return window
    advice = " On Debian or Ubuntu, install libegl1, libgl1 and libgl1-mesa-dri." * (sys.platform == "linux")
    raise OutputError(f"Cannot draw: this computer offers no OpenGL 3.2.{advice}")


@contextmanager
def _quiet() -> Iterator[None]:
    """VTK warns of each kind of window that it tries in vain before it finds one that works."""
    shown = vtkObject.GetGlobalWarningDisplay()
    vtkObject.GlobalWarningDisplayOff()
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        yield
    finally:
        vtkObject.SetGlobalWarningDisplay(shown)
