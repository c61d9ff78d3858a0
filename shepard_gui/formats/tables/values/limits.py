"""Numbers that stand for something beyond what was measured: >100, −0.5 for below 0.5, 100 for not heard."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ....model.arrays import Array, Floats
from ....model.notes import Answer, Note, Setting
from ....text.names import counted
from ..cells import parse_number
from ..names import folded, is_element
from ..parsing.sentinels import SENTINELS
from ..table import GUESS_ROWS, Column

_ABOVE = re.compile(r"(?:>=?|≥|＞|gt ) ?([\d.,]+(?:e[+-]?\d+)?)", re.IGNORECASE)
_CONCENTRATION = re.compile(r"\b(pp[mbt]|gpt|g t|[munμ]g ?(l|kg|g|m3))\b")
_SIGNAL = re.compile(r"\b(dbm?|rss\w*|rsr[pq]|signal)\b")
_KEEP = Setting("nodata", "none")


def with_range_limits(column: Column) -> Column:
    """The column with cells like >100 read as 100."""
    if column.words is None or not column.is_numeric:
        return column
    rows = column.unreadable()
    cells = column.words[rows].tolist()
    # The limit may be the only number that is large enough for a separator of thousands.
    thousands = r"\.(?=\d{3}\b)" if column.decimal == "," else r",(?=\d{3}\b)"
    bare = {cell: re.sub(thousands, "", found[1]) for cell in set(cells) if (found := _ABOVE.fullmatch(cell))}
    limits = {cell: parse_number(number, column.decimal) for cell, number in bare.items()}
    if not limits:
        return column
    numbers = column.numbers.copy()
    numbers[rows] = [limits.get(cell, np.nan) for cell in cells]
    text = "In {name!r}, results above the range, such as {cell}, count as their limit."
    note = Note("over-range", text, name=column.name, cell=min(limits))
    return column.with_numbers(numbers, notes=(*column.notes, note))


def with_negative_limits(column: Column) -> Column:
    """A column of concentrations with −0.5 read as <0.5, which is how geochemists write it."""
    has_unit = _CONCENTRATION.search(folded(f"{column.name} {column.unit}")) is not None
    if not (has_unit or is_element(column.name)) or not (rows := _negative_limits(column.numbers)).any():
        return column
    words = np.full(len(rows), "", object) if column.words is None else column.words.copy()
    words[rows] = [f"<{-number:.10g}" for number in column.numbers[rows].tolist()]
    text = "In {name!r}, negative numbers are non-detects, as −{limit} is {cell}; {fix} keeps them."
    facts = {"name": column.name, "limit": words[rows][0][1:], "cell": words[rows][0], "fix": _KEEP}
    # Without a unit, Ta may be the air's temperature as well as tantalum.
    answers = [Answer("They are non-detects", ()), Answer("They were measured", (_KEEP,))] * (not has_unit)
    note = Note("negative-limits", text, doubt=not has_unit, answers=answers, **facts)
    read = column.with_numbers(np.where(rows, np.nan, column.numbers), words=words)
    return replace(read, notes=(*column.notes, note))


def stand_in_values(name: str, values: Floats) -> tuple[Array, Note] | None:
    """Which values to leave out, and a doubt, if one number comes again and again far from all others."""
    some = values[:: 1 + len(values) // GUESS_ROWS]
    for mark in (some.max(), some.min()):
        rest = some[some != mark]
        if len(np.unique(rest)) < 5:
            continue
        is_unheard = rest.max() < 0 <= mark and bool(mark >= 99 or _SIGNAL.search(folded(name)))
        if len(some) - len(rest) < 3 and not is_unheard:
            continue
        # Much that is measured, as rain is, may well be 0.
        spans = 3 if mark == 0 < rest.min() else 1.5
        # A signal's strengths may span more than lies between them and 0 or +100.
        is_far = np.abs(rest - mark).min() > (0.4 if is_unheard else spans) * np.ptp(rest)
        if not is_far and not (mark < 0 and -mark <= rest.min()):
            continue
        # No signal that is always negative reaches +100, nor one near −70 exactly 0.
        is_missing = bool(is_far and (mark * rest < 0).all() and abs(mark) >= 99) or (
            not mark and rest.max() < 0
        )
        skip = Setting("nodata", f"{mark:.10g}")
        answers = [Answer("It is missing", (skip,)), Answer("It was measured", (_KEEP,))]
        outcome = (
            "was taken for a missing value; {fix} keeps it." if is_missing else "was kept; {fix} skips it."
        )
        text = "{mark} stands apart from the rest of {name!r} in {count}, and " + outcome
        rows = values == mark
        facts = {
            "mark": skip.value,
            "name": name,
            "count": counted(int(rows.sum()), "row"),
            "fix": _KEEP if is_missing else skip,
        }
        answers = answers if is_missing else answers[::-1]
        return rows & is_missing, Note("stand-in-value", text, doubt=True, answers=answers, **facts)
    return None


def _negative_limits(numbers: Floats) -> Array:
    """A few round negative numbers, the least of which is no larger than anything that was detected."""
    rows: Array = (numbers < 0) & ~np.isin(numbers, SENTINELS)
    limits, detected = np.unique(-numbers[rows]), numbers[numbers >= 0]
    if not 0 < len(limits) <= 4 or not len(detected) or limits[0] > np.quantile(detected, 0.1):
        return np.zeros_like(rows)
    is_round = all(re.fullmatch(r"[1-9]\.0+e.*|2\.50+e.*", f"{limit:e}") for limit in limits)
    return rows & (is_round and bool(detected.min() > 0))
