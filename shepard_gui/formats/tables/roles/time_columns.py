"""Which columns of a table hold its times."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ....model.arrays import Floats
from ...input_file import ambiguity
from ..names import folded, mentions, words_of
from ..parsing.dates import CALENDAR, DAY, Times, parse_times
from ..parsing.time_zones import offsets
from ..table import Column, Table
from .bookkeeping import calendar_columns
from .places import place_keys

TRIAL_ROWS = 50
_CLOCKS = ("time", "hour", "zeit")
_ZONE_NAME = re.compile(r"\b(tz\w*|(time|zeit) ?zone|(utc|gmt) ?offset|fuseau horaire|zona horaria)\b")


@dataclass(frozen=True)
class TimeColumns:
    table: Table
    date_order: str | None
    #: Whether time zones and hours packed like 2024071512 are read.
    has_latest_rules: bool = True

    def evident(self, taken: Collection[int] = ()) -> tuple[int, ...]:
        """Dates with their clock if they have one, the parts of a date, or numbers named like a time."""
        free = {i: column for i, column in enumerate(self.table.columns) if i not in taken}
        named = [i for i, column in free.items() if mentions(column.meaning, "time") and column.is_numeric]
        trials = {i: self.trial(column) for i, column in free.items() if i in named or not column.is_numeric}
        dates = [i for i, times in trials.items() if times and times.dates]
        for index in sorted(dates, key=lambda i: not mentions(free[i].name, "time")):
            clock, days = trials.get(index + 1), trials[index]
            clocked = clock and days and not clock.dates and not np.nansum(days.values % DAY)
            if clocked and (index + 1 not in named or words_of(free[index + 1].name)[0] in _CLOCKS):
                return index, index + 1
            return (index,)
        of_date = calendar_columns(self.table.columns) if self.table.named else ()
        if of_date and all(index in free for index in of_date):
            return of_date
        by_word = {words_of(free[i].name): i for i in named}
        parts = [by_word.get((word,)) for word in CALENDAR]
        calendar = tuple(part for part in parts[: [*parts, None].index(None)] if part is not None)
        plain = [
            i for i, times in trials.items() if times and (i not in named or len(words_of(free[i].name)) < 3)
        ]
        day_of_year = [
            i for i in named if i - 1 == by_word.get(("year",)) and np.fmax.reduce(free[i].numbers) > 31
        ]
        if day_of_year and len(calendar) < 3:
            calendar = (day_of_year[0] - 1, day_of_year[0], *(i for i in parts[3:4] if i is not None))
        return calendar if len(calendar) > 1 else tuple(plain[:1])

    def parse(self, indices: tuple[int, ...]) -> Times:
        columns = [self.table.columns[index] for index in indices]
        times = parse_times(columns, self.date_order, self.has_latest_rules)
        if not np.isfinite(times.values).any():
            example = next(filter(None, columns[0].texts()), "")
            text = "{name!r}{option:aside} holds no times like 2024-07-15T12:00, but {example!r}"
            raise ambiguity("no-times", text, "time", name=columns[0].name, example=example[:40])
        if not times.dates or (index := self.zone_column(indices)) is None:
            return times
        zones, values = np.array(self.table.columns[index].texts()), times.values.copy()
        for zone in set(zones.tolist()) - {""}:
            values[zones == zone] -= offsets(zone, values[zones == zone])
        return replace(times, values=values)

    def zone_column(self, indices: tuple[int, ...]) -> int | None:
        """The column that gives the zone of these columns' times, unless they state their own."""
        own = [self.table.columns[index] for index in indices]
        if not self.has_latest_rules or any(re.search(r"\b(utc|gmt|z)\b", folded(c.name)) for c in own):
            return None
        cells = " ".join(cell for column in own if column.moments is None for cell in column.texts(slice(5)))
        if re.search(r":\d\d(\.\d+)? ?([+-]\d|(?![AP]M)[A-Z]+\b)", cells):
            return None
        for index, column in enumerate(self.table.columns):
            is_named = _ZONE_NAME.search(folded(column.name))
            if index not in indices and (is_named or not column.is_numeric):
                few = set(column.texts(slice(TRIAL_ROWS))) - {""}
                known = [cell for cell in few if np.isfinite(offsets(cell, np.zeros(1))).all()]
                if known and (is_named or (index == indices[-1] + 1 and len(known) == len(few))):
                    return index
        return None

    def keys(self, indices: tuple[int, ...]) -> Floats:
        """A number for each row that is equal where the times are, without asking what they mean."""
        parts = [_keys_of(self.table.columns[index]) for index in indices]
        return (place_keys(*parts) >> np.uint64(12)).astype(np.float64)

    def trial(self, column: Column) -> Times | None:
        """A few of the column's cells as times, if most of them are."""
        few = column.take(slice(None, None, 1 + len(column.numbers) // TRIAL_ROWS))
        if few.moments is None and not few.is_numeric and not any(map(str.isdigit, "".join(few.texts()))):
            return None
        for order in ("dmy", "mdy"):
            times = parse_times([few], order, self.has_latest_rules)
            if np.isfinite(times.values).mean() > 0.5:
                return times
        return None


def _keys_of(column: Column) -> Floats:
    if column.moments is not None:
        return column.moments
    if column.is_numeric:
        return column.numbers
    hashes = np.fromiter(map(hash, column.texts()), np.int64, len(column.numbers))
    return (hashes >> 12).astype(np.float64)
