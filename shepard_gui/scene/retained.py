"""A scene on a screen. It keeps its last frame, so that moving a marker does not draw the volume again."""

from __future__ import annotations

from typing import Any

from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkRenderingCore import vtkRenderer

from .actors import Actors
from .annotations.sprites import SpriteLayer
from .layer import Canvas
from .layers.markers import Markers
from .scene import SAMPLES, Scene


class RetainedScene(Scene):
    """The overlays have a renderer of their own, in front of the picture's."""

    def __init__(self, window: Any) -> None:
        super().__init__(vtkRenderer())
        #: How many times the picture itself was drawn.
        self.frames_drawn = 0
        self._front, self._markers = vtkRenderer(), Markers()
        self._front_actors, self._front_sprites = Actors(self._front), SpriteLayer(self._front)
        self._pixels = vtkUnsignedCharArray()
        self._kept: object = None
        self._drawn: object = None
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
        return self._state != self._kept

    def update(self) -> None:
        self._drawn = self._state
        self.renderer.SetDraw(self._drawn != self._kept)
        if self.renderer.GetDraw():
            super().update()
        view, sprites = self.view(), []
        if self.picture is not None and view is not None:
            canvas = Canvas(self, self.picture, view, self._front_actors)
            self._markers.draw(canvas)
            sprites = canvas.sprites
        self._front_sprites.show(sprites)
        self._front_actors.sweep()

    @property
    def _state(self) -> tuple[object, ...]:
        shown = (self.picture, self.picture and self.picture.times_sharpened, self.camera, self.caption)
        return *shown, self.coarseness, self.pixel_ratio, self.renderer.GetSize()

    def _keep_or_restore(self, *_: object) -> None:
        window, (width, height) = self.renderer.GetRenderWindow(), self.renderer.GetSize()
        if self.renderer.GetDraw():
            window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 0, self._pixels, 0)
            self._kept, self.frames_drawn = self._drawn, self.frames_drawn + 1
        # A new frame too, or its edges would be smoothed a little differently than when it is restored.
        if self._pixels.GetNumberOfValues() == 4 * width * height:
            window.SetRGBACharPixelData(0, 0, width - 1, height - 1, self._pixels, 0, 0, 0)
