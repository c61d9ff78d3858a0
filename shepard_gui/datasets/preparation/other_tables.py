"""The tables that go with the input: what kind each is, and which sheet of a workbook holds it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from ...formats.input_file import InputFile, ambiguity
from ...formats.readers.dispatch import naming, open_table, reader_for
from ...formats.tables.table import Table
from ...formats.tables.values.interpreting import interpreted
from ...model.errors import DataError
from ...model.notes import message_of
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..drill_holes.columns import named, position_columns

Kind = Literal["places", "surveys", "intervals", "results"]


@dataclass(frozen=True, eq=False)
class Other:
    """A table that goes with the input, and its name."""

    table: Table
    #: For messages: the file's name, or the sheet's.
    name: str


class OtherTableError(DataError):
    """Another file than the input cannot be read; no choice among the input's columns mends that."""


def kind_of_table(table: Table) -> Kind:
    """Tell from the columns' names whether a table holds places, surveys, intervals or results."""
    if {"x", "y"} <= position_columns(table).keys():
        return "places"
    has_intervals = named(table, "from") is not None and named(table, "to") is not None
    if named(table, "azimuth") is not None and named(table, "dip") is not None:
        return "surveys"
    return "intervals" if has_intervals else "results"


def sheets_of(path: str, options: ReadOptions, task: Task, fewest: int = 1) -> dict[str, Table]:
    """Return a workbook's tables by sheet; nothing for other files or fewer than `fewest` sheets."""
    source, tables = InputFile.at(path), {}
    if reader_for(source, options).name == "spreadsheet":
        from ...formats.readers.spreadsheet import sheet_names

        names = sheet_names(source)
        for name in names if len(names) >= fewest else ():
            with suppress(DataError):
                tables[name] = open_table(source, replace(options, sheet=name), task)
    return tables


def is_same_file(first: str | os.PathLike[str], second: str) -> bool:
    """Whether both paths exist and lead to one file."""
    return os.path.exists(first) and os.path.exists(second) and os.path.samefile(first, second)


@dataclass(frozen=True, eq=False)
class OtherTables:
    """Opens the tables that go with the input, with those of its options that suit any file."""

    options: ReadOptions
    task: Task
    #: Tables that stand in for files of these names.
    opened: Mapping[str, Table]

    def open(self, path: str, kind: Kind, sheet: str | None = None) -> Other:
        name = os.path.basename(path)
        if path in self.opened:
            return Other(interpreted(self.opened[path], ReadOptions()), name)
        options = ReadOptions(
            decimal=self.options.decimal, sheet=sheet, reading_rules=self.options.reading_rules
        )
        try:
            with naming(path):
                table = open_table(InputFile.at(path), options, self.task)
                if sheet is None and table.choices.get("sheet"):
                    table = self._sheet(path, kind, options) or table
        except DataError as error:
            raise OtherTableError(message_of(error)) from error
        for column in (column for column in table.columns if column.doubt):
            text = "{cell} in {column!r} of {name} has either decimals or thousands; {option} says which"
            raise ambiguity("decimal-mark", text, "decimal", cell=column.doubt, column=column.name, name=name)
        return Other(
            interpreted(table, options),
            f"{name}, sheet {sheet}" if (sheet := table.choices.get("sheet")) else name,
        )

    def _sheet(self, path: str, kind: Kind, options: ReadOptions) -> Table | None:
        """The first of that kind. The input's own sheet comes last, as it may be the same workbook."""
        sheets = sheets_of(path, options, self.task)
        names = sorted(
            sheets, key=lambda name: (name == self.options.sheet, kind_of_table(sheets[name]) != kind)
        )
        return sheets[names[0]] if names else None
