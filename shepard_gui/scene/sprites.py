"""Small images laid over the scene: text, the colour bar, handles.

Text is set by Pillow, because VTK's own takes `$` and `|` in a column's name for formulas and tables.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFilter
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkImageMapper

from ..style.colours import Rgb
from .fonts import font
from .geometry.polydata import image

LONGEST_TEXT = 60
#: Shapes are drawn this many times too large and reduced, which smooths their edges.
OVERSAMPLING = 3


class Sprite(NamedTuple):
    """An RGBA image, and the pixel at its centre."""

    image: Image.Image
    x: float
    y: float

    def is_within(self, width: int, height: int) -> bool:
        """Whether any of it may show in a picture of that size."""
        across, up = self.image.size
        return -across < self.x < width + across and -up < self.y < height + up

    def overlaps(self, other: Sprite, gap: float) -> bool:
        width, height = np.add(self.image.size, other.image.size) / 2 + gap
        return bool(abs(self.x - other.x) < width and abs(self.y - other.y) < height)


@lru_cache(1024)
def text(words: str, size: float, colour: Rgb, angle: int = 0) -> Image.Image:
    """Return one line of text as an RGBA image, shortened if long and turned by `angle` degrees."""
    words = " ".join(words.split())
    words = words if len(words) <= LONGEST_TEXT else words[: LONGEST_TEXT - 1] + "…"
    face = font(max(6, round(size)), words)
    mask = Image.new("L", (int(face.getlength(words)) + 2, sum(face.getmetrics())))
    ImageDraw.Draw(mask).text((1, 0), words, 255, face)
    mask = mask.rotate(angle, Image.Resampling.BICUBIC, expand=True)
    picture = Image.new("RGBA", mask.size, colour)
    picture.putalpha(mask)
    return picture


@lru_cache(1024)
def haloed_text(words: str, size: float, colour: Rgb, halo: Rgb) -> Image.Image:
    """Text that can be read on any colour."""
    letters = text(words, size, colour)
    letters = letters.crop((-1, 0, letters.width + 1, letters.height))
    picture = Image.new("RGBA", letters.size, halo)
    picture.putalpha(
        letters.getchannel("A").filter(ImageFilter.MaxFilter(3)).point(lambda alpha: alpha * 0.8)
    )
    return Image.alpha_composite(picture, letters)


@lru_cache(32)
def disc(diameter: float, colour: Rgb) -> Image.Image:
    """Return a disc with a white rim as an RGBA image."""
    side = round(diameter) * OVERSAMPLING
    picture = Image.new("RGBA", (side, side), (255, 255, 255, 0))
    ImageDraw.Draw(picture).ellipse((0, 0, side - 1, side - 1), colour, "white", max(1, side // 7))
    return picture.reduce(OVERSAMPLING)


class Sprites:
    """Shows sprites on a VTK renderer."""

    def __init__(self, renderer: Any) -> None:
        self._renderer = renderer
        self._actors: list[Any] = []

    def show(self, sprites: Iterable[Sprite]) -> None:
        for actor in self._actors:
            actor.VisibilityOff()
        for index, (picture, x, y) in enumerate(sprites):
            if index == len(self._actors):
                self._actors.append(self._new_actor())
            actor = self._actors[index]
            actor.GetMapper().SetInputData(image(np.asarray(picture)[None, ::-1], components=4))
            actor.SetPosition(
                math.floor(x - picture.width / 2 + 0.5), math.floor(y - picture.height / 2 + 0.5)
            )
            actor.VisibilityOn()

    def _new_actor(self) -> Any:
        actor, mapper = vtkActor2D(), vtkImageMapper()
        mapper.SetColorWindow(255)
        mapper.SetColorLevel(127.5)
        actor.SetMapper(mapper)
        self._renderer.AddViewProp(actor)
        return actor
