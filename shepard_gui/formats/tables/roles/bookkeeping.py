"""Columns of numbers that measure nothing, told by their cells alone: counters, codes, dates and copies."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ....model.arrays import Floats
from ..names import mentions, words_of
from ..parsing.sentinels import HUGE
from ..table import GUESS_ROWS, Column, Table

#: Fewer rows than this show no pattern.
LEAST_ROWS = 6
_STARTS = {"from", "top", "upper", "von", "oben"}
_ENDS = {"to", "bottom", "bot", "base", "lower", "bis", "unten"}
_YEAR_NAMES = {(name,) for name in ("yy", "yyyy", "yr", "year", "jahr", "annee", "ano")}
_PART_NAME = re.compile(r"m[mo]?n?|mon(th|at)|d[dy]?|day|tag|h[hr]?|hour|mi|min|ss?|sec")
_CLOCK_NAMES = (
    "h hh hr hour hours stunde heure hora",
    "m mi mm mn min minute minutes",
    "s ss sec second seconds",
)


def head(numbers: Floats) -> Floats:
    """The first numbers, which are enough to tell what kind they are."""
    first = numbers[:GUESS_ROWS]
    return first[np.abs(first) < HUGE]


def is_whole(numbers: Floats, low: float = -np.inf, high: float = np.inf) -> bool:
    first = head(numbers)
    return bool(len(first) and low <= first.min() and first.max() <= high and not (first % 1).any())


def is_serial(numbers: Floats) -> bool:
    """Row numbers, or whole numbers too dense to be all different by chance."""
    first = numbers[:GUESS_ROWS]
    if len(first) < 5 or not np.isfinite(first).all() or not is_whole(first) or not is_distinct(first):
        return False
    return is_row_number(first) or bool(len(first) ** 2 > 14 * np.ptp(first))


def is_distinct(numbers: Floats) -> bool:
    return len(np.unique(first := head(numbers))) == len(first)


def is_row_number(numbers: Floats) -> bool:
    first = head(numbers)
    return bool(len(first) and first[0] in (0, 1) and (np.diff(first) == 1).all())


def is_counter(numbers: Floats) -> bool:
    """Numbers that go up in even steps, as record numbers, clocks and the indices of a grid do."""
    first = head(numbers)
    if len(first) < LEAST_ROWS:
        return False
    steps = np.diff(first)
    rising = steps[steps > 0]
    if len(rising) < LEAST_ROWS - 2:
        return False
    even = np.isclose(rising, np.median(rising), rtol=1e-3, atol=0)
    if is_whole(first):
        # A grid's index starts again, and long ids may leave gaps.
        restarts = np.count_nonzero(steps < 0)
        return bool((even.mean() > 0.9 and 3 * restarts < len(rising)) or (not restarts and first[0] >= 1e5))
    return bool(len(rising) == len(steps) and even.mean() > 0.9)


def is_index(numbers: Floats) -> bool:
    """The column or the row of a grid, or one that never changes."""
    steps = np.diff(head(numbers))
    return (
        is_whole(numbers)
        and len(steps) >= LEAST_ROWS
        and (is_counter(numbers) or bool(np.isin(steps, (0, 1)).all()))
    )


def is_small_code(numbers: Floats) -> bool:
    """A few small whole numbers again and again, as of a class or an instrument. Counts would reach 0."""
    first = head(numbers)
    return len(first) >= LEAST_ROWS and is_whole(first, 1, 9) and 2 * len(np.unique(first)) <= len(first)


def is_compact_date(numbers: Floats) -> bool:
    """As in 20240715, 2024071512 and 202407151200."""
    for scale in (1, 100, 10_000, 1_000_000):
        if is_whole(numbers, 18_000_101 * scale, 21_001_232 * scale):
            days = head(numbers) // scale
            return is_whole(days // 100 % 100, 1, 12) and is_whole(days % 100, 1, 31)
    return False


def is_unix_time(numbers: Floats) -> bool:
    """Seconds or milliseconds since 1970, from the years 2001 to 2039, and within a few of them."""
    first = head(numbers)
    return any(
        is_whole(first, 1e9 * scale, 2.2e9 * scale) and np.ptp(first) < 3e8 * scale for scale in (1, 1e3)
    )


def parts_after_year(columns: Sequence[Column]) -> tuple[int, ...]:
    """A column named as a year, and the briefly named small whole numbers after it: YY MM DD hh."""
    parts = [i for i, column in enumerate(columns) if words_of(column.name) in _YEAR_NAMES][:1]
    while parts and parts[-1] + 1 < len(columns):
        following = columns[parts[-1] + 1]
        if not _PART_NAME.fullmatch(" ".join(words_of(following.name))) or not is_whole(
            following.numbers, 0, 366
        ):
            break
        parts.append(parts[-1] + 1)
    return tuple(parts)


def calendar_columns(columns: Sequence[Column]) -> tuple[int, ...]:
    """Neighbouring columns that hold a year, a month, a day and maybe the clock, in that order."""
    for index, column in enumerate(columns):
        if not 1800 <= column.numbers[0] <= 2100 or not is_whole(column.numbers, 1800, 2100):
            continue
        for month, day in ((index + 1, index + 2), (index - 1, index - 2), (index - 2, index - 1)):
            if min(month, day) < 0 or max(month, day) >= len(columns):
                continue
            if is_whole(columns[month].numbers, 1, 12) and is_whole(columns[day].numbers, 1, 31):
                parts = [index, month, day]
                # Small whole numbers after a date may well be counts, so the clock needs its names.
                for part, names in enumerate(_CLOCK_NAMES, max(parts) + 1):
                    if part == len(columns) or " ".join(words_of(columns[part].name)) not in names.split():
                        break
                    parts.append(part)
                return tuple(parts)
    return ()


def interval_columns(table: Table) -> tuple[int, int] | None:
    """The indices of a table's from and to, or None: neighbours of which the second is the larger."""
    for index in range(len(table.columns) - 1):
        first, second = table.columns[index : index + 2]
        if not first.numbers[0] < second.numbers[0] or mentions(first.name, "time"):
            continue
        start, end = first.numbers[:GUESS_ROWS], second.numbers[:GUESS_ROWS]
        if np.nanmin(start) < 0 or np.mean(start < end) < 0.9:
            continue
        is_named = _STARTS & set(words_of(first.name)) and _ENDS & set(words_of(second.name))
        # Unlike a clock, depths start again.
        is_chained = len(start) >= 6 and np.mean(end[:-1] == start[1:]) >= 0.5 and (np.diff(start) < 0).any()
        if is_chained or (is_named and _says_only(first.name, _STARTS)):
            return index, index + 1
    return None


