"""From an open table to its points, by way of joins, filters, units, non-detects and composites."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace

import numpy as np

from ..formats.tables.long_table import find_long_table, one_quantity
from ..formats.tables.roles import guess_value
from ..formats.tables.sentinels import clean_numbers
from ..formats.tables.table import Column, Table
from ..model.arrays import Array, Floats
from ..model.columns import Columns
from ..model.conditions import Condition, parse_condition
from ..model.errors import DataError
from ..model.notes import Note, Setting
from ..model.points import Points
from ..model.preparation import Preparation
from ..model.read_options import ReadOptions
from ..model.task import Task
from ..model.units import split_unit
from .assembly import assembled
from .categories import Categories, column_index, counted, require_column, spelled
from .drill_holes.intervals import composited, faults, usual_length
from .exclusions import excluded
from .filters import filtered
from .non_detects import find_non_detects, substituted
from .other_tables import OtherTables
from .prepared import PreparedReading
from .reading import Reading, read_table
from .value_units import conversion


def read_prepared(
    table: Table,
    options: ReadOptions,
    preparation: Preparation,
    task: Task,
    *,
    like: Points | None = None,
    opened: Mapping[str, Table] | None = None,
) -> PreparedReading:
    """`opened` holds tables that stand in for the files of those names."""
    return Prepared(table, options, preparation, task, opened).read(task, like)


class Prepared:
    """`table` and `options` are what the reader gets. The input's columns keep their numbers throughout."""

    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        preparation: Preparation,
        task: Task,
        opened: Mapping[str, Table] | None = None,
    ) -> None:
        self._preparation = preparation
        self._assembly = assembly = assembled(
            table, options, preparation, OtherTables(options, task.silent(), opened or {})
        )
        self.options, self.table = assembly.options, replace(assembly.table, notes=list(assembly.table.notes))
        #: The table whose rows become points, and where in it each remaining row stands.
        self._given, self._origins = assembly.table, np.arange(len(assembly.table))
        self._non_detects: Array | None = None
        self._has_non_detects, self._left_out, self._used = False, 0, set[str]()
        #: Whether the value column was changed, so that no other may be read in its place.
        self._is_bound_to_value = False
        task.check()
        self._long = find_long_table(self.table, self.options)
        self.value = self._find_value()
        conditions = [parse_condition(text) for text in preparation.where]
        columns = [require_column(self.table, condition.column, "where") for condition in conditions]
        named = {
            index for index, each in zip(columns, conditions, strict=True) if each.operator in ("=", "in")
        }
        self.table.filtered_by = tuple(self.table.names[index] for index in named)
        self._exclude()
        self._filter([each for index, each in zip(columns, conditions, strict=True) if index != self.value])
        self._keep_one_quantity(named)
        self._drop_unplaced()
        task.check()
        if self.value is not None:
            self._settle_values(self.value, named)
            # By now the results have their final unit.
            self._filter(
                [each for index, each in zip(columns, conditions, strict=True) if index == self.value]
            )
            self._composite(self.value)
        if unused := [text for text in preparation.exclude if text not in self._used]:
            text = "No row is as in {count} any more{option:aside}: {which}."
            count, which = counted(len(unused), "exclusion"), "; ".join(unused[:3])
            self.table.notes.append(
                Note("unused-exclusions", text, count=count, which=which, option=Setting("exclude"))
            )

    def read(self, task: Task, like: Points | None = None) -> PreparedReading:
        reading = read_table(self.table, self.options, task, like=like)
        value = column_index(self.table, reading.options.value or "")
        if self._is_bound_to_value and self.value not in (None, value):
            # With its non-detects gone, another column may look more like the value.
            value, options = self.value, replace(self.options, value=spelled(self.table, self.value))
            reading = read_table(self.table, options, task, like=like)
        hidden = self._assembly.descriptive | set(
            range(len(self._assembly.table.columns), len(self.table.columns))
        )
        offered = [
            name for name in reading.value_columns if column_index(self.table, name) not in hidden - {value}
        ]
        quantities, quantity, long = (), None, self._long
        if long is not None and long.quantity is not None:
            present = Categories.of(self.table.columns[long.quantity]).labels
            quantities, quantity = tuple(long.quantities), present[0] if len(present) == 1 else None
            known = Categories(quantities).find([quantity])[0] if quantity else -1
            quantity = quantities[known] if known >= 0 else quantity
        points = reading.points
        labels = points.labels
        if quantity and long is not None and value == long.value:
            labels = replace(labels, value=quantity)
        elif self._preparation.value_unit:
            labels = replace(labels, value=split_unit(labels.value)[0])
        marks = None if self._non_detects is None else self._non_detects[reading.kept]
        if labels != points.labels or marks is not None:
            points = replace(points, labels=labels, non_detects=marks)
        assert reading.kept is not None
        told = {field.name: getattr(reading, field.name) for field in fields(Reading)}
        holes, whole = self._assembly.holes, self._assembly.table
        return PreparedReading(
            **told | {"points": points, "value_columns": tuple(offered), "skipped": int(reading.skipped)},
            typed=Columns(
                {c.name: c.typed for c in self.table.columns if c.name in points.columns},
                np.flatnonzero(reading.kept),
            ),
            whole=whole,
            given=self._given,
            origins=self._origins[reading.kept],
            value=value,
            identifying=self._identifying(reading.options, value),
            quantities=quantities,
            quantity=quantity,
            long=long,
            has_non_detects=self._has_non_detects,
            left_out=self._left_out,
            dip_convention=holes.dip_convention if holes else None,
            usual_length=usual_length(whole, self._assembly.intervals),
        )

    def _find_value(self) -> int | None:
        table, hidden = self.table, self._assembly.descriptive
        if self.options.value:
            return column_index(table, self.options.value)
        if self._long is not None and self._long.value not in hidden:
            value: int | None = self._long.value
        elif not hidden:
            return guess_value(table, self.options)
        else:
            blank = Column("", np.full(len(table), np.nan))
            masked = replace(
                table, columns=[blank if i in hidden else c for i, c in enumerate(table.columns)]
            )
            value = guess_value(masked, replace(self.options, group=None))
        if value is not None:
            self.options = replace(self.options, value=spelled(table, value))
        return value

    def _keep(self, kept: Array, is_skipped: bool = False) -> None:
        if not kept.all():
            rows = np.flatnonzero(kept)
            self.table, self._origins = self.table.take(rows), self._origins[rows]
            self.table.dropped += (len(kept) - len(rows)) * is_skipped
            self._non_detects = None if self._non_detects is None else self._non_detects[rows]

    def _exclude(self) -> None:
        if self._preparation.exclude:
            left_out, used = excluded(self.table, self._preparation.exclude, self.options)
            if left_out.all():
                raise DataError(
                    Note("all-left-out", "every row is left out{option:aside}", option=Setting("exclude"))
                )
            self._left_out, self._used = self._left_out + int(left_out.sum()), self._used | used
            self._keep(~left_out)

    def _filter(self, conditions: Sequence[Condition]) -> None:
        self._keep(filtered(self.table, conditions, self.options))

    def _keep_one_quantity(self, named: set[int]) -> None:
        long = self._long
        if long is not None and long.quantity is not None and long.quantity not in named:
            kept, notes = one_quantity(self.table, long)
            self.table.notes += notes
            self._keep(kept)

    def _drop_unplaced(self) -> None:
        assembly = self._assembly
        usable = ~assembly.unplaced[self._origins]
        if assembly.intervals is not None:
            sound, notes = faults(self.table, assembly.intervals, assembly.holes)
            usable &= sound
            self.table.notes += notes
        if not usable.any():
            raise DataError(Note("nothing-placed", "no row has a position. {why}", why=self.table.notes[-1]))
        self._keep(usable, is_skipped=True)

    def _settle_values(self, value: int, named: set[int]) -> None:
        """Gives the value column plain numbers in one unit."""
        table, preparation, long = self.table, self._preparation, self._long
        unit = long.unit if long is not None and long.value == value else None
        found = find_non_detects(table, value, preparation)
        if found is None and unit is None and not (preparation.value_unit or preparation.composite):
            return
        self._is_bound_to_value = True
        column = table.columns[value]
        numbers, sentinels = clean_numbers(column, self.options.nodata)
        table.notes += [sentinels] if sentinels else []
        convert = conversion(table, value, unit, preparation.value_unit, unit in named)
        table.notes += convert.notes
        numbers, kept = convert(numbers), convert.kept
        if found is not None and (rows := found.rows & kept).any():
            found = replace(found, rows=rows, limits=np.where(rows, convert(found.limits), np.nan))
            numbers, notes = substituted(table, np.where(kept, numbers, np.nan), found, preparation)
            table.notes += notes
            self._has_non_detects = True
            self._non_detects = rows if np.isfinite(numbers[rows]).any() else None
            kept = kept & ~(rows & np.isnan(numbers))
            _require_detected(numbers[kept], rows)
        stated = (
            convert.unit * convert.is_uniform if unit is not None or preparation.value_unit else column.unit
        )
        columns = list(table.columns)
        columns[value] = replace(column.with_numbers(numbers), unit=stated)
        if unit is not None and convert.is_uniform:
            columns[unit] = Column(
                table.names[unit], np.full(len(table), np.nan), np.full(len(table), stated, object)
            )
        self.table = replace(table, columns=columns)
        self._keep(kept, is_skipped=True)

    def _composite(self, value: int) -> None:
        assembly = self._assembly
        if self._preparation.composite and assembly.intervals is not None:
            self.table, self._non_detects = composited(
                self.table, value, self._non_detects, assembly.intervals, assembly.holes, self._preparation
            )
            self._given, self._origins = self.table, np.arange(len(self.table))
            self._exclude()

    def _identifying(self, options: ReadOptions, value: int | None) -> tuple[int, ...]:
        """The columns whose cells tell a point's row from others, whichever rows come later."""
        assembly, long = self._assembly, self._long
        columns = [*assembly.keys, None if long is None else long.quantity]
        if not self._preparation.composite:
            names = (options.group, options.x, options.y, options.z, *(options.time or "").split("+"))
            roles = (column_index(self.table, name) for name in names if name)
            columns += [*(index for index in roles if index is not None and index < assembly.own), value]
        return tuple(dict.fromkeys(index for index in columns if index is not None))


def _require_detected(numbers: Floats, non_detects: Array) -> None:
    if not np.isfinite(numbers).any():
        text = "all {count:,} results are below the limit of detection; {fix} uses those that state it"
        raise DataError(
            Note("only-non-detects", text, count=int(non_detects.sum()), fix=Setting("non_detects", "half"))
        )
