"""A table of intervals: its hole, from and to, its faults, its positions and its composites."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...formats.input_file import ambiguity
from ...formats.tables.names import is_label
from ...formats.tables.parsing.sentinels import clean_numbers
from ...formats.tables.table import GUESS_ROWS, Column, Table
from ...formats.tables.values.intervals import interval_columns
from ...model.arrays import Array, Floats
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.settings.preparation import Preparation
from ...text.names import counted, quoted
from ..preparation.categories import Categories, folded, require_column
from ..preparation.joins import with_columns
from ..preparation.near_misses import offer
from ..preparation.non_detects import SHARES, marked_cells
from .columns import hole_column, named
from .composites import Composites, deepest_above
from .holes import DrillHoles, is_past
from .reports import report

SAMPLED_LENGTH = "sampled length"
_LENGTH_OR_MIDDLE = re.compile(r"len|int|width|thick|met(er|re)|feet|mid|cent(er|re)|depth", re.IGNORECASE)


@dataclass(frozen=True)
class Intervals:
    """The columns, by their index. Samples at single depths have the same for `top` and `bottom`."""

    hole: int
    top: int
    bottom: int

    def depths(self, table: Table) -> tuple[Floats, Floats]:
        top, bottom = (table.columns[index] for index in (self.top, self.bottom))
        return clean_numbers(top, None, coordinate=True)[0], clean_numbers(bottom, None, coordinate=True)[0]


def find_intervals(table: Table, preparation: Preparation, collars: Table | None) -> Intervals:
    """Find the columns of the hole and of each interval's ends, unless `preparation` states them."""
    hole = hole_column(table, "" if collars is None else collars.names[hole_column(collars)])
    top, bottom = (
        named(table, role, [hole]) if stated is None else require_column(table, stated, f"depth_{role}")
        for role, stated in (("from", preparation.depth_from), ("to", preparation.depth_to))
    )
    if top is None and bottom is None:
        top, bottom = interval_columns(table) or (named(table, "depth", [hole]),) * 2
    elif bottom is None and preparation.depth_from:
        bottom = top
    if top is None or bottom is None or (top == bottom and preparation.composite):
        text = "no columns of from and to are evident among {names}; {option} and {to} name them"
        raise ambiguity("no-intervals", text, "depth_from", names=quoted(table.names), to=Setting("depth_to"))
    return Intervals(hole, top, bottom)


def length_columns(table: Table, intervals: Intervals) -> set[int]:
    """Return the indices of columns that only repeat each interval's length or middle."""
    tops, bottoms = (depths[:GUESS_ROWS] for depths in intervals.depths(table))
    return {
        index
        for index, column in enumerate(table.columns)
        if _LENGTH_OR_MIDDLE.search(column.name)
        for derived in (bottoms - tops, (tops + bottoms) / 2)
        if np.isclose(column.numbers[:GUESS_ROWS], derived, 0, 0.051).mean() > 0.9
    }


def placed(table: Table, intervals: Intervals, holes: DrillHoles) -> Table:
    """With the collars' other columns, and then the position of each interval's middle."""
    rows = holes.rows_of(Categories.of(table.columns[intervals.hole]))
    if (rows < 0).all():
        unknown = Categories.of(table.columns[intervals.hole]).labels
        facts = offer(unknown, holes.names, holes.same_names, False) | {"names": holes.names.unknown(unknown)}
        text = "no hole in {column!r} has a collar in {name}: {names}{accept}"
        column = table.names[intervals.hole]
        raise DataError(Note("no-collars", text, column=column, name=holes.collars.name, **facts))
    position = position_of(table, intervals, holes)
    taken = folded([column.name for column in position])
    own = [replace(c, name=f"given {c.name}") if folded([c.name])[0] in taken else c for c in table.columns]
    table = with_columns(replace(table, columns=own), [c.take(rows) for c in holes.other_columns()], "collar")
    x, y, z = (column.name for column in position)
    return replace(
        table,
        columns=[*table.columns, *position],
        notes=[*table.notes, *holes.notes],
        crs=holes.collars.table.crs,
        position=(x, y),
        vertical=z,
    )


def faults(table: Table, intervals: Intervals, holes: DrillHoles | None) -> tuple[Array, list[Note]]:
    """Which rows can be used, and what is wrong with those and the others."""
    names, (tops, bottoms) = Categories.of(table.columns[intervals.hole]), intervals.depths(table)

    def found(code: str, text: str, faulty: Array, **facts: Any) -> list[Note]:
        return report(code, text, table, intervals.hole, faulty, "interval", **facts)

    usable = (tops < bottoms) if intervals.top != intervals.bottom else np.isfinite(tops)
    notes = found("reversed-intervals", "Left out {count} whose from is not less than to: {places}.", ~usable)
    if holes is not None:
        rows = holes.rows_of(names)
        unknown = _labels(names, rows < 0)
        misses = {label: holes.names.near_miss(label) for label in unknown[:8]}
        near = "".join(f". {a!r} is near {b!r}" for a, b in misses.items() if b and b != a)
        text = "Left out {count} of holes without a collar: {places}{near}{accept}."
        notes += found(
            "no-collar", text, rows < 0, near=near, **offer(unknown, holes.names, holes.same_names, True)
        )
        usable &= rows >= 0
        past = usable & is_past(bottoms, holes.lengths[rows])
        notes += found("past-end", "The hole ends above the end of {count}: {places}.", past)
    order = np.flatnonzero(usable)[np.lexsort((tops[usable], names.codes[usable]))]
    if len(order):
        above = order[deepest_above(names.codes[order], bottoms[order])]
        overlaps = (np.diff(names.codes[order], prepend=-1) == 0) & is_past(bottoms[above], tops[order])
        overlapping = np.zeros(len(table), bool)
        overlapping[order[overlaps]] = overlapping[above[overlaps]] = True
        notes += found("overlapping-intervals", "{count} overlap, and all count: {places}.", overlapping)
    return usable, notes


