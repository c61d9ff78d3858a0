"""The one way to read points."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..model.errors import DataError
from ..model.grid import Grid
from ..model.points import Labels, Points
from ..model.read_options import ReadOptions
from ..model.task import Task
from .atomic import PathLike


class AmbiguityError(DataError):
    """A file that can be read once `option`, a field of `ReadOptions`, is given."""

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    points: Points
    options: ReadOptions
    notes: tuple[str, ...] = ()
    skipped: int = 0
    repeated: int = 0
    columns: tuple[str, ...] = ()
    value_columns: tuple[str, ...] = ()
    sure: bool = True
    grid: Grid | None = None
    #: The choice of columns in one line, to be shown always.
    choice: str = ""


@dataclass(frozen=True, kw_only=True)
class Preview:
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    sheets: tuple[str, ...] = ()
    options: ReadOptions
    #: Why the file cannot be read with these options, and the option that would settle it.
    problem: str | None = None
    settled_by: str | None = None


def read_file(
    path: PathLike, options: ReadOptions | None = None, task: Task | None = None, *, like: Points | None = None
) -> Reading:
    if Path(path).suffix == ".raw":
        rows = np.fromfile(path, "<f4", offset=4).reshape(-1, 4)
        return Reading(points=Points(rows[:, :3], rows[:, 3]), options=options or ReadOptions())
    import pandas as pd

    frame = pd.read_csv(path).select_dtypes("number").iloc[:, :4].dropna()
    rows, names = frame.to_numpy(), tuple(frame.columns)
    points = Points(rows[:, :-1], rows[:, -1], labels=Labels(value=names[-1]))
    return Reading(points=points, options=options or ReadOptions(), columns=names)


def read_points(path: PathLike, **options: Any) -> Points:
    return read_file(path, ReadOptions(**options)).points


def preview_file(path: PathLike, options: ReadOptions | None = None) -> Preview:
    reading = read_file(path, options)
    return Preview(columns=reading.columns, options=reading.options)