def _says_only(name: str, words: set[str]) -> bool:
    """As in "from" and "top_depth_cm", but not "top_temperature"."""
    rest = " ".join(word for word in words_of(name) if word not in words)
    return rest in ("", "m", "cm", "ft") or mentions(rest, "depth")


def is_copy(numbers: Floats, of: Floats) -> bool:
    """The same numbers, perhaps rounded or with the other sign."""
    first, second = numbers[:GUESS_ROWS], of[:GUESS_ROWS]
    both = np.isfinite(first) & np.isfinite(second)
    first, second = first[both], second[both]
    if len(first) < LEAST_ROWS or not np.ptp(second):
        return False
    return bool(min(np.abs(first - second).max(), np.abs(first + second).max()) <= 1e-3 * np.ptp(second))


def is_rescaled(numbers: Floats, of: Floats) -> bool:
    """The same heights in another unit or from another datum."""
    return len(head(numbers)) >= LEAST_ROWS and follows_from(numbers, of, of, 0.002)


def follows_from(numbers: Floats, x: Floats, y: Floats, tolerance: float = 0.05) -> bool:
    """Whether the numbers are a coordinate of the same places in another system."""
    rows = np.column_stack([x[:GUESS_ROWS], y[:GUESS_ROWS], numbers[:GUESS_ROWS]])
    rows = rows[(np.abs(rows) < 1e30).all(axis=1)]
    if len(rows) < LEAST_ROWS:
        return True
    rows -= rows.mean(axis=0)
    misfit = rows[:, 2] - rows[:, :2] @ np.linalg.lstsq(rows[:, :2], rows[:, 2])[0]
    return bool(np.std(misfit) <= tolerance * np.std(rows[:, 2]))
