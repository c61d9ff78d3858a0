"""A scene on a screen. It keeps its last frame, and draws the volume again only if that would change it."""

from __future__ import annotations

from typing import Any, NamedTuple

from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkRenderingCore import vtkRenderer

from ..model.appearance import Camera
from .actors import Actors
from .annotations.sprites import Sprite, SpriteLayer
from .layer import Canvas
from .layers.markers import Markers
from .scene import SAMPLES, Scene


class _Frame(NamedTuple):
    subject: object
    camera: Camera | None
    coarseness: float
    sprites: list[Sprite]
    looks: object


class RetainedScene(Scene):
    """The overlays and all text have a renderer of their own, in front of the picture's."""

    def __init__(self, window: Any) -> None:
        super().__init__(vtkRenderer())
        #: How many times the picture itself was drawn.
        self.frames_drawn = 0
        self._front, self._markers = vtkRenderer(), Markers()
        self._front_actors, self._front_sprites = Actors(self._front), SpriteLayer(self._front)
        self._pixels = vtkUnsignedCharArray()
        self._kept: _Frame | None = None
        self._pending: _Frame | None = None
        self._front.SetLayer(1)
        self._front.SetActiveCamera(self.renderer.GetActiveCamera())
        self._front.AddObserver("StartEvent", self._keep_or_restore)
        window.SetMultiSamples(SAMPLES)
        window.SetNumberOfLayers(2)
        window.AddRenderer(self.renderer)
        window.AddRenderer(self._front)

    @property
    def is_stale(self) -> bool:
        """Whether anything but the overlays has changed since the last frame."""
        return self._kept is None or (self._kept.subject, self._kept.coarseness) != (
            self._subject,
            self.coarseness,
        )

    def update(self) -> None:
        kept, self._pending = self._kept, None
        if self.is_stale:
            asked = self.coarseness
            # A frame that is finer than the one asked for will do, if nothing in it has changed.
            if kept is not None and kept.coarseness < asked and kept.camera == self.camera:
                self.coarseness = kept.coarseness
            frame = self._frame()
            if kept is not None and (frame.coarseness, frame.looks) == (kept.coarseness, kept.looks):
                self._kept = frame
            else:
                self.coarseness = asked
                self._pending = frame if frame.coarseness == asked else self._frame()
        self.renderer.SetDraw(self._pending is not None)
        view, shown = self.view(), self._pending or self._kept
        sprites = list(shown.sprites) if shown else []
        if self.picture is not None and view is not None:
            canvas = Canvas(self, self.picture, view, self._front_actors)
            self._markers.draw(canvas)
            sprites += canvas.sprites
        self._front_sprites.show(sprites)
        self._front_actors.sweep()

    @property
    def _subject(self) -> tuple[object, ...]:
        shown = (self.picture, self.picture and self.picture.times_sharpened, self.camera, self.caption)
        return *shown, self.pixel_ratio, self.renderer.GetSize()

    def _frame(self) -> _Frame:
        return _Frame(self._subject, self.camera, self.coarseness, *self._lay_out())

    def _keep_or_restore(self, *_: object) -> None:
        window, (width, height) = self.renderer.GetRenderWindow(), self.renderer.GetSize()
        if self.renderer.GetDraw():
            window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 0, self._pixels, 0)
            self._kept, self.frames_drawn = self._pending, self.frames_drawn + 1
        # A new frame too, or its edges would be smoothed a little differently than when it is restored.
        if self._pixels.GetNumberOfValues() == 4 * width * height:
            window.SetRGBACharPixelData(0, 0, width - 1, height - 1, self._pixels, 0, 0, 0)
