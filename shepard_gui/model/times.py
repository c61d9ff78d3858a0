"""Times as users read and type them. Dates are held as seconds since 1970-01-01 UTC."""

from __future__ import annotations

import re
from datetime import UTC, datetime, timedelta

import numpy as np

from .arrays import Floats
from .errors import ParameterError

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
SECONDS = {"w": 604_800, "d": 86_400, "h": 3_600, "min": 60, "s": 1}
_UNIT_NAMES = {"week": "w", "day": "d", "hour": "h", "hr": "h", "minute": "min", "second": "s", "sec": "s"}


def slice_count(steps: Floats) -> int:
    """One slice for each of these distinct, rising times, and for each that a regular series lacks."""
    if len(steps) < 3:
        return len(steps)
    places = (steps - steps[0]) / np.diff(steps).min()
    regular = np.allclose(places, np.rint(places), rtol=0, atol=1e-3) and places[-1] < 4 * len(steps)
    return round(places[-1]) + 1 if regular else len(steps)


def format_time(time: float, dates: bool) -> str:
    """ISO 8601 in UTC, without the parts that are zero; a plain number if the times are not dates."""
    if not dates or not -6.2e10 < time < 2.5e11:
        return f"{time:.10g}"
    text = (EPOCH + timedelta(seconds=round(time))).isoformat(" ").removesuffix("+00:00")
    return text.removesuffix(":00").removesuffix(" 00:00")


def parse_moment(text: str) -> float:
    """A number, or an ISO 8601 date, taken as UTC unless it names a zone."""
    try:
        return float(text)
    except ValueError:
        pass
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise ParameterError(f"{text!r} is neither a number nor a date like 2024-07-15T12:00.") from None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - EPOCH).total_seconds()


def format_duration(duration: float, dates: bool) -> str:
    units = [unit for unit, seconds in SECONDS.items() if dates and duration % seconds == 0]
    return f"{duration / SECONDS[units[0]]:.10g}{units[0]}" if units else f"{duration:.10g}"


def parse_duration(text: str) -> float:
    """A number in the times' own unit (seconds, for dates), or a number with a unit: 10min, 1h, 7 days."""
    match = re.fullmatch(r"(.*?)\s*([a-z]*)", text.strip().lower())
    number, unit = match.groups() if match else ("", "")
    unit = _UNIT_NAMES.get(unit.removesuffix("s"), unit or "s")
    try:
        return float(number or bool(text.strip())) * SECONDS[unit]
    except (KeyError, ValueError):
        raise ParameterError(f"{text!r} is not a duration like 30s, 10min, 1h, 7d or 2w.") from None
