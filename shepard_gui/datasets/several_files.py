"""Several files as one input: tiles and campaigns, joined into one table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..formats.file_sets import Member, short_names
from ..formats.input_file import InputFile
from ..formats.name_times import times_in_names
from ..formats.readers.dispatch import blaming_damage, naming, open_table
from ..formats.tables.names import is_unmeasured
from ..formats.tables.parsing.dates import Times
from ..formats.tables.roles.position import known_position
from ..formats.tables.roles.time_columns import TimeColumns
from ..formats.tables.table import Table
from ..formats.tables.values.interpreting import interpreted
from ..model.errors import DataError, NoPointsError
from ..model.input_formats import READERS
from ..model.notes import Answer, Note, Setting, about
from ..model.settings.conditions import parse_condition
from ..model.settings.preparation import Preparation
from ..model.settings.read_options import BY_FILE, ReadOptions
from ..model.settings.reference import Reference
from ..model.task import Task
from ..text.names import quoted
from .preparation.categories import column_index
from .preparation.prepared import PreparedReading
from .preparation.preparing import PreparedTable
from .preparation.stacking import CommonColumns, Named, stacked, with_file_column


@dataclass(frozen=True, eq=False)
class SeveralFiles:
    """The files of one input, and how each is to be read."""

    members: Sequence[Member]
    options: ReadOptions
    preparation: Preparation
    reference: Reference
    #: Tables that stand in for the files of those names.
    opened: Mapping[str, Table]

    @cached_property
    def names(self) -> list[str]:
        return short_names([member.path for member in self.members])

    @property
    def title(self) -> str:
        """What an error calls them."""
        return self.members[0].path + " and the files with it" * (len(self.members) > 1)

    def with_inner_steps(self) -> SeveralFiles:
        """Where times are asked for, a file that holds its own steps stands for each of them."""
        path, options = self.members[0].path, self.options
        if len(self.members) > 1 or options.layer or (options.time or "").lower() not in (BY_FILE, "auto"):
            return self
        if not path.lower().endswith(READERS["hdf5"].suffixes):
            return self
        from ..formats.readers.hdf5 import steps_in

        with naming(path), blaming_damage("HDF5"):
            steps = [Member(path, time, layer) for layer, time in steps_in(InputFile.at(path)).items()]
        return replace(self, members=steps) if len(steps) > 1 else self

    def tables(self, indices: Sequence[int], task: Task) -> list[Named]:
        """The tables of those of these files that hold points."""
        names, options, tables = self.names, self.options, []
        for count, index in enumerate(indices):
            path, part = self.members[index].path, task.part(count / len(indices), (count + 1) / len(indices))
            own = replace(options, layer=self.members[index].layer or options.layer)
            with suppress(NoPointsError), naming(path):
                table = interpreted(
                    self.opened.get(path) or open_table(InputFile.at(path), own, part), options
                )
                options = replace(options, utm_zone=options.utm_zone or table.choices.get("utm_zone"))
                tables.append((names[index], table))
        return tables

    def read(
        self, tables: Sequence[Named], common: CommonColumns, options: ReadOptions, task: Task
    ) -> PreparedReading:
        """The points of these files together."""
        parts = [with_file_column(common.conformed(name, table), name) for name, table in tables]
        table = parts[0] if len(parts) == 1 else stacked(parts)
        table = replace(table, notes=_notes_of(tables))
        # A filter on the files may leave only those that have a column.
        is_whole = not any(parse_condition(text).column.lower() == "file" for text in self.preparation.where)
        needed = [
            *common.position,
            *_stated_columns(table, options),
            *common.verticals * (not self.options.z),
        ]
        common.require_alike([*needed, options.value or ""], is_whole)

        def read_with(options: ReadOptions) -> PreparedReading:
            with naming(self.title if len(tables) > 1 else tables[0][0]):
                own = replace(table, notes=list(table.notes))
                return PreparedTable(own, options, self.preparation, task, self.opened).read(task)

        reading = read_with(options)
        shared = [name for name in reading.value_columns if common.is_shared(name)]
        if not options.value and shared and not common.is_shared(reading.options.value or ""):
            reading = read_with(replace(options, value=shared[0]))
        used = _stated_columns(table, reading.options)
        common.require_alike(used, is_whole)
        return replace(reading, notes=(*common.notes_on(used), *reading.notes))

    def joined(self, task: Task) -> PreparedReading:
        """All the files' points as one set."""
        tables = self.tables(range(len(self.members)), task.part(0, 0.8))
        if not tables:
            raise DataError(f"Cannot read {self.title}: they hold no points.")
        common = CommonColumns(tables, self.options, self.reference.crs)
        reading = self.read(tables, common, self.options, task.part(0.8, 1))
        names = [name for name, _ in tables]
        text = "Joined {count:,} files: {names}. The column 'file' tells their rows apart."
        notes = [Note("files-joined", text, count=len(names), names=quoted(names, 3))] * (len(names) > 1)
        if empty := sorted(set(self.names) - set(names)):
            notes.append(Note("empty-files", "No points are in {names}.", names=quoted(empty, 3)))
        if len(names) > 1 and reading.points.times is None and self._may_be_steps(tables):
            text, fix = "If the files are the steps of a series, {fix} parts them.", Setting("time", BY_FILE)
            notes.append(
                Note("numbered-files", text, fix=fix, answers=[Answer("Each file is a step", (fix,))])
            )
        return replace(reading, notes=(*notes, *reading.notes))

    def are_steps(self, task: Task) -> bool:
        """Whether each file is a step: as the user or a list says, or by `auto` as a solver's files show."""
        time = (self.options.time or "").lower()
        if time == BY_FILE:
            # One table may have a column of that name.
            alone = self.tables([0], task) if len(self.members) == 1 else []
            return not any(BY_FILE in map(str.lower, table.names) for _, table in alone)
        if time in ("", "auto") and len({member.time for member in self.members} - {None}) > 1:
            return True
        if time != "auto" or len(self.members) < 2 or len(tables := self.tables([0, 1], task)) < 2:
            return False
        (_, first), (_, second) = tables
        if first.time is not None or second.time is not None:
            # The first two may be pieces of one snapshot.
            last = self.tables([len(self.members) - 1], task) if first.time == second.time else tables
            return any(table.time != first.time for _, table in last)
        is_solvers = first.reader in ("vtk", "hdf5", "numpy") or "Points:0" in first.names
        return (
            is_solvers
            and self._is_numbered(tables)
            and (_overlap(first, second) > 0.5 or _share_ids(first, second))
        )

    def _may_be_steps(self, tables: Sequence[Named]) -> bool:
        """A survey's tiles are numbered too, and so are a logger's files, which each have many times."""
        (_, first), (_, second) = tables[:2]
        if first.reader == "las":
            return self._is_numbered(tables) and _overlap(first, second) > 0.5
        own = times_in(first, self.options)
        return self._is_numbered(tables) and not (own and np.ptp(own.values) > 0)

    def _is_numbered(self, tables: Sequence[Named]) -> bool:
        try:
            is_named = times_in_names(self.names, self.options.date_order) is not None
        except DataError:  # The dates read two ways.
            is_named = True
        return is_named or len({table.time for _, table in tables}) > 1


