"""Times as tables hold them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from ...model.arrays import Floats
from ...model.notes import Answer, Setting
from ..input_file import ambiguity
from .cells import is_missing
from .names import words_of
from .table import Column

DAY = 86_400
#: The serial number that spreadsheets give 1970-01-01.
SERIAL_OF_EPOCH = 25_569
_CLOCK = r"(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m))\s*(?:([ap])\.?m\.?)?"
_ZONE = r"(?:z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?"
_ENDING = re.compile(rf"(?:^|(?<=[\st_,])){_CLOCK}\s*{_ZONE}$")
_PADDING = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b|[年月日]")
# English, then German, French, Spanish and Slovene where they differ.
_MONTHS = (
    "jan|ene feb|f[eé]v m[aä]r|mrz apr|a[vb]r ma[yij] jun|juin jul|juil"
    " a[uv]g|ao[uû]|ago sep o[ck]t nov d[eé][cz]|dic"
)
_MONTH_PATTERNS = [re.compile(pattern) for pattern in _MONTHS.split()]
_ORDERS = {
    order: Answer(label, (Setting("date_order", order),))
    for order, label in (("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first"))
}
CALENDAR = ("year", "month", "day", "hour", "minute", "second")


@dataclass(frozen=True)
class Times:
    #: NaN where a row has none.
    values: Floats
    dates: bool
    #: The order of day, month and year, if it mattered.
    order: str | None = None


def parse_times(columns: Sequence[Column], order: str | None) -> Times:
    """One column, a date and a clock, or year, month, day and so on."""
    # Nothing this large is a time, and arithmetic on it would overflow.
    columns = [replace(c, numbers=np.where(np.abs(c.numbers) < 1e30, c.numbers, np.nan)) for c in columns]
    first = columns[0]
    if len(columns) == 1 and first.is_numeric and not _has_compact_dates(first):
        return _from_numbers(first)
    if len(columns) > 1 and first.is_numeric and np.nanmax(first.numbers) < 10_000:
        parts = zip(*(column.numbers.tolist() for column in columns[: len(CALENDAR)]), strict=True)
        return Times(np.array([_from_parts(row) for row in parts]), True)
    if len(columns) == 1:
        return _from_texts(first, order)
    if len(columns) > 2:
        raise ambiguity(
            "too-many-times", "{option} joins a date and a clock, or a year, a month, a day and so on", "time"
        )
    days = parse_times([first], order)
    return Times(days.values + _seconds_of_day(columns[1]), days.dates, days.order)


def _has_compact_dates(column: Column) -> bool:
    """As in 20240715 and 202407151200."""
    numbers = column.numbers[np.isfinite(column.numbers)]
    return any(
        1800 * scale < numbers.min() and numbers.max() < 2200 * scale for scale in (1e4, 1e8, 1e10)
    ) and all(math.isfinite(_compact(f"{number:.15g}")) for number in np.unique(numbers)[:1000])


def _from_numbers(column: Column) -> Times:
    numbers, words = column.numbers, set(words_of(column.name))
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    if words & {"date", "datetime", "datum", "fecha"} and low > 10_000 and high < 80_000:
        return Times(np.round((numbers - SERIAL_OF_EPOCH) * DAY), True)
    if words & {"timestamp", "epoch", "unix", "date", "datetime"}:
        for per_second in (1, 1000):
            if 1e8 * per_second < low and high < 5e9 * per_second:
                return Times(numbers / per_second, True)
    return Times(numbers, False)


def _from_parts(parts: Sequence[float]) -> float:
    if not all(map(math.isfinite, parts)):
        return math.nan
    year, month, day = (*map(int, parts), 1)[:3]
    clock = sum(part * unit for part, unit in zip(parts[3:], (3600, 60, 1), strict=False))
    return _midnight(year, month, day) + clock


def _seconds_of_day(column: Column) -> Floats:
    if not column.is_numeric:
        return _from_texts(column, None).values
    numbers, high = column.numbers, np.nanmax(column.numbers)
    if "hour" in words_of(column.name) and high <= 24:
        return numbers * 3600
    if high < 1:
        return np.round(numbers * DAY)
    digits = numbers * (1 if high > 2400 else 100 if high > 24 or column.words is not None else 10_000)
    return digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100


def _from_texts(column: Column, order: str | None) -> Times:
    texts = column.texts()
    seconds = dict.fromkeys(texts, math.nan)
    local, dates = {}, False
    for text in seconds:
        if is_missing(text) or len(text) > 60:
            continue
        seconds[text] = _compact(text) if text.isdigit() else _iso(text)
        if math.isfinite(seconds[text]):
            dates = True
            continue
        day, clock = _day_and_clock(text.lower())
        if day:
            local[text] = (day, clock or 0.0)
        elif clock is not None:
            seconds[text] = clock
    midnights, order = _midnights({day for day, _ in local.values()}, order, column.name)
    seconds |= {text: midnights[day] + clock for text, (day, clock) in local.items()}
    return Times(np.fromiter(map(seconds.__getitem__, texts), float, len(texts)), dates or bool(local), order)


def _iso(text: str) -> float:
    try:
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except ValueError:
        return math.nan


def _compact(digits: str) -> float:
    return _iso(f"{digits[:8]}T{digits[8:] or '00'}")


def _day_and_clock(text: str) -> tuple[str, float | None]:
    """The part that names the day, and the seconds since its midnight in UTC."""
    clock = _ENDING.search(text)
    if clock is None:
        return text, None
    hours, minutes, seconds, half, sign, zone_hours, zone_minutes = clock.groups("")
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    zone = (int(zone_hours or 0) * 3600 + int(zone_minutes or 0) * 60) * (-1 if sign == "-" else 1)
    day = re.sub(r"(?<=\d)t$|\bat$", "", text[: clock.start()].strip(" ,_")).strip()
    return day, hour * 3600 + int(minutes or 0) * 60 + float(seconds.replace(",", ".") or 0) - zone


def _midnights(days: set[str], order: str | None, name: str) -> tuple[dict[str, float], str | None]:
    """Each day's start, under the one order of day, month and year that suits the most of them."""
    orders = [order] if order else ["dmy", "mdy"]
    # Only with dashes does a short year ever come first.
    orders += ["ymd"] * (not order and any(re.fullmatch(r"\d\d-\d\d-\d\d", day) for day in days))
    readings = {order: {day: _parse_day(day, order) for day in days} for order in orders}
    valid = {order: sum(map(math.isfinite, reading.values())) for order, reading in readings.items()}
    best, *rivals = [order for order in orders if valid[order] == max(valid.values())]
    for rival in rivals:
        if differing := sorted(day for day in days if abs(readings[best][day] - readings[rival][day]) > 0):
            text = "dates like {day} in {name!r} can be read two ways; {option} says which"
            answers = [_ORDERS[each] for each in (best, rival)]
            raise ambiguity("date-order", text, "date_order", day=differing[0], name=name, answers=answers)
    for rival in {"dmy", "mdy"}.intersection(orders) - {best}:
        # A spreadsheet in another language leaves such columns, and then no day up to the 12th is certain.
        only = [
            sorted(d for d in days if math.isnan(readings[b][d]) and math.isfinite(readings[a][d]))
            for a, b in ((best, rival), (rival, best))
        ]
        if all(only):
            text = "{name!r} mixes dates like {first} and {second}; {option} keeps those of one order"
            facts = {"name": name, "first": only[0][0], "second": only[1][0]}
            raise ambiguity(
                "mixed-date-orders", text, "date_order", answers=[_ORDERS[best], _ORDERS[rival]], **facts
            )
    return readings[best], order if rivals else best


