"""A table of places to evaluate at, and that table again with the values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..formats.atomic import PathLike, Written, atomic_path, require_writable
from ..formats.input_file import InputFile
from ..formats.readers.dispatch import naming, open_table
from ..formats.tables.roles.choice import Roles
from ..formats.tables.table import Column, Table
from ..formats.tables.values.interpreting import interpreted
from ..formats.tables.values.selection import Selection
from ..formats.writers.safe_text import csv_line, number_texts
from ..model.arrays import Array, Floats
from ..model.notes import Note
from ..model.points import Points
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from .second_file import matched

ROWS_AT_ONCE = 2**14


@dataclass(frozen=True, eq=False, kw_only=True)
class Locations:
    """The places and times at which a field is to be evaluated, with the table that gave them."""

    xyz: Floats
    times: Floats | None
    #: The choice of columns in one line.
    choice: str
    notes: tuple[str, ...]
    table: Table
    #: Which of the table's rows have a location.
    located: Array
    #: The indices of the columns of x, y and z.
    coordinates: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.xyz)


def read_locations(path: PathLike, options: ReadOptions | None, like: Points) -> Locations:
    """The places in a file, in the columns, dimensions and turn of longitude of `like`."""
    options = replace(options or ReadOptions(), value=None, group=None)
    with naming(path):
        table = open_table(InputFile.at(path), options, Task())
        selection = Selection(Roles(interpreted(table, options), options, like, needs_value=False))
        xyz, moved = matched(selection.xyz(), selection.labels(), like)
        selection.notes += moved
    if unplaced := len(table) - len(xyz):
        text = "{count:,} rows have no complete location, and get no value."
        selection.notes.append(Note("no-location", text, count=unplaced))
    if not table.named:
        names = {index: role for role, index in selection.roles.chosen.items()}
        table.columns = [replace(c, name=names.get(index, c.name)) for index, c in enumerate(table.columns)]
    return Locations(
        xyz=xyz,
        times=selection.numbers.get("time"),
        choice=selection.describe(),
        notes=tuple(selection.notes),
        table=table,
        located=selection.kept,
        coordinates=tuple(selection.roles.chosen.values()),
    )


def write_values_at(
    locations: Locations,
    values: Floats,
    path: PathLike,
    names: str | Sequence[str],
    protect: Iterable[PathLike] = (),
) -> Written:
    """Write the locations' own table as CSV, with the values as its last columns: one for each name."""
    require_writable(path, protect)
    table = locations.table
    header = list(table.names)
    for name in [names] if isinstance(names, str) else names:
        while name in header:
            name += "_interpolated"
        header.append(name)
    added = np.full((len(header) - len(table.names), len(table)), np.nan)
    added[:, locations.located] = values
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        file.write(csv_line(header))
        for start in range(0, len(table), ROWS_AT_ONCE):
            rows = slice(start, start + ROWS_AT_ONCE)
            cells = [
                *(
                    _as_typed(given, rows, index in locations.coordinates)
                    for index, given in enumerate(table.columns)
                ),
                *(number_texts(column[rows]) for column in added),
            ]
            file.writelines(map(csv_line, zip(*cells, strict=True)))
    return Written((Path(path),))


def _as_typed(column: Column, rows: slice, is_coordinate: bool) -> list[str]:
    """Only a coordinate with a decimal comma changes, to match the values beside it."""
    cells: list[str] = column.typed()[rows].tolist()
    if not is_coordinate:
        return cells
    return [plain if "," in cell else cell for cell, plain in zip(cells, column.texts(rows), strict=True)]
