"""Points together with the table that they were prepared from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from ...formats.stamps import Stamp
from ...formats.tables.table import Column, Table
from ...formats.tables.values.long_table import LongTable
from ...model.arrays import Array, Integers
from ...model.columns import Columns
from ...model.points import Points
from ...model.settings.conditions import Condition
from ...text.names import natural_order
from ...text.numbers import format_number
from ..reading import Reading
from .categories import Categories, column_index, spelled
from .exclusions import identities

#: In a longer file, numbers are shown in their shortest form, which needs no second pass through it.
MOST_ROWS_AS_TYPED = 50_000
COMPUTED_DIGITS = 9


class Tally(StrEnum):
    """Where rows come from and go to, on their way to being points."""

    READ = "Read"
    FILTERED = "Filtered out"
    EXCLUDED = "Left out by hand"
    NOT_DETECTED = "Not detected, and left out"
    SKIPPED = "Skipped, without a usable position or value"
    GAPS = "Stretches without an assay, added as zero"
    INTERVALS = "Intervals that were composited"
    COMPOSITES = "Composites made of them"


@dataclass(frozen=True, eq=False, kw_only=True)
class PreparedReading(Reading):
    """A `Reading` that also keeps the rows that its points came from, to filter and show them."""

    #: The points' other columns, with their cells as typed.
    typed: Columns = field(default_factory=Columns)
    #: Every row of the input with the columns of the other tables: what filters choose from.
    all_rows: Table
    #: The same, or else the composites; and each point's row in it.
    given: Table
    origins: Integers
    #: The column of the value, and those that tell one row from another.
    value: int | None
    identifying: tuple[int, ...]
    #: Of a long table: all its quantities, and the one that the points are of.
    long: LongTable | None = None
    quantities: tuple[str, ...] = ()
    quantity: str | None = None
    has_non_detects: bool = False
    left_out: int = 0
    #: Of drill holes: how their dips were read, and a fitting length for composites.
    dip_convention: str | None = None
    usual_length: float | None = None
    #: Of intervals along holes: what the length without an assay counts as.
    unsampled: str | None = None
    #: Rows gained, or below zero lost; together they are the points. Empty for a volume with a header.
    tally: Counter[Tally] = field(default_factory=Counter)
    #: The name of the input's format; empty for a DataFrame.
    reader: str = ""
    #: The files as they were when they were read.
    stamps: tuple[Stamp, ...] = ()
    #: The input as it was opened, which is kept for the next filter.
    opened: Table | None = None

    @property
    def quantity_column(self) -> str:
        return (
            ""
            if self.long is None or self.long.quantity is None
            else spelled(self.all_rows, self.long.quantity)
        )

    @property
    def results(self) -> str:
        """The column of a long table's results."""
        return "" if self.long is None else spelled(self.all_rows, self.long.value)

    @property
    def points_as_typed(self) -> Points:
        return replace(self.points, columns=self.typed).with_steps(self.points.steps)

    def is_about_quantity(self, condition: Condition) -> bool:
        return bool(self.quantities) and self._column_of(condition) == column_index(
            self.all_rows, self.quantity_column
        )

    def is_about_results(self, condition: Condition) -> bool:
        """Whether it names a long table's quantity, result or unit."""
        long, index = self.long, self._column_of(condition)
        return long is not None and index is not None and index in (long.quantity, long.value, long.unit)

    def exclusions_of(self, points: Iterable[int]) -> list[str]:
        """What `Preparation.exclude` needs in order to leave these points out."""
        return identities(self.given, self.origins[list(points)].tolist(), self.identifying, self.options)

    @cached_property
    def listed(self) -> Table:
        """A row for each point: its cells as given, and the value and date where those read otherwise."""
        table, points = self.given.take(self.origins), self.points
        used = []
        if self.value is not None and not np.array_equal(table.columns[self.value].numbers, points.values):
            unit = f" ({points.labels.units[3]})" if points.labels.units[3] else ""
            used.append(Column(f"value used{unit}", points.values))
        time = column_index(table, self.options.time or "")
        # A spreadsheet's 40122 is a date.
        if points.labels.dates and time is not None and table.columns[time].is_numeric:
            used.append(Column("date", np.full(len(points), np.nan), moments=points.times))
        return replace(table, columns=[*table.columns, *used])

    def head(self, count: int) -> Table:
        """The rows of the first points, with the joined columns."""
        return self.given.take(self.origins[:count])

    def cell(self, point: int, column: int) -> str:
        cells = self.listed.columns[column]
        if cells.source is None and cells.words is None and np.isfinite(cells.numbers[point]):
            return format_number(cells.numbers[point], COMPUTED_DIGITS)
        is_quick = len(self.all_rows) <= MOST_ROWS_AS_TYPED
        return str(cells.typed()[point]) if is_quick else cells.texts(slice(point, point + 1))[0]

    def cells_of(self, point: int) -> list[tuple[str, str]]:
        cells = ((name, self.cell(point, column)) for column, name in enumerate(self.listed.names))
        return [(name, text) for name, text in cells if text]

    def place_of(self, point: int) -> str:
        if self.given is not self.all_rows and self.given.lines is None:
            return f"Composite {self.origins[point] + 1}"
        if not self.given.rows[self.origins[point]]:
            return "Unsampled"
        return self.given.place(self.origins[point : point + 1]).capitalize()

    def sorted_by(self, index: int, descending: bool) -> Integers:
        """The points in the order of a column of `listed`; those without a number there come last."""
        column = self.listed.columns[index]
        keys: Array = self.points.values if index == self.value else column.numbers
        if index != self.value and not column.is_numeric:
            cells = Categories.of(column)
            words = list(map(natural_order, cells.keys))
            keys = np.argsort(sorted(range(len(words)), key=words.__getitem__))[cells.codes]
        return np.argsort(-keys if descending else keys, kind="stable")

    def _column_of(self, condition: Condition) -> int | None:
        return column_index(self.all_rows, condition.column)
