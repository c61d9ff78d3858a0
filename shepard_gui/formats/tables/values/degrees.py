"""Longitudes and latitudes in the forms that instruments and people write, and whether they are possible."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ....model.arrays import Array, Floats
from ....model.notes import Answer, Note, Setting
from ....model.settings.read_options import ReadOptions
from ..cells import parse_angle
from ..names import VERTICALS, folded, kind_of, kind_of_unit, mentions, words_of
from ..roles.bookkeeping import head, is_whole
from ..roles.position import known_position
from ..table import Column, Table

DEGREE = "°"
_SIDES = {"lat": ("n", "north", "s", "south"), "lon": ("e", "east", "w", "west")}
#: The words of a name that count an angle backwards, and those that count it the usual way.
_COUNTED = {
    # O is west after longitude, longitud and longitudine, but east after Länge.
    "lon": (r"w|wl|west(ward|ern|liche?)?|oeste|ouest|ovest|barat|西経|longitud\w* (deg )?o", "e|east"),
    "lat": ("s|zb|south(ward|ern)?|su[dlr]|sudliche?|selatan|南緯", "n|north"),
}
_OTHER = {"lat": "lon", "lon": "lat"}
_PARTS = (
    ("m", "min", "mins", "minute", "minutes", "minuten"),
    ("s", "sec", "secs", "second", "seconds", "sek"),
)
_FIRST_SYSTEM = re.compile(r"\b(PROJ|GEOG|GEOD|ENG|LOCAL_)(?:CS|CRS)\[")
_LENGTHS = Answer("They are lengths", (Setting("degrees", "none"),))


def with_whole_angles(table: Table, options: ReadOptions) -> Table:
    """The table with each angle in one column: with its minutes, seconds and side, and in decimal degrees."""
    table = replace(table, columns=list(table.columns), notes=list(table.notes))
    _read_bare_angles(table)
    _add_minutes(table)
    _add_sides(table)
    if options.degrees not in ("none", "decimal") and (position := known_position(table, options)):
        _unpack(table, position, options.degrees)
    if options.has_latest_rules and options.degrees != "none":
        _count_east_and_north(table)
    return table


def are_degrees(table: Table, x: Column, y: Column) -> bool:
    """Whether the file says so, by its reference system, its units or its names."""
    if table.crs and table.position == (x.name, y.name) and (system := _FIRST_SYSTEM.search(table.crs)):
        return system[1] in ("GEOG", "GEOD")
    if kind_of(x.meaning) == "lat" or kind_of(y.meaning) == "lon":
        return False
    return all(
        mentions(column.meaning, kind)
        or column.unit == DEGREE
        or kind_of_unit(column.name, column.unit) == kind
        for column, kind in ((x, "lon"), (y, "lat"))
    )


def are_possible(x: Floats, y: Floats) -> Array:
    """Longitudes may run on into a second turn, as from 20 to 380."""
    possible: Array = (np.abs(y) <= 90) & (x >= -360) & (x <= 540)
    return possible


def impossible_degrees(x: Floats, y: Floats, names: tuple[str, str], spelled: tuple[str, str]) -> Note:
    """What to say of a longitude and a latitude that many rows cannot be."""
    facts = {"x": names[0], "y": names[1]}
    if are_possible(y, x).all() and np.abs(y).max() <= 360:
        swap = (Setting("x", spelled[1]), Setting("y", spelled[0]), Setting("degrees", "decimal"))
        text = "{y!r} goes beyond 90, so it may be swapped with {x!r}; both were read as lengths."
        return Note(
            "degrees-swapped", text, doubt=True, answers=[_LENGTHS, Answer("Swap them", swap)], **facts
        )
    return Note("not-degrees", "{x!r} and {y!r} are too large for degrees; read as lengths.", **facts)


def _read_bare_angles(table: Table) -> None:
    """Only under the name of an angle is -33 36 56.5 or 33:36.9 known to be one."""
    for index, column in enumerate(table.columns):
        if column.words is not None and any(mentions(column.meaning, kind) for kind in _SIDES):
            rows, numbers = column.unreadable(), column.numbers.copy()
            numbers[rows] = [_packed_angle(cell) or parse_angle(cell) for cell in column.words[rows].tolist()]
            if np.isfinite(numbers[rows]).any():
                table.columns[index] = column.with_numbers(numbers)


def _packed_angle(cell: str) -> float | None:
    """As in 4530N, 01215.5E and S453012, whose letter shows that they are degrees, minutes and seconds."""
    found = re.fullmatch(r"([NSEW]?) ?((\d{3,7})(?:[.,]\d+)?) ?([NSEW]?)", cell.upper())
    if found is None or len(side := found[1] + found[4]) != 1:
        return None
    number, largest = float(found[2].replace(",", ".")), 90 if side in "NS" else 180
    if len(found[3]) == 3 and number <= (360 if side in "EW" else 90):
        return None
    form = "ddmm" if len(found[3]) <= 4 + (side in "EW") else "ddmmss"
    [size], fits = _unpacked(np.array([number]), form)
    return (-size if side in "SW" else size) if fits and size <= largest else np.nan


def _count_east_and_north(table: Table) -> None:
    """Give their sign to the numbers under a name like "Longitude (deg W)"."""
    for index, column in enumerate(table.columns):
        kind = next((kind for kind in _SIDES if mentions(column.meaning, kind)), None)
        if kind is None or column.auxiliary or not column.is_numeric:
            continue
        words, angles = folded(f"{column.name} {column.unit}"), head(column.numbers)
        backward, forward = (re.search(rf"\b(deg|o)?({side})\b", words) for side in _COUNTED[kind])
        # Numbers that are mostly negative already have their sign, unless the name says how they count.
        is_unsigned = len(angles) and (np.median(angles) > 0 or "positive" in words)
        # Beside lat_e, lat_s is where a track starts.
        is_start = words.endswith(" s") and f"{words[:-1]}e" in map(folded, table.names)
        if backward and not forward and not is_start and is_unsigned and np.median(np.abs(angles)) <= 360:
            text = "{name!r} counts {side}, so its signs were changed; {fix} keeps them."
            side = "westward" if kind == "lon" else "southward"
            note = Note("signs-changed", text, name=column.name, side=side, fix=_LENGTHS.settings[0])
            numbers = np.where(np.abs(column.numbers) <= 360, -column.numbers, column.numbers)
            table.columns[index] = column.with_numbers(numbers, notes=(*column.notes, note))


def _add_minutes(table: Table) -> None:
    columns = table.columns
    for index, column in enumerate(columns):
        kind = next((kind for kind in _SIDES if mentions(column.meaning, kind)), None)
        # The minimum beside a maximum is no minutes.
        if kind is None or column.auxiliary or not {"min", "max"}.isdisjoint(words_of(column.name)):
            continue
        if not is_whole(column.numbers, -360, 360):
            continue
        size, used = np.abs(column.numbers), []
        for power, names in enumerate(_PARTS, 1):
            part = _part_of(columns, index + power, kind, names)
            if part is None:
                break
            size = size + np.abs(np.nan_to_num(columns[part].numbers)) / 60**power
            columns[part] = replace(columns[part], auxiliary=True)
            used.append(columns[part])
        if used:
            # Between 0° and −1°, the sign is on −0 or on the minutes.
            negative = np.signbit(column.numbers) | (used[0].numbers < 0)
            columns[index] = column.with_numbers(np.where(negative, -size, size), unit=DEGREE)
            names_used = " and ".join(repr(part.name) for part in used)
            table.notes.append(
                Note("minutes-added", "{parts} went into {name!r}.", parts=names_used, name=column.name)
            )


def _part_of(columns: list[Column], beside: int, kind: str, names: tuple[str, ...]) -> int | None:
    """An angle's minutes or seconds: named after it anywhere, or with a lesser name in their usual place."""
    for index in sorted(range(len(columns)), key=lambda index: index != beside):
        name = columns[index].name
        is_named = not set(names).isdisjoint(words_of(name)) or name.strip("()").endswith(("'", '"'))
        if index == beside and kind_of(name) not in VERTICALS and not mentions(name, _OTHER[kind]):
            is_named = is_named or bool(re.fullmatch(r"column \d+", name))
        else:
            is_named = is_named and mentions(name, kind) and not set(names[1:]).isdisjoint(words_of(name))
        if (
            is_named
            and not columns[index].auxiliary
            and columns[index].is_numeric
            and np.abs(head(columns[index].numbers)).max(initial=0) <= 60
        ):
            return index
    return None


