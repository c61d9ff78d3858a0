"""The colour bar, the orientation marker and the caption."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from ..colours import AXIS_COLOURS, ColourScale, Palette, colours_at
from ..layer import Canvas, Layer
from ..view import View
from .sprites import OVERSAMPLING, Sprite, font, text


class LegendLayer(Layer):
    def draw(self, canvas: Canvas) -> None:
        picture, view, sprites = canvas.picture, canvas.view, canvas.sprites
        look, palette, other = picture.appearance, picture.palette, picture.point_colours
        bars = [(picture.scale, look.colour_map, picture.volume.labels.value)]
        if other is not None and picture.cloud is not None:
            bars.append((other.scale, other.colour_map, other.title))
        for index, bar in enumerate(bars if look.show_colour_bar else []):
            sprites += colour_bar(view, *bar, palette, (index, len(bars)))
        if look.show_axes and canvas.scene.show_orientation and not view.is_flat:
            sprites.append(orientation_marker(view))
        if canvas.scene.caption:
            sprites.append(caption(view, canvas.scene.caption, palette))


def colour_bar(
    view: View,
    scale: ColourScale,
    colour_map: str,
    title: str,
    palette: Palette,
    slot: tuple[int, int] = (0, 1),
) -> list[Sprite]:
    """At the right edge. `slot` is which of how many bars this is, from the top."""
    unit, (width, height) = view.unit, view.size
    share = height / slot[1]
    length, middle = round(min(300 * unit, 0.7 * share)), height - share * (slot[0] + 0.5)
    bar = _gradient(colour_map, max(2, round(12 * unit)), max(2, length))
    ticks = scale.ticks(max(2, int(length / unit / 40)))
    labels = [text(words, 11 * unit, palette.muted) for _, words in ticks]
    right = width - 16 * unit - max([26 * unit, *(label.width for label in labels)])
    x = right - 6 * unit - bar.width / 2
    heading = text(title, 12 * unit, palette.text, 90)
    sprites = [Sprite(bar, x, middle), Sprite(heading, x - bar.width / 2 - 14 * unit, middle)]
    for (value, _), label in zip(ticks, labels, strict=True):
        y = middle + (float(scale.place(value)) - 0.5) * length
        dash = Image.new("RGBA", (max(1, round(3 * unit)), max(1, round(unit))), palette.muted)
        sprites += [Sprite(label, right + label.width / 2, y), Sprite(dash, right - 4.5 * unit, y)]
    return sprites


def orientation_marker(view: View) -> Sprite:
    side = round(72 * view.unit) * OVERSAMPLING
    picture = Image.new("RGBA", (side, side))
    draw, middle, radius = ImageDraw.Draw(picture), np.full(2, side / 2), side * 0.105
    arms = np.array([view.right, -view.up, view.back]).T * np.sign(view.frame.factors)[:, None]
    for axis in np.argsort(arms[:, 2]):
        tip, colour = middle + arms[axis, :2] * side * 0.36, AXIS_COLOURS[axis]
        draw.line([*middle, *tip], colour, max(1, round(side / 40)))
        draw.ellipse([*(tip - radius), *(tip + radius)], colour)
        letter = "t" if axis == 2 and view.frame.labels.third_axis == "time" else "xyz"[axis]
        draw.text((tip[0], tip[1] - radius * 0.12), letter, (16, 18, 24), font(round(radius * 1.45)), "mm")
    return Sprite(picture.reduce(OVERSAMPLING), 44 * view.unit, 44 * view.unit)


def caption(view: View, words: str, palette: Palette) -> Sprite:
    label = text(words, 15 * view.unit, palette.text)
    return Sprite(label, 14 * view.unit + label.width / 2, view.size[1] - 18 * view.unit)


@lru_cache(8)
def _gradient(colour_map: str, width: int, height: int) -> Image.Image:
    column = colours_at(colour_map, np.linspace(1, 0, height))
    return Image.fromarray(np.repeat(column[:, None], width, axis=1)).convert("RGBA")
