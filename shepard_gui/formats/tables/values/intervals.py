"""Samples that span an interval below a place, from one depth to another."""

from __future__ import annotations

from dataclasses import replace

from ....model.settings.read_options import ReadOptions
from ..names import VERTICALS, kind_of, matches, mentions
from ..roles.bookkeeping import interval_columns
from ..roles.position import known_position
from ..roles.stations import Stations
from ..table import Column, Table

MID_DEPTH = "mid-depth"


def with_mid_depth(table: Table, options: ReadOptions) -> Table:
    """The table with the intervals' middles as a column, if nothing else says how deep they lie."""
    if (
        not table.named
        or table.vertical
        or MID_DEPTH in table.names
        or not (bounds := interval_columns(table))
    ):
        return table
    start, end = (table.columns[index] for index in bounds)
    if not matches(options.z or "", [MID_DEPTH]):
        position = known_position(table, options)
        if (
            position is None
            or set(position) & set(bounds)
            or any(mentions(c.meaning, "height") for c in (start, end))
        ):
            return table
        stations = Stations(*(table.columns[index].numbers for index in position))
        levels = [c for c in table.columns if kind_of(c.meaning) in VERTICALS and c not in (start, end)]
        if not stations.vary(start.numbers) or any(stations.vary(column.numbers) for column in levels):
            return table
    middle = Column(MID_DEPTH, (start.numbers + end.numbers) / 2, unit=start.unit, derived=True)
    return replace(table, columns=[*table.columns, middle])
