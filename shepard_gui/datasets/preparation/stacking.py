"""The tables of several files as one: columns matched by name, in one reference system and one unit each."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...formats.limits import require_within
from ...formats.tables.names import VERTICALS, kind_of
from ...formats.tables.parsing.sentinels import clean_numbers
from ...formats.tables.roles.position import known_position
from ...formats.tables.table import Column, Table
from ...model.arrays import Array
from ...model.earth.crs import WGS84, require_places, same_system, system_of, transformed
from ...model.earth.sphere import could_be_degrees
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.settings.read_options import ReadOptions
from ...model.settings.reference import NO_SYSTEM
from ...model.units.column_names import split_unit
from ...model.units.conversion import change_of_unit
from ...text.names import distinct, quoted
from .joined_meshes import TiledMesh

#: A file's name and its table.
Named = tuple[str, Table]


class CommonColumns:
    """The names, units and reference system that the files' tables are brought to: those of the first.

    `stated` is the system of the files that name none.
    """

    def __init__(self, tables: Sequence[Named], options: ReadOptions, stated: str | None) -> None:
        self._options = options
        systems = [self._system_of(table) for _, table in tables]
        self._is_placed = (stated or "").strip().lower() != NO_SYSTEM
        self._stated = system_of(stated).wkt if stated and self._is_placed else None
        # Alone or among its like, a file's own system gives way to a stated one.
        own = next(filter(None, systems), None)
        self.crs = (self._stated or own) if len(set(systems)) > 1 or not own else own
        fitting = (t for t, s in zip(tables, systems, strict=True) if (s or self._stated) == self.crs)
        self._name, first = next(fitting, tables[0])
        self._is_named, self._width = first.named, len(first.columns)
        self.position = tuple(first.names[index] for index in known_position(first, options) or ())
        #: For each column: the file that it was first seen in, and its unit with the file that states it.
        self._seen = dict.fromkeys(first.names, self._name)
        self._units = {c.name: (_unit_of(c), self._name) for c in first.columns if _unit_of(c)}
        self._present: dict[str, tuple[str, ...]] = {}
        self._conflicts: dict[str, str] = {}
        #: By the column that they are about; those on the position stand under "".
        self._notes: dict[str, dict[object, Note]] = {}

    def conformed(self, name: str, table: Table) -> Table:
        """The file's table under the common names, and in the common units and system."""
        if table.named != self._is_named or (not table.named and len(table.columns) != self._width):
            cause = "only one of them names its columns"
            if table.named == self._is_named:
                cause = f"they have {self._width} and {len(table.columns)} columns, and no names for them"
            raise _disagreement(self._name, name, cause)
        position, columns = known_position(table, self._options), list(table.columns)
        names = self._common_names(table, position)
        is_moved = position is not None and self._move(name, table, columns, position)
        for index, common in enumerate(names):
            self._seen.setdefault(common, name)
            if is_moved and index in (position or ()):
                columns[index] = replace(columns[index], name=common, unit="", translation="")
            else:
                columns[index] = self._in_common_unit(name, columns[index], common)
        self._present[name], renamed = tuple(names), dict(zip(table.names, names, strict=True))
        table = replace(table, columns=columns, vertical=renamed.get(table.vertical or ""))
        if self.crs and len(self.position) == 2 and (table.crs or is_moved):
            table = replace(table, crs=self.crs, position=(self.position[0], self.position[1]))
        return replace(table, grid=None) if is_moved else table

    @property
    def verticals(self) -> list[str]:
        """The columns that would make some of the files 3D."""
        return [name for name in self._seen if kind_of(name) in ("z", "depth")]

    def require_alike(self, columns: Iterable[str], in_all: bool) -> None:
        """Refuse the files unless these columns have units that convert, and with `in_all` each has them."""
        for column in (column for column in columns if column in self._seen):
            for name, present in list(self._present.items()):
                if in_all and column not in present:
                    cause = f"the first has the column {column!r}, and the second only {quoted(present)}"
                    raise _disagreement(self._seen[column], name, cause)
            if column in self._conflicts:
                raise DataError(self._conflicts[column])

    def is_shared(self, column: str) -> bool:
        return column not in self._seen or all(column in present for present in self._present.values())

    def notes_on(self, columns: Iterable[str]) -> list[Note]:
        """On what was converted or assumed in the position, and in these columns."""
        return [note for column in ("", *columns) for note in self._notes.get(column, {}).values()]

    def _system_of(self, table: Table) -> str | None:
        position = known_position(table, self._options)
        if position is None or table.crs:
            return position and table.crs and system_of(table.crs).wkt
        is_degrees = kind_of(table.columns[position[0]].meaning) == "lon" and self._options.degrees != "none"
        return system_of(WGS84).wkt if is_degrees else None

    def _common_names(self, table: Table, position: tuple[int, int] | None) -> list[str]:
        """By the role of x and y, then by name, then by name in any case and without the unit."""
        found = dict(zip(position or (), self.position, strict=False))
        for key in (str, _bare, _vertical_kind):
            free = [name for name in self._seen if name not in found.values()]
            for index, name in enumerate(table.names):
                same = [each for each in free if key(each) == key(name)] if index not in found else []
                if len(same) == 1 and key(name):
                    found[index] = same[0]
                    free.remove(same[0])
        return distinct(found.get(index, name) for index, name in enumerate(table.names))

    def _move(self, name: str, table: Table, columns: list[Column], position: tuple[int, int]) -> bool:
        """Bring the position among `columns` to the common system, and say whether that changed it."""
        own = self._system_of(table) or self._stated
        if self.crs is None or own == self.crs or not self._is_placed:
            return False
        xy = np.column_stack([clean_numbers(columns[i], None)[0] for i in position])
        target = system_of(self.crs)
        known = np.isfinite(xy).all(axis=1)
        facts = {"name": name, "system": target.name, "fix": Setting("crs")}
        if own is None:
            if target.geographic != could_be_degrees(*xy[known].T):
                text = (
                    "{first} and {name} do not go together: the first is in {system}, and the second in"
                    " another system that it does not name; {fix} states that one."
                )
                raise DataError(Note("files-disagree", text, first=self._name, **facts))
            text = "{name} names no reference system, and was taken to be in {system}{fix:aside}."
            self._note("", None, Note("system-assumed", text, **facts))
        if own is None or same_system(own, self.crs):
            return False
        moved = transformed(xy[known], own, self.crs)
        require_places(moved, xy[known], target.name)
        xy[known] = moved
        for axis, index in enumerate(position):
            columns[index] = Column(columns[index].name, xy[:, axis].copy())
        text = "{name} was transformed from {own} to {system}."
        self._note("", own, Note("file-transformed", text, own=system_of(own).name, **facts))
        return True

    def _in_common_unit(self, name: str, column: Column, common: str) -> Column:
        own = _unit_of(column)
        unit, stater = (
            self._units.setdefault(common, (own, name)) if own else self._units.get(common, ("", ""))
        )
        facts = {"name": name, "column": column.name, "own": own, "unit": unit}
        if unit and (not own or stater != self._seen[common]):
            text = "Not every file states the unit of {column!r}; it was taken to be {unit}."
            self._note(common, None, Note("unit-assumed", text, **facts))
        column = replace(column, name=common, unit="" if split_unit(common)[1] else unit)
        if not own or own == unit or not column.is_numeric:
            return column
        if (change := change_of_unit(own, unit)) is None:
            cause = f"{common!r} is in {unit} in the first and in {own} in the second"
            self._conflicts.setdefault(common, str(_disagreement(stater, name, cause)))
        if change is None or change == (1, 0):
            return column
        text = "In {name}, {column!r} was converted from {own} to {unit}."
        self._note(common, own, Note("file-converted", text, **facts))
        return _converted(column, *change, self._options.nodata)

    def _note(self, column: str, key: object, note: Note) -> None:
        """The first file speaks for those that were treated alike."""
        self._notes.setdefault(column, {}).setdefault((note.code, key), note)


