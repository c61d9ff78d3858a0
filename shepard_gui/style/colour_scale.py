"""From values to places on a colour map, and the scale that suits some values."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..fields.transforms.advice import skewness_of
from ..model.arrays import Array, Floats
from ..model.settings.appearance import DIVERGING_MAPS, Appearance
from ..text.numbers import rounded
from ..text.ticks import Ticks, in_round_steps, linear_ticks, log_ticks

#: From this skewness on, a plain scale leaves most values in one colour.
SKEWED = 1.3
#: A log scale spans no more than this for a peak that dies away, or its faint traces would get most colours.
WIDEST_RATIO = 1e6
#: Values that span more are taken for such a peak. Permeabilities, for one, span less.
WIDEST_MEASURED = 1e14


@dataclass(frozen=True)
class ColourScale:
    """Maps values to places: 0 at `low` and 1 at `high`."""

    low: float
    high: float
    log: bool = False

    def place(self, values: ArrayLike, clipped: bool = True) -> Array:
        """Places as float32. They run on past the ends, so that blending between voxels stays true.

        Contours need them not `clipped`, since they go on where the colours end.
        """
        with np.errstate(all="ignore"):
            if self.log:
                places = np.log(np.maximum(np.divide(values, self.low), 1e-30)) / math.log(
                    self.high / self.low
                )
            else:
                places = np.subtract(values, self.low) / (self.high - self.low)
        ends = (-1, 2) if clipped else (-2 if self.log else -1e30, 1e30)
        return np.asarray(np.clip(places, *ends), np.float32)

    def value(self, place: float) -> float:
        if self.log:
            return self.low * (self.high / self.low) ** place
        return self.low + place * (self.high - self.low)

    def ticks(self, most: int) -> Ticks:
        return (log_ticks if self.log else linear_ticks)(self.low, self.high, most)


def scale_for(appearance: Appearance, values: Floats) -> ColourScale:
    """Return the colour scale for these values: what `appearance` states, and the rest automatic."""
    stated, log = appearance.colour_range, appearance.log_colours
    positive = values[values > 0]
    if log is None:
        skewed = _suits_log(values) if appearance.follow_skew else is_lognormal(values)
        skewed = skewed or (appearance.follow_decades and spans_decades(values))
        log = skewed and (stated is None or stated[0] > 0)
    if stated is not None:
        low, high = stated
        if log and low <= 0:
            below = positive[positive < high]
            low = _ends(below, True)[0] if len(below) > 1 and np.ptp(below) else high / 1000
        return ColourScale(low, high, log)
    log = log and len(positive) > 0
    low, high = _ends(positive if log else values, log)
    if appearance.follow_skew:
        low, high = _about_the_bulk(positive if log else values, low, high, log)
    if log and appearance.follow_decades and high > WIDEST_MEASURED * low:
        low = 10.0 ** math.ceil(math.log10(high / WIDEST_RATIO))
    if appearance.colour_steps and not log:
        low, high = in_round_steps(low, high, appearance.colour_steps)
    if not log and is_centred(appearance, values):
        low, high = -max(-low, high), max(-low, high)
    return ColourScale(low, high, log)


def is_centred(appearance: Appearance, values: Floats) -> bool:
    """Whether the automatic colours of these values have 0 in their middle."""
    diverges = appearance.centre_zero and appearance.colour_map in DIVERGING_MAPS
    return diverges and bool(values.min() < 0 < values.max())


def spans_decades(values: Floats) -> bool:
    """Whether the values are positive, span four decades, and on a plain scale mostly share one colour."""
    positive = values[values > 0]
    if values.min() < 0 or len(positive) < max(20, 0.3 * len(values)):
        return False
    low, middle, high = np.quantile(positive, (0.02, 0.5, 0.98))
    return bool(high > 1e4 * low and high > 30 * middle)


def _suits_log(values: Floats) -> bool:
    """Whether the values are skewed, and logarithms spread their bulk better than a clipped plain scale."""
    positive = values[values > 0]
    if values.min() < 0 or len(positive) < max(20, 0.3 * len(values)):
        return False
    low, lowish, middle, highish, high = np.quantile(positive, (0.02, 0.25, 0.5, 0.75, 0.98))
    if not 6 * low < high < WIDEST_RATIO * low or skewness_of(positive) < SKEWED:
        return False
    plain, by_ratio = ColourScale(low, high), ColourScale(low, high, True)
    # With a long tail towards zero, as ore grades have, logarithms would crowd all that matters at the top.
    if by_ratio.place(middle) > 0.6 and plain.place(highish) > 0.25:
        return False
    return bool(np.log(highish / lowish) / np.log(high / low) >= (highish - lowish) / (high - low))


def _about_the_bulk(values: Floats, low: float, high: float, log: bool) -> tuple[float, float]:
    """Narrower ends, if most values would still share a few colours at one end."""
    scale = ColourScale(low, high, log)
    lowest, bulk_low, bulk_high = np.quantile(values, (0.02, 0.25, 0.75)).tolist()
    if log and scale.place(lowest) > 0.15 and lowest < bulk_high:
        return float(f"{lowest:.1g}") if high > 3 * lowest else lowest, high
    if log or abs(skewness_of(values)) < SKEWED:
        return low, high
    # A tail that grows out of a broad bulk is cut shorter than a peak that stands on a flat background.
    tail = 0.05 if scale.place(bulk_high) - scale.place(bulk_low) > 0.1 else 0.01
    bottom, top = np.quantile(values, (tail, 1 - tail)).tolist()
    if scale.place(bulk_high) < 0.4 and scale.place(top) > 0.02:
        return low, min(high, rounded(top, (top - low) / 8))
    if scale.place(bulk_low) > 0.6 and scale.place(bottom) < 0.98:
        return max(low, rounded(bottom, (high - bottom) / 20)), high
    return low, high


def _ends(values: Floats, log: bool) -> tuple[float, float]:
    """The extremes, but not where a few outliers would squeeze all the rest into one colour."""
    least, low, high, greatest = (float(end) for end in np.quantile(values, (0, 0.01, 0.99, 1)))
    with np.errstate(over="ignore"):
        noise = 2e-7 if np.array_equal(values, values.astype(np.float32)) else 1e-13
    if greatest - least <= noise * abs(greatest):
        margin = abs(greatest) / 10 or 1.0
        return least - margin, greatest + margin
    if high - low <= noise * abs(high):
        return least, greatest
    inner = ColourScale(low, high, log)
    if inner.place(least) < -0.5:
        least = rounded(low, (min(low, high - low) if log else high - low) / 20)
    if inner.place(greatest) > 1.5:
        greatest = rounded(high, (high - low) / 20)
    return least, greatest


def is_lognormal(values: Floats) -> bool:
    """Whether the values are mostly positive, span decades, and are far less skewed as logarithms."""
    positive = values[values > 0]
    if values.min() < 0 or len(positive) < max(20, 0.8 * len(values)):
        return False
    linear, (low, high) = skewness_of(positive), np.quantile(positive, (0.01, 0.99))
    return (
        bool(100 * low < high < 1e9 * low)
        and linear > 2
        and abs(skewness_of(np.log(positive))) < min(1.5, linear / 2.5)
    )
