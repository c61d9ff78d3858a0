"""Plots of lines and dots, such as a variogram or a borehole's log: as a figure, and as a table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ..analysis.planes import Axis
from ..model.arrays import Array, Floats
from ..text.ticks import Ticks

if TYPE_CHECKING:
    from .footer import Locator
    from .layout import Screen

#: Columns by name: numbers, text, or dates as datetime64.
NamedArrays = Mapping[str, Array]
LINE_INK, DOT_INK, GUIDE_INK = "#d9640d", "#2670dd", "#8a92a0"
_HUES = ("blue", "orange", "green", "red", "purple", "brown", "pink", "olive")
#: More dots than this are stored as pixels in an SVG or a PDF.
MOST_AS_SHAPES = 5000


@dataclass(frozen=True, eq=False)
class Series:
    """One line, set of dots or area of a chart."""

    #: For the legend, which leaves out an empty one.
    name: str
    x: Floats
    y: Floats
    #: A guide is a dashed line; an area is the polygon through its places.
    style: Literal["line", "dots", "guide", "area"] = "line"
    #: Dots may have one each.
    colour: str | list[str] | None = None
    #: Of dots, in points: one for all, or one for each.
    size: float | Floats = 4.0


@dataclass(frozen=True, eq=False)
class Chart:
    """A plot as plain data: its axes, series and words. `draw` makes a matplotlib figure of it."""

    title: str
    across: Axis
    upward: Axis
    series: tuple[Series, ...]
    #: In place of round numbers, as for names or for a scale of logarithms.
    ticks: tuple[Ticks | None, Ticks | None] = (None, None)
    caption: str = ""
    #: The drawing's height over its width, unless the page's size is stated.
    shape: float = 0.55
    locator: Locator | None = None
    #: A second scale at the right: its title, and its ticks at their places on the left one.
    #: A tall drawing has it at the top.
    opposite: tuple[str, Ticks] | None = None

    def draw(self, size: Screen | tuple[float, float] | None = None) -> Any:
        """`size` is in cm."""
        from .footer import Footer
        from .layout import Margins, lay_out
        from .page import BELOW, TICK, Page, drawing

        with drawing():
            page, named = Page(getattr(size, "inks", None)), [each for each in self.series if each.name]
            names = [page.shortened(each.name, TICK, 200) for each in named] if len(named) > 1 else []
            # Beside a tall drawing there is room for a legend, and above a wide one.
            beside = self.shape > 1 or hasattr(size, "inks")
            is_above = self.opposite is not None and self.shape > 1
            beside = beside and (is_above or not self.opposite)
            widest = max((page.text_width(name, TICK) for name in names), default=0)
            top: float
            top, right = (4, widest + 40) if names and beside else (4 + 14 * -(-len(names) // 3), 12)
            right += page.left_of(self.upward, self.opposite[1]) - 12 if self.opposite and not is_above else 0
            top += BELOW * is_above
            margins = Margins(page.left_of(self.upward, self.ticks[1]), top, right, BELOW)
            footer = Footer(self.caption, locator=self.locator)
            box = lay_out(page, size, self.title, lambda _: footer, margins, lambda shape: shape, self.shape)
            axes = page.graph(box, self.across, self.upward, self.ticks)
            axes.grid(color=page.inks.muted, alpha=0.2, lw=0.4)
            axes.set_axisbelow(True)
            if self.opposite:
                page.opposite_scale(axes, box, *self.opposite, is_above)
            lines = [each for each in named if each.style == "line"]
            # Lines of one colour cannot be told apart by a legend.
            alike = len({str(each.colour) for each in lines}) < len(lines)
            inks = {each: f"tab:{_HUES[index % len(_HUES)]}" for index, each in enumerate(lines) if alike}
            drawn = {each: _draw_series(axes, each, inks.get(each, each.colour)) for each in self.series}
            if names:
                place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
                place = place if beside else {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": 3}
                options = {
                    "frameon": False,
                    "fontsize": TICK,
                    "labelcolor": page.inks.text,
                    "borderaxespad": 0.2,
                }
                axes.legend([drawn[each] for each in named], names, handlelength=1.6, **place, **options)
            return page.figure


def around(name: str, unit: str, *values: Floats) -> Axis:
    """An axis that holds the values, with a little room at both ends."""
    numbers = np.concatenate(values)
    numbers = numbers[np.isfinite(numbers)]
    low, high = (float(numbers.min()), float(numbers.max())) if len(numbers) else (0.0, 1.0)
    margin = 0.05 * (high - low if high - low > 1e-12 * abs(high) else abs(high) or 1)
    return Axis(name, unit, low - margin, high + margin)


def _draw_series(axes: Any, series: Series, colour: str | list[str] | None) -> Any:
    x, y = series.x, series.y
    if series.style == "dots":
        options = {
            "alpha": 0.85 if len(x) < 300 else 0.45,
            "rasterized": len(x) > MOST_AS_SHAPES,
            "zorder": 2.5,
        }
        return axes.scatter(x, y, np.square(series.size), colour or DOT_INK, linewidths=0, **options)
    if series.style == "area":
        return axes.fill(x, y, color=colour or LINE_INK, alpha=0.18, lw=0)[0]
    if series.style == "guide":
        return axes.plot(x, y, color=colour or GUIDE_INK, lw=0.7, dashes=(5, 3))[0]
    return axes.plot(x, y, color=colour or LINE_INK, lw=1.3, zorder=3)[0]