def _parse_day(day: str, order: str) -> float:
    words = re.findall(r"\d+|[^\W\d]+", _PADDING.sub(" ", day))
    numbers = [word for word in words if word.isdecimal()]
    if len(words) == 2 and any(len(number) == 4 for number in numbers):
        # A month and its year.
        words = [*sorted(words, key=lambda word: word not in numbers or len(word) != 4), "1"]
        numbers = [word for word in words if word.isdecimal()]
    if len(words) != 3 or len(numbers) < 2:
        return math.nan
    if len(numbers) == 2:
        name = next(word for word in words if word not in numbers)
        month = next((n for n, pattern in enumerate(_MONTH_PATTERNS, 1) if pattern.match(name)), 0)
        numbers.insert(1, str(month))
        order = "ymd" if order == "ymd" else "dmy"
    parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
    if len(parts["y"]) not in (2, 4):
        return math.nan
    year = int(parts["y"])
    return _midnight(
        year if len(parts["y"]) == 4 else year + (1900 if year > 68 else 2000),
        int(parts["m"]),
        int(parts["d"]),
    )


def _midnight(year: int, month: int, day: int) -> float:
    try:
        return datetime(year, month, day, tzinfo=UTC).timestamp()
    except (ValueError, OverflowError):
        return math.nan
