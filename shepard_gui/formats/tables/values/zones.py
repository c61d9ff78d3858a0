"""Eastings and northings of several UTM zones, brought into one."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ....model.arrays import Floats
from ....model.earth.crs import transformed
from ....model.errors import ParameterError
from ....model.notes import Answer, Note, Setting
from ....model.settings.read_options import ReadOptions
from ..names import folded, is_zone
from ..roles.assignment import NONE, says
from ..roles.position import known_position
from ..table import Column, Table

_ZONE = re.compile(r"(?:utm|mga|zone|z|\s)*(60|[1-5]\d|0?[1-9]) ?([c-hj-np-x]|north|south)?", re.IGNORECASE)
#: The northings of the band S, which lies north of the equator.
_BAND_S = (3.54e6, 4.44e6)


def with_one_zone(table: Table, options: ReadOptions) -> Table:
    """The table with its positions in the stated zone, else in the first row's, if a column gives zones."""
    named = [index for index, name in enumerate(table.names) if is_zone(name)]
    if not named or says(options.utm_zone, NONE) or not (position := known_position(table, options)):
        return table
    column, xy = table.columns[named[0]], np.column_stack([table.columns[i].numbers for i in position])
    cells = column.texts()
    found = {cell: match for cell in dict.fromkeys(cells) if (match := _ZONE.fullmatch(cell))}
    numbers = {cell: int(match[1]) for cell, match in found.items()}
    zones = np.array([numbers.get(cell, 0) for cell in cells])
    placed = (zones > 0) & (np.abs(xy[:, 0] - 5e5) < 5e5) & (np.abs(xy[:, 1] - 5e6) < 5.1e6)
    if placed.mean() < 0.5 or (len(found) < 2 and not options.utm_zone):
        return table
    first, northing = found[cells[placed.argmax()]], xy[placed.argmax(), 1]
    wanted = _ZONE.fullmatch(options.utm_zone) if options.utm_zone else first
    if wanted is None:
        text = "UTM zone{option:aside} must be like 11N or 55S, or none; not {value!r}."
        raise ParameterError(
            Note("invalid-setting", text, option=Setting("utm_zone"), value=options.utm_zone)
        )
    is_southern_grid = "mga" in folded(column.name)
    is_south = _is_south(wanted[2], 0 if options.utm_zone else northing, is_southern_grid)
    target, moved = _code(int(wanted[1]), is_south), np.full_like(xy, np.nan)
    for cell, match in found.items():
        if (rows := placed & (np.array(cells) == cell)).any():
            source = _code(numbers[cell], _is_south(match[2], xy[rows, 1][0], is_south))
            moved[rows] = transformed(xy[rows], source, target)
    if np.array_equal(moved[placed], xy[placed]):
        return table
    # The zones of a field or a mine are no UTM zones, and moving the points would only tear them apart.
    is_utm = bool(options.utm_zone or first[2] or re.search("utm|mga", folded(column.name)))
    if not is_utm and not _width(moved[placed]) < _width(xy[placed]):
        return table if _width(xy[placed]) < 2e5 else _noted(table, column, int(wanted[1]), None, False)
    columns = list(table.columns)
    for axis, index in enumerate(position):
        columns[index] = columns[index].with_numbers(moved[:, axis])
    columns[named[0]] = replace(column, auxiliary=True)
    is_sure = bool(wanted[2] or is_southern_grid)
    return _noted(replace(table, columns=columns), column, int(wanted[1]), "NS"[is_south], is_sure)


def _noted(table: Table, column: Column, zone: int, side: str | None, is_sure: bool) -> Table:
    """`side` is the hemisphere of the zone that the points were brought to, or None if they were not."""
    choices = {"N": f"{zone}N", "S": f"{zone}S", None: NONE}
    labels = {"N": "Northern hemisphere", "S": "Southern hemisphere", None: "Not UTM zones"}
    order = sorted(choices, key=lambda each: each != side)
    answers = [Answer(labels[each], (Setting("utm_zone", choices[each]),)) for each in order] * (not is_sure)
    text = "{name!r} holds several UTM zones, and all positions were brought to {zone}; {fix} says otherwise."
    text = text if side else "{name!r} may hold several UTM zones, but was not applied; {fix} applies it."
    facts = {"name": column.name, "zone": choices[side], "fix": Setting("utm_zone", choices[order[1]])}
    note = Note("utm-zones", text, doubt=not is_sure, answers=answers, **facts)
    return replace(table, notes=[*table.notes, note], choices={**table.choices, "utm_zone": choices[side]})


def _is_south(letter: str | None, northing: float, otherwise: bool) -> bool:
    """By the letter of a hemisphere or of a band."""
    if letter is None:
        return otherwise
    if letter.upper() == "S":
        return not _BAND_S[0] < northing < _BAND_S[1]
    return letter.lower() == "south" or letter.upper() < "N"


def _code(zone: int, is_south: bool) -> str:
    return f"EPSG:{(32700 if is_south else 32600) + zone}"


def _width(xy: Floats) -> float:
    return float(np.ptp(xy, axis=0).max())
