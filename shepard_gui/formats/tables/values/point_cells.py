"""Columns that hold a whole position in each cell: WKT, GeoJSON, or a pair such as (46.05, 14.51)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....model.notes import Answer, Note, Setting
from ....model.settings.read_options import ReadOptions
from ..cells import PAIR, POINT, is_missing
from ..names import words_of
from ..roles.position import known_position
from ..table import Column, Table
from .degrees import DEGREE, are_possible


def with_points_split(table: Table, options: ReadOptions) -> Table:
    """The table with the coordinates of its first such column as columns of their own, at its end."""
    if not any(column.words is not None for column in table.columns):
        return table
    for column in table.columns:
        few = [] if column.is_numeric else [cell for cell in column.texts(slice(50)) if not is_missing(cell)]
        for pattern in (POINT, PAIR):
            if 2 * sum(bool(pattern.fullmatch(" ".join(cell.split()))) for cell in few) > len(few):
                # Columns of their own come first, unless the user names these.
                stated = [name for name in (options.x, options.y) if name and name.startswith(column.name)]
                is_wanted = stated or known_position(table, replace(options, x=None, y=None)) is None
                return _split(table, column, pattern is PAIR, options) if is_wanted else table
    return table


def _split(table: Table, column: Column, is_pair: bool, options: ReadOptions) -> Table:
    cells = [" ".join(cell.split()) for cell in column.texts()]
    found = [(PAIR if is_pair else POINT).fullmatch(cell) for cell in cells]
    rows = [
        (m["x"], m["y"], "nan" if is_pair or m["measured"] else m["z"] or "nan") if m else ("nan",) * 3
        for m in found
    ]
    x, y, z = np.array(rows, float).T
    known = np.isfinite(x)
    is_swapped = is_pair and are_possible(y, x)[known].all() and _latitude_is_first(column.name)
    x, y = (y, x) if is_swapped else (x, y)
    unit = DEGREE if are_possible(x, y)[known].all() and np.abs(x[known]).max() <= 360 else ""
    # A cell that is no point is reported like any other that is no number.
    words = None if known.all() else np.where(known, "", np.array(cells, object))
    made = [
        Column(f"{column.name} x", x, words, unit=unit, derived=True),
        Column(f"{column.name} y", y, unit=unit, derived=True),
    ]
    if np.isfinite(z).any() and np.nanmax(z) > np.nanmin(z):
        made.append(Column(f"{column.name} z", z, derived=True))
    notes = list(table.notes)
    if is_pair and unit and not options.x:
        names, order = [part.name for part in made], ("longitude", "latitude")[:: -1 if is_swapped else 1]
        is_open = are_possible(y, x)[known].all() and not {"lat", "latitude"} & set(words_of(column.name))
        answers = [
            Answer(f"{label.capitalize()} first", (Setting("x", a), Setting("y", b)))
            for label, (a, b) in zip(order, (names, names[::-1]), strict=True)
        ]
        text = "{name!r} was read as {first}, {second}."
        facts = {"name": column.name, "first": order[0], "second": order[1]}
        notes.append(Note("pair-order", text, doubt=bool(is_open), answers=answers * bool(is_open), **facts))
    position = table.position or (made[0].name, made[1].name)
    return replace(table, columns=[*table.columns, *made], position=position, notes=notes)


def _latitude_is_first(name: str) -> bool:
    """As web maps and portals give it, unless the name says otherwise."""
    return (
        next((word for word in words_of(name) if word[:3] in ("lat", "lon", "lng", "x", "xy")), "lat")[:3]
        == "lat"
    )
