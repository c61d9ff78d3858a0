"""The volume as an image of its own, which is cast a strip at a time and laid over the scene's surfaces."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkRecti
from vtkmodules.vtkRenderingCore import vtkRenderer

from ...model.arrays import Array, Floats
from .framebuffer import colours_in

#: What a ray takes in software, which is assumed until some were timed.
FIRST_RAY_SECONDS = 1e-5
#: Software renderers shade blocks of this many rows together.
BLOCK = 4
#: With fewer, a step would be mostly the cost of starting it.
FEWEST_RAYS = 600


class RayCaster:
    """A ray depends on the surfaces only through the depth at which it ends, so most outlast their changes.

    Images have their rows from the bottom. `render` draws the window with one renderer alone.
    """

    def __init__(self, camera: Any, render: Callable[[Any], None]) -> None:
        self.renderer = vtkRenderer()
        self.renderer.SetActiveCamera(camera)
        self.renderer.SetBackgroundAlpha(0)
        self.renderer.PreserveDepthBufferOn()
        self.renderer.DrawOff()
        self.renderer.AddObserver("StartEvent", self._end_rays)
        self._render, self._ray_seconds = render, FIRST_RAY_SECONDS
        self._strip: tuple[slice, Array] = slice(0), np.zeros((0, 0), bool)
        self.rays_cast = 0
        self.clear()

    def clear(self) -> None:
        #: All that decides the rays, but for where they end.
        self.draw_key: object = None
        #: The pixels whose rays are still to be cast, and their share of those that can see the volume.
        self.missing, self.missing_share = np.zeros((0, 0), bool), 0.0
        #: The time spent on these rays so far.
        self.seconds = 0.0
        self._depths, self._image = np.zeros((0, 0), np.float32), np.zeros((0, 0, 4), np.uint8)
        self._earlier: list[tuple[Array, Array]] = []
        self.renderer.GetViewProps().RemoveAllItems()

    def aim(self, volume: Any, draw_key: object, corners: Floats, depths: Array) -> None:
        """Keep the rays that end at these depths. `corners` are the box's, as `View.project` gives them."""
        if draw_key == self.draw_key:
            # The cast before this one too, so that what is switched off and on again costs nothing.
            known = [(np.where(self.missing, np.nan, self._depths), self._image), *self._earlier[:1]]
            image = self._image.copy()
        else:
            known, image = [], np.zeros((*depths.shape, 4), np.uint8)
        self.clear()
        missing = _silhouette(corners, depths.shape)
        seen = int(np.count_nonzero(missing))
        for earlier_depths, earlier_image in known:
            same = missing & (earlier_depths == depths)
            np.copyto(image.view(np.uint32), earlier_image.view(np.uint32), where=same[..., None])
            missing &= ~same
        self.draw_key, self._depths, self._image, self._earlier = draw_key, depths, image, known
        self.missing, self.missing_share = missing, np.count_nonzero(missing) / max(seen, 1)
        # Not by AddViewProp, whose counterpart would throw the volume's textures away.
        self.renderer.GetViewProps().AddItem(volume)

    def cast(self, seconds: float) -> None:
        """As many of the missing rays as take about that long."""
        rows, due = self._strip = self._next_strip(seconds / self._ray_seconds)
        camera, window = self.renderer.GetActiveCamera(), self.renderer.GetRenderWindow()
        camera.SetScissorRect(vtkRecti(0, rows.start, due.shape[1], len(due)))
        camera.SetUseScissor(True)
        start = time.perf_counter()
        self._render(self.renderer)
        spent, rays = time.perf_counter() - start, int(np.count_nonzero(due))
        np.copyto(self._image[rows], colours_in(window, rows), where=due[..., None])
        self.missing[rows] &= ~due
        self.seconds, self.rays_cast = self.seconds + spent, self.rays_cast + rays
        # Strips grow slowly, since the next may cross far more of the volume. A scrap tells nothing.
        if rays * self._ray_seconds > seconds / 2 or spent > seconds:
            self._ray_seconds *= float(np.clip(spent / rays / self._ray_seconds, 0.9, 2.5))

    def over(self, surfaces: Array) -> Array:
        """The surfaces' RGBA, seen through the volume."""
        behind = (surfaces * (255 - self._image[..., 3:]).astype(np.uint16) + 127) // 255
        return np.minimum(behind + self._image, 255).astype(np.uint8)

    def _next_strip(self, rays: float) -> tuple[slice, Array]:
        """The rows that hold about that many missing rays, and which of their pixels are to be cast."""
        counts = np.count_nonzero(self.missing, axis=1)
        first = int(np.argmax(counts > 0)) // BLOCK * BLOCK
        affordable = int(np.searchsorted(np.cumsum(counts), rays))
        last = len(counts) if affordable == len(counts) else max(affordable // BLOCK * BLOCK, first + BLOCK)
        rows = slice(first, min(last, len(counts)))
        due = self.missing[rows].copy()
        # Through a large volume, even one block of rows takes too long.
        due[:, np.cumsum(np.count_nonzero(due, axis=0)) > max(1.3 * rays, FEWEST_RAYS)] = False
        return rows, due

    def _end_rays(self, *_: object) -> None:
        if self.renderer.GetDraw():
            # A ray that ends at the eye is never cast.
            rows, due = self._strip
            depths = numpy_to_vtk((self._depths[rows] * due).ravel())
            window, width = self.renderer.GetRenderWindow(), self.missing.shape[1]
            window.SetZbufferData(0, rows.start, width - 1, rows.stop - 1, depths)


def _silhouette(corners: Floats, shape: tuple[int, ...]) -> Array:
    """The pixels that may see the box, with a margin."""
    if corners[:, 2].min() <= 0 or np.abs(corners).max() > 30_000:
        return np.ones(shape, bool)
    mask = Image.new("1", (shape[1], shape[0]))
    draw, cube = ImageDraw.Draw(mask), corners[:, :2].reshape(2, 2, 2, 2)
    for axis, side in itertools.product(range(3), range(2)):
        face = cube.take(side, axis).reshape(4, 2)[[0, 1, 3, 2, 0, 1]].ravel().tolist()
        draw.polygon(face, 1)
        draw.line(face, 1, 7, "curve")
    return np.array(mask)