def _add_sides(table: Table) -> None:
    columns = table.columns
    # For each kind of angle, its column and that of its side.
    found: dict[str, tuple[int, int]] = {}
    for index, column in enumerate(columns):
        if column.words is None or column.is_numeric or column.auxiliary:
            continue
        letters = {cell.lower() for cell in column.texts(slice(200))} - {""}
        kind = next((kind for kind, sides in _SIDES.items() if letters and letters <= set(sides)), None)
        before = next((i for i in range(index - 1, -1, -1) if not columns[i].auxiliary), None)
        near = [
            i for i in (before, index + 1) if i is not None and i < len(columns) and columns[i].is_numeric
        ]
        if kind and near:
            named = [i for i in near if mentions(columns[i].meaning, kind)]
            if named or (not table.named and before in near) or mentions(column.meaning, kind):
                far = [
                    i
                    for i, c in enumerate(columns)
                    if mentions(c.meaning, kind) and c.is_numeric and not c.auxiliary
                ]
                found.setdefault(kind, ((named or far or near)[0], index))
    # A lone column of W beside a longitude may be the wind's.
    if len(found) == 1 and not all(
        _names_side(columns[side].name, kind) for kind, (_, side) in found.items()
    ):
        return
    if not found:
        return
    for kind, (angle, side) in found.items():
        negative = np.array([cell.lower() in _SIDES[kind][2:] for cell in columns[side].texts()])
        numbers = columns[angle].numbers
        columns[angle] = columns[angle].with_numbers(np.where(negative, -np.abs(numbers), numbers))
        columns[side] = replace(columns[side], auxiliary=True)
        facts = {"name": columns[angle].name, "side": columns[side].name}
        table.notes += [Note("side-added", "{name!r} takes its sign from {side!r}.", **facts)] * bool(
            negative.any()
        )
    if not table.named and table.position is None:
        for angle, _ in found.values():
            columns[angle] = replace(columns[angle], unit=DEGREE)
        table.position = (columns[found["lon"][0]].name, columns[found["lat"][0]].name)


