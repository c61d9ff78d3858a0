"""The stretches of drill holes that have no assay: how much they are, and counting them as barren."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ...formats.tables.table import Column, Table
from ...model.arrays import Array, Floats, Integers
from ...model.notes import Answer, Note, Setting
from ..preparation.categories import Categories
from .holes import DrillHoles, is_past
from .intervals import Intervals, position_of

#: From this share of the drilled length on, the choice moves a mean grade too much to be made in silence.
MUCH_UNSAMPLED = 0.25
#: Barren stretches are cut into pieces like the assays, but into no more than this many for each row.
MOST_PIECES = 10
#: A gap shorter than this share of an assay is not worth a point.
SHORTEST_PIECE = 0.1


@dataclass(frozen=True, eq=False)
class Stretches:
    holes: Integers
    tops: Floats
    bottoms: Floats

    def take(self, rows: Array) -> Stretches:
        return Stretches(self.holes[rows], self.tops[rows], self.bottoms[rows])

    @property
    def lengths(self) -> Floats:
        return self.bottoms - self.tops


class Unsampled:
    """A hole runs from its collar to its stated length, or else to the end of its deepest row.

    `table` holds the rows `origins` of `everything`. A row that a filter took out is no gap.
    """

    def __init__(
        self,
        table: Table,
        value: int,
        everything: Table,
        origins: Integers,
        quantity: int | None,
        intervals: Intervals,
        holes: DrillHoles | None,
    ) -> None:
        self._table, self._value, self._intervals, self._holes = table, value, intervals, holes
        self._everything = everything
        names, depths = Categories.of(everything.columns[intervals.hole]), intervals.depths(everything)
        rows = Stretches(
            holes.rows_of(names) if holes else names.codes, np.minimum(*depths), np.maximum(*depths)
        )
        self._own, usable = rows.take(origins), (rows.holes >= 0) & (rows.lengths > 0)
        self._is_blank = _is_blank(table.columns[value])
        is_assay = usable.copy()
        if quantity is not None:
            is_assay &= (
                Categories.of(everything.columns[quantity]).rows_in(Categories.of(table.columns[quantity]))
                >= 0
            )
        #: Where each hole ends; 0 for one that is not in use.
        self._ends = (
            np.nan_to_num(holes.lengths) * np.isfinite(holes.starts.sum(axis=1))
            if holes
            else np.zeros(len(names))
        )
        np.maximum.at(self._ends, rows.holes[usable], rows.bottoms[usable])
        self._ends[np.setdiff1d(rows.holes[is_assay], self._own.holes)] = 0
        is_assay[origins[self._is_blank]] = False
        self._assays = rows.take(is_assay & (self._ends[rows.holes] > 0))

    def doubts(self) -> list[Note]:
        """Only of values that could be grades, since zero is no guess at any others."""
        missing = self._ends.sum() - self._assays.lengths.sum()
        if self._holes is None:
            missing = min(missing, self._own.lengths[self._is_blank].sum())
        column, share = self._table.columns[self._value], missing / (self._ends.sum() or 1)
        if share < MUCH_UNSAMPLED or (column.numbers < 0).any():
            return []
        text = (
            "{share:.0%} of the drilled length has no {name!r}, and takes the grades around it. If it was not"
            " assayed because it looked barren, amounts come out far too high; {fix} counts it as zero."
        )
        zero, ignore = Setting("unsampled", "zero"), Setting("unsampled", "ignore")
        answers = [Answer("Ignore it", (ignore,)), Answer("Count it as zero", (zero,))]
        return [Note("unsampled", text, doubt=True, answers=answers, share=share, name=column.name, fix=zero)]

    def as_zero(
        self, in_pieces: bool, shared: Collection[int], filtered: Collection[int]
    ) -> tuple[Table, Integers, Array]:
        """The rows with a result and the barren stretches; the row of each, or -1; and which are barren.

        A gap takes the columns `shared` from any row, and of the `filtered` those that describe its hole.
        """
        table, intervals, holes, own = self._table, self._intervals, self._holes, self._own
        barren, sources = self._barren(in_pieces)
        assayed = np.flatnonzero(~self._is_blank)
        sources, codes = np.append(assayed, sources), np.append(own.holes[assayed], barren.holes)
        of_hole = np.full(len(self._ends), -1)
        of_hole[own.holes] = np.arange(len(table))
        columns = [column.take(sources) for column in table.columns]
        for index in {*shared, *filtered}:
            if index in shared or self._describes_holes(index):
                stand_ins = 0 if index in shared else of_hole[codes]
                columns[index] = table.columns[index].take(np.where(sources < 0, stand_ins, sources))
        numbers = np.append(table.columns[self._value].numbers[assayed], np.zeros(len(barren.holes)))
        columns[self._value] = columns[self._value].with_numbers(numbers)
        for index, old, new in (
            (intervals.top, own.tops, barren.tops),
            (intervals.bottom, own.bottoms, barren.bottoms),
        ):
            columns[index] = Column(
                table.names[index], np.append(old[assayed], new.round(9)), unit=table.columns[index].unit
            )
        result = replace(
            table.take(sources), columns=columns, lines=np.where(sources < 0, 0, table.rows[sources])
        )
        if holes is not None:
            of_collars = holes.other_columns()
            places = range(len(columns) - 3 - len(of_collars), len(columns) - 3)
            for index, column in zip(
                (intervals.hole, *places), (holes.collars.table.columns[holes.key], *of_collars), strict=True
            ):
                columns[index] = replace(column.take(codes), name=table.names[index])
            columns[-3:] = position_of(result, intervals, holes)
        return result, sources, np.arange(len(sources)) >= len(assayed)

    def _describes_holes(self, index: int) -> bool:
        """Whether a column is the same all along each hole."""
        names, cells = (Categories.of(self._everything.columns[i]) for i in (self._intervals.hole, index))
        return len(np.unique(names.codes * len(cells) + cells.codes)) == len(np.unique(names.codes))

    def _barren(self, in_pieces: bool) -> tuple[Stretches, Integers]:
        """What no assay covers, and the blank row that each stretch lies in, or -1."""
        rows = np.flatnonzero(self._is_blank)
        blank, assays, drilled = self._own.take(rows), self._assays, np.flatnonzero(self._ends)
        whole = Stretches(drilled, np.zeros(len(drilled)), self._ends[drilled])
        # As complex numbers, places sort by hole and then by depth.
        ends = [
            each.holes + 1j * depths
            for each in (assays, blank, whole)
            for depths in (each.tops, each.bottoms)
        ]
        places = np.unique(np.concatenate(ends))
        opens, closes, starts = (np.searchsorted(places, each) for each in ends[:3])
        cover = np.cumsum(
            np.bincount(opens, minlength=len(places)) - np.bincount(closes, minlength=len(places))
        )
        between = Stretches(places.real[:-1].astype(np.int64), places.imag[:-1], places.imag[1:])
        latest = np.full(len(places), -1)
        latest[starts] = rows
        sources = latest[np.maximum.accumulate(np.where(latest >= 0, np.arange(len(places)), 0))][:-1]
        within = (self._own.holes[sources] == between.holes) & (self._own.bottoms[sources] >= between.bottoms)
        sources = np.where(within, sources, -1)
        kept = (cover[:-1] == 0) & (np.diff(places.real) == 0) & is_past(between.bottoms, between.tops)
        # Without collars, only a row of its own says where a stretch lies.
        kept &= (sources >= 0) | (self._holes is not None)
        barren, sources = between.take(kept), sources[kept]
        if not in_pieces or not len(assays.holes):
            return barren, sources
        usual = max(np.median(assays.lengths), barren.lengths.sum() / (MOST_PIECES * len(self._table)))
        counts = np.maximum(np.rint(barren.lengths / usual), barren.lengths > SHORTEST_PIECE * usual).astype(
            np.int64
        )
        owners = np.repeat(np.arange(len(counts)), counts)
        steps, barren = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners], barren.take(owners)
        length = barren.lengths / counts[owners]
        return Stretches(
            barren.holes, barren.tops + steps * length, barren.tops + (steps + 1) * length
        ), sources[owners]


def _is_blank(column: Column) -> Array:
    """A cell like >10 is a result, though it gives no number."""
    blank, unread = np.isnan(column.numbers), column.unreadable()
    blank[unread] = [not any(map(str.isdigit, word)) for word in column.take(unread).texts()]
    return blank
