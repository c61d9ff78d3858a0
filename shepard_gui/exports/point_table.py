"""The points themselves as a table."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..fields.steps import is_drawn
from ..formats.atomic import PathLike, Written, atomic_path, require_writable
from ..formats.writers.safe_text import csv_line, date_texts, number_texts, with_unit
from ..model.arrays import Array
from ..model.errors import OutputError
from ..model.points import Points
from ..model.task import Task
from ..text.names import distinct

ROWS_AT_ONCE = 2**14


def write_points(
    points: Points, path: PathLike, protect: Iterable[PathLike] = (), task: Task | None = None
) -> Written:
    """Write the points as CSV: x, y, z, the value, any time and mark of non-detects, and other columns."""
    require_writable(path, protect)
    if is_drawn(points):
        raise OutputError(
            "This series is too long to be held as one table; save the points of one of its files."
        )
    labels, task = points.labels, task or Task()
    name = with_unit(labels.value, labels.units[3])
    columns = [*zip("xyz", points.xyz.T, strict=True), (name, points.values)]
    parts = {} if points.vectors is None else dict(zip("uvw", points.vectors.T, strict=False))
    columns += [each for each in parts.items() if each[0] not in points.columns]
    columns += [] if points.times is None else [(labels.time, points.times)]
    columns += [] if points.non_detects is None else [("non_detect", points.non_detects.astype(int))]
    columns += [each for each in points.columns.items() if points.times is None or each[0] != labels.time]

    def texts(cells: Array, rows: slice) -> list[str]:
        if cells is points.times and labels.dates:
            return date_texts(cells[rows])
        if np.issubdtype(cells.dtype, np.floating):
            return [text.removesuffix(".0") for text in number_texts(cells[rows])]
        return list(map(str, cells[rows].tolist()))

    with atomic_path(path) as temporary, temporary.open("wb") as file:
        file.write(csv_line(distinct(name for name, _ in columns)))
        for start in range(0, len(points), ROWS_AT_ONCE):
            task.report(start / len(points))
            rows = slice(start, start + ROWS_AT_ONCE)
            file.writelines(map(csv_line, zip(*(texts(cells, rows) for _, cells in columns), strict=True)))
    return Written((Path(path),))
