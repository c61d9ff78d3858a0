"""The scale bar and the north arrow, in the lower left corner of a map."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from ...model.earth.map_marks import scale_bar
from ...style.colours import Rgb
from ...workflow import surroundings
from ..layer import Canvas, Layer
from ..picture_data import PictureData
from ..sprites import OVERSAMPLING, Sprite, text

#: In nominal pixels.
LONGEST_BAR, PADDING, HEIGHT, ARROW_ROOM = 120, 7, 32, 26


class MapMarksLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        model = picture.model
        self._box = surroundings.box_of(model) if model and surroundings.has_scale_bar(model) else None
        self._north = (
            self._box and model and picture.part(("north", self._box), lambda: surroundings.north_of(model))
        )

    def draw(self, canvas: Canvas) -> None:
        view, frame, palette = canvas.view, canvas.picture.frame, canvas.picture.palette
        if self._box is None or not view.is_flat:
            return
        per_pixel = view.pixel / frame.factors[0]
        length, words = scale_bar(self._box, min(LONGEST_BAR * view.unit, view.size[0] / 4) * per_pixel)
        marks = _marks(
            round(length / per_pixel), words, self._north, view.unit, palette.text, palette.background
        )
        # Beyond the axes' labels where there is room, so that it hides nothing; else within the map.
        left, bottom = np.maximum(view.project(frame.corners)[:, :2].min(axis=0), 0)
        places = [
            (left, bottom - marks.height - 52 * view.unit),
            (left - marks.width - 70 * view.unit, bottom),
            (left + 8 * view.unit, bottom + 8 * view.unit),
        ]
        x, y = next(place for place in places if min(place) > 4 * view.unit)
        canvas.sprites.append(Sprite(marks, x + marks.width / 2, y + marks.height / 2))


@lru_cache(8)
def _marks(pixels: int, words: str, north: float | None, unit: float, ink: Rgb, paper: Rgb) -> Image.Image:
    label, padding = text(words, 11 * unit, ink), round(PADDING * unit)
    bar_room = max(pixels, label.width) + 2 * padding
    size = (bar_room + round(ARROW_ROOM * unit) * (north is not None), round(HEIGHT * unit))
    large = Image.new("RGBA", (size[0] * OVERSAMPLING, size[1] * OVERSAMPLING), (*paper, 0))
    pen, step = ImageDraw.Draw(large), unit * OVERSAMPLING
    pen.rounded_rectangle((0, 0, large.width - 1, large.height - 1), 4 * step, (*paper, 205))
    left, right, base = padding * OVERSAMPLING, (padding + pixels) * OVERSAMPLING, large.height - 7 * step
    pen.rectangle((left, base - 4 * step, right - 1, base), outline=ink, width=max(1, round(step)))
    pen.rectangle((left, base - 4 * step, (left + right) / 2, base), ink)
    middle = bar_room + ARROW_ROOM * unit / 2 - 2 * unit
    if north is not None:
        sin, cos = math.sin(math.radians(north)), math.cos(math.radians(north))
        outline = np.array([(0, -7.5), (4.5, 6.5), (0, 3.5), (-4.5, 6.5)]) @ ((cos, sin), (-sin, cos))
        pen.polygon((outline * step + (middle * OVERSAMPLING, 21.5 * step)).ravel().tolist(), ink)
    marks = large.reduce(OVERSAMPLING)
    marks.alpha_composite(label, (padding, round(4 * unit)))
    if north is not None:
        letter = text("N", 10 * unit, ink)
        marks.alpha_composite(letter, (round(middle - letter.width / 2), round(2 * unit)))
    return marks
