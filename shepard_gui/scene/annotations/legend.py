"""The colour bar, the orientation marker and the caption."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from ...model.arrays import Floats
from ...model.settings.appearance import Appearance
from ...style.automatic import shows_the_points_values
from ...style.colours import AXIS_COLOURS, ColourMap, ColourScale, Palette, Rgb, colours_at
from ...style.titles import value_title
from ..fonts import font
from ..geometry.view import View
from ..layer import Canvas, Layer
from ..picture_data import PictureData
from ..sprites import OVERSAMPLING, Sprite, text

#: The orientation marker's side and its centre's distance from the corner, in nominal pixels.
MARKER_SIDE, MARKER_CENTRE = 72, 44
#: The length of its arms and the radius of their knobs, as shares of its side.
ARM, KNOB = 0.36, 0.105


class Bar(NamedTuple):
    scale: ColourScale
    colour_map: ColourMap | str
    title: str
    #: An end is pointed if some of these lie beyond it.
    values: Floats


class LegendLayer(Layer):
    def draw(self, canvas: Canvas) -> None:
        picture, view, sprites = canvas.picture, canvas.view, canvas.sprites
        look, palette, bars = picture.appearance, picture.palette, bars_of(picture)
        for index, bar in enumerate(bars):
            sprites += colour_bar(view, bar, palette, (index, len(bars)))
        if canvas.show_orientation and has_marker(look, view):
            sprites.append(orientation_marker(view))
        if canvas.caption:
            sprites.append(caption(view, canvas.caption, palette))


def bars_of(picture: PictureData) -> list[Bar]:
    """One for each field, and one for points that have other colours than their field."""
    look, other = picture.appearance, picture.point_colours
    bars = [_bar_of(each) for each in picture.stack if each.appearance.show_colour_bar]
    if other is not None and look.show_points and look.show_colour_bar:
        bars.append(Bar(other.scale, other.colour_map, other.title, other.values))
    return bars


def ends_beyond(bar: Bar) -> tuple[bool, bool]:
    """Whether values lie below the bar, and whether above."""
    least, most = bar.scale.place([end.reduce(bar.values, axis=None) for end in (np.fmin, np.fmax)])
    return bool(least < -0.005), bool(most > 1.005)


def _bar_of(picture: PictureData) -> Bar:
    measured = [picture.points.range] if shows_the_points_values(picture.volume, picture.points) else []
    title = value_title(picture.volume.labels)
    title += "" if picture.is_filled else f", {picture.draw}"
    return Bar(picture.scale, picture.colour_map, title, np.array([picture.volume.range, *measured]))


def colour_bar(view: View, shown: Bar, palette: Palette, slot: tuple[int, int] = (0, 1)) -> list[Sprite]:
    """At the right edge. `slot` is which of how many bars this is, from the top."""
    unit, (width, height), (scale, colour_map, title, _) = view.unit, view.size, shown
    share = height / slot[1]
    length, middle = round(min(300 * unit, 0.7 * share)), height - share * (slot[0] + 0.5)
    bar = _gradient(colour_map, max(2, round(12 * unit)), max(2, length))
    ticks = scale.ticks(max(2, int(length / unit / 40)))
    labels = [text(words, 11 * unit, palette.muted) for _, words in ticks]
    right = width - 16 * unit - max([26 * unit, *(label.width for label in labels)])
    x = right - 6 * unit - bar.width / 2
    title += ", log scale" * scale.log
    heading = text(title, 12 * unit, palette.text, 90)
    while slot[1] > 1 and heading.height > share - 6 * unit and len(title) > 4:
        title = title[:-2].rstrip(" ,") + "…"
        heading = text(title, 12 * unit, palette.text, 90)
    left = x - 32 * unit
    sprites = []
    if view.project(view.frame.corners)[:, 0].max() > x - 12 * unit:
        # Zoomed in, the picture lies behind the bar.
        size = round(width - left - 6 * unit), round(max(length, heading.height) + 40 * unit)
        sprites.append(
            Sprite(Image.new("RGBA", size, (*palette.background, 205)), left + size[0] / 2, middle)
        )
    sprites += [Sprite(bar, x, middle), Sprite(heading, x - bar.width / 2 - 14 * unit, middle)]
    for place, side, is_clipped in zip((0, 1), (-1, 1), ends_beyond(shown), strict=True):
        if is_clipped:
            tip = _tip(tuple(colours_at(colour_map, place).tolist()), palette.muted, bar.width, side)
            sprites.append(Sprite(tip, x, middle + side * ((length + tip.height) / 2 + 1.5 * unit)))
    for (value, _), label in zip(ticks, labels, strict=True):
        y = middle + (float(scale.place(value)) - 0.5) * length
        dash = Image.new("RGBA", (max(1, round(3 * unit)), max(1, round(unit))), palette.muted)
        sprites += [Sprite(label, right + label.width / 2, y), Sprite(dash, right - 4.5 * unit, y)]
    return sprites


def has_marker(look: Appearance, view: View) -> bool:
    return look.show_axes and not view.is_flat


def marker_direction(view: View, pixel: Floats) -> Floats | None:
    """The direction in the scene of the axis whose knob on the orientation marker lies under a pixel."""
    arms = _arms(view)
    tips = MARKER_CENTRE + arms[:, :2] * (1, -1) * MARKER_SIDE * ARM
    under = np.linalg.norm(tips - pixel / view.unit, axis=1) <= MARKER_SIDE * KNOB + 2
    axis = np.where(under, arms[:, 2], -np.inf).argmax()
    return np.eye(3)[axis] * np.sign(view.frame.factors) if under.any() else None


def _arms(view: View) -> Floats:
    """Each axis to the right, downwards and towards the eye."""
    return np.array([view.right, -view.up, view.back]).T * np.sign(view.frame.factors)[:, None]


def orientation_marker(view: View) -> Sprite:
    side = round(MARKER_SIDE * view.unit) * OVERSAMPLING
    picture = Image.new("RGBA", (side, side))
    draw, middle, radius = ImageDraw.Draw(picture), np.full(2, side / 2), side * KNOB
    arms = _arms(view)
    for axis in np.argsort(arms[:, 2]):
        tip, colour = middle + arms[axis, :2] * side * ARM, AXIS_COLOURS[axis]
        draw.line([*middle, *tip], colour, max(1, round(side / 40)))
        draw.ellipse([*(tip - radius), *(tip + radius)], colour)
        letter = "t" if axis == 2 and view.frame.labels.third_axis == "time" else "xyz"[axis]
        draw.text((tip[0], tip[1] - radius * 0.12), letter, (16, 18, 24), font(round(radius * 1.45)), "mm")
    return Sprite(picture.reduce(OVERSAMPLING), MARKER_CENTRE * view.unit, MARKER_CENTRE * view.unit)


def caption(view: View, words: str, palette: Palette) -> Sprite:
    label = text(words, 15 * view.unit, palette.text)
    return Sprite(label, 14 * view.unit + label.width / 2, view.size[1] - 18 * view.unit)


@lru_cache(8)
def _tip(colour: tuple[int, ...], rim: Rgb, width: int, side: int) -> Image.Image:
    """With a rim, since a map's end is often as dark, or as light, as the background."""
    size = width * OVERSAMPLING
    picture, base = Image.new("RGBA", (size, size), (*colour, 0)), size * (side > 0)
    corners = [(0, base), (size, base), (size / 2, size - base)]
    ImageDraw.Draw(picture).polygon(corners, colour, rim, max(OVERSAMPLING, size // 12))
    return picture.reduce(OVERSAMPLING)


@lru_cache(8)
def _gradient(colour_map: ColourMap | str, width: int, height: int) -> Image.Image:
    column = colours_at(colour_map, np.linspace(1, 0, height))
    return Image.fromarray(np.repeat(column[:, None], width, axis=1)).convert("RGBA")
