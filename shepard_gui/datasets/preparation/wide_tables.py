"""A logger's table, with a column for each sensor, as a row for each sensor and time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...formats.limits import require_within
from ...formats.tables.names import names_a_place
from ...formats.tables.table import Column, Table, text_column
from ...model.notes import Note
from ...model.units.column_names import split_unit
from .categories import Categories, folded, quoted


def sensor_columns(table: Table, places: Table) -> tuple[int, dict[int, str]] | None:
    """The column of `places` whose cells name most of the table's columns, and those with their ids."""
    if not table.named or names_a_place(table.names) or set(folded(table.names)) & set(folded(places.names)):
        return None
    ids = [split_unit(name)[0] for name in table.names]
    for key, column in enumerate(places.columns[:20]):
        known = Categories(column.texts(slice(20_000))).find(ids) >= 0
        sensors = {int(index): ids[index] for index in np.flatnonzero(known)}
        if len(sensors) > 1 and 2 * len(sensors) >= sum(each.is_numeric for each in table.columns):
            return key, sensors
    return None


def unpivoted(table: Table, places: Table) -> Table:
    """The table with a row for each cell of the sensors in `places`; unchanged if it has no such columns."""
    if (found := sensor_columns(table, places)) is None:
        return table
    key, sensors = found
    require_within(len(table) * len(sensors), "points")
    parts = [table.columns[index] for index in sensors]
    words = [np.full(len(table), "", object) if part.words is None else part.words for part in parts]
    units = {part.unit or split_unit(part.name)[1] for part in parts}
    values = Column(
        "value",
        np.column_stack([part.numbers for part in parts]).ravel(),
        np.column_stack(words).ravel() if any(part.words is not None for part in parts) else None,
        doubt=next((part.doubt for part in parts if part.doubt), None),
        unit=units.pop() if len(units) == 1 else "",
    )
    names = text_column(places.names[key], list(sensors.values())).take(
        np.tile(range(len(parts)), len(table))
    )
    long = table.take(np.arange(len(table)).repeat(len(parts)))
    others = [column for index, column in enumerate(long.columns) if index not in sensors]
    text = "{count} columns are named after a {key!r}, and their cells were read as 'value'."
    unplaced = [column.name for column in others[1:] if column.is_numeric]
    text += " Not read, for want of a place: {names}." * bool(unplaced)
    note = Note("column-per-sensor", text, count=len(parts), key=places.names[key], names=quoted(unplaced))
    return replace(long, columns=[*others, names, values], notes=[*table.notes, note])