def stacked(tables: Sequence[Table]) -> Table:
    """The rows of tables with common names, one below the other. A column that one lacks is empty there."""
    require_within(sum(map(len, tables)), "points")
    first, by_name = tables[0], [dict(zip(t.names, t.columns, strict=True)) for t in tables]
    placed = next((table for table in tables if table.crs), first)
    columns = []
    for name in dict.fromkeys(name for table in tables for name in table.names):
        pairs = zip(by_name, tables, strict=True)
        columns.append(
            _end_to_end([own.get(name) or Column("", np.full(len(t), np.nan)) for own, t in pairs])
        )
    rows, mesh = [table.rows for table in tables], None
    if len(meshes := [table.mesh for table in tables if table.mesh]) == len(tables):
        # A mesh knows its vertices by their rows, which must then differ from file to file.
        starts = np.cumsum([0, *(each.max() for each in rows)]).tolist()
        rows = [each + start for each, start in zip(rows, starts, strict=False)]
        mesh = TiledMesh(list(zip(meshes, starts, starts[1:], strict=False)))
    return Table(
        columns,
        np.concatenate(rows),
        mesh=mesh,
        named=first.named,
        usual_value=first.usual_value,
        dropped=sum(table.dropped for table in tables),
        sure=all(table.sure for table in tables),
        choices={k: v for k, v in first.choices.items() if all(t.choices.get(k) == v for t in tables)},
        crs=placed.crs,
        position=placed.position,
        vertical=first.vertical,
        downwards=first.downwards,
        is_interpreted=True,
        reader=first.reader,
    )


