"""The roles that a table's columns have been given so far, and what is known of the rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ....model.arrays import Floats
from ....model.notes import Answer, Note, Setting
from ....model.points import Points
from ....model.settings.read_options import ReadOptions
from ...input_file import ambiguity
from ..names import COORDINATES, is_label, kind_of, matches, mentions, words_of
from ..parsing.dates import Times
from ..parsing.sentinels import clean_numbers
from ..table import Table
from .bookkeeping import (
    calendar_columns,
    follows_from,
    is_compact_date,
    is_counter,
    is_distinct,
    is_row_number,
    is_serial,
    is_unix_time,
    is_whole,
    parts_after_year,
)
from .stations import Stations
from .time_columns import TimeColumns

NONE = "none"


class Assignment:
    """Columns go by their index. `like` is a data set whose columns these should match."""

    def __init__(
        self, table: Table, options: ReadOptions, like: Points | None, needs_value: bool = True
    ) -> None:
        self.table, self.options, self.like, self.needs_value = table, options, like, needs_value
        self.names = table.names
        self.numeric = [i for i, column in enumerate(table.columns) if column.is_numeric]
        self.notes: list[Note] = []
        self.chosen: dict[str, int] = {}
        self.clock = TimeColumns(table, options.date_order)
        self.time: tuple[int, ...] = ()
        self.times: Times | None = None
        #: False if several columns could as well be the value. That is worth a note, but is no doubt.
        self.value_is_evident = True
        self._name_counts = Counter(self.names)
        self._cleaned: dict[int, Floats] = {}

    @property
    def lacks_value(self) -> bool:
        return self.needs_value and "value" not in self.chosen

    @cached_property
    def stations(self) -> Stations:
        """Once x and y are chosen."""
        return Stations(*self.position)

    @property
    def position(self) -> tuple[Floats, Floats]:
        return self.numbers(self.chosen["x"]), self.numbers(self.chosen["y"])

    def find(self, wanted: str, role: str) -> int:
        if wanted.strip().isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        found = matches(wanted, self.names)
        if len(found) == 1:
            return found[0]
        if found:
            text, others = "several columns are named {name!r}; give {fix} or {others}", found[1:]
            facts = {"fix": Setting(role, found[0] + 1), "others": " or ".join(str(i + 1) for i in others)}
            raise ambiguity("same-name", text, role, name=wanted, **facts)
        text, names = "it has no column {name!r}{option:aside}, only {names}", range(len(self.names))
        raise ambiguity("no-column", text, role, name=wanted, names=self.listed(names, 30))

    def spelled(self, index: int) -> str:
        """How an option names that column: by name where that is certain, else by number."""
        name = self.names[index]
        plain = name == " ".join(name.split()) != "" and not name.isdecimal() and not says(name, NONE, "auto")
        return name if self.table.named and plain and self._name_counts[name] == 1 else str(index + 1)

    def free(self) -> list[int]:
        """The columns of numbers that have no role."""
        taken = {*self.chosen.values(), *self.time}
        return [i for i in self.numeric if i not in taken and not self.table.columns[i].auxiliary]

    def measured(self) -> list[int]:
        """Those of them that may measure something."""
        return [index for index in self.free() if not self.is_bookkeeping(index)]

    def numbers(self, index: int) -> Floats:
        if index not in self._cleaned:
            column = self.table.columns[index]
            self._cleaned[index] = clean_numbers(column, self.options.nodata, coordinate=True)[0]
        return self._cleaned[index]

    def is_bookkeeping(self, index: int) -> bool:
        """Whether the column is an id, a part of a date, or a coordinate."""
        name, numbers = self.names[index], self.table.columns[index].numbers
        if self.table.named:
            if words_of(name) == ("index",):
                # An index of rows, or one of vegetation or air quality.
                return is_whole(numbers) and is_distinct(numbers)
            if is_label(name) or kind_of(name) == "time":
                return True
            if any(mentions(name, kind) for kind in COORDINATES):
                return self._is_other_coordinate(index)
        if index in self._calendar or (
            numbers[0] > 1e7 and (is_compact_date(numbers) or is_unix_time(numbers))
        ):
            return True
        if not self.table.named and index < self.chosen.get("x", 0) and is_counter(numbers):
            return True
        if index or len(self.numeric) <= 2 + self.needs_value:
            return False
        if self.table.named and len(self.table) >= 8 and is_row_number(numbers):
            return True
        # Points along a line may well be at x = 1, 2, 3.
        others = (self.table.columns[i].numbers for i in self.numeric[1:3])
        return is_serial(numbers) and all(
            np.fmax.reduce(n) > np.fmin.reduce(n) and not is_serial(n) for n in others
        )

    def take_like(self, role: str, name: str) -> None:
        found = matches(name, self.names) or matches(name.partition(" ")[0], self.names)
        if self.table.named and len(found) == 1 and found[0] in self.free():
            self.chosen[role] = found[0]

    def note(self, code: str, template: str, /, *answers: Answer, doubt: bool = False, **facts: Any) -> None:
        """With answers, it is a doubt. The first answer is the one that was assumed."""
        note = Note(code, template, doubt=doubt or bool(answers), answers=answers, **facts)
        self.notes += [] if note in self.notes else [note]

    def answer(self, label: str, **columns: int | str) -> Answer:
        settings = (Setting(r, self.spelled(c) if isinstance(c, int) else c) for r, c in columns.items())
        return Answer(label, tuple(settings))

    def listed(self, indices: Sequence[int], most: int = 8) -> str:
        rest = f" and {len(indices) - most} more" if len(indices) > most else ""
        return ", ".join(repr(self.names[index][:60]) for index in indices[:most]) + rest

    @cached_property
    def _calendar(self) -> tuple[int, ...]:
        parts = calendar_columns(self.table.columns) or parts_after_year(self.table.columns)
        # Without names, x, y and z of a small lattice look the same, unless enough columns remain.
        return parts if self.table.named or len(self.numeric) - len(parts) >= 3 else ()

    def _is_other_coordinate(self, index: int) -> bool:
        name = self.names[index]
        if len(name) > 1 and kind_of(name) is not None:
            return True
        if "x" not in self.chosen or "y" not in self.chosen:
            return kind_of(name) in ("x", "y")
        # A lone Y is yttrium and a lone N nitrogen, unless it follows from the place.
        partner = {"x": "y", "y": "x"}.get(kind_of(name) or "")
        if partner and any(kind_of(self.names[i]) == partner for i in self.free()):
            return True
        if len(self.table) < 6 and not partner:
            return False
        return follows_from(self.numbers(index), *self.position)


def says(option: str | None, *words: str) -> bool:
    return option is not None and option.strip().lower() in words