def composited(
    table: Table,
    value: int,
    non_detects: Array | None,
    intervals: Intervals,
    holes: DrillHoles | None,
    preparation: Preparation,
) -> tuple[Table, Array | None]:
    """The composites of the rows that have a value, and those in which nothing at all was detected."""
    length, coverage = preparation.composite or 0, preparation.composite_coverage
    rows = np.flatnonzero(np.isfinite(table.columns[value].numbers))
    if not len(rows):
        raise DataError(Note("nothing-to-composite", "{name!r} holds no numbers", name=table.names[value]))
    if len(bad := table.columns[value].unreadable()):
        text, cell = "Passed over {place}: {cell!r} is not a number.", table.columns[value].typed()[bad[0]]
        table.notes.append(Note("unreadable-cells", text, place=table.place(bad), cell=cell[:40]))
    table = table.take(rows)
    codes = Categories.of(table.columns[intervals.hole]).codes
    composites = Composites(codes, *intervals.depths(table), length, coverage)
    facts = {"length": length, "coverage": coverage, "option": Setting("composite_coverage")}
    if not len(composites):
        text = "no composite of length {length:g} is at least {coverage:.0%} sampled{option:aside}"
        raise DataError(Note("no-composites", text, **facts))
    longest = composites.prevailing(np.arange(len(table)))

    def merged(index: int, column: Column) -> Column:
        if index in (intervals.top, intervals.bottom):
            depths = composites.tops if index == intervals.top else composites.bottoms
            return Column(column.name, depths.round(9), unit=column.unit)
        if index != value and (index == intervals.hole or not column.is_numeric or is_label(column.name)):
            return column.take(composites.prevailing(Categories.of(column).codes))
        numbers = column.numbers if index == value else _measured(column, preparation)
        period = preparation.period if index == value else None
        means = composites.mean_direction(numbers, period) if period else composites.mean(numbers)
        # What is the same all along stays exactly that.
        means = np.where(np.isclose(means, numbers[longest], 1e-14, 0), numbers[longest], means)
        return Column(column.name, means, unit=column.unit)

    columns = [merged(index, column) for index, column in enumerate(table.columns)]
    table = replace(table, columns=columns, lines=None)
    if holes is not None:
        table.columns[-3:] = position_of(table, intervals, holes)
    table = with_columns(table, [Column(SAMPLED_LENGTH, composites.sampled.round(9))], "composite")
    text = (
        "Made {made} of length {length:g} from {given}, down from each hole's first value. Gaps carry no"
        " weight. Those less than {coverage:.0%} sampled{option:aside}, such as short remainders, are"
        " left out; here {left:,}."
    )
    made, given = counted(len(composites), "composite"), counted(len(rows), "interval")
    table.notes.append(Note("composites", text, made=made, given=given, left=composites.left_out, **facts))
    return table, None if non_detects is None else composites.mean(1.0 - non_detects[rows]) == 0


def usual_length(table: Table, intervals: Intervals | None) -> float | None:
    """A length to start compositing from; None unless the table holds intervals along holes."""
    if intervals is None and None not in (found := [named(table, role) for role in ("hole", "from", "to")]):
        intervals = Intervals(*found)  # type: ignore[arg-type]
    if intervals is None:
        return None
    tops, bottoms = intervals.depths(table)
    lengths = (bottoms - tops)[bottoms > tops]
    return float(f"{2 * np.median(lengths):.1g}") if len(lengths) else None


def position_of(table: Table, intervals: Intervals, holes: DrillHoles) -> list[Column]:
    """x, y and z of each interval's middle."""
    rows, (tops, bottoms) = (
        holes.rows_of(Categories.of(table.columns[intervals.hole])),
        intervals.depths(table),
    )
    return holes.position_columns(rows, (tops + bottoms) / 2)


def _measured(column: Column, preparation: Preparation) -> Floats:
    numbers, rule = clean_numbers(column, None)[0], preparation.non_detects or "skip"
    marked = marked_cells(column) if rule != "skip" else None
    return numbers if marked is None else np.where(marked[0], marked[1] * SHARES[rule], numbers)


def _labels(names: Categories, rows: Array) -> list[str]:
    return [names.labels[code] for code in np.unique(names.codes[rows]).tolist()]
