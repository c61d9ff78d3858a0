"""What stands under a drawing: the scale bar, the key, the caption, and a small plan of where it lies."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D

from ..analysis.planes import plan_scale
from ..model.arrays import Floats
from ..model.earth.map_marks import scale_bar
from ..model.earth.space import Space
from ..workflow import PreparedField, surroundings
from .page import HEAVY, LEADING, MARGIN, SMALL, Box, Page, outlined_text

Symbol = Literal["sample", "non-detect", "faded", "ground", "floor", "level", "north", "none"]
FLOOR_INK = "#b9b2a6"
ROW, GAP, SYMBOL_WIDTH = 12.0, 12.0, 12.0
BAR_ROOM = 110.0
LOCATOR_SIDE = 68.0
PATH_INK = "#d1341f"


@dataclass(frozen=True, eq=False)
class Locator:
    """A path among the points, in plan."""

    points: Floats
    path: Floats
    ends: tuple[str, str]
    #: How long a unit of y is in units of x.
    aspect: float
    coasts: list[Floats]


@dataclass
class Footer:
    caption: str = ""
    key: list[tuple[Symbol, str]] = field(default_factory=list)
    #: For the scale bar: the drawing's true width, and the space that it is measured in.
    scale: tuple[float, Space] | None = None
    #: Of the key's north arrow, in degrees clockwise.
    north: float = 0.0
    locator: Locator | None = None

    def height(self, page: Page, width: float) -> float:
        lines = page.wrapped(self.caption, SMALL, self._room(width))
        rows = max((row + 1 for _, row in self._flow(page, width)), default=self.scale is not None)
        text = ROW * rows + 3 * bool(rows and lines) + len(lines) * SMALL * LEADING
        return max(text, LOCATOR_SIDE * (self.locator is not None))

    def draw(self, page: Page, top: float, drawing: Box) -> None:
        if self.scale is not None:
            _draw_scale_bar(page, top + ROW / 2, drawing.width, *self.scale)
        places = self._flow(page, page.width)
        for (symbol, text), (x, row) in zip(self.key, places, strict=True):
            _draw_symbol(page, symbol, MARGIN + x, top + (row + 0.5) * ROW, self.north)
            left = x + SYMBOL_WIDTH * (symbol != "none")
            text = page.shortened(text, SMALL, self._room(page.width) - left)
            page.text(MARGIN + left, top + (row + 0.5) * ROW, text, SMALL)
        rows = max((row + 1 for _, row in places), default=self.scale is not None)
        lines = page.wrapped(self.caption, SMALL, self._room(page.width))
        page.paragraph(MARGIN, top + ROW * rows + 3 * bool(rows), lines, SMALL, color=page.inks.muted)
        if self.locator is not None:
            _draw_locator(
                page, Box(page.width - MARGIN - LOCATOR_SIDE, top, LOCATOR_SIDE, LOCATOR_SIDE), self.locator
            )

    def _room(self, width: float) -> float:
        return width - 2 * MARGIN - (LOCATOR_SIDE + GAP) * (self.locator is not None)

    def _flow(self, page: Page, width: float) -> list[tuple[float, int]]:
        """Where each entry of the key starts, and in which row."""
        x, row, places = 0.0, 0, []
        if self.scale is not None:
            x = BAR_ROOM + page.text_width(self.scale[1].length_unit, SMALL)
        for symbol, text in self.key:
            taken = SYMBOL_WIDTH * (symbol != "none") + page.text_width(text, SMALL)
            if x and x + taken > self._room(width):
                x, row = 0.0, row + 1
            places.append((x, row))
            x += taken + GAP
        return places


def locator_of(model: PreparedField, path: Floats, ends: tuple[str, str] = ("", "")) -> Locator:
    plan = model.points.xyz[:: len(model.points) // 20_000 + 1, :2]
    # One dot for all the samples of a hole.
    cells = np.round((plan - plan.min(axis=0)) / (np.ptp(plan, axis=0).max() or 1) * 90)
    scale = plan_scale(model.points.space, float(plan[:, 1].mean()))
    dots = plan[np.unique(cells, axis=0, return_index=True)[1]]
    return Locator(dots, path, ends, scale[1] / scale[0], surroundings.coasts_of(model).get("coast", []))


def _draw_scale_bar(page: Page, y: float, drawn: float, width: float, space: Space) -> None:
    per_x = float(plan_scale(space, (space.lower[1] + space.upper[1]) / 2)[0])
    length, words = scale_bar(space, width * min(0.5, (BAR_ROOM - 42) / drawn) / per_x)
    size, left, ink = length * per_x / width * drawn, MARGIN + 7, page.inks.text
    page.add(Rectangle((left, y - 1.5), size / 2, 3, fc=ink, lw=0))
    page.add(Rectangle((left, y - 1.5), size, 3, fill=False, ec=ink, lw=0.5, gid="scale-bar"))
    page.text(left - 3, y, "0", SMALL, ha="right")
    page.text(left + size + 3, y, words, SMALL)


def _draw_symbol(page: Page, symbol: Symbol, x: float, y: float, north: float) -> None:
    ink = page.inks.text
    if symbol in ("sample", "non-detect"):
        marker = "o" if symbol == "sample" else "v"
        page.add(Line2D([x + 5], [y], marker=marker, ms=4, mec=ink, mew=0.5, mfc=page.inks.paper))
    elif symbol == "north":
        arrow = Affine2D().rotate_deg(-north).transform([(0, 5), (2.6, -4), (0, -2), (-2.6, -4)])
        page.add(Line2D([x + 5], [y], marker=arrow, ms=9, color=ink, mew=0))
    elif symbol == "ground":
        page.add(Line2D([x, x + 9], [y, y], color=ink, lw=1.1))
    elif symbol == "floor":
        page.add(Line2D([x, x + 9], [y, y], color=FLOOR_INK, lw=6, solid_capstyle="butt"))
    elif symbol == "level":
        page.add(Line2D([x, x + 9], [y, y], color=ink, lw=HEAVY))
    elif symbol == "faded":
        for step, alpha in enumerate((0.75, 0.45, 0.15)):
            page.add(Rectangle((x + 3 * step, y - 3), 3, 6, fc=page.inks.muted, alpha=alpha, lw=0))


def _draw_locator(page: Page, box: Box, locator: Locator) -> None:
    axes, everything = page.axes(box, inset=True), np.vstack([locator.points, locator.path])
    middle = (everything.min(axis=0) + everything.max(axis=0)) / 2
    half = 0.68 * (max(np.ptp(everything, axis=0) * (1, locator.aspect)) or 1) / np.array([1, locator.aspect])
    axes.set(xlim=(middle[0] - half[0], middle[0] + half[0]), ylim=(middle[1] - half[1], middle[1] + half[1]))
    axes.set_axis_off()
    page.add(Rectangle((box.left, box.top), box.width, box.height, fill=False, ec="#b8bec8", lw=0.4))
    axes.add_collection(LineCollection(locator.coasts, colors=page.inks.muted, lw=0.3))
    axes.scatter(*locator.points.T, 0.9, "#8a92a0", linewidths=0)
    axes.plot(*locator.path.T, color=PATH_INK, lw=1, marker="o" * (len(locator.path) == 1), ms=3)
    label_ends(page, axes, locator.path, locator.ends, SMALL - 0.5)


def label_ends(page: Page, axes: Any, path: Floats, ends: tuple[str, str], size: float) -> None:
    """Just beyond each end of a path."""
    drawn = axes.transData.transform(path)
    for name, (end, inner) in zip(ends if len(path) > 1 else (), ((0, 1), (-1, -2)), strict=False):
        outward = (drawn[end] - drawn[inner]) / (np.hypot(*(drawn[end] - drawn[inner])) or 1)
        options = {"ha": "center", "va": "center_baseline", "weight": "bold", "annotation_clip": True}
        name = page.shortened(name, size, 50)
        shift = outward * (page.text_width(name, size) / 2 + 3, size * 0.75)
        outlined_text(axes, path[end], name, page.inks, xytext=tuple(shift), size=size, **options)