def _names_side(name: str, kind: str) -> bool:
    return mentions(name, kind) or re.fullmatch(r"ns|ew|hem\w*", "".join(words_of(name))) is not None


def _unpack(table: Table, position: tuple[int, int], stated: str | None) -> None:
    """From NMEA's 4830.0, or from 483000, to 48.5."""
    x, y = (table.columns[index] for index in position)
    if stated is None and (
        not are_degrees(table, x, y) or table.crs or np.fmax.reduce(np.abs(y.numbers)) <= 90
    ):
        return
    known = np.isfinite(x.numbers) & np.isfinite(y.numbers) & ((x.numbers != 0) | (y.numbers != 0))
    if not known.any():
        return
    packed = x.numbers[known], y.numbers[known]
    if stated is None and (are_possible(*packed).mean() > 0.1 or are_possible(*packed[::-1]).all()):
        return
    for form in [stated] if stated else ["ddmm", "ddmmss"]:
        (lon, x_fits), (lat, y_fits) = (_unpacked(numbers, form) for numbers in packed)
        if stated or (x_fits and y_fits and np.abs(lon).max() <= 180 and np.abs(lat).max() <= 90):
            break
    else:
        return
    for index, column in zip(position, (x, y), strict=True):
        table.columns[index] = column.with_numbers(_unpacked(column.numbers, form)[0], unit=DEGREE)
    if stated is None:
        # Lengths would fill the 60s to 90s of each hundred too.
        has_sides = any(column.auxiliary for column in table.columns)
        is_certain = has_sides or (len(lon) >= 20 and max(np.ptp(lon), np.ptp(lat)) > 1)
        example = {"typed": f"{packed[1][0]:.10g}", "read": f"{lat[0]:.7g}", "fix": _LENGTHS.settings[0]}
        text = "{x!r} and {y!r} were read as degrees and minutes, {typed} as {read}°; {fix} reads lengths."
        answers = [] if is_certain else [Answer("Degrees and minutes", (Setting("degrees", form),)), _LENGTHS]
        table.notes.append(
            Note("packed-degrees", text, doubt=not is_certain, answers=answers, x=x.name, y=y.name, **example)
        )


def _unpacked(numbers: Floats, form: str) -> tuple[Floats, bool]:
    """The decimal degrees, and whether all minutes and seconds are below 60."""
    with np.errstate(invalid="ignore"):
        rest, last = np.divmod(np.abs(numbers), 100)
        degrees, minutes, seconds = (
            (rest, last, 0 * last) if form == "ddmm" else (*np.divmod(rest, 100), last)
        )
    fits = not ((minutes >= 60) | (seconds >= 60)).any()
    return np.copysign(degrees + minutes / 60 + seconds / 3600, numbers), fits
