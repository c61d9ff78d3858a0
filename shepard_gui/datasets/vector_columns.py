"""Vectors in a table: as components, or as a speed and a direction."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..formats.tables.parsing.sentinels import clean_numbers
from ..formats.tables.table import Column, Table
from ..model.arrays import Floats
from ..model.earth.map_marks import COMPASS
from ..model.errors import DataError, ParameterError
from ..model.notes import Answer, Note, Setting
from ..model.settings.read_options import ReadOptions
from ..model.units.column_names import split_unit
from .preparation.categories import column_index, require_column, spelled

SPEED = "speed"
#: The code of the note that offers a file's vectors.
OFFER = "maybe-vectors"
#: What marks the name of a first component, and what stands there in those of the second and the third.
_COMPONENTS = (
    (r"(?<![a-z])u(?=$|[^a-z]|[oa]$|wnd|wind|vel|cur|grd|comp|gos)", "v", "w"),
    (r"east(?=ward|.*(vel|cur|wind))|(?:(?<=vel.)|(?<=velocity.)|(?<=current.)|(?<=v.))east", "north", "up"),
    (r"(?:(?<=^[vu])|(?<=^[vu]_)|(?<=vel_)|(?<=velocity_))x(?![a-z])", "y", "z"),
    (r"(?<=^v)e(?![a-z])", "n", "u"),
    (r"(?<=^along_)x$", "y", "z"),
    (r"(?:(?<=^u_)|(?<=vel_)|(?<=velocity_)|(?<=^vector_))0$", "1", "2"),
    (r"zonal", "meridional", "vertical"),
)
_SPEEDS = re.compile(r"speed|spd|velocity|^(ws|ff|sknt)(?![a-z])", re.IGNORECASE)
_DIRECTIONS = re.compile(r"direction|dir(?![a-z])|drct|heading|^(wd|dd)(?![a-z])", re.IGNORECASE)
_FROM = re.compile(r"from|wind|wdir|drct|^(wd|dd)(?![a-z])", re.IGNORECASE)
_TO = re.compile(r"(?<![a-z])to(wards?)?(?![a-z])|heading|current|flow", re.IGNORECASE)


class VectorColumns:
    """The `vectors` of a table's rows, and that `table` with their speed as one more column."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        _require_one_form(options)
        self.options, self._given, self._notes = replace(options, value=None), table, list(table.notes)
        wanted = [(name, "vector") for name in options.components]
        wanted = wanted or [(options.speed or "", "speed"), (options.direction or "", "direction")]
        self.indices = [require_column(table, name, keyword) for name, keyword in wanted]
        columns = [table.columns[index] for index in self.indices]
        if len(set(self.indices)) < len(columns):
            raise ParameterError("A vector needs a column of its own for each of its parts.")
        if options.components:
            self.vectors = np.column_stack([self._numbers(column) for column in columns])
            self._notes += turned_components(options, table.names)
        else:
            self.vectors = self._from_polar(*columns)
        units = {c.unit or split_unit(c.name)[1] for c in columns[: len(options.components) or 1]} - {""}
        if len(units) > 1:
            raise DataError(f"the vector's components have different units: {' and '.join(sorted(units))}")
        speed = Column(SPEED, np.linalg.norm(self.vectors, axis=1), unit=next(iter(units), ""), derived=True)
        kept = [replace(c, auxiliary=True) if c in columns else c for c in table.columns]
        self.table = replace(table, columns=[*kept, speed], notes=self._notes)

    def _numbers(self, column: Column) -> Floats:
        numbers, note = clean_numbers(column, self.options.nodata)
        self._notes += [*column.notes, *filter(None, [note])]
        return numbers

    def _from_polar(self, speeds: Column, directions: Column) -> Floats:
        speed, degrees = self._numbers(speeds), self._numbers(directions)
        if directions.words is not None:
            points = {name: 22.5 * index for index, name in enumerate(COMPASS)}
            named = [points.get(word.strip().upper(), np.nan) for word in directions.words]
            degrees = np.where(np.isnan(degrees), named, degrees)
        if re.search(r"(?<![a-z])rad(ians?)?(?![a-z])", f"{directions.name} {directions.unit}"):
            degrees = np.degrees(degrees)
        degrees = np.where(speed == 0, 0, degrees)  # A calm has no direction.
        if (impossible := (speed < 0) | (np.abs(degrees) > 360)).any():
            text = "Skipped {where}: the speed is negative, or the direction is beyond 360°."
            where = self._given.place(np.flatnonzero(impossible))
            self._notes.append(Note("impossible-vectors", text, where=where))
        if self.options.direction_is is None:
            sense = _sense_of(directions, speeds)
            self.options = replace(self.options, direction_is=sense or "from")
            text = "{name!r} was read as the direction that the flow {verb}; {fix} turns it round."
            verb, other = ("goes to", "from") if sense == "to" else ("comes from, as for wind", "to")
            fix = Setting("direction_is", other)
            facts = {"name": directions.name, "verb": verb, "fix": fix}
            assumed = [Answer("It comes from there", (Setting("direction_is", "from"),))] * (not sense)
            answers = [*assumed, Answer("Turn it round", (fix,))]
            self._notes.append(Note("direction-sense", text, doubt=not sense, answers=answers, **facts))
        angles = np.radians(np.where(impossible, np.nan, degrees))
        towards = -speed if self.options.direction_is == "from" else speed
        return np.column_stack([towards * np.sin(angles), towards * np.cos(angles)]) + 0.0


