"""From an open table to its points, by way of joins, filters, units, non-detects and composites."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from functools import partial

import numpy as np

from ...formats.input_file import AmbiguityError
from ...formats.tables.parsing.sentinels import clean_numbers
from ...formats.tables.roles.choice import guess_value
from ...formats.tables.table import Column, Table
from ...formats.tables.values.long_table import find_long_table, one_quantity
from ...formats.tables.values.qualifiers import flags_of
from ...model.arrays import Array, Floats
from ...model.column_role import ColumnRole
from ...model.columns import Columns
from ...model.errors import DataError
from ...model.notes import Note, Setting, message_of
from ...model.settings.conditions import Condition, parse_condition
from ...model.settings.preparation import Preparation
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ...model.units.column_names import split_unit
from ...text.names import counted, quoted
from ..drill_holes.intervals import composited, faults, usual_length
from ..drill_holes.unsampled import Unsampled
from ..reading import Reading, read_table
from .assembly import assembled
from .categories import Categories, column_index, require_column, spelled
from .exclusions import excluded
from .filters import filtered
from .non_detects import estimates_in, find_non_detects, may_mark_non_detects, substituted
from .other_tables import OtherTables
from .prepared import PreparedReading, Tally
from .value_units import conversion


class PreparedTable:
    """An open table with the joins, filters and composites of `preparation`; `read` turns it into points.

    `opened` holds tables that stand in for the files of those names. The attributes `table` and `options` are
    what the reader gets. The input's columns keep their numbers throughout.
    """

    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        preparation: Preparation,
        task: Task,
        opened: Mapping[str, Table],
    ) -> None:
        self._preparation, self._reader = preparation, table.reader
        self._assembly = assembly = assembled(
            table, options, preparation, OtherTables(options, task.silent(), opened)
        )
        self.options, self.table = assembly.options, replace(assembly.table, notes=list(assembly.table.notes))
        #: The table whose rows become points, and where in it each remaining row stands.
        self._given, self._origins = assembly.table, np.arange(len(assembly.table))
        unread = int(assembly.table.dropped)
        self._tally = Counter({Tally.READ: len(assembly.table) + unread, Tally.SKIPPED: -unread})
        self._non_detects: Array | None = None
        self._has_non_detects, self._used = False, set[str]()
        #: The value column, if its numbers were changed; no other may then be read in its place.
        self._changed: int | None = None
        #: The columns that mark non-detects or give their limits.
        self._qualifiers: list[int] = []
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
            self._drop_flagged(self.value)
            self._settle_values(self.value, named)
            self._settle_unsampled(self.value, dict(zip(conditions, columns, strict=True)))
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

    def read(self, task: Task) -> PreparedReading:
        reading, assembly = self._read_table(task), self._assembly
        kept = reading.kept
        assert kept is not None
        value, (quantities, quantity) = (
            column_index(self.table, reading.options.value or ""),
            self._quantities(),
        )
        points, labels = reading.points, reading.points.labels
        if quantity and self._long is not None and value == self._long.value:
            labels = replace(labels, value=quantity)
        elif self._preparation.value_unit:
            labels = replace(labels, value=split_unit(labels.value)[0])
        marks = None if self._non_detects is None else self._non_detects[kept]
        if is_composite := bool(self._preparation.composite and assembly.intervals is not None):
            labels = replace(labels, composite_period=self._preparation.period or np.inf)
        if labels != points.labels or marks is not None or is_composite:
            reading = replace(reading, points=replace(points, labels=labels, non_detects=marks))
        reading = self._with_values_offered(reading, value)
        reading = replace(reading, roles=self._accounted(reading, value))
        typed = {column.name: column.typed for column in self.table.columns if column.name in points.columns}
        tally, skipped = self._tally.copy(), int(reading.skipped - self.table.dropped)
        tally.subtract({Tally.SKIPPED: skipped, Tally.FILTERED: len(self.table) - len(points) - skipped})
        return PreparedReading(
            **{field.name: getattr(reading, field.name) for field in fields(Reading)},
            typed=Columns(typed, np.flatnonzero(kept)),
            all_rows=assembly.table,
            given=self._given,
            origins=self._origins[kept],
            value=value,
            identifying=self._identifying(reading.options, value),
            quantities=quantities,
            quantity=quantity,
            long=self._long,
            reader=self._reader,
            has_non_detects=self._has_non_detects,
            left_out=-tally[Tally.EXCLUDED],
            tally=tally,
            dip_convention=assembly.holes.dip_convention if assembly.holes else None,
            unsampled=self._preparation.unsampled or "ignore" if assembly.has_lengths else None,
            usual_length=usual_length(assembly.table, assembly.intervals),
        )

    def _read_table(self, task: Task) -> Reading:
        try:
            reading = read_table(self.table, self.options, task)
        except AmbiguityError as error:
            hint = error.option in ("x", "y") and self._assembly.lacking_position(self._preparation)
            if hint and hint.settings[0] not in getattr(message_of(error), "settings", ()):
                error.args = (Note("no-position", "{cause}. {hint}", cause=message_of(error), hint=hint),)
            raise
        if self._changed is not None and self._changed != column_index(
            self.table, reading.options.value or ""
        ):
            # With its non-detects gone, another column may look more like the value.
            options = replace(self.options, value=spelled(self.table, self._changed))
            reading = read_table(self.table, options, task)
        hint = self._assembly.lacking_position(self._preparation) if reading.doubts else None
        return replace(
            reading, notes=(hint, *reading.notes) if hint else reading.notes, skipped=int(reading.skipped)
        )

    def _quantities(self) -> tuple[tuple[str, ...], str | None]:
        """All of a long table's, and the one that is left, as that list spells it."""
        if self._long is None or self._long.quantity is None:
            return (), None
        quantities, left = (
            self._long.quantities,
            Categories.of(self.table.columns[self._long.quantity]).labels,
        )
        known = Categories(quantities).find(left)
        return quantities, None if len(left) > 1 else quantities[known[0]] if known[0] >= 0 else left[0]

    def _with_values_offered(self, reading: Reading, value: int | None) -> Reading:
        """From, to and what else describes a hole or a composite is not worth interpolating."""
        assembly, notes = self._assembly, reading.notes
        if assembly.intervals is None:
            return reading
        hidden = {*assembly.descriptive, *range(len(assembly.table.columns), len(self.table.columns))} - {
            value
        }
        offered = tuple(
            name for name in reading.value_columns if column_index(self.table, name) not in hidden
        )
        others = [name for name in offered if name != reading.options.value]
        if others and not assembly.options.value and self._long is None:
            text, name = "The value is {name!r}; {option} can choose {others}.", reading.options.value
            notes += (Note("other-values", text, name=name, option=Setting("value"), others=quoted(others)),)
        return replace(reading, value_columns=offered, notes=notes)

    def _accounted(self, reading: Reading, value: int | None) -> tuple[ColumnRole, ...]:
        """The reader's account of the columns, with what the preparation has done with them."""
        assembly, roles = self._assembly, list(reading.roles)
        known = dict.fromkeys(assembly.keys, ("identifier", "it joins the tables", True))
        if assembly.intervals is not None and not self._preparation.composite:
            known = dict.fromkeys(
                assembly.descriptive, ("position", "it places the sample along its hole", True)
            )
            known[assembly.intervals.hole] = ("identifier", "it names the hole", True)
        known |= dict.fromkeys(
            self._qualifiers, ("qualifier", "it marks non-detects, or gives their limit", True)
        )
        if value is not None and self.options.value and not assembly.options.value:
            is_named = self._long is not None or len(reading.value_columns) == 1
            why = "it holds the table's results" if is_named else "it is the first that looks measured"
            known[value] = ("value", why, is_named)
        for index, verdict in known.items():
            if index == value or roles[index].role not in ("position", "height"):
                roles[index] = ColumnRole(roles[index].column, *verdict)
        return tuple(roles)

    def _find_value(self) -> int | None:
        table, hidden = self.table, self._assembly.descriptive
        if self.options.has_vectors:
            for name in filter(partial(getattr, self._preparation), ("composite", "value_unit")):
                raise DataError(Note("not-with-vectors", "vectors cannot take {other}", other=Setting(name)))
            return None
        if self.options.value:
            return column_index(table, self.options.value)
        if self._long is not None and self._long.value not in hidden:
            value: int | None = self._long.value
        elif not hidden:
            # A plain table of numbers is spared the guess, which the reader makes anyway.
            is_plain = self._preparation == Preparation() and not any(
                map(may_mark_non_detects, table.columns)
            )
            return None if is_plain else guess_value(table, self.options)
        else:
            blank = Column("", np.full(len(table), np.nan))
            masked = replace(
                table, columns=[blank if i in hidden else c for i, c in enumerate(table.columns)]
            )
            value = guess_value(masked, replace(self.options, group=None))
        if value is not None:
            self.options = replace(self.options, value=spelled(table, value))
        return value

    def _keep(self, kept: Array, fate: Tally = Tally.FILTERED) -> None:
        if not kept.all():
            rows = np.flatnonzero(kept)
            self.table, self._origins = self.table.take(rows), self._origins[rows]
            self.table.dropped += (len(kept) - len(rows)) * (fate in (Tally.SKIPPED, Tally.NOT_DETECTED))
            self._tally[fate] -= len(kept) - len(rows)
            self._non_detects = None if self._non_detects is None else self._non_detects[rows]

    def _exclude(self) -> None:
        if self._preparation.exclude:
            left_out, used = excluded(self.table, self._preparation.exclude, self.options)
            if left_out.all():
                raise DataError(
                    Note("all-left-out", "every row is left out{option:aside}", option=Setting("exclude"))
                )
            self._used |= used
            self._keep(~left_out, Tally.EXCLUDED)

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
        self._keep(usable, Tally.SKIPPED)

    def _drop_flagged(self, value: int) -> None:
        """The reader would see the flags too late, once their rows are part of a composite."""
        if self._preparation.composite and self.options.has_latest_rules and not self.options.keep_flagged:
            flags = flags_of(self.table, np.isfinite(self.table.columns[value].numbers), [value])
            self.table.notes += [flag.note for flag in flags]
            flagged = np.any([np.zeros(len(self.table)), *(flag.left_out for flag in flags)], axis=0)
            self._keep(~flagged, Tally.SKIPPED)

    def _settle_values(self, value: int, named: set[int]) -> None:
        """Gives the value column plain numbers in one unit."""
        table, preparation, long = self.table, self._preparation, self._long
        unit = long.unit if long is not None and long.value == value else None
        found = find_non_detects(table, value, preparation)
        if (
            found is None
            and unit is None
            and not (preparation.value_unit or preparation.composite or self._counts_zeros)
        ):
            return
        self._changed = value
        column = table.columns[value]
        numbers, sentinels = clean_numbers(column.with_numbers(estimates_in(column)), self.options.nodata)
        table.notes += [sentinels] if sentinels else []
        convert = conversion(table, value, unit, preparation.value_unit, unit in named)
        table.notes += convert.notes
        numbers, kept = convert(numbers), convert.kept
        if found is not None and (rows := found.rows & kept).any():
            found = found.converted(table, convert)
            numbers, notes = substituted(table, np.where(kept, numbers, np.nan), found, preparation)
            table.notes += notes
            self._has_non_detects = True
            self._qualifiers = [index for index in (found.qualifier, found.limit_column) if index is not None]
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
        self._keep(convert.kept, Tally.SKIPPED)
        self._keep(kept[convert.kept], Tally.NOT_DETECTED)

    @property
    def _counts_zeros(self) -> bool:
        return self._preparation.unsampled == "zero" and self._assembly.has_lengths

    def _settle_unsampled(self, value: int, filters: Mapping[Condition, int]) -> None:
        """`filters` have their columns. Gaps were no rows yet when those were applied."""
        assembly, preparation, long = self._assembly, self._preparation, self._long
        if assembly.intervals is None or not assembly.has_lengths or preparation.unsampled == "ignore":
            return
        quantity, unit = (long.quantity, long.unit) if long and long.value == value else (None, None)
        unsampled = Unsampled(
            self.table, value, assembly.table, self._origins, quantity, assembly.intervals, assembly.holes
        )
        if not self._counts_zeros:
            self.table.notes += unsampled.doubts() if preparation.period is None else []
            return
        shared = {index for index in (quantity, unit) if index is not None}
        filters = {each: index for each, index in filters.items() if index not in (value, *shared)}
        self._tally[Tally.SKIPPED] -= len(self.table)
        self.table, sources, is_barren = unsampled.as_zero(
            not preparation.composite, shared, filters.values()
        )
        self._tally.update({Tally.SKIPPED: int((~is_barren).sum()), Tally.GAPS: int(is_barren.sum())})
        self._given, self._origins = self.table, np.arange(len(self.table))
        self._non_detects = None if self._non_detects is None else self._non_detects[sources] & ~is_barren
        self._keep(filtered(self.table, filters, self.options) | (sources >= 0))
        self._exclude()
        tops, bottoms = assembly.intervals.depths(self.table)
        lengths = bottoms - tops
        text = "Counted a length of {length:,.7g} without an assay as zero{option:aside}, {share:.0%} of all."
        barren = float(lengths[is_barren[self._origins]].sum())
        facts = {"length": barren, "share": barren / lengths.sum(), "option": Setting("unsampled")}
        self.table.notes.append(Note("unsampled-as-zero", text, **facts))

    def _composite(self, value: int) -> None:
        assembly = self._assembly
        if self._preparation.composite and assembly.intervals is not None:
            assayed = int(np.isfinite(self.table.columns[value].numbers).sum())
            self._tally.subtract({Tally.SKIPPED: len(self.table) - assayed, Tally.INTERVALS: assayed})
            self.table, self._non_detects = composited(
                self.table, value, self._non_detects, assembly.intervals, assembly.holes, self._preparation
            )
            self._tally[Tally.COMPOSITES] = len(self.table)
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
