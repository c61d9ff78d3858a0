"""A figure's colours, which are those of the 3D view, and its colour bar."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from ..fields.quantity import Quantity
from ..model.arrays import Array, Floats
from ..model.settings.appearance import Appearance
from ..style import automatic
from ..style.colours import ColourMap, ColourScale
from ..text.numbers import format_number, rounded
from ..text.ticks import Ticks
from .captions import with_minus
from .page import LABEL, PAD, TICK, TICK_LENGTH, Box, Page

BAR_GAP, BAR_WIDTH = 10.0, 9.0


@dataclass(frozen=True)
class Colouring:
    scale: ColourScale
    colour_map: ColourMap
    #: Whether the values are directions, which cannot be blended across north.
    is_cyclic: bool = False

    @classmethod
    def of(cls, resolved: Appearance, quantity: Quantity) -> Colouring:
        is_cyclic = bool(quantity.period) and quantity.kind.is_estimate
        return cls(automatic.scale_of(resolved), ColourMap.of(resolved), is_cyclic)

    def colours(self, values: ArrayLike) -> Floats:
        return self.colour_map.at(self.scale.place(values))

    def paint(self, axes: Any, places: Array, extent: tuple[float, ...]) -> Any:
        """Places on the scale as an image. They are blended before they are coloured, so steps stay sharp."""
        count = self.colour_map.steps or 256
        table = ListedColormap(self.colour_map.at((np.arange(count) + 0.5) / count))
        blending = {
            "interpolation": "nearest" if self.is_cyclic else "bilinear",
            "interpolation_stage": "data",
        }
        return axes.imshow(
            places, table, vmin=0, vmax=1, origin="lower", extent=extent, aspect="auto", **blending
        )

    def ticks(self, length: float) -> Ticks:
        most = max(2, min(8, int(length / 24)))
        if not (steps := self.colour_map.steps):
            return self.scale.ticks(most)
        edges = [self.scale.low, *self.edges, self.scale.high][:: -(-steps // (2 * most))]
        return [(edge, self.words_for(edge)) for edge in edges]

    @property
    def edges(self) -> list[float]:
        """The values between the steps of colour."""
        return [self.scale.value(place) for place in self.colour_map.edges.tolist()]

    def words_for(self, edge: float) -> str:
        """With the digits that tell it from its neighbours, and one more."""
        place = float(self.scale.place(edge, clipped=False))
        band = abs(self.scale.value(place + 1 / (self.colour_map.steps or 1)) - edge)
        return format_number(rounded(edge, band / 20), 15)


def is_dark(colours: Floats) -> Array:
    """Of colours from 0 to 1: whether white lettering reads better on them than black."""
    return colours @ (0.299, 0.587, 0.114) < 0.42


def bar_room(page: Page, colouring: Colouring) -> float:
    texts = [text for length in (60, 120, 400) for _, text in colouring.ticks(length)]
    widest = max((page.text_width(with_minus(text), TICK) for text in texts), default=0)
    return BAR_GAP + BAR_WIDTH + TICK_LENGTH + 2 * PAD + widest + LABEL * 1.2


def draw_bar(page: Page, beside: Box, colouring: Colouring, title: str, values: Floats) -> None:
    """An end is pointed where some of the values lie beyond it."""
    scale, height = colouring.scale, min(beside.height, 230)
    places = scale.place(values[np.isfinite(values)])
    under, over = (7.0 * beyond.any() for beyond in (places < -0.005, places > 1.005))
    top = beside.top + (beside.height - height) / 2
    box = Box(beside.right + BAR_GAP, top + over, BAR_WIDTH, height - under - over)
    axes = page.axes(box)
    colouring.paint(axes, np.linspace(0, 1, 512)[:, None], (0, 1, 0, 1))
    ticks = colouring.ticks(box.height)
    axes.set_yticks(scale.place([at for at, _ in ticks]).clip(0, 1), [with_minus(text) for _, text in ticks])
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    title = page.shortened(title, LABEL, beside.height + 50)
    axes.set_ylabel(title, size=LABEL, color=page.inks.text, labelpad=PAD + 1)
    for y, reach, value in ((box.top, -over, scale.high), (box.bottom, under, scale.low)):
        if reach:
            corners = [(box.left, y), (box.right, y), (box.left + BAR_WIDTH / 2, y + reach)]
            page.add(
                Polygon(corners, fc=colouring.colours(value), ec=page.inks.text, lw=0.6, joinstyle="round")
            )
