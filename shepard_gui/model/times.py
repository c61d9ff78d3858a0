"""Times as users type them, and gathered into steps and layers."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np

from ..text.times import EPOCH, SECONDS, Duration
from .arrays import Floats, Integers
from .errors import ParameterError
from .notes import Note, Setting

_UNIT_NAMES = {
    "year": "y",
    "yr": "y",
    "month": "mo",
    "mon": "mo",
    "week": "w",
    "day": "d",
    "hour": "h",
    "hr": "h",
    "minute": "min",
    "second": "s",
    "sec": "s",
    **dict.fromkeys(("quarter", "quarterly", "qtr"), "q"),
}
_DURATIONS = {**SECONDS, "q": 3 * SECONDS["mo"]}
#: A time this close to a step, as a share of the gap to the next, is on it.
ON_STEP = 1e-6
#: 5 January 1970, since weeks begin on a Monday.
_FIRST_MONDAY = 4 * SECONDS["d"]
#: How the name of a column of plain numbers says what they count, in seconds.
_COUNTED = {
    604_800: "weeks?|wk|woche",
    86_400: "d|days?|doy|yday|jday|julian|m?jd|dayofyear|tage?|jours?|dias?",
    3_600: "h|hrs?|hours?|stunden?",
    60: "min|mins|minutes?",
    1: "s|secs?|seconds?",
    2_629_800: "months?|monat",
    7_889_400: "quarters?|qtr|quartal",
    31_557_600: "years?|yr|jahr",
}


def rows_by_time(times: Floats) -> list[Integers]:
    """Return, for each distinct time from the earliest on, the indices at which it occurs."""
    order = np.argsort(times, kind="stable")
    return np.split(order, np.unique(times[order], return_index=True)[1][1:])


def binned_times(times: Floats, step: float, name: str, dates: bool) -> Floats:
    """Each time as the start of its days, weeks, months or years; for other steps, the nearest multiple.

    `name` is that of the times' column.
    """
    if dates and step % SECONDS["mo"] == 0:
        count = int(step // SECONDS["mo"])
        months = np.floor(times).astype("M8[s]").astype("M8[M]").astype(np.int64)
        # Counted from the year 0, so that five years begin in 2020 and a century in 2000.
        starts = months - (months + 1970 * 12) % count
        return starts.astype("M8[M]").astype("M8[s]").astype(np.float64)
    if dates and step % SECONDS["d"] == 0:
        first = _FIRST_MONDAY if step % SECONDS["w"] == 0 else 0
        return first + (times - first) // step * step
    unit = 1 if dates or not isinstance(step, Duration) else _seconds_counted(step, times, name)
    # Day 121.6 is an afternoon of day 121.
    is_calendar = unit >= SECONDS["d"] and step == unit
    return np.floor(times / (step / unit) + (0 if is_calendar else 0.5)) * (step / unit)


def _seconds_counted(step: Duration, times: Floats, name: str) -> int:
    """The unit of plain numbers, which only the column's name can tell."""
    for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)[::-1]:
        for seconds, words in _COUNTED.items():
            if re.fullmatch(words, word.lower()):
                return seconds
    if step > np.ptp(times):
        text = (
            "{name!r} holds plain numbers of no known unit, so give {option} as a number too, not as {step}."
        )
        raise ParameterError(
            Note("step-has-unit", text, name=name, option=Setting("time_step"), step=str(step))
        )
    return 1


def layer_times(steps: Floats, dates: bool, stated_step: bool = False) -> Floats:
    """Return the times of a grid's layers: the rising `steps`, with the gaps of a regular series filled.

    The gaps between dates are filled only if the user stated a step.
    """
    if len(steps) < 3 or (dates and not stated_step):
        return steps
    places = (steps - steps[0]) / np.diff(steps).min()
    regular = np.allclose(places, np.rint(places), rtol=0, atol=1e-3) and places[-1] < 4 * len(steps)
    return np.linspace(steps[0], steps[-1], round(places[-1]) + 1) if regular else steps


def parse_moment(text: str) -> float:
    """Read a number, or an ISO 8601 date as seconds since 1970; in UTC unless it names a zone."""
    try:
        return float(text)
    except ValueError:
        pass
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ParameterError(f"{text!r} is neither a number nor a date like 2024-07-15T12:00.") from None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - EPOCH).total_seconds()


def parse_duration(text: str) -> float:
    """Read 10min, 1h or 7 days as a `Duration`, and a bare number as one in the times' own unit."""
    match = re.fullmatch(r"(.*?)\s*([a-z]*)", text.strip().lower())
    number, unit = match.groups() if match else ("", "")
    unit = _UNIT_NAMES.get(unit.removesuffix("s"), unit)
    try:
        return Duration(float(number or 1) * _DURATIONS[unit]) if unit else float(number)
    except (KeyError, ValueError):
        raise ParameterError(
            f"{text!r} is not a duration like 30s, 10min, 1h, 7d, 2w, 1mo, 1q or 1y."
        ) from None


#: How the text of a setting is read, by its metavar.
PARSERS: dict[str | None, Callable[[str], float]] = {"DURATION": parse_duration, "TIME": parse_moment}
