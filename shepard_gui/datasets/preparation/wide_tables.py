"""A logger's table, with a column for each sensor, as a row for each sensor and time."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...formats.limits import require_within
from ...formats.tables.names import names_a_place
from ...formats.tables.table import Column, Table, text_column
from ...model.notes import Note
from ...model.units.column_names import split_unit
from .categories import Categories, folded, quoted
from .stacking import by_unit

#: For a column's index: its sensor, and the rest of its name, which says what was measured.
Sensors = dict[int, tuple[str, str]]


def sensor_columns(table: Table, places: Table, whole_names: bool = False) -> tuple[int, Sensors] | None:
    """The column of `places` whose cells name most of the table's columns, and those with their ids."""
    if not table.named or names_a_place(table.names) or set(folded(table.names)) & set(folded(places.names)):
        return None
    ways = [
        (index, way)
        for index, name in enumerate(table.names)
        for way in _partings(split_unit(name)[0])
        if not (way[1] and (whole_names or not table.columns[index].is_numeric))
    ]
    numeric, found = sum(each.is_numeric for each in table.columns), []
    for key, column in enumerate(places.columns[:20]):
        known = Categories(column.texts(slice(20_000))).find([sensor for _, (sensor, _) in ways]) >= 0
        sensors = dict(ways[each] for each in np.flatnonzero(known))
        if len({sensor for sensor, _ in sensors.values()}) > 1 and 2 * len(sensors) >= numeric:
            found.append((key, sensors))
    # The end of "T-1.01" may be a floor's number, but the whole of it is the sensor's name.
    return max(found, key=lambda each: sum(len(sensor) for sensor, _ in each[1].values()), default=None)


def _partings(name: str) -> list[tuple[str, str]]:
    """The ways to take a name for a sensor's and a quantity's, with the longest sensor last."""
    halves = [(name[: gap.start()], name[gap.end() :]) for gap in re.finditer(r"[\s_.:/|-]+", name[:200])]
    return sorted([(name, ""), *halves, *((b, a) for a, b in halves)], key=lambda way: len(way[0]))


def unpivoted(table: Table, places: Table, whole_names: bool) -> Table:
    """The table with a row for each sensor in `places` and time; unchanged if it has no such columns."""
    if (found := sensor_columns(table, places, whole_names)) is None:
        return table
    key, sensors = found
    ids = list(dict.fromkeys(sensor for sensor, _ in sensors.values()))
    require_within(len(table) * len(ids), "points")
    quantities: dict[str, dict[str, Column]] = {}
    for index, (sensor, quantity) in sensors.items():
        quantities.setdefault(quantity or "value", {})[sensor] = table.columns[index]
    values = []
    for name, parts in quantities.items():
        for unit, alike in (groups := by_unit(parts)).items():
            column = _interleaved(alike, ids)
            values.append(
                replace(column, name=f"{name} ({unit})")
                if len(groups) > 1
                else replace(column, name=name, unit=unit)
            )
    names = text_column(places.names[key], ids).take(np.tile(range(len(ids)), len(table)))
    long = table.take(np.arange(len(table)).repeat(len(ids)))
    others = [column for index, column in enumerate(long.columns) if index not in sensors]
    text = "{count} columns are named after a {key!r}, and their cells were read as {values}."
    unplaced = [column.name for column in others[1:] if column.is_numeric]
    text += " No place is named by {names}." * bool(unplaced)
    facts = {
        "key": places.names[key],
        "values": quoted([each.name for each in values]),
        "names": quoted(unplaced),
    }
    note = Note("column-per-sensor", text, count=len(sensors), **facts)
    return replace(long, columns=[*others, names, *values], notes=[*table.notes, note])


def _interleaved(columns: dict[str, Column], ids: list[str]) -> Column:
    """One quantity of all the sensors, which is empty for those that do not measure it."""
    blank = np.full(len(next(iter(columns.values())).numbers), np.nan)
    parts = [columns.get(sensor) or Column("", blank) for sensor in ids]
    words = [np.full(len(blank), "", object) if part.words is None else part.words for part in parts]
    return Column(
        "value",
        np.column_stack([part.numbers for part in parts]).ravel(),
        np.column_stack(words).ravel() if any(part.words is not None for part in parts) else None,
        doubt=next((part.doubt for part in parts if part.doubt), None),
    )
