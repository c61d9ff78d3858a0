"""From a table's cells to plain columns of numbers, before any rows are chosen or any column has a role."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from ....model.notes import Note
from ....model.settings.read_options import ReadOptions
from ....model.units.conversion import parse_unit
from ..cells import is_censored, is_missing, split_off_unit
from ..names import is_label
from ..table import Column, Table, text_column
from .added_values import with_count, with_height
from .blank_positions import with_positions_repeated
from .degrees import with_whole_angles
from .limits import with_negative_limits, with_range_limits
from .meanings import with_meanings
from .point_cells import with_points_split
from .stated_systems import with_stated_lengths, with_stated_system
from .zones import with_one_zone

METRES_IN_A_FOOT = 0.3048


def interpreted(table: Table, options: ReadOptions) -> Table:
    """The table with units in cells, angles, WKT points and carried-down positions read as plain numbers.

    The file's columns keep their indices and their cells as typed; new columns come last.
    """
    if table.is_interpreted or table.grid is not None:
        return table
    table = with_units_read(table)
    if options.has_latest_rules:
        columns = map(with_range_limits, table.columns)
        columns = map(with_negative_limits, columns) if options.nodata is None else columns
        table = with_meanings(replace(table, columns=list(columns)))
    table = with_whole_angles(with_points_split(table, options), options)
    table = with_positions_repeated(table, options)
    if options.has_latest_rules:
        table = with_stated_lengths(with_stated_system(with_one_zone(table, options), options), options)
        table = with_height(table)
    return replace(with_count(table, options), is_interpreted=True)


def with_units_read(table: Table) -> Table:
    """The table with cells such as "10 m" read as numbers in one unit."""
    columns, notes = list(table.columns), list(table.notes)
    for index, column in enumerate(columns):
        if column.words is None or is_label(column.name):
            continue
        few = column.words[:: 1 + len(column.words) // 50]
        few = few[few != ""] if not column.is_numeric else column.words[column.unreadable()[:50]]
        if any(map(split_off_unit, few)) and (read := _read(column)):
            columns[index], converted = read
            facts = {"name": column.name, "unit": read[0].unit, "others": ", ".join(converted)}
            text = "In {name!r}, the cells in {others} were converted to {unit}."
            notes += [Note("units-converted", text, **facts)] * bool(converted)
    return replace(table, columns=columns, notes=notes)


def _read(column: Column) -> tuple[Column, list[str]] | None:
    """The column in its commonest unit, and the units that were converted to that."""
    assert column.words is not None
    rows = column.unreadable()
    cells = column.words[rows].tolist()
    parts = {cell: split_off_unit(cell) for cell in dict.fromkeys(cells)}
    units = Counter(part[1] for cell in cells if (part := parts[cell]))
    unit = column.unit or units.most_common(1)[0][0]
    factors = {other: _factor(other, unit) for other in units}
    understood = sum(count for other, count in units.items() if factors[other])
    words = sum(not is_missing(cell) and not is_censored(cell) for cell in cells if not parts[cell])
    # Cells in a unit that does not convert stay text, and so do streets and dates.
    if understood < units.total() or understood <= words:
        return None
    bare = text_column(column.name, [part[0] if (part := parts[cell]) else "" for cell in cells])
    numbers = column.numbers.copy()
    numbers[rows] = bare.numbers * np.array(
        [factors[part[1]] if (part := parts[cell]) else 1 for cell in cells]
    )
    changes = {"unit": unit, "doubt": bare.doubt, "assumption": bare.assumption}
    read = column.with_numbers(numbers, words=np.where(np.isnan(numbers), column.words, ""), **changes)
    return read, [other for other, factor in factors.items() if factor != 1]


def _factor(unit: str, wanted: str) -> float:
    """0 if the one does not convert to the other."""
    if unit.casefold() == wanted.casefold():
        return 1.0
    (kind, size), (wanted_kind, wanted_size) = _size(unit), _size(wanted)
    return size / wanted_size if kind == wanted_kind else 0.0


def _size(unit: str) -> tuple[str, float]:
    if unit in ("ft", "feet"):
        return "m", METRES_IN_A_FOOT
    known = parse_unit(unit)
    return known.measures, 10.0**known.power_of_ten
