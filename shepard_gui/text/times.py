"""Times and durations as people read them. Dates are held as seconds since 1970-01-01 UTC."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
#: A year and a month are held as their Julian means, and a whole number of them counts by the calendar.
SECONDS = {"y": 31_557_600, "mo": 2_629_800, "w": 604_800, "d": 86_400, "h": 3_600, "min": 60, "s": 1}


class Duration(float):
    """Seconds that were given with a unit, and so are no number in the unit of the times."""

    def __str__(self) -> str:
        return format_duration(self, True)


def format_time(time: float, dates: bool) -> str:
    """Write seconds since 1970 in ISO 8601 without the parts that are zero, or a plain number."""
    if not dates or not -6.2e10 < time < 2.5e11:
        return f"{time:.10g}"
    text = (EPOCH + timedelta(seconds=round(time))).isoformat(" ").removesuffix("+00:00")
    return text.removesuffix(":00").removesuffix(" 00:00")


def format_duration(duration: float, dates: bool) -> str:
    """Write a duration in the largest unit that divides it, as 2h; plain numbers get no unit."""
    has_unit = isinstance(duration, Duration)
    units = [unit for unit, seconds in SECONDS.items() if (dates or has_unit) and duration % seconds == 0]
    if not units:
        return f"{duration:.10g}" + "s" * has_unit
    return f"{duration / SECONDS[units[0]]:.10g}{units[0]}"
