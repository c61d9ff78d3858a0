"""What every reader returns: named columns, with nothing yet decided about their meaning."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...model.grid import Grid
from ..limits import require_within
from .cells import is_missing

#: How many rows a guess looks at.
GUESS_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    #: NaN where a cell is not a number.
    numbers: Floats
    #: The text of the cells that `numbers` does not reproduce, else "". None if there are no such cells.
    words: Array | None = None
    #: A cell like 1,234 whose separator nothing in the file explains.
    doubt: str | None = None
    #: What was assumed in reading the numbers.
    assumption: str | None = None
    #: Where the file states it apart from the name.
    unit: str = ""

    @cached_property
    def is_numeric(self) -> bool:
        count = np.count_nonzero(np.isfinite(self.numbers))
        if self.words is None or not count:
            return bool(count)
        step = 1 + len(self.numbers) // GUESS_ROWS
        others = [w for w in self.words[::step][np.isnan(self.numbers[::step])] if not is_missing(w)]
        return int(count) >= step * len(others) or len(set(others)) <= 3

    def unreadable(self) -> Array:
        """The rows whose cell is neither a number nor a known way to say that there is none."""
        if self.words is None:
            return np.empty(0, np.int64)
        rows = np.flatnonzero(np.isnan(self.numbers))
        return rows[[not is_missing(word) for word in self.words[rows]]] if len(rows) else rows

    def cells(self) -> Array:
        return self.numbers if self.is_numeric else np.array(self.texts(), object)

    def texts(self, rows: slice = slice(None)) -> list[str]:
        numbers = self.numbers[rows].tolist()
        words = [""] * len(numbers) if self.words is None else self.words[rows].tolist()
        return [
            word or ("" if number != number else repr(number).removesuffix(".0"))
            for word, number in zip(words, numbers, strict=True)
        ]


@dataclass(eq=False)
class Table:
    columns: list[Column]
    #: The line of each row, where the file has lines.
    lines: Integers | None = None
    #: False if the file has no names and those of the columns are made up.
    named: bool = True
    #: The column that this kind of file usually is read for.
    usual_value: str | None = None
    #: How many rows were left out because they could not be split into these columns.
    dropped: int = 0
    notes: list[str] = field(default_factory=list)
    sure: bool = True
    #: The fields of `ReadOptions` that the reader decided.
    choices: dict[str, Any] = field(default_factory=dict)
    grid: Grid | None = None
    #: The file's own reference system as WKT, and the two columns that it is of, as x and y.
    crs: str | None = None
    position: tuple[str, str] | None = None

    def __len__(self) -> int:
        return len(self.columns[0].numbers)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def rows(self) -> Integers:
        return np.arange(1, len(self) + 1) if self.lines is None else self.lines

    def place(self, rows: Sequence[int] | Array) -> str:
        return listed("record" if self.lines is None else "line", self.rows[np.asarray(rows)])


def table_of(arrays: Iterable[tuple[str, Array]], **details: Any) -> Table:
    """A table of named arrays. One with several components becomes a column for each."""
    columns = []
    for name, array in arrays:
        if array.ndim == 1:
            columns.append(_column_of(name, array))
        else:
            parts = array.reshape(len(array), -1).T
            require_within(len(parts), "columns")
            columns += [_column_of(f"{name}_{i}" if len(parts) > 1 else name, p) for i, p in enumerate(parts)]
    require_within(len(columns), "columns")
    return Table(columns, **details)


def numbered_names(count: int) -> list[str]:
    return [f"column {number}" for number in range(1, count + 1)]


def listed(noun: str, numbers: Sequence[int] | Array, most: int = 5) -> str:
    """As in "lines 4, 9 and 12 more"."""
    rest = f" and {len(numbers) - most:,} more" if len(numbers) > most else ""
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:most]))}{rest}"


def _column_of(name: str, array: Array) -> Column:
    name = " ".join(name.split())
    if array.dtype.kind in "biuf":
        with np.errstate(invalid="ignore"):  # A signalling NaN is a missing value like any other.
            return Column(name, array.astype(np.float64))
    return Column(name, np.full(len(array), np.nan), array.astype(str).astype(object))
