"""What every reader returns: named columns, with nothing yet decided about their meaning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...model.errors import DataError
from ...model.grid import Grid
from ...model.mesh import Mesh
from ..limits import require_within
from .cells import count_numbers, is_censored, is_missing, number_styles, parse_cells

#: How many rows a guess looks at.
GUESS_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a file: its name, its cells as numbers, and the text of those that are no numbers."""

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
    #: Makes the cells as they were typed, where `texts` may not give them back. It is seldom needed.
    source: Callable[[], Array] | None = None
    #: The decimal mark that it was read with.
    decimal: str = "."
    #: Seconds since 1970 in UTC, where the file holds moments as such. `numbers` is then all NaN.
    moments: Floats | None = None
    #: It only completes another column, as minutes do degrees.
    auxiliary: bool = False
    #: It was made from other columns, and is not in the file.
    derived: bool = False
    #: It belongs to a mesh's cells and the rows are its points, or the other way round.
    averaged: bool = False
    #: The name in the words that `names` knows, where the file uses others.
    translation: str = ""
    #: What the user should know if the column is used.
    notes: tuple[str, ...] = ()

    @property
    def meaning(self) -> str:
        """The name to judge the column by."""
        return self.translation or self.name

    @cached_property
    def is_numeric(self) -> bool:
        count = np.count_nonzero(np.isfinite(self.numbers))
        if self.words is None:
            return bool(count)
        if not count:
            # Every result may be below its limit.
            few = {word for word in self.words[:: 1 + len(self.words) // 50] if not is_missing(word)}
            return all(map(is_censored, few)) and count_numbers(few) > 0
        step = 1 + len(self.numbers) // GUESS_ROWS
        words = Counter(self.words[::step][np.isnan(self.numbers[::step])].tolist())
        others = [n for word, n in words.items() if not is_missing(word) and not is_censored(word)]
        return int(count) >= step * sum(others) or len(others) <= 3

    def unreadable(self) -> Array:
        """The rows whose cell is neither a number nor a known way to say that there is none."""
        if self.words is None:
            return np.empty(0, np.int64)
        rows = np.flatnonzero(np.isnan(self.numbers))
        words = self.words[rows].tolist()
        known = {word: is_missing(word) for word in set(words)}
        return rows[~np.fromiter(map(known.__getitem__, words), bool, len(words))]

    def typed(self) -> Array:
        """The cells as they stand in the file, without padding: what ids, keys and copies must use."""
        return self._typed

    @cached_property
    def _typed(self) -> Array:
        return np.array(self.texts(), object) if self.source is None else self.source()

    def take(self, rows: Array | slice) -> Column:
        """The cells that a mask, a slice or indices select. The index -1 gives an empty cell."""
        return replace(
            self,
            numbers=_taken(self.numbers, rows, np.nan),
            words=None if self.words is None else _taken(self.words, rows, ""),
            moments=None if self.moments is None else _taken(self.moments, rows, np.nan),
            source=self.source and (lambda: _taken(self.typed(), rows, "")),
        )

    def with_numbers(self, numbers: Floats, **changes: Any) -> Column:
        """The same cells as typed, with other numbers read from them."""
        return replace(self, numbers=numbers, source=self.typed, **changes)

    def texts(self, rows: slice = slice(None)) -> list[str]:
        """Quicker than `typed`, but a number may be spelled otherwise than in the file."""
        if self.moments is not None:
            return _iso_texts(self.moments[rows])
        if self.words is not None and np.isnan(self.numbers[rows]).all():
            return list(self.words[rows].tolist())
        numbers = self.numbers[rows].tolist()
        words = [""] * len(numbers) if self.words is None else self.words[rows].tolist()
        return [
            word or ("" if number != number else repr(number).removesuffix(".0"))
            for word, number in zip(words, numbers, strict=True)
        ]


@dataclass(eq=False)
class Table:
    """Columns of equal length, with what the file says about them and the reader's notes."""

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
    #: The cells whose vertices or centres the rows are.
    mesh: Mesh | None = None
    #: The file's own reference system as WKT, and the two columns that it is of, as x and y.
    crs: str | None = None
    position: tuple[str, str] | None = None
    #: The column that is known to be z.
    vertical: str | None = None
    #: Whether that column grows downwards.
    downwards: bool = False
    #: The columns by which the user has chosen rows, so that nothing more is asked about them.
    filtered_by: tuple[str, ...] = ()
    #: Whether `interpreted` has been through it.
    is_interpreted: bool = False
    #: The name of its input format, if it comes from a file.
    reader: str = ""
    #: The time that the file states for all of its rows, as a solver's snapshot does.
    time: float | None = None

    def __len__(self) -> int:
        return len(self.columns[0].numbers)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def rows(self) -> Integers:
        return np.arange(1, len(self) + 1) if self.lines is None else self.lines

    def take(self, rows: Array) -> Table:
        """The rows that a mask or indices select. They keep their numbers in the file."""
        columns = [column.take(rows) for column in self.columns]
        taken = replace(self, columns=columns, notes=list(self.notes), choices=dict(self.choices), grid=None)
        taken.lines = self.rows[rows]
        return taken

    def place(self, rows: Sequence[int] | Array) -> str:
        return listed("row", self.rows[np.asarray(rows)])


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
    if uneven := [column for column in columns if len(column.numbers) != len(columns[0].numbers)]:
        first, other = (f"{c.name!r} has {len(c.numbers):,}" for c in (columns[0], uneven[0]))
        raise DataError(f"its columns differ in length: {first} cells, and {other}")
    return Table(columns, **details)


def numbered_names(count: int) -> list[str]:
    """Names for that many columns that have none: "column 1", "column 2" and so on."""
    return [f"column {number}" for number in range(1, count + 1)]


def listed(noun: str, numbers: Sequence[int] | Array, most: int = 5) -> str:
    """Words for some line or row `numbers`, as in "lines 4, 9 and 12 more"; `noun` is the singular."""
    rest = f" and {len(numbers) - most:,} more" if len(numbers) > most else ""
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:most]))}{rest}"


