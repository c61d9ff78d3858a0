"""The roles that a table's columns have been given so far, and what is known of the rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from ....model.arrays import Floats
from ....model.column_role import ColumnRole
from ....model.notes import Answer, Note, Setting
from ....model.points import Points
from ....model.settings.read_options import AMOUNT, COUNT, ReadOptions
from ....text.names import quoted
from ...input_file import ambiguity
from ..names import COORDINATES, is_flag, is_label, is_mass, kind_of, matches, mentions, words_of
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
from .places import Neighbours
from .stations import Stations
from .time_columns import TimeColumns

NONE = "none"


class Assignment:
    """Columns go by their index. `like` is a data set whose columns these should match."""

    def __init__(
        self, table: Table, options: ReadOptions, like: Points | None, needs_value: bool = True
    ) -> None:
        self.table, self.options, self.like, self.needs_value = table, options, like, needs_value
        self.names, self.meanings = table.names, [column.meaning for column in table.columns]
        #: Whether the columns are judged by how their numbers lie on the map. An image's are known.
        self.asks_numbers = options.has_latest_rules and table.grid is None
        self.numeric = [i for i, column in enumerate(table.columns) if column.is_numeric]
        self.notes: list[Note] = []
        self.chosen: dict[str, int] = {}
        self.clock = TimeColumns(table, options.date_order, options.has_latest_rules)
        self.time: tuple[int, ...] = ()
        self.times: Times | None = None
        #: False if several columns could as well be the value. That is worth a note, but is no doubt.
        self.value_is_evident = True
        self._name_counts = Counter(self.names)
        self._cleaned: dict[int, Floats] = {}
        self._neighbours: dict[tuple[int, ...], Neighbours] = {}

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
        if role == "value" and says(wanted, AMOUNT) and AMOUNT not in map(str.lower, self.names):
            wanted = next((self.names[i] for i in self.numeric if is_mass(self.names[i])), COUNT)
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
        is_named = self.table.named or name == COUNT
        return name if is_named and plain and self._name_counts[name] == 1 else str(index + 1)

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

    def is_coherent(self, index: int) -> bool | None:
        """Whether the column is more alike at neighbouring points than by chance; None if that is open."""
        found = [self._coherence(index, axes) for axes in ("xy", "xyz")[: 1 + ("z" in self.chosen)]]
        return max(each[1] for each in found if each) > 2.5 if any(found) else None

    def is_surface(self, index: int) -> bool:
        """Whether the column follows from the place on the map, as terrain does."""
        moran, significance = self._coherence(index, "xy") or (0, 0)
        return moran > 0.5 and significance > 3.5

    def is_bookkeeping(self, index: int) -> bool:
        return self.bookkeeping(index) is not None

    def bookkeeping(self, index: int) -> ColumnRole | None:
        """The column's role if it is an id, a part of a date or a coordinate, and so never the value."""
        name, numbers = self.meanings[index], self.table.columns[index].numbers
        has = partial(ColumnRole, self.names[index])
        counter = has("identifier", "it numbers the rows", sure=False)
        if self.table.named:
            if words_of(name) == ("index",):
                # An index of rows, or one of vegetation or air quality.
                return counter if is_whole(numbers) and is_distinct(numbers) else None
            if is_label(name):
                return has("flag" if is_flag(name) else "identifier", "its name says so")
            if kind_of(name) == "time":
                return has("time", "its name says so; it is not used")
            if any(mentions(name, kind) for kind in COORDINATES):
                other = has("unused", "another coordinate of the same places")
                return other if self._is_other_coordinate(index) else None
        if index in self._calendar or (
            numbers[0] > 1e7 and (is_compact_date(numbers) or is_unix_time(numbers))
        ):
            return has("time", "its numbers are dates, or parts of them", sure=False)
        if not self.table.named and index < self.chosen.get("x", 0) and is_counter(numbers):
            return counter
        if index or len(self.numeric) <= 2 + self.needs_value:
            return None
        if self.table.named and len(self.table) >= 8 and is_row_number(numbers):
            return counter
        # Points along a line may well be at x = 1, 2, 3.
        others = (self.table.columns[i].numbers for i in self.numeric[1:3])
        varying = (np.fmax.reduce(n) > np.fmin.reduce(n) and not is_serial(n) for n in others)
        return counter if is_serial(numbers) and all(varying) else None

    def take_like(self, role: str, name: str) -> None:
        found = matches(name, self.names) or matches(name.partition(" ")[0], self.names)
        if self.table.named and len(found) == 1 and found[0] in self.free():
            self.chosen[role] = found[0]

    def note(self, code: str, template: str, /, *answers: Answer, doubt: bool = False, **facts: Any) -> None:
        """With answers, it is a doubt. The first answer is the one that was assumed."""
        note = Note(code, template, doubt=doubt or bool(answers), answers=answers, **facts)
        self.notes += [] if note in self.notes else [note]

    def is_in_doubt(self, role: str) -> bool:
        """Whether an answer to one of the doubts so far would choose that role's column."""
        return any(
            s.keyword == role for note in self.notes for answer in note.answers for s in answer.settings
        )

    def answer(self, label: str, **columns: int | str) -> Answer:
        settings = (Setting(r, self.spelled(c) if isinstance(c, int) else c) for r, c in columns.items())
        return Answer(label, tuple(settings))

    def listed(self, indices: Sequence[int], most: int = 8) -> str:
        return quoted((self.names[index] for index in indices), most)

    @cached_property
    def _calendar(self) -> tuple[int, ...]:
        parts = calendar_columns(self.table.columns) or parts_after_year(self.table.columns)
        # Without names, x, y and z of a small lattice look the same, unless enough columns remain.
        return parts if self.table.named or len(self.numeric) - len(parts) >= 3 else ()

    def _coherence(self, index: int, axes: str) -> tuple[float, float] | None:
        if not set(axes) <= self.chosen.keys():
            return None
        key = tuple(self.chosen[axis] for axis in axes)
        if key not in self._neighbours:
            self._neighbours[key] = Neighbours(*map(self.numbers, key))
        return self._neighbours[key].coherence(self.numbers(index))

    def _is_other_coordinate(self, index: int) -> bool:
        name = self.meanings[index]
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
