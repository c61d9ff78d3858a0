"""A sheet of paper that is laid out in points of 1/72 inch, with lettering that stays text."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager, patheffects
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from ..analysis.planes import Axis
from ..formats.writers.safe_text import one_line
from ..model.arrays import Floats
from ..model.earth.map_marks import degree_ticks
from ..model.errors import ParameterError
from ..model.notes import Note, Setting
from ..style.titles import title_of
from ..text.ticks import Ticks, date_ticks, linear_ticks
from .captions import with_minus

POINTS_PER_CM = 72 / 2.54
MARGIN = 8.0
#: Sizes of lettering.
TITLE, LABEL, TICK, SMALL = 10.5, 8.5, 7.5, 6.5
LEADING = 1.35
TICK_LENGTH, PAD = 3.0, 3.0
#: The width of the line at an isosurface's level.
HEAVY = 1.4
#: For the scripts that matplotlib's own font lacks, where the system has them.
_FALLBACK_FONTS = (
    *(
        "Noto Sans CJK SC",
        "Noto Sans CJK JP",
        "Source Han Sans SC",
        "WenQuanYi Zen Hei",
        "Droid Sans Fallback",
    ),
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "PingFang SC", "Hiragino Sans", "Arial Unicode MS"),
)
# matplotlib's settings and fonts are shared by all threads.
_LOCK = threading.RLock()


@dataclass(frozen=True)
class Inks:
    """The colours of a page and its lettering."""

    paper: str = "#ffffff"
    text: str = "#1c2028"
    muted: str = "#565e6c"


@dataclass(frozen=True)
class Box:
    """From the page's top left corner."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


@contextmanager
def drawing() -> Iterator[None]:
    """Figures are made and saved within this, whatever style the caller has given matplotlib."""
    settings = {
        "font.family": _font_families(),
        "text.parse_math": False,
        # Hinting would make text up to a tenth wider than it was measured, depending on the resolution.
        "text.hinting": "no_hinting",
        "svg.fonttype": "none",
        "svg.hashsalt": "shepard",
        "pdf.fonttype": 42,
        "image.composite_image": False,
    }
    usual = {name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"}
    with _LOCK, matplotlib.rc_context(usual | settings), warnings.catch_warnings():
        # `lacks_letters` says it once, where matplotlib would for each letter.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def lettering_of(figure: Any) -> str:
    return "".join(text.get_text() for text in figure.findobj(Text))


def lacks_letters(text: str) -> bool:
    """Whether it has letters that no font can draw."""
    letters = {ord(letter) for letter in text if letter > "~"}
    for family in _font_families()[:-1]:
        letters -= font_manager.get_font(font_manager.findfont(family)).get_charmap().keys()
    return bool(letters)


@cache
def _font_families() -> list[str]:
    manager = font_manager.fontManager
    if not any(font.name in _FALLBACK_FONTS for font in manager.ttflist):
        # matplotlib lists the fonts once and for all, so it misses those that were installed since.
        for file in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
            with suppress(OSError, RuntimeError):
                manager.addfont(file)
    installed = {font.name for font in manager.ttflist}
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed), "sans-serif"]


@lru_cache(4096)
def _text_width(text: str, size: float, weight: str) -> float:
    font = font_manager.FontProperties(size=size, weight=weight)
    return float(text_to_path.get_text_width_height_descent(text, font, False)[0])


class _Sheet(Figure):
    """Drawn with the settings that it was measured with, whoever saves or shows it."""

    def draw(self, renderer: Any) -> None:
        with drawing():
            super().draw(renderer)


