"""Round numbers along an axis or a colour bar, and numbers as people read them."""

from __future__ import annotations

import math
from datetime import timedelta

import numpy as np

from .times import EPOCH, format_time

Ticks = list[tuple[float, str]]
_HOUR, _DAY = 3_600, 86_400
_TIME_STEPS = (1, 5, 15, 60, 300, 900, 1800, *(n * _HOUR for n in (1, 3, 6, 12, 24, 48, 168, 336)))


def format_number(value: float, digits: int = 4) -> str:
    """About that many significant digits, but whole numbers in full up to ten digits."""
    return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e10 else f"{value + 0.0:.{digits}g}"


def digits_for(value: float, step: float) -> int:
    """How many significant digits tell `value` from its neighbours `step` away."""
    if not value or not step or not math.isfinite(value):
        return 4
    return min(15, max(1, math.floor(math.log10(abs(value))) - math.floor(math.log10(step) + 1e-9) + 1))


def rounded(value: float, step: float) -> float:
    """`value` without the digits that are finer than `step`."""
    return round(float(value), -math.floor(math.log10(step))) + 0.0 if step > 0 else float(value)


def format_within(value: float, extent: float) -> str:
    """A number to about a ten-thousandth of the extent that it varies over."""
    return format_number(value, max(4, digits_for(value, extent / 1e3)))


def linear_ticks(low: float, high: float, most: int) -> Ticks:
    from matplotlib.ticker import MaxNLocator

    if not high - low > 1e-14 * max(abs(low), abs(high)):
        return [(low, format_number(low, 10))]
    # The ends are only a start, so that the locator never sees a span that is tiny beside its offset.
    first, second = MaxNLocator(max(most, 1), steps=(1, 2, 5, 10), min_n_ticks=1).tick_values(
        0, 0.79 * (high - low)
    )[:2]
    step = float(f"{second - first:.1g}")
    digits = digits_for(max(abs(low), abs(high)), step)
    return [(value, format_number(value, digits)) for value in _multiples(low, high, step)]


def in_round_steps(low: float, high: float, count: int) -> tuple[float, float]:
    """The narrowest range of `count` round steps that holds this one."""
    unit = 10.0 ** math.floor(math.log10((high - low) / count))
    for step in (unit * factor for factor in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 25)):
        first = math.floor(low / step + 0.02)
        if (first + count + 0.02) * step >= high:
            break
    return float(f"{first * step:.15g}"), float(f"{(first + count) * step:.15g}")


def log_ticks(low: float, high: float, most: int) -> Ticks:
    if high / low < 8:
        return linear_ticks(low, high, most)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for factors in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        values = [float(f"{factor}e{decade}") for decade in decades for factor in factors]
        values = [value for value in values if low * (1 - 1e-9) <= value <= high * (1 + 1e-9)]
        if len(values) <= most + 1:
            break
    return [(value, format_number(value)) for value in values[:: -(-len(values) // (most + 1))]]


def date_ticks(low: float, high: float, most: int) -> Ticks:
    if not -6.2e10 < low < high < 2.5e11:
        return [(low, format_time(low, True))]
    step = next((step for step in _TIME_STEPS if step * most >= high - low), None)
    if step is not None:
        return [(time, format_time(time, True)) for time in _multiples(low, high, step)]
    first, last = ((EPOCH + timedelta(seconds=time)) for time in (low, high))
    start, end = first.year * 12 + first.month - 1, last.year * 12 + last.month - 1
    stride = next(n for n in (1, 2, 3, 6, 12, 24, 60, 120, 600, 6000, 120_000) if n * most >= end - start)
    months = np.array([month - 1970 * 12 for month in range(start, end + 1) if month % stride == 0], "M8[M]")
    ticks = zip(months.astype("M8[s]").astype(float), months.astype(str), strict=True)
    return [(float(time), text[:4] if stride >= 12 else str(text)) for time, text in ticks if time >= low]


def _multiples(low: float, high: float, step: float) -> list[float]:
    """With those that the ends miss by less than a pixel, as 0 and 1 for random points in a unit cube."""
    return [n * step for n in range(math.ceil(low / step - 0.005), math.floor(high / step + 0.005) + 1)]