def turned_components(options: ReadOptions, names: Sequence[str]) -> list[Note]:
    """A doubt where u and v are asked of a projected map of ours, on which they are not along x and y."""
    if "along_x" not in names or tuple(options.components[:2]) != ("u", "v"):
        return []
    fix = Setting("vector", tuple(f"along_{axis}" for axis in "xyz"[: len(options.components)]))
    text = "This file's u and v do not run along its x and y, so the arrows are turned; {fix} mends that."
    return [Note("turned-components", text, doubt=True, fix=fix, answers=[Answer("Follow the map", (fix,))])]


def _sense_of(*columns: Column) -> str | None:
    """Either "from" or "to", by the first of the names that tells."""
    senses = (("to", _TO), ("from", _FROM))
    return next((sense for c in columns for sense, words in senses if words.search(c.name)), None)


def _require_one_form(options: ReadOptions) -> None:
    if options.components and len(options.components) not in (2, 3):
        text = "{vector} takes two or three columns: east, north, and maybe up."
        raise ParameterError(Note("vector-columns", text, vector=Setting("vector")))
    if [bool(options.speed), bool(options.direction)] != [not options.components] * 2:
        text = "Vectors take either {vector}, or both {speed} and {direction}."
        facts = {name: Setting(name) for name in ("vector", "speed", "direction")}
        raise ParameterError(Note("vector-columns", text, **facts))


def vector_offer(table: Table, chosen: Mapping[str, int]) -> Note | None:
    """Offers the columns that look like a vector's, given those that were `chosen` for each role."""
    taken = chosen["x"], chosen["y"]
    free = {i: c for i, c in enumerate(table.columns) if c.is_numeric and i not in taken and not c.derived}
    if found := _components_among(table, free):
        settings: tuple[Setting, ...] = (Setting("vector", tuple(spelled(table, i) for i in found)),)
    else:
        direction = next((i for i, c in free.items() if _DIRECTIONS.search(c.name)), None)
        speed = next((i for i, c in free.items() if _SPEEDS.search(c.name) and i != direction), None)
        if speed is None or direction is None:
            return None
        found = [speed, direction]
        settings = Setting("speed", spelled(table, speed)), Setting("direction", spelled(table, direction))
    names = ", ".join(table.names[index] for index in found)
    fixes = {setting.keyword: setting for setting in settings}
    flags = " ".join(f"{{{keyword}}}" for keyword in fixes)
    text = f"If {{names}} make a vector, {flags} interpolates and draws it as one."
    settings += (Setting("z"),) * (chosen.get("z") in found)
    return Note(OFFER, text, names=names, answers=[Answer("Treat as vectors", settings)], **fixes)


def _components_among(table: Table, free: dict[int, Column]) -> list[int]:
    for index, column in free.items():
        for pattern, *others in _COMPONENTS:
            if not re.search(pattern, column.name, re.IGNORECASE):
                continue
            names = [re.sub(pattern, other, column.name, count=1, flags=re.IGNORECASE) for other in others]
            second, third = (column_index(table, name) for name in names)
            if second is None or second == index or second not in free:
                continue
            # U and V that are never negative are more likely uranium and vanadium.
            if column.name[0] != "U" or any((free[each].numbers < 0).any() for each in (index, second)):
                return [index, second, *([third] if third is not None and third in free else [])]
    return []
