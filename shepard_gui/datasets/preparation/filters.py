"""Which rows of a table meet a condition: on numbers, on text or on dates."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from ...formats.input_file import ambiguity
from ...formats.tables.cells import parse_number
from ...formats.tables.names import is_label
from ...formats.tables.parsing.dates import DAY, Times, parse_times
from ...formats.tables.parsing.sentinels import clean_numbers
from ...formats.tables.table import Column, Table, text_column
from ...model.arrays import Array, Floats
from ...model.errors import NoPointsError
from ...model.notes import Note, Setting
from ...model.settings.conditions import Condition
from ...model.settings.read_options import ReadOptions
from ...text.names import counted, natural_order, quoted
from ...text.times import format_time
from .categories import Categories, folded, require_column
from .non_detects import marked_cells

_ORDERS: dict[str, Callable[..., Array]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ISO = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d)([T ].+)?)?)?")
TRIAL_ROWS = 50
Rows = Array | slice


class Cells:
    """One column, in whichever form a condition needs."""

    def __init__(self, column: Column, options: ReadOptions) -> None:
        self.column, self._options = column, options

    @cached_property
    def categories(self) -> Categories:
        return Categories.of(self.column)

    @cached_property
    def numbers(self) -> Floats:
        return clean_numbers(self.column, self._options.nodata)[0]

    @cached_property
    def has_dates(self) -> bool:
        few = self.column.take(np.arange(0, len(self.column.numbers), 1 + len(self.numbers) // TRIAL_ROWS))
        filled = np.array(few.texts(), object) != ""
        trials = (parse_times([few], order, self._options.has_latest_rules) for order in ("dmy", "mdy"))
        return bool(filled.any()) and any(
            times.dates and np.isfinite(times.values[filled]).mean() > 0.5 for times in trials
        )

    @cached_property
    def times(self) -> Times:
        return parse_times([self.column], self._options.date_order, self._options.has_latest_rules)

    @cached_property
    def is_measured(self) -> bool:
        """Whether its cells are compared as numbers. The ids 1.1 and 1.10 are not."""
        return self.column.is_numeric and not is_label(self.column.name)

    def meet(self, condition: Condition, rows: Rows = slice(None)) -> Array:
        if condition.is_order:
            return self._in_order(condition, rows)
        equal = self._equal(condition.operands, rows)
        return ~equal if condition.is_negated else equal

    def summary(self, condition: Condition) -> str:
        """What the column holds, for one who found nothing in it."""
        if self.has_dates or self.is_measured:
            numbers = self.times.values if self.has_dates else self.numbers
            if np.isfinite(numbers).any():
                low, high = (format_time(end(numbers), self.has_dates) for end in (np.nanmin, np.nanmax))
                return f"runs from {low} to {high}"
        near = [miss for text in condition.operands if (miss := self.categories.near_miss(text))]
        return f"holds {quoted(dict.fromkeys([*near, *self.categories.labels]))}"

    def _equal(self, operands: tuple[str, ...], rows: Rows) -> Array:
        numbers = [parse_number(text) if self.is_measured else math.nan for text in operands]
        equal = np.isin(self.column.numbers[rows], numbers)
        if words := [text for text, number in zip(operands, numbers, strict=True) if math.isnan(number)]:
            equal |= np.isin(self.categories.codes[rows], self.categories.find(words))
        for text, number in zip(operands, numbers, strict=True):
            # A day stands for all its hours. Other spellings of dates first count as they are typed.
            is_met = math.isnan(number) and self.categories.find([text])[0] >= 0
            if text and (_ISO.fullmatch(text) or not is_met) and (span := self._span(text)):
                equal |= (span[0] <= self.times.values[rows]) & (self.times.values[rows] < span[1])
        return equal

    def _in_order(self, condition: Condition, rows: Rows) -> Array:
        sign, text = condition.operator, condition.operands[0]
        if span := self._span(text):
            times = self.times.values[rows]
            edge = span[1] if sign in ("<=", ">") else span[0]
            return times < edge if sign[0] == "<" else times >= edge
        number = parse_number(text)
        if math.isfinite(number) and (self.column.is_numeric or self._limits is not None):
            holds = _ORDERS[sign](self.numbers[rows], number)
            # What is under a limit of 1 is under 5 too.
            return (
                holds | (self._limits[rows] <= number)
                if sign[0] == "<" and self._limits is not None
                else holds
            )
        if self.is_measured or self.has_dates:
            template = "{name!r} holds {kind}, so the filter {condition!r}{option:aside} needs {example}"
            kind, example = ("dates", "one like 2024-07-15") if self.has_dates else ("numbers", "a number")
            name = self.column.name
            raise ambiguity(
                "filter-kind",
                template,
                "where",
                name=name,
                condition=str(condition),
                kind=kind,
                example=example,
            )
        wanted = natural_order(folded([text])[0])
        by_category = [
            bool(key) and _ORDERS[sign](natural_order(key), wanted) for key in self.categories.keys
        ]
        return np.array(by_category, bool)[self.categories.codes[rows]]

    @cached_property
    def _limits(self) -> Floats | None:
        marked = marked_cells(self.column)
        return None if marked is None else marked[1]

    def _span(self, text: str) -> tuple[float, float] | None:
        """The start and the end of the year, month, day or second that the text names, if these are dates."""
        iso = _ISO.fullmatch(text)
        if (not iso and math.isfinite(parse_number(text))) or not self.has_dates:
            return None
        if iso and not iso[3]:
            year, month = int(iso[1]), int(iso[2] or 1)
            ahead, following = divmod(month, 12) if iso[2] else (1, 0)
            try:
                ends = ((year, month), (year + ahead, following + 1))
                start, end = (datetime(*each, 1, tzinfo=UTC).timestamp() for each in ends)
            except ValueError:
                return None
            return start, end
        order = "ymd" if iso else self._options.date_order or self.times.order
        start = float(parse_times([text_column("", [text])], order).values[0])
        return (start, start + (1 if ":" in text else DAY)) if math.isfinite(start) else None


def filtered(table: Table, conditions: Iterable[Condition], options: ReadOptions) -> Array:
    """Which rows meet all the conditions. It is an error if none does."""
    kept = np.ones(len(table), bool)
    for condition in conditions:
        column = table.columns[require_column(table, condition.column, "where")]
        meets = kept & Cells(column, options).meet(condition)
        if not meets.any():
            text = "the filter {condition!r}{option:aside} leaves none of {rows}; {name!r} {summary} there"
            note = Note(
                "filter-leaves-nothing",
                text,
                condition=str(condition),
                option=Setting("where"),
                rows=counted(np.count_nonzero(kept), "row")
                + ("" if kept.all() else " that the others leave"),
                name=column.name,
                summary=Cells(column.take(np.flatnonzero(kept)), options).summary(condition),
            )
            raise NoPointsError(note)
        kept = meets
    return kept
