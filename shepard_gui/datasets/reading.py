"""The one way to read points."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..formats.atomic import PathLike
from ..formats.input_file import AmbiguityError, InputFile
from ..formats.readers.dispatch import naming, open_table
from ..formats.tables.places import count_repeats
from ..formats.tables.roles import Roles
from ..formats.tables.selection import Selection, options_of
from ..formats.tables.table import Table
from ..model.grid import Grid
from ..model.notes import Note, doubts_in
from ..model.points import Points
from ..model.read_options import ReadOptions
from ..model.task import Task
from .preview import Preview, preview_file

__all__ = ["AmbiguityError", "Preview", "Reading", "preview_file", "read_file", "read_points"]

ColumnName = str | int | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    points: Points
    #: The choices that were made, spelled out so that they read the same points again.
    options: ReadOptions
    #: The choice of columns in one line, to be shown always.
    choice: str = ""
    notes: tuple[str, ...] = ()
    #: Rows that gave no point.
    skipped: int = 0
    #: Points at the position, and time, of an earlier one.
    repeated: int = 0
    columns: tuple[str, ...] = ()
    #: The columns that could be the value, each as `ReadOptions.value` takes it.
    value_columns: tuple[str, ...] = ()
    #: False if a guess could well be wrong; the notes say which.
    sure: bool = True
    #: The same, but for which of several columns is the value.
    sure_of_layout: bool = True
    #: The lattice of an image's pixels.
    grid: Grid | None = None

    @property
    def doubts(self) -> tuple[Note, ...]:
        return doubts_in(self.notes)


def read_file(
    path: PathLike,
    options: ReadOptions | None = None,
    task: Task | None = None,
    *,
    like: Points | None = None,
) -> Reading:
    """Read a file, or standard input as "-". `like` lends its column names and its turn of longitude."""
    options, task = options or ReadOptions(), task or Task()
    with naming(path):
        table = open_table(InputFile.at(path), options, task)
        return read_table(table, options, task, like=like)


def read_table(table: Table, options: ReadOptions, task: Task, *, like: Points | None = None) -> Reading:
    roles = Roles(table, options, like)
    selection = Selection(roles)
    task.report(0.95)
    points = Points(
        selection.xyz(),
        selection.numbers["value"],
        times=selection.numbers.get("time"),
        groups=selection.groups(),
        rows=table.rows[selection.kept],
        columns=selection.other_columns(),
        labels=selection.labels(),
    )
    times: list[np.ndarray] = [] if points.times is None else [points.times]
    spelled = options_of(roles)
    return Reading(
        points=points,
        options=spelled,
        choice=selection.describe(),
        notes=tuple(selection.notes),
        skipped=len(table) - len(points) + table.dropped,
        repeated=count_repeats(*points.xyz.T, *times),
        columns=table.names,
        value_columns=tuple(map(roles.spelled, roles.candidates())),
        sure=selection.sure and roles.value_is_evident,
        sure_of_layout=selection.sure,
        grid=table.grid if (spelled.x, spelled.y, spelled.z) == ("x", "y", "none") else None,
    )


def read_points(
    path: PathLike,
    *,
    x: ColumnName = None,
    y: ColumnName = None,
    z: ColumnName = None,
    value: ColumnName = None,
    time: ColumnName = None,
    group: ColumnName = None,
    **details: Any,
) -> Points:
    """The points in a file. A column is a name or a number from 1, and `z="none"` means 2D.

    `details` are the command line's other reading flags: `sheet`, `nodata`, `header_line`, `encoding`,
    `delimiter`, `decimal`, `date_order`, `raw_size`, `raw_type` and `input_format`. Unsure guesses and
    skipped rows give a warning.
    """
    columns: dict[str, Any] = {"x": x, "y": y, "z": z, "value": value, "time": time, "group": group}
    # A list of sentinels, or a size as (width, height).
    details = {k: ",".join(map(str, v)) if isinstance(v, tuple | list) else v for k, v in details.items()}
    reading = read_file(path, ReadOptions(**columns, **details))
    if reading.skipped or not reading.sure:
        skipped = f" and skipped {reading.skipped:,} rows" if reading.skipped else ""
        summary = f"Read {len(reading.points):,} points from {path} ({reading.choice}){skipped}."
        warnings.warn(" ".join([summary, *reading.notes]), stacklevel=2)
    return reading.points
