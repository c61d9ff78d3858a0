"""Times as tables hold them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from ....model.arrays import Array, Floats
from ....model.notes import Answer, Setting
from ....model.units.column_names import split_unit
from ....text.times import SECONDS
from ...input_file import ambiguity
from ..cells import is_missing, shapes_of
from ..names import words_of
from ..table import Column, text_column
from .time_zones import HOURS

DAY = 86_400
#: The serial number that spreadsheets give 1970-01-01.
SERIAL_OF_EPOCH = 25_569
_CLOCK = r"(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m))\s*(?:([ap])\.?m\.?)?"
_ZONE = rf"\(?(?:{'|'.join(HOURS)})?\)?\s*(?:([+-])(\d\d?):?(\d\d)?)?"
_ENDING = re.compile(rf"(?:^|(?<=[\st_,])){_CLOCK}\s*{_ZONE}$", re.ASCII)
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
_DAY_OF_YEAR = re.compile(r"doy|yday|jday|julian(day)?|dayofyear")
#: CF's units of time.
_SINCE = re.compile(r"(d|h|min|s)(?:ay|our|ute|econd)s since (\d{4}-\d\d?-\d.*)", re.IGNORECASE)
CALENDAR = ("year", "month", "day", "hour", "minute", "second")


@dataclass(frozen=True)
class Times:
    """A time for each row: seconds since 1970 in UTC if they are `dates`, else plain numbers."""

    #: NaN where a row has none.
    values: Floats
    dates: bool
    #: The order of day, month and year, if it mattered.
    order: str | None = None


def parse_times(columns: Sequence[Column], order: str | None, has_latest_rules: bool = True) -> Times:
    """The times in one column, in a date and a clock, or in a year, a month, a day and so on.

    `order` is "dmy", "mdy" or "ymd". Without it, dates that read two ways raise `AmbiguityError`.
    Without `has_latest_rules`, 2024071512 stays a number, and a clock that ends in CET is no time.
    """
    # Nothing this large is a time, and arithmetic on it would overflow.
    columns = [replace(c, numbers=np.where(np.abs(c.numbers) < 1e30, c.numbers, np.nan)) for c in columns]
    first = columns[0]
    if any(column.is_numeric and np.isnan(column.numbers).all() for column in columns):
        # Cells like <1 count as numbers, but are no times.
        return Times(np.full(len(first.numbers), np.nan), False)
    if len(columns) == 1 and first.moments is not None:
        return Times(first.moments, True)
    if len(columns) == 1 and first.is_numeric and not _has_compact_dates(first, has_latest_rules):
        return _from_numbers(first)
    if len(columns) > 1 and first.is_numeric and np.nanmax(first.numbers) < 10_000:
        return Times(_from_parts(columns[: len(CALENDAR)]), True)
    if len(columns) == 1:
        return _from_texts(first, order, has_latest_rules)
    if len(columns) > 2:
        raise ambiguity(
            "too-many-times", "{option} joins a date and a clock, or a year, a month, a day and so on", "time"
        )
    days = parse_times([first], order, has_latest_rules)
    return Times(days.values + _seconds_of_day(columns[1]), days.dates, days.order)


def _has_compact_dates(column: Column, with_bare_hours: bool) -> bool:
    """As in 20240715, 2024071512 and 202407151200."""
    numbers = column.numbers[np.isfinite(column.numbers)]
    scales = (1e4, 1e6, 1e8, 1e10) if with_bare_hours else (1e4, 1e8, 1e10)
    if not any(1800 * scale < numbers.min() and numbers.max() < 2200 * scale for scale in scales):
        return False
    return all(math.isfinite(_compact(f"{number:.15g}")) for number in np.unique(numbers)[:1000])


def _from_numbers(column: Column) -> Times:
    numbers, words = column.numbers, set(words_of(column.name))
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    if words & {"date", "datetime", "datum", "fecha"} and low > 10_000 and high < 80_000:
        return Times(np.round((numbers - SERIAL_OF_EPOCH) * DAY), True)
    if words & {"timestamp", "epoch", "unix", "date", "datetime"}:
        for per_second in (1, 1000):
            if 1e8 * per_second < low and high < 5e9 * per_second:
                return Times(numbers / per_second, True)
    if since := _SINCE.fullmatch(column.unit or split_unit(column.name)[1]):
        start = _from_texts(text_column("", [since[2]]), "ymd").values[0]
        return Times(start + numbers * SECONDS[since[1].lower()], True)
    return Times(numbers, False)


def _from_parts(columns: Sequence[Column]) -> Floats:
    year, *rest = (column.numbers for column in columns)
    year = np.where(year < 100, year + np.where(year > 68, 1900, 2000), year)
    if np.nanmax(rest[0], initial=0) > 12 or _DAY_OF_YEAR.fullmatch("".join(words_of(columns[1].name))):
        # A year, the day of that year, and maybe the clock, as loggers write them.
        clock = _seconds_of_day(columns[2]) if len(columns) == 3 else _sum_of_clock(rest[1:])
        one = np.ones_like(year)
        return _midnights_of(year, one, one) + (rest[0] - 1) * DAY + clock
    clock = _seconds_of_day(columns[3]) if len(columns) == 4 else _sum_of_clock(rest[2:])
    return _midnights_of(year, rest[0], rest[1] if len(rest) > 1 else np.ones_like(year)) + clock


def _sum_of_clock(parts: Sequence[Floats]) -> Floats | float:
    return sum(part * unit for part, unit in zip(parts, (3600, 60, 1), strict=False))


def _midnights_of(year: Floats, month: Floats, day: Floats) -> Floats:
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month < 13) & (day >= 1) & (day < 32)
    years, months, days = (np.where(valid, part, 1).astype(np.int64) for part in (year, month, day))
    months = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (days - 1)
    return np.where(valid & (days < months + 1), days.astype(np.int64) * float(DAY), np.nan)


def _seconds_of_day(column: Column) -> Floats:
    if not column.is_numeric:
        return _from_texts(column, None).values
    numbers, high = column.numbers, float(np.nanmax(column.numbers))
    is_hours = not {"hour", "hours", "hr", "h", "hh"}.isdisjoint(words_of(column.name))
    if high < 1 and not is_hours:
        return np.round(numbers * DAY)
    if high <= 24:
        typed = [cell for cell in set(column.typed()) if cell]
        minutes = [int(cell[-2:]) for cell in typed if re.fullmatch(r"\d\d?[.,][0-5]\d", cell)]
        # 13.5 and 13.75 are decimal hours. Only always two places, below 60, make 13.30 half past.
        if len(minutes) == len(typed) and any(minute % 25 for minute in minutes) and not is_hours:
            numbers, high = np.round(numbers * 100), 2400
        elif is_hours or not any(re.fullmatch(r"\d{3,}", cell) for cell in typed):
            return np.round(numbers * 3600, 3)
    digits = numbers * (1 if high > 2400 else 100)
    return digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100


def _from_texts(column: Column, order: str | None, with_zone_letters: bool = True) -> Times:
    """Cells of one shape have their clock in the same place, so only the days are parsed one by one."""
    texts = column.texts()
    seconds = np.zeros(len(texts))
    # Each row's entry in `days`, where "" is none.
    days, day_of_row, dates = {"": 0}, np.zeros(len(texts), np.int64), False
    for shape, rows in _by_shape(texts):
        # Recent systems put a narrow space before AM and PM.
        clock = _ENDING.search(re.sub(r"\s", " ", shape))
        if is_missing(shape) or len(shape) > 60 or (clock and _hours_ahead(clock) and not with_zone_letters):
            seconds[rows] = np.nan
            continue
        letters = np.array(
            [texts[row] for row in rows.tolist()] if len(rows) < len(texts) else texts, f"U{len(shape)}"
        )
        codes = letters.view(np.uint32).reshape(len(rows), -1)
        end = (
            len(re.sub(r"(?<=\d)t$|\s*\bat$", "", shape[: clock.start()].rstrip(" ,_")))
            if clock
            else len(shape)
        )
        seconds[rows] = _clock(clock, codes) if clock else 0
        if end:
            digits = [place for place in range(end) if shape[place] == "1"][-18:]
            _, firsts, which = np.unique(_number(codes, digits), return_index=True, return_inverse=True)
            entries = [days.setdefault(str(letters[first])[:end].lower(), len(days)) for first in firsts]
            day_of_row[rows], dates = np.array(entries)[which], True
    standard = {day: _compact(day) if day.isdigit() else _iso(day.upper()) for day in days}
    midnights, order = _midnights({d for d in days if d and math.isnan(standard[d])}, order, column.name)
    starts = np.array([midnights.get(day, standard[day]) if day else 0.0 for day in days])
    return Times(starts[day_of_row] + seconds, dates, order)


def _by_shape(texts: list[str]) -> Iterator[tuple[str, Array]]:
    shapes = shapes_of(texts)
    kinds = {shape: kind for kind, shape in enumerate(dict.fromkeys(shapes))}
    kind_of_row = np.fromiter(map(kinds.__getitem__, shapes), np.int64, len(shapes))
    rows = np.split(np.argsort(kind_of_row, kind="stable"), np.cumsum(np.bincount(kind_of_row))[:-1])
    # Lower case may be longer, as that of İ is, and no date has such letters.
    return zip((s.lower() if len(s.lower()) == len(s) else s for s in kinds), rows, strict=False)


def _number(codes: Array, places: Iterable[int]) -> Array:
    """The whole numbers that the digits in these places spell."""
    number = np.zeros(len(codes), np.int64)
    for place in places:
        number *= 10
        number += codes[:, place] & 15
    return number


def _clock(match: re.Match[str], codes: Array) -> Floats:
    """The seconds since midnight in UTC."""
    hours, minutes, zone_hours, zone_minutes = (_number(codes, range(*match.span(n))) for n in (1, 2, 6, 7))
    start, end = match.span(3)
    decimals = range(start + 3, min(end, start + 12))
    seconds = _number(codes, range(start, min(end, start + 2))) + _number(codes, decimals) / 10 ** len(
        decimals
    )
    if match[4]:
        hours = hours % 12 + 12 * (match[4] == "p")
    zone = (zone_hours * 3600 + zone_minutes * 60) * (-1 if match[5] == "-" else 1)
    total: Floats = (hours - _hours_ahead(match)) * 3600 + minutes * 60 + seconds - zone
    return total


def _hours_ahead(clock: re.Match[str]) -> float:
    """Of UTC, by the letters that end a clock. It is 0 after an offset such as +02:00."""
    letters = re.search(r"[a-z]+(?=\)?\s*$)", clock[0])
    return HOURS.get(letters[0], 0) if letters else 0


def _iso(text: str) -> float:
    try:
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except ValueError:
        return math.nan


def _compact(digits: str) -> float:
    if digits[8:].rstrip("0") == "24":
        return _compact(digits[:8]) + DAY
    return _iso(f"{digits[:8]}T{digits[8:] or '00'}")


def _midnights(days: set[str], order: str | None, name: str) -> tuple[dict[str, float], str | None]:
    """Each day's start, under the one order of day, month and year that suits the most of them."""
    orders = [order] if order else ["dmy", "mdy"]
    # Only with dashes does a short year ever come first.
    orders += ["ymd"] * (not order and any(re.fullmatch(r"\d\d-\d\d-\d\d", day) for day in days))
    readings = {order: {day: _parse_day(day, order) for day in days} for order in orders}
    valid = {order: sum(map(math.isfinite, reading.values())) for order, reading in readings.items()}
    best, *others = [order for order in orders if valid[order] == max(valid.values())]
    for other in others:
        if differing := sorted(day for day in days if abs(readings[best][day] - readings[other][day]) > 0):
            text = "dates like {day} in {name!r} can be read two ways; {option} says which"
            answers = [_ORDERS[each] for each in (best, other)]
            raise ambiguity("date-order", text, "date_order", day=differing[0], name=name, answers=answers)
    for other in {"dmy", "mdy"}.intersection(orders) - {best}:
        # A spreadsheet in another language leaves such columns, and then no day up to the 12th is certain.
        only = [
            sorted(d for d in days if math.isnan(readings[b][d]) and math.isfinite(readings[a][d]))
            for a, b in ((best, other), (other, best))
        ]
        if all(only):
            text = "{name!r} mixes dates like {first} and {second}; {option} keeps those of one order"
            facts = {"name": name, "first": only[0][0], "second": only[1][0]}
            raise ambiguity(
                "mixed-date-orders", text, "date_order", answers=[_ORDERS[best], _ORDERS[other]], **facts
            )
    return readings[best], order if others else best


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
