"""Columns that state the reference system of the positions, or the unit of positions and heights."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ....model.arrays import Floats
from ....model.earth.crs import system_of, transformed
from ....model.earth.sphere import could_be_degrees
from ....model.errors import ParameterError
from ....model.notes import Note
from ....model.settings.read_options import ReadOptions
from ....model.units.column_names import split_unit
from ....model.units.lengths import metres_in
from ..names import folded, kind_of
from ..roles.bookkeeping import head
from ..roles.position import known_position
from ..table import Table

_SYSTEM = re.compile(r"(epsg|srid|crs|srs|wkid)( ?(code|id))?")
_CODE = re.compile(r"(?:epsg:? ?)?(\d{4,5})", re.IGNORECASE)
_UNIT_OF = re.compile(r"(.+?) ?(?:units?|uom|einheit)")
_POSITION = re.compile(r"coord\w*|koordinaten|x ?y|position|location|horizontal|map|grid")
_SHORT = {1.0: "m", 0.3048: "ft"}


def with_stated_system(table: Table, options: ReadOptions) -> Table:
    """The table in the system of its first row, if a column gives each row's EPSG code."""
    index = next((i for i, name in enumerate(table.names) if _SYSTEM.fullmatch(folded(name))), None)
    if index is None or table.crs or not (position := known_position(table, options)):
        return table
    columns, name, cells = list(table.columns), table.names[index], np.array(table.columns[index].texts())
    xy = np.column_stack([columns[i].numbers for i in position])
    codes = {cell: _code_of(cell, xy[cells == cell]) for cell in dict.fromkeys(cells.tolist()) if cell}
    usable = {cell: code for cell, code in codes.items() if code}
    # Rows without a code are in the system of the others, if those agree.
    is_complete = len(usable) == len(codes) and (len(usable) == 1 or "" not in cells)
    if not usable or not is_complete or "utm_zone" in table.choices:
        text = "{name!r} names several reference systems, but was not applied; bring the rows into one."
        is_mixed = len(codes) > 1 and bool(usable) and "utm_zone" not in table.choices
        return replace(
            table, notes=[*table.notes, *[Note("systems", text, doubt=True, name=name)] * is_mixed]
        )
    target, *others = usable.values()
    for cell, code in usable.items():
        xy[cells == cell] = transformed(xy[cells == cell], code, target)
    for axis, each in enumerate(position if others else ()):
        columns[each] = columns[each].with_numbers(xy[:, axis])
    columns[index] = replace(columns[index], auxiliary=True)
    text = "{name!r} names several reference systems, and all positions were brought to {system}."
    notes = [*table.notes, *[Note("one-system", text, name=name, system=target)] * bool(others)]
    x, y = (table.names[each] for each in position)
    return replace(table, columns=columns, notes=notes, crs=system_of(target).wkt, position=(x, y))


def with_stated_lengths(table: Table, options: ReadOptions) -> Table:
    """The table with the unit that a column such as CoordUnits or depth_unit gives to others."""
    columns, notes = list(table.columns), list(table.notes)
    for index, column in enumerate(table.columns):
        if column.is_numeric or not (named := _UNIT_OF.fullmatch(folded(column.name))):
            continue
        if _POSITION.fullmatch(named[1]):
            owners = list(known_position(table, options) or ())
        else:
            kind = kind_of(named[1]) if kind_of(named[1]) in ("z", "depth", "height") else ""
            owners = [
                i for i, each in enumerate(columns) if each.is_numeric and kind_of(each.meaning) == kind
            ]
        owners = [i for i in owners if not (columns[i].unit or split_unit(columns[i].name)[1])]
        owners = [i for i in owners if kind_of(columns[i].meaning) not in ("lon", "lat")]
        cells = column.texts()
        sizes = {cell: metres_in(cell) or 0.0 for cell in dict.fromkeys(cells) if cell}
        if not owners or not sizes or not all(sizes.values()):
            continue
        first, size = next(iter(sizes.items()))
        unit, factors = _SHORT.get(size, first), np.array([sizes.get(cell, size) / size for cell in cells])
        for owner in owners:
            columns[owner] = columns[owner].with_numbers(columns[owner].numbers * factors, unit=unit)
        columns[index] = replace(column, auxiliary=True)
        text = "{name!r} holds several units, and all rows were converted to {unit}."
        notes += [Note("lengths-converted", text, name=column.name, unit=unit)] * bool((factors != 1).any())
    return replace(table, columns=columns, notes=notes)


def _code_of(cell: str, xy: Floats) -> str | None:
    """None unless the cell names a system that these positions can be in. It may be that of other columns."""
    if not (found := _CODE.fullmatch(cell)):
        return None
    try:
        system = system_of(code := f"EPSG:{found[1]}")
    except ParameterError:
        return None
    return code if system.geographic == could_be_degrees(head(xy[:, 0]), head(xy[:, 1])) else None
