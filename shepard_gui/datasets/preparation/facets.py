"""What a column offers to filter by: a list of its categories, or the range of its numbers or dates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...formats.tables.table import Table
from ...model.settings.conditions import Condition, one_of
from ...model.settings.read_options import ReadOptions
from ...text.names import natural_order
from ...text.times import format_time
from .categories import spelled
from .filters import Cells


@dataclass(frozen=True)
class Tally:
    """A column of categories as a filter offers it: each one's count, and whether it is kept."""

    column: str
    #: Each category with its number of rows.
    counts: dict[str, int]
    #: Those that the column's filters let through.
    kept: frozenset[str]

    def filters(self, kept: set[str]) -> list[str]:
        """The shorter way to say it. With a few left out, categories that are new to the file get in."""
        wanted, others = ([name for name in self.counts if (name in kept) == side] for side in (True, False))
        is_negated = not wanted or len(others) < len(wanted)
        return [str(one_of(self.column, others if is_negated else wanted, is_negated))] if others else []


@dataclass(frozen=True)
class Range:
    """A column of numbers or dates as a filter offers it: its lowest and highest value."""

    column: str
    lowest: float
    highest: float
    dates: bool

    def filter(self, operator: str, end: float) -> str:
        text = format_time(end, True) if self.dates else repr(end).removesuffix(".0")
        return str(Condition(self.column, operator, (text,)))


def facet_of(
    table: Table, index: int, conditions: Sequence[Condition], options: ReadOptions
) -> Tally | Range:
    """Summarise the column at `index` for a filter, given the `conditions` already set on it."""
    cells, column = Cells(table.columns[index], options), spelled(table, index)
    if cells.has_dates or cells.is_measured:
        numbers = cells.times.values if cells.has_dates else cells.numbers
        if np.isfinite(numbers).any():
            return Range(column, float(np.nanmin(numbers)), float(np.nanmax(numbers)), cells.has_dates)
    labels = cells.categories.labels
    _, first, counts = np.unique(cells.categories.codes, return_index=True, return_counts=True)
    kept = np.logical_and.reduce([counts > 0, *(cells.meet(condition, first) for condition in conditions)])
    tally = sorted(
        zip(labels, counts.tolist(), strict=True), key=lambda entry: natural_order(entry[0].casefold())
    )
    return Tally(column, dict(tally), frozenset(labels[code] for code in np.flatnonzero(kept)))
