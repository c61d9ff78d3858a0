"""From a file or a DataFrame to points."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from .. import workflow
from ..datasets.reading import Reading, read_table
from ..datasets.reference import referenced
from ..formats.readers.dispatch import naming
from ..model.errors import ParameterError
from ..model.notes import Note
from ..model.points import Points
from ..model.task import Task
from ..project.document import Project, Source
from .keywords import project_with, warn_of

if TYPE_CHECKING:
    import pandas

ColumnName = str | int | None


def read_points(
    path: str | os.PathLike[str] | pandas.DataFrame,
    *,
    x: ColumnName = None,
    y: ColumnName = None,
    z: ColumnName = None,
    value: ColumnName = None,
    time: ColumnName = None,
    group: ColumnName = None,
    **details: Any,
) -> Points:
    """Read the points in a file or a DataFrame.

    Parameters
    ----------
    path : path or pandas.DataFrame
        A file of any supported kind, a DataFrame, or a shipped sample as in ``"sample:plume"``.
    x, y, z, value, time, group : str or int, optional
        A column's name, or its number from 1. ``z="none"`` means 2D. What is not given is worked out.
    **details
        The command line's other flags for reading, with underscores: among them ``sheet``, ``nodata``,
        ``date_order``, ``where``, ``join``, ``non_detects``, ``collars``, ``surveys``, ``crs`` and
        ``to_crs``. A table to join may be a DataFrame too.

    Returns
    -------
    Points

    Warns
    -----
    ShepardWarning
        For each doubt, and for rows that gave no point.

    Examples
    --------
    >>> import pandas as pd
    >>> import shepard_gui as sg
    >>> table = pd.DataFrame({"east": [0, 9, 4], "north": [0, 1, 7], "zinc": [120, 340, 95]})
    >>> points = sg.read_points(table)
    >>> points.labels.value, points.range
    ('zinc', (95.0, 340.0))
    """
    columns = {"x": x, "y": y, "z": z, "value": value, "time": time, "group": group}
    stated = {keyword: each for keyword, each in {**columns, **details}.items() if each is not None}
    is_file = isinstance(path, str | os.PathLike)
    reading = _read(path, stated)
    warn_of(warnings_of(reading, os.fspath(path) if is_file else "the DataFrame"))
    return reading.points


def warnings_of(reading: Reading, name: str) -> Iterator[str]:
    yield from reading.doubts
    if reading.skipped or not (reading.sure or reading.doubts):
        skipped = f" and skipped {reading.skipped:,} rows" if reading.skipped else ""
        notes = " ".join(note for note in reading.notes if note not in reading.doubts)
        summary = f"Read {len(reading.points):,} points from {name} ({reading.choice}){skipped}."
        yield Note("reading", "{summary}", summary=f"{summary} {notes}".strip())


def _read(path: Any, settings: Mapping[str, Any]) -> Reading:
    if isinstance(path, str | os.PathLike):
        source = project_with(Project(source=Source(os.fspath(path))), settings, ["source"]).source
        return workflow.load(source, Task())
    if not hasattr(path, "iloc") or path.ndim != 2:
        raise ParameterError(f"Points are read from a file or a DataFrame, not a {type(path).__name__}.")
    from ..formats.readers.data_frame import table_of_frame

    source = project_with(Project(), settings, ["source"]).source
    with naming("the DataFrame"):
        return referenced(read_table(table_of_frame(path), source.options, Task()), source.reference)