def text_column(name: str, cells: Sequence[str] | Array) -> Column:
    """A column of these cells as typed, with the numbers that they hold."""
    texts = [str(cell) for cell in cells]
    [(decimal, doubt, assumption)] = number_styles([texts[:: 1 + len(texts) // 500]], "\t", None)
    return Column(name, *parse_cells(texts, decimal, verbatim=True), doubt, assumption)


def _column_of(name: str, array: Array) -> Column:
    name, kind = " ".join(name.split()), array.dtype.kind
    masked, array = np.ma.getmaskarray(array), np.asarray(np.ma.getdata(array))
    if kind == "M":
        seconds = (array.astype("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")
        return Column(name, np.full(len(array), np.nan), moments=np.where(masked, np.nan, seconds))
    if kind == "m":
        seconds = array.astype("timedelta64[us]") / np.timedelta64(1, "s")
        return Column(name, np.where(masked, np.nan, seconds), unit="s")
    if kind not in "biuf":
        cells = zip(array.tolist(), masked.tolist(), strict=True)
        return text_column(name, ["" if hidden else _spelled(cell) for cell, hidden in cells])
    with np.errstate(invalid="ignore"):  # A signalling NaN is a missing value like any other.
        numbers = array.astype(np.float64)
    numbers[masked] = np.nan
    if kind in "iu" and array.itemsize == 8:
        # Long ids lose digits as floats.
        return Column(name, numbers, source=lambda: np.where(masked, "", array.astype(str)).astype(object))
    return Column(name, numbers)


def _spelled(cell: object) -> str:
    if isinstance(cell, float):
        # A fourth decimal, so that 1.234 cannot be taken for thousands.
        return "" if cell != cell else str(cell).removesuffix(".0") + "0" * (str(cell)[-4:-3] == ".")
    text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
    return "" if not isinstance(cell, str) and text in ("None", "<NA>", "NaT") else text


def _iso_texts(seconds: Floats) -> list[str]:
    known = np.isfinite(seconds)
    moments = np.rint(np.where(known, seconds, 0) * 1e6).astype("datetime64[us]")
    return list(np.where(known, np.datetime_as_string(moments, "auto"), "").tolist())


def _taken(cells: Array, rows: Array | slice, blank: object) -> Array:
    taken: Array = cells[rows]
    if not isinstance(rows, slice) and np.asarray(rows).dtype.kind == "i":
        taken[np.asarray(rows) < 0] = blank
    return taken
