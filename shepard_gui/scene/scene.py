"""Lays a picture out on a VTK renderer. Use it from the thread that draws."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from vtkmodules.vtkRenderingCore import vtkLight

from ..model.settings.appearance import Appearance, Camera
from ..style.colours import DARK, Rgb, unit_colour
from .actors import Actors
from .geometry.light import direction_of
from .geometry.view import View
from .layer import Canvas
from .layers.markers import Overlay
from .picture import Picture
from .sprites import Sprite

#: The light on surfaces from the lamp, and from the eye beside it.
LAMP, FILL = 0.7, 0.42


class Layout(NamedTuple):
    sprites: list[Sprite]
    #: Equal for frames that are seen alike.
    aim: object
    #: Equal for frames that look alike, but for their sprites.
    draw_key: object


class Scene:
    """Two scenes that are given the same `Camera` show the same view."""

    def __init__(self, renderer: Any) -> None:
        self.renderer = renderer
        self.picture: Picture | None = None
        self.camera: Camera | None = None
        self.caption = ""
        self.overlays: dict[str, Overlay] = {}
        #: Above 1, quality is traded for speed while something moves.
        self.coarseness = 1.0
        #: Device pixels for a logical one, on a screen.
        self.pixel_ratio = 1.0
        #: In place of the palette's.
        self.background: Rgb | None = None
        self.show_orientation = True
        #: The size of a larger picture and a corner in it, if the renderer shows only a tile of that.
        self.tile: tuple[tuple[int, int], tuple[int, int]] | None = None
        self._actors = Actors(renderer)
        self._headlight, self._lamp = vtkLight(), vtkLight()
        self._headlight.SetLightTypeToHeadlight()
        self._lamp.SetIntensity(LAMP)
        renderer.AddLight(self._headlight)
        renderer.AddLight(self._lamp)
        renderer.SetBackground(*unit_colour(DARK.background))

    def view(self, size: tuple[int, int] | None = None) -> View | None:
        if self.picture is None:
            return None
        size, bar = (
            size or (self.tile[0] if self.tile else self.renderer.GetSize()),
            self.picture.has_colour_bar,
        )
        return View(self.picture.frame, self.camera, size, bar, self.pixel_ratio)

    def lay_out(self) -> Layout:
        """Set the camera and the actors."""
        picture, view, sprites, light = self.picture, self.view(), [], None
        camera = self.renderer.GetActiveCamera()
        if picture is not None and view is not None:
            x, y = self.tile[1] if self.tile else (0, 0)
            view.aim(camera, (x, y), self.renderer.GetSize())
            self.renderer.SetBackground(*unit_colour(self.background or picture.palette.background))
            light = self._set_light(picture.appearance)
            canvas = Canvas(picture, view, self._actors, self.coarseness, self.caption, self.show_orientation)
            for each, layer in picture.in_order():
                self._actors.scope = each.index
                layer.draw(replace(canvas, picture=each))
            sprites = [each._replace(x=each.x - x, y=each.y - y) for each in canvas.sprites]
            width, height = self.renderer.GetSize()
            sprites = [each for each in sprites if each.is_within(width, height)]
        eye = view and (*view.eye, *view.focus, *view.up, view.pixel, view.parallel, view.frame.diagonal)
        aim = eye, self.renderer.GetSize(), self.tile
        return Layout(sprites, aim, (aim, self.renderer.GetBackground(), light, self._actors.sweep()))

    def _set_light(self, look: Appearance) -> object:
        """A plain volume needs the headlight alone: with any other, VTK adds its ambient term as white."""
        # A lamp that is only switched off still counts as another light.
        if look.has_lamp != bool(self.renderer.GetLights().IsItemPresent(self._lamp)):
            (self.renderer.AddLight if look.has_lamp else self.renderer.RemoveLight)(self._lamp)
        self._lamp.SetPosition(*direction_of(*look.light))
        self._headlight.SetIntensity(FILL if look.has_lamp else 1)
        return look.has_lamp and look.light
