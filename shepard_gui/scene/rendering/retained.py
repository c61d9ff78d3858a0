"""Draws a scene into a window. It keeps its last frame, and draws again only what a change touches."""

from __future__ import annotations

import math
import time
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkRenderingCore import vtkRenderer

from ...model.arrays import Array
from ...model.settings.appearance import Camera
from ..actors import Actors
from ..layer import Canvas
from ..layers.markers import Markers
from ..layers.volume import VolumeLayer
from ..scene import Layout, Scene
from ..sprites import Sprites
from .framebuffer import colours_in, depths_in, put_colours
from .ray_casting import RayCaster

#: Edges are smoothed with this many samples a pixel.
SAMPLES = 4
MOST_COARSENESS = 8
#: If a change of the surfaces touches no more of the rays, the old ones stand in until they are cast anew.
FEW_RAYS = 0.3


class _Frame(NamedTuple):
    subject: object
    camera: Camera | None
    coarseness: float
    layout: Layout


class RetainedScene(Scene):
    """Call `update` before each render, and `refine` between renders until the frame `is_finished`.

    A frame that is quick, or coarse, is drawn at once. Otherwise the surfaces are drawn first, and the
    volume is cast over them in strips. The overlays and all text have a renderer of their own, in front.
    """

    def __init__(self, window: Any) -> None:
        super().__init__(vtkRenderer())
        #: How many times the surfaces were drawn.
        self.frames_drawn = 0
        self._front, self._markers = vtkRenderer(), Markers()
        self._front_actors, self._front_sprites = Actors(self._front), Sprites(self._front)
        self._rays = RayCaster(self.renderer.GetActiveCamera(), self._render_alone)
        self._pixels: Array = np.zeros((0, 0, 4), np.uint8)
        self._surfaces = self._pixels
        self._kept: _Frame | None = None
        self._pending: _Frame | None = None
        self._rays_at_once, self._started, self._surface_seconds = 0, 0.0, 0.0
        #: What a full frame takes without a volume and with one. Until that is known, a volume is slow.
        self._seconds = {False: 0.0, True: math.inf}
        self._front.SetLayer(1)
        self._front.SetActiveCamera(self.renderer.GetActiveCamera())
        self._front.AddObserver("StartEvent", self._keep_or_restore)
        window.SetMultiSamples(SAMPLES)
        window.SetNumberOfLayers(2)
        for renderer in (self.renderer, self._rays.renderer, self._front):
            window.AddRenderer(renderer)

    @property
    def rays_cast(self) -> int:
        return self._rays_at_once + self._rays.rays_cast

    @property
    def is_stale(self) -> bool:
        """Whether anything but the overlays has changed since the last frame."""
        return self._kept is None or self._kept.subject != self._subject

    @property
    def is_coarse(self) -> bool:
        return self._kept is not None and self._kept.coarseness > 1

    @property
    def is_finished(self) -> bool:
        return not (self.is_stale or self.is_coarse or self._rays.missing.any())

    def update(self, seconds: float = math.inf, hurried: bool = False) -> None:
        """A change is drawn as finely as about that time allows. `hurried` says that more will follow."""
        self._pending = self._changed_frame(seconds, hurried) if self.is_stale else None
        self.renderer.SetDraw(self._pending is not None)
        view, shown = self.view(), self._pending or self._kept
        sprites = list(shown.layout.sprites) if shown else []
        if self.picture is not None and view is not None:
            canvas = Canvas(self.picture, view, self._front_actors)
            self._markers.draw(canvas, self.overlays)
            sprites += canvas.sprites
        self._front_sprites.show(sprites)
        self._front_actors.sweep()
        self._started = time.perf_counter()

    def refine(self, seconds: float = math.inf) -> None:
        """One step, of about that time, towards the finished frame.

        What is shown stays until that is whole, so that no seam runs through it.
        """
        if self.is_stale or self.is_coarse:
            self._draw_surfaces(self._frame(1))
        elif self._rays.missing.any():
            self._rays.cast(seconds)
            if self._rays.missing_share == 1 and not self._rays.missing.any():
                self._seconds[True] = self._surface_seconds + self._rays.seconds
        if not self._rays.missing.any():
            self._show_rays()

    @property
    def _subject(self) -> tuple[object, ...]:
        shown = (self.picture, self.picture and self.picture.times_sharpened, self.camera, self.caption)
        return *shown, self.pixel_ratio, self.renderer.GetSize(), self.background, self.tile

    @property
    def _volume_key(self) -> object:
        cast = self.picture and self.picture.cast
        return cast.layer(VolumeLayer).draw_key if cast else None

    def _frame(self, coarseness: float) -> _Frame:
        self.coarseness = coarseness
        return _Frame(self._subject, self.camera, coarseness, self.lay_out())

    def _changed_frame(self, seconds: float, hurried: bool) -> _Frame | None:
        """The frame that the next render must draw; None if it needs only to show what is kept."""
        kept, slowness = self._kept, self._seconds[self._volume_key is not None] / seconds
        coarseness = math.ceil(min(math.sqrt(slowness), MOST_COARSENESS)) if slowness > 1.5 else 1
        if kept is not None and kept.camera == self.camera:
            frame = self._frame(kept.coarseness)
            if frame.layout.draw_key == kept.layout.draw_key:
                self._kept = frame
                return None
            is_cast = kept.coarseness == 1 and not self._rays.missing.any()
            if is_cast and not hurried and (frame.layout.aim, self._volume_key) == self._rays.draw_key:
                self._draw_surfaces(frame)
                if self._rays.missing_share <= FEW_RAYS:
                    self._show_rays()
                    return None
            if coarseness == frame.coarseness:
                return frame
        return self._frame(coarseness)

    def _draw_surfaces(self, frame: _Frame) -> None:
        window, view, volumes = self.renderer.GetRenderWindow(), self.view(), list(self.renderer.GetVolumes())
        for volume in volumes:
            volume.VisibilityOff()
        start = time.perf_counter()
        self._render_alone(self.renderer)
        self._surface_seconds, self._surfaces = time.perf_counter() - start, colours_in(window)
        self._kept, self.frames_drawn = frame, self.frames_drawn + 1
        if volumes and view is not None:
            volumes[0].VisibilityOn()
            corners = view.project(view.frame.corners) - (*(self.tile[1] if self.tile else (0, 0)), 0)
            self._rays.aim(volumes[0], (frame.layout.aim, self._volume_key), corners, depths_in(window))
        else:
            self._rays.clear()
            self._seconds[False] = self._surface_seconds

    def _show_rays(self) -> None:
        self._pixels = self._surfaces if self._rays.draw_key is None else self._rays.over(self._surfaces)

    def _render_alone(self, renderer: Any) -> None:
        """Into the back buffer, where nobody sees it."""
        window, renderers = renderer.GetRenderWindow(), (self.renderer, self._rays.renderer, self._front)
        for each in renderers:
            each.SetDraw(each is renderer)
        window.SwapBuffersOff()
        window.Render()
        window.WaitForCompletion()
        window.SwapBuffersOn()
        for each in renderers:
            each.SetDraw(each is self._front)

    def _keep_or_restore(self, *_: object) -> None:
        if not self._front.GetDraw():
            return
        window, frame = self.renderer.GetRenderWindow(), self._pending
        if frame is not None and self.renderer.GetDraw():
            self._pixels, has_volume = colours_in(window), self._volume_key is not None
            self._kept, self._pending, self.frames_drawn = frame, None, self.frames_drawn + 1
            self._rays_at_once += has_volume * math.ceil(self._pixels[..., 0].size / frame.coarseness**2)
            if frame.coarseness == 1:
                self._seconds[has_volume] = time.perf_counter() - self._started
            if frame.coarseness == 1 or self._rays.draw_key != (frame.layout.aim, self._volume_key):
                self._rays.clear()
        # A new frame too, or its edges would be smoothed a little differently than when it is restored.
        put_colours(window, self._pixels)
