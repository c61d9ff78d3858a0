"""Round numbers along an axis or a colour bar."""

from __future__ import annotations

import math
from collections.abc import Callable
from datetime import UTC, timedelta
from functools import partial
from typing import Any

import numpy as np

from .numbers import digits_for, format_number
from .times import EPOCH, format_time

Ticks = list[tuple[float, str]]
_HOUR, _DAY, _MONTH = 3_600, 86_400, 2_635_200


def linear_ticks(low: float, high: float, most: int) -> Ticks:
    """Return round values from `low` to `high` with their labels, about `most` steps apart."""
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
    """Return round values with their labels for a logarithmic axis from `low` to `high`."""
    from matplotlib.ticker import LogLocator

    if high / low < 8:
        return linear_ticks(low, high, most)
    decades = math.ceil(math.log10(high) - math.log10(low))
    for factors in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        # Allowed every decade, since the locator drops the factors when it has to skip some.
        found = LogLocator(subs=factors, numticks=decades + 5).tick_values(low, high)
        values = [float(f"{value:.2g}") for value in found if low * (1 - 1e-9) <= value <= high * (1 + 1e-9)]
        if len(values) <= most + 1:
            break
    return [(value, format_number(value)) for value in values[:: max(1, -(-len(values) // (most + 1)))]]


def date_ticks(low: float, high: float, most: int) -> Ticks:
    """Return whole hours, days, months and so on with their labels, for at most `most` steps.

    `low`, `high` and the ticks are seconds since 1970 in UTC.
    """
    from matplotlib import dates

    if not -6.2e10 < low < high < 2.5e11:
        return [(low, format_time(low, True))]
    # By their step in seconds. AutoDateLocator cannot keep to the two or three ticks of a short axis.
    kinds: list[tuple[float, Callable[[], Any]]] = [
        *((n, partial(dates.SecondLocator, range(0, 60, n), tz=UTC)) for n in (1, 5, 15)),
        *((n * 60, partial(dates.MinuteLocator, range(0, 60, n), tz=UTC)) for n in (1, 5, 15, 30)),
        *((n * _HOUR, partial(dates.HourLocator, range(0, 24, n), tz=UTC)) for n in (1, 3, 6, 12)),
        *((n * _DAY, partial(dates.DayLocator, interval=n, tz=UTC)) for n in (1, 2)),
        (7 * _DAY, partial(dates.DayLocator, (1, 8, 15, 22), tz=UTC)),
        (15 * _DAY, partial(dates.DayLocator, (1, 15), tz=UTC)),
        *((n * _MONTH, partial(dates.MonthLocator, range(1, 13, n), tz=UTC)) for n in (1, 2, 3, 6)),
        *((n * 12 * _MONTH, partial(dates.YearLocator, n, tz=UTC)) for n in (1, 2, 5, 10, 20, 50, 100, 500)),
    ]
    step, locator = next((kind for kind in kinds if kind[0] * most >= high - low), kinds[-1])
    ends = (EPOCH + timedelta(seconds=time) for time in (math.floor(low), math.ceil(high)))
    try:
        days = np.asarray(locator().tick_values(*ends)) - dates.date2num(EPOCH)
    except ValueError:  # It looks a step beyond the ends, where the calendar may be over.
        return [(time, format_time(time, True)) for time in (low, high)]
    letters = 4 if step >= 12 * _MONTH else 7 if step >= _MONTH else None
    times = np.rint(days * _DAY).tolist()
    return [(time, format_time(time, True)[:letters]) for time in times if low <= time <= high]


def _multiples(low: float, high: float, step: float) -> list[float]:
    """With those that the ends miss by less than a pixel, as 0 and 1 for random points in a unit cube."""
    return [n * step for n in range(math.ceil(low / step - 0.005), math.floor(high / step + 0.005) + 1)]