def _overlap(first: Table, second: Table) -> float:
    """The least share of the smaller box that they have in common along an axis."""
    shares = [1.0]
    position = known_position(first, ReadOptions()) or ()
    for name in {*(first.names[index] for index in position), "z"} & {*first.names} & {*second.names}:
        numbers = [table.columns[table.names.index(name)].numbers for table in (first, second)]
        lows, highs = (np.array([end.reduce(each) for each in numbers]) for end in (np.fmin, np.fmax))
        if (side := (highs - lows).min()) > 0:
            shares.append((highs.min() - lows.max()) / side)
        elif highs.min() < lows.max():
            return 0
    return min(shares) if position else 0


def _share_ids(first: Table, second: Table) -> bool:
    """Whether most particles of the one are in the other, wherever they have moved."""
    pairs = zip(first.columns, second.columns, strict=False)
    ids = (pair for pair in pairs if is_unmeasured(pair[0].name) and not pair[0].name.startswith("vtk"))
    shared = (len(np.intersect1d(ours.numbers, theirs.numbers)) for ours, theirs in ids)
    return first.mesh is None and 2 * max(shared, default=0) > max(len(first), len(second))


def times_in(table: Table, options: ReadOptions) -> Times | None:
    """Those of some of its rows, if it evidently has times."""
    some = TimeColumns(table.take(np.linspace(0, len(table) - 1, 50).astype(int)), options.date_order)
    with suppress(DataError):
        if columns := some.evident():
            return some.parse(columns)
    return None


def _stated_columns(table: Table, options: ReadOptions) -> list[str]:
    """The names of the columns that the options give a role."""
    roles = (options.x, options.y, options.z, options.value, options.speed, options.direction)
    stated = (*roles, *options.components, *(options.time or "").split("+"))
    indices = (column_index(table, text) for text in stated if text)
    return [table.names[index] for index in indices if index is not None]


def _notes_of(tables: Sequence[Named]) -> list[str]:
    """The readers' notes, each once, with the first file that has it unless all do."""
    files: dict[str, list[str]] = {}
    counting: dict[str, list[Note]] = {}
    for name, table in tables:
        for note in table.notes:
            if isinstance(note, Note) and note.code in ("flagged", "ground"):
                counting.setdefault(note.template, []).append(note)
            else:
                files.setdefault(note, []).append(name)
    own = (note if len(names) == len(tables) else about(names[0], note) for note, names in files.items())
    return [*map(_added_up, counting.values()), *own]


def _added_up(notes: Sequence[Note]) -> Note:
    first = notes[0]
    sums = {
        name: sum(note.facts[name] for note in notes) for name in ("count", "total") if name in first.facts
    }
    return Note(first.code, first.template, answers=first.answers, **{**first.facts, **sums})
