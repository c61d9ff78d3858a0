"""A station's position given on its first row only, as merged cells and Ocean Data View leave it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....model.arrays import Array
from ....model.notes import Answer, Note, Setting
from ....model.settings.read_options import ReadOptions
from ..names import is_label, matches
from ..parsing.blocks import blocks_of, is_filled
from ..roles.position import known_position
from ..table import Column, Table

_REPEAT, _SKIP = Setting("blank_positions", "repeat"), Setting("blank_positions", "skip")


def with_positions_repeated(table: Table, options: ReadOptions) -> Table:
    position = known_position(table, options)
    if position is None or options.blank_positions == "skip":
        return table
    x, y = (table.columns[index] for index in position)
    if not np.isnan(x.numbers).any():
        return table
    given = is_filled(x) | is_filled(y)
    above = np.maximum.accumulate(np.where(given, np.arange(len(table)), -1))
    blank = ~given & (above >= 0)
    if not blank.any() or blocks_of(table):
        return table
    value = matches(options.value, table.names) if options.value else []
    filled = [is_filled(column) for column in table.columns]
    once = {i for i, cells in enumerate(filled) if not cells[blank].any() and cells.any() and i not in value}
    every_row = [
        column for column, cells in zip(table.columns, filled, strict=True) if cells[blank].mean() > 0.5
    ]
    stations = [c for c in every_row if (c.words is not None and not c.is_numeric) or is_label(c.name)]
    names_agree = [_names_the_stations(column, above, given) for column in stations]
    facts = {"count": np.count_nonzero(blank), "repeat": _REPEAT, "skip": _SKIP}
    if options.blank_positions is None and not any(names_agree):
        # A row with a name of its own is another station, whose position is not known.
        if not every_row or (stations and stations[0] is table.columns[0] and _is_name(stations[0])):
            return table
        also_named = any(not table.columns[i].is_numeric or is_label(table.names[i]) for i in once)
        restarts = any(_starts_again(column, given, blank) for column in every_row if column.is_numeric)
        if blank.mean() < 0.4 and not (also_named and restarts):
            return table
        if not (also_named or restarts):
            text = "{count:,} rows have no position and were skipped; {repeat} gives each the one above it."
            answers = [Answer("Skip them", (_SKIP,)), Answer("Repeat the position above", (_REPEAT,))]
            return replace(
                table,
                notes=[*table.notes, Note("blank-positions", text, doubt=True, answers=answers, **facts)],
            )
    rows = np.where(blank, above, np.arange(len(table)))
    columns = [column.take(rows) if index in once else column for index, column in enumerate(table.columns)]
    text = "{count:,} rows without a position were given the one above them; {skip} skips them."
    return replace(table, columns=columns, notes=[*table.notes, Note("positions-repeated", text, **facts)])


def _names_the_stations(column: Column, above: Array, given: Array) -> bool:
    """Whether its cell changes just where a position is given."""
    cells = np.array(column.texts(), object)
    starts, following = np.flatnonzero(given), ~given & (above >= 0)
    if len(starts) < 2 or (cells[starts[1:]] == cells[starts[1:] - 1]).any():
        return False
    return bool(np.mean(cells[following] == cells[above[following]]) > 0.95)


def _is_name(column: Column) -> bool:
    return is_label(column.name) or any(cell[:1].isalpha() for cell in column.texts(slice(5)))


def _starts_again(column: Column, given: Array, blank: Array) -> bool:
    """Whether it runs one way below each position and goes back at the next, as depths do."""
    with np.errstate(invalid="ignore", over="ignore"):
        signs = np.sign(np.diff(column.numbers))
    within, between = signs[blank[1:]], signs[given[1:] & blank[:-1]]
    way = np.sign(np.nansum(within))
    return (
        len(within) >= 4
        and len(between) > 0
        and np.mean(within == way) > 0.9
        and np.mean(between == -way) > 0.9
    )
