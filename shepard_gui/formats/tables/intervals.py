"""Samples that span an interval below a place, from one depth to another."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...model.read_options import ReadOptions
from .names import VERTICALS, kind_of, matches, mentions, words_of
from .position import known_position
from .stations import Stations
from .table import GUESS_ROWS, Column, Table

MID_DEPTH = "mid-depth"
_STARTS = {"from", "top", "upper", "von", "oben"}
_ENDS = {"to", "bottom", "bot", "base", "lower", "bis", "unten"}


def interval_columns(table: Table) -> tuple[int, int] | None:
    """Two neighbouring columns, of which the second is larger, and mostly the next row's first."""
    for index in range(len(table.columns) - 1):
        first, second = table.columns[index : index + 2]
        if not first.numbers[0] < second.numbers[0] or mentions(first.name, "time"):
            continue
        start, end = first.numbers[:GUESS_ROWS], second.numbers[:GUESS_ROWS]
        if np.nanmin(start) < 0 or np.mean(start < end) < 0.9:
            continue
        is_named = _STARTS & set(words_of(first.name)) and _ENDS & set(words_of(second.name))
        # Unlike a clock, depths start again.
        is_chained = len(start) >= 6 and np.mean(end[:-1] == start[1:]) >= 0.5 and (np.diff(start) < 0).any()
        if is_chained or (is_named and _says_only(first.name, _STARTS)):
            return index, index + 1
    return None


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
            or any(mentions(c.name, "height") for c in (start, end))
        ):
            return table
        stations = Stations(*(table.columns[index].numbers for index in position))
        levels = [c for c in table.columns if kind_of(c.name) in VERTICALS and c not in (start, end)]
        if not stations.vary(start.numbers) or any(stations.vary(column.numbers) for column in levels):
            return table
    middle = Column(MID_DEPTH, (start.numbers + end.numbers) / 2, unit=start.unit, derived=True)
    return replace(table, columns=[*table.columns, middle])


def _says_only(name: str, words: set[str]) -> bool:
    """As in "from" and "top_depth_cm", but not "top_temperature"."""
    rest = " ".join(word for word in words_of(name) if word not in words)
    return rest in ("", "m", "cm", "ft") or mentions(rest, "depth")
