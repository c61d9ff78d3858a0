"""The times that the names of a series of files tell."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from .tables.parsing.dates import Times, parse_times
from .tables.table import text_column

_CLOCK = r"(?:[T_ .-]?(\d\d)(?:[-_:.h]?(\d\d)(?:[-_:.m]?(\d\d))?)?)?"
_YEAR = r"((?:19|20|21)\d\d)"
_YEAR_FIRST = re.compile(rf"(?<!\d){_YEAR}[-_./]?(\d\d)[-_./]?(\d\d){_CLOCK}(?!\d)")
_MONTH = re.compile(rf"(?<!\d){_YEAR}[-_](\d\d)(?!\d)")
_YEAR_LAST = re.compile(rf"(?<!\d)(\d\d?)[-_.](\d\d?)[-_.]{_YEAR}(?!\d)")
#: A dash is a sign only where it cannot be a hyphen.
_DECIMAL, _WHOLE = r"(?:(?<=[_=])-)?\d+(?:\.\d+)?(?:[eE][-+]\d\d?(?!\d))?", r"\d+"


def times_in_names(names: list[str], date_order: str | None = None) -> Times | None:
    """The date in each name, or else the number in which they differ; None if they tell neither."""
    stems = [os.path.splitext(name)[0] for name in names]
    for pattern in (_YEAR_FIRST, _YEAR_LAST, _MONTH):
        found = [match for stem in stems if (match := pattern.search(stem))]
        if len(found) < len(stems):
            continue
        if len({match[0] for match in found}) == 1 < len(stems):
            # It is the date of the whole run.
            stems = [pattern.sub("", stem, 1) for stem in stems]
        elif pattern is _YEAR_LAST:
            times = parse_times([text_column("file", ["/".join(m.groups()) for m in found])], date_order)
            if np.isfinite(times.values).all():
                return times
        else:
            with suppress(ValueError):
                return Times(np.array(list(map(_seconds, found))), True)
    numbers = _numbers(stems, _DECIMAL)
    # In run2.1 and run2.10, the point parts two numbers.
    if numbers is None or len(set(numbers)) < len(stems):
        whole = _numbers(stems, _WHOLE)
        numbers = whole if whole and len(set(whole)) > len(set(numbers or ())) else numbers
    return None if numbers is None else Times(np.array(numbers), False)


def _seconds(date: re.Match[str]) -> float:
    year, month, day, hour, minute, second = (*date.groups(), None, None, None, None)[:6]
    clock = int(hour or 0), int(minute or 0), int(second or 0)
    return datetime(int(year or 0), int(month or 0), int(day or 1), *clock, tzinfo=UTC).timestamp()


def _numbers(stems: list[str], pattern: str) -> list[float] | None:
    """The only number that varies; of several, the last that differs in every name."""
    found = [[float(text) for text in re.findall(pattern, stem)][::-1] for stem in stems]
    varying = [list(each) for each in zip(*found, strict=False) if len(set(each)) > (len(stems) > 1)]
    if len(varying) == 1:
        return varying[0]
    return next((each for each in varying if len(set(each)) == len(stems)), None)
