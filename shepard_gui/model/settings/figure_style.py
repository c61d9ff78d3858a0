"""How a figure for print is laid out, and where its contours lie."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from ...text.ticks import linear_ticks, log_ticks
from ..errors import ParameterError
from ..levels import as_stored, stored_type
from ..notes import Note, Setting
from ..parameters import Settings, parameter

AUTOMATIC_CONTOURS = 10
MOST_CONTOURS = 500


@dataclass(frozen=True, kw_only=True)
class FigureStyle(Settings):
    """The settings of a figure for print: its size, its words and its contour levels."""

    size: tuple[float, float] | None = parameter(
        None,
        label="Size in cm",
        help="The figure's width and height in cm; by default at most 17 wide, and shaped like the data.",
        flag="--figure-size",
        kind="numbers",
        count=2,
        at_least=5,
        at_most=200,
        metavar="WIDTH HEIGHT",
    )
    dpi: int = parameter(
        300,
        label="Dots per inch",
        help="The resolution of a PNG, and of the colours in an SVG or PDF, whose lines and text have none.",
        flag="--dpi",
        kind="whole",
        at_least=50,
        at_most=2400,
    )
    title: str | None = parameter(
        None,
        label="Title",
        help="The figure's title; by default it names the value and the place.",
        flag="--title",
        kind="text",
        metavar="TEXT",
    )
    caption: bool = parameter(
        True,
        label="Caption",
        help="State the data, the method and its settings under the figure.",
        flag="--caption",
        kind="switch",
    )
    contour_interval: float | None = parameter(
        None,
        label="Contour interval",
        help="Put a contour at every multiple of this; by default about ten round levels.",
        flag="--contour-interval",
        measured_in="shown",
        positive=True,
    )
    #: Also takes a sequence of numbers, which it spells out.
    contours: str | None = parameter(
        None,
        label="Contour levels",
        help="Put contours at these levels, as in 100,200,500. They take the place of the interval.",
        flag="--contours",
        measured_in="shown",
        kind="text",
        metavar="LIST",
    )

    def __post_init__(self) -> None:
        if self.contours is not None:
            spelled = ",".join(repr(level).removesuffix(".0") for level in _listed(self.contours))
            object.__setattr__(self, "contours", spelled or None)
        super().__post_init__()

    @property
    def states_contours(self) -> bool:
        return self.contours is not None or self.contour_interval is not None

    def levels(self, low: float, high: float, log: bool = False) -> list[float]:
        """The rising contour levels for values from `low` to `high`. With `log`, automatic by ratio."""
        if not low < high:
            return []

        def within(levels: Iterable[float]) -> list[float]:
            stored = partial(as_stored, dtype=stored_type(low, high))
            return [level for level in levels if stored(low) <= stored(level) <= stored(high)]

        if self.contours is not None:
            return within(_listed(self.contours))
        if (step := self.contour_interval) is None:
            ticks = (log_ticks if log and low > 0 else linear_ticks)(low, high, AUTOMATIC_CONTOURS)
            return [float(f"{level:.15g}") for level, _ in ticks if low <= level <= high]
        if (high - low) / step > MOST_CONTOURS:
            text = (
                "An interval of {step:g}{option:aside} is too fine for values from {low:.4g} to {high:.4g}."
            )
            option = Setting("contour_interval")
            raise ParameterError(
                Note("too-many-contours", text, option=option, step=step, low=low, high=high)
            )
        multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
        return within(float(f"{multiple * step:.15g}") for multiple in multiples)


def _listed(levels: object) -> list[float]:
    words = re.findall(r"[^\s,;]+", levels) if isinstance(levels, str) else levels
    try:
        numbers = sorted({float(word) for word in (words if hasattr(words, "__iter__") else [words])})
    except (TypeError, ValueError):
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)) or len(numbers) > MOST_CONTOURS:
        text = "Contour levels{option:aside} must be up to {most} numbers like 100,200,500, not {value:.60}."
        facts = {"option": Setting("contours"), "most": MOST_CONTOURS, "value": str(levels)}
        raise ParameterError(Note("invalid-setting", text, **facts))
    return numbers