def with_file_column(table: Table, name: str) -> Table:
    """The table with the name of its file in every row."""
    cells = (np.broadcast_to(cell, len(table)) for cell in (np.nan, np.array(name, object)))
    column = Column(distinct([*table.names, "file"])[-1], next(cells), next(cells), derived=True)
    return replace(table, columns=[*table.columns, column])


def _end_to_end(parts: list[Column]) -> Column:
    given = [part for part in parts if part.name]
    has_moments = all(part.moments is not None for part in given)

    def words_of(part: Column) -> Array:
        if part.moments is not None:
            return np.array(part.texts(), object)
        return np.full(len(part.numbers), "", object) if part.words is None else part.words

    has_words = not has_moments and any(p.words is not None or p.moments is not None for p in parts)
    moments = [part.numbers if part.moments is None else part.moments for part in parts]
    return replace(
        given[0],
        numbers=np.concatenate([part.numbers for part in parts]),
        words=np.concatenate(list(map(words_of, parts))) if has_words else None,
        moments=np.concatenate(moments) if has_moments else None,
        doubt=next((part.doubt for part in parts if part.doubt), None),
        unit=next((part.unit for part in parts if part.unit), ""),
        source=(lambda: np.concatenate([p.typed() for p in parts])) if any(p.source for p in parts) else None,
    )


def _converted(column: Column, factor: float, shift: float, nodata: str | None) -> Column:
    """The limit in a cell like <5 is converted too, and a code for a missing value is not."""

    def limit(found: re.Match[str]) -> str:
        number = float(found[2].replace(",", ".")) * factor + shift
        return f"{found[1]}{number:.12g}".replace(".", column.decimal)

    words = column.words
    if words is not None:
        pattern = re.compile(r"^([<>≤≥]=? ?)(\d*[.,]?\d+(?:[eE][-+]?\d+)?)")
        words = np.array(
            [pattern.sub(limit, w) for w in np.where(np.isnan(column.numbers), words, "")], object
        )
    return replace(
        column, numbers=clean_numbers(column, nodata)[0] * factor + shift, words=words, source=None
    )


def by_unit(columns: dict[str, Column]) -> dict[str, dict[str, Column]]:
    """Those whose units convert stand together, under and in the first of these units."""
    groups: dict[str, dict[str, Column]] = {}
    usual = next(filter(None, map(_unit_of, columns.values())), "")
    for name, column in columns.items():
        own = _unit_of(column) or usual
        unit = next((each for each in groups if each == own or change_of_unit(own, each)), own)
        change = change_of_unit(own, unit) if own != unit else None
        groups.setdefault(unit, {})[name] = _converted(column, *change, None) if change else column
    return groups


def _unit_of(column: Column) -> str:
    return column.unit or split_unit(column.name)[1]


def _bare(name: str) -> str:
    return re.sub(r"[\s_]+", "", split_unit(name)[0].casefold())


def _vertical_kind(name: str) -> str:
    """A height goes with a z, but neither with a depth."""
    kind = kind_of(name)
    return "" if kind not in VERTICALS else "down" if kind == "depth" else "up"


def _disagreement(first: str, second: str, cause: str) -> DataError:
    text = "{first} and {second} do not go together: {cause}."
    return DataError(Note("files-disagree", text, first=first, second=second, cause=cause))