class Page:
    """Measure text first, then `resize`, and only then place anything."""

    def __init__(self, inks: Inks | None = None) -> None:
        inks = inks or Inks()
        self.inks, self.figure = inks, _Sheet(dpi=144, facecolor=inks.paper)
        FigureCanvasAgg(self.figure)
        self.paper = np.array(to_rgb(inks.paper))
        self.width = self.height = 0.0

    def resize(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure.set_size_inches(width / 72, height / 72)
        #: Takes points from the top left corner.
        self.transform = Affine2D().scale(1 / width, -1 / height).translate(0, 1)
        self.transform += self.figure.transFigure

    def text_width(self, text: str, size: float, weight: str = "normal") -> float:
        return _text_width(one_line(text), size, weight)

    def wrapped(self, text: str, size: float, width: float, weight: str = "normal") -> list[str]:
        lines: list[str] = []
        for word in one_line(text).split():
            if lines and self.text_width(f"{lines[-1]} {word}", size, weight) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(self.shortened(word, size, width, weight))
        return lines

    def shortened(self, text: str, size: float, width: float, weight: str = "normal") -> str:
        while len(text) > 2 and (taken := self.text_width(text, size, weight)) > width:
            text = text[: max(1, min(len(text) - 2, int(len(text) * width / taken)))] + "…"
        return text

    def text(self, x: float, y: float, text: str, size: float, **options: Any) -> None:
        options = {"color": self.inks.text, "va": "center_baseline", "transform": self.transform} | options
        self.figure.text(x, y, one_line(text), size=size, **options)

    def paragraph(self, x: float, top: float, lines: list[str], size: float, **options: Any) -> None:
        for index, line in enumerate(lines):
            self.text(x, top + size * (0.85 + LEADING * index), line, size, va="baseline", **options)

    def add(self, artist: Any) -> None:
        artist.set_transform(self.transform)
        self.figure.add_artist(artist)

    def axes(self, box: Box, inset: bool = False) -> Any:
        """An `inset` is left out of the figure's list of axes, whose first is then the drawing."""
        shares = (box.left / self.width, 1 - box.bottom / self.height)
        axes = Axes(self.figure, (*shares, box.width / self.width, box.height / self.height))
        (self.figure.add_artist if inset else self.figure.add_axes)(axes)
        axes.set_facecolor(self.inks.paper)
        axes.set(xticks=[], yticks=[], autoscale_on=False)
        axes.tick_params(length=TICK_LENGTH, width=0.6, pad=PAD, labelsize=TICK, colors=self.inks.text)
        for spine in axes.spines.values():
            spine.set(linewidth=0.6, color=self.inks.text, zorder=8)
        return axes

    def graph(
        self, box: Box, across: Axis, upward: Axis, ticks: tuple[Ticks | None, ...] = (None, None)
    ) -> Any:
        """Axes with their limits, ticks and titles. Ticks that are None are round numbers."""
        axes = self.axes(box)
        for index, (axis, drawn) in enumerate(((across, axes.xaxis), (upward, axes.yaxis))):
            length = (box.width, box.height)[index]
            marks = ticks[index] or self._fitting_ticks(axis, length, level=index == 0)
            drawn.set_ticks([place for place, _ in marks], [with_minus(text) for _, text in marks])
            title = self.shortened(one_line(title_of(axis.name, axis.unit)), LABEL, length + 40)
            drawn.set_label_text(title, size=LABEL, color=self.inks.text)
            drawn.labelpad = PAD
        axes.set_xlim(across.low, across.high)
        axes.set_ylim(*((upward.high, upward.low) if upward.down else (upward.low, upward.high)))
        return axes

    def opposite_scale(self, axes: Any, box: Box, title: str, ticks: Ticks, above: bool = False) -> None:
        """At the right, or `above`."""
        side, length = ("top", box.width) if above else ("right", box.height)
        other = (axes.secondary_xaxis if above else axes.secondary_yaxis)(side)
        other.set_ticks([place for place, _ in ticks], [with_minus(text) for _, text in ticks])
        other.tick_params(length=TICK_LENGTH, width=0.6, pad=PAD, labelsize=TICK, colors=self.inks.text)
        other.spines[side].set_visible(False)
        title = self.shortened(one_line(title), LABEL, length + 40)
        (other.set_xlabel if above else other.set_ylabel)(
            title, size=LABEL, color=self.inks.text, labelpad=PAD
        )

    def left_of(self, upward: Axis, ticks: Ticks | None = None) -> float:
        """The room that the ticks and the title of an upright axis take."""
        marks = ticks or [*ticks_of(upward, 3), *ticks_of(upward, 9)]
        widest = max(self.text_width(with_minus(text), TICK) for _, text in marks)
        return TICK_LENGTH + 2 * PAD + widest + LABEL * 1.2

    def _fitting_ticks(self, axis: Axis, length: float, level: bool) -> Ticks:
        for most in range(max(3, min(9, int(length / (42 if level else 30)))), 0, -1):
            ticks = ticks_of(axis, most)
            widest = max((self.text_width(text, TICK) for _, text in ticks), default=0) if level else TICK
            if len(ticks) < 2 or (ticks[1][0] - ticks[0][0]) / axis.extent * length > widest + 8:
                break
        return ticks


#: The room under a level axis.
BELOW = TICK_LENGTH + 2 * PAD + TICK * 1.1 + LABEL * 1.2


def ticks_of(axis: Axis, most: int) -> Ticks:
    if axis.degrees is None:
        ticks = (date_ticks if axis.dates else linear_ticks)(axis.low, axis.high, most)
    else:
        ticks = degree_ticks(axis.low, axis.high, most, axis.degrees)
    return [(min(max(place, axis.low), axis.high), text) for place, text in ticks] or [(axis.low, "")]


def outlined_text(axes: Any, place: Floats, text: str, inks: Inks, **options: Any) -> None:
    """Lettering that can be read on any colour. The outline is apart, since it would make the text a path."""
    options = {
        "textcoords": "offset points",
        "xytext": (0, 0),
        "zorder": 9,
        "annotation_clip": False,
    } | options
    outline = [patheffects.Stroke(linewidth=1.8, foreground=inks.paper)]
    axes.annotate(one_line(text), place, color=inks.paper, path_effects=outline, **options)
    axes.annotate(one_line(text), place, color=inks.text, **options)


def require_room(width: float, height: float) -> None:
    """Of what is left for the drawing itself."""
    if min(width, height) < 20:
        text = (
            "The lettering does not fit: enlarge the figure{size:aside}, or drop the caption{caption:aside}."
        )
        options = {"size": Setting("figure_size"), "caption": Setting("caption", False)}
        raise ParameterError(Note("figure-too-small", text, **options))
