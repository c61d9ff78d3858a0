"""From a file or a DataFrame to points, and back to a file."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from .. import workflow
from ..datasets.preparation.prepared import PreparedReading
from ..datasets.reading import Reading
from ..fields.steps import is_drawn
from ..formats.atomic import PathLike
from ..formats.readers.dispatch import naming
from ..formats.tables.table import Table
from ..model.column_role import ColumnRole
from ..model.errors import ParameterError
from ..model.notes import Note
from ..model.points import Points
from ..model.task import Task
from ..project.document import Project
from ..project.sources import Source
from ..workflow.idle import idle_in_reading, idle_notes
from .keywords import project_with, warn_of

if TYPE_CHECKING:
    import pandas

    Input: TypeAlias = PathLike | pandas.DataFrame | Sequence[PathLike | pandas.DataFrame]

ColumnName = str | int | None


def read_points(
    path: Input,
    *,
    x: ColumnName = None,
    y: ColumnName = None,
    z: ColumnName = None,
    value: ColumnName = None,
    time: ColumnName = None,
    group: ColumnName = None,
    **details: Any,
) -> Points:
    """Read the points in a file, in several, or in a DataFrame. ``sg.read`` is its short name.

    Parameters
    ----------
    path : path, pandas.DataFrame, or a list of them
        A file of any supported kind, a DataFrame, or a shipped sample as in ``"sample:plume"``. The files
        of a list, a folder or a pattern are joined, or with ``time="file"`` are each a time step.
    x, y, z, value, time, group : str or int, optional
        A column's name, or its number from 1. ``z="none"`` means 2D. What is not given is worked out.
    **details
        The command line's other flags for reading, with underscores: among them ``sheet``, ``nodata``,
        ``date_order``, ``where``, ``join``, ``non_detects``, ``collars``, ``surveys``, ``crs`` and
        ``to_crs``. A table to join may be a DataFrame too. Composites of directions need their ``period``.

    Returns
    -------
    Points

    Warns
    -----
    ShepardWarning
        For each doubt, for rows that gave no point, and for settings that can have no effect.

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
    project, reading = _read(path, stated)
    warn_of(idle_notes(stated, idle_in_reading(project, reading, only_read=True)))
    warn_of(warnings_of(reading, project.source.name if project.source.more else project.source.path))
    return reading.points


read = read_points


def column_roles(path: Input, **settings: Any) -> tuple[ColumnRole, ...]:
    """Say what each column of a file or a DataFrame is read as, and why, as ``shepard info`` does.

    Parameters
    ----------
    path : path or pandas.DataFrame
    **settings
        The keywords of `read_points`.

    Returns
    -------
    tuple of named tuples
        One for each column, with its name as ``column``, its ``role``, the ``reason`` for that, and
        ``sure``, which is false for a guess.

    Examples
    --------
    >>> import pandas as pd
    >>> import shepard_gui as sg
    >>> table = pd.DataFrame({"east": [0, 9, 4], "north": [0, 1, 7], "n_obs": [3, 1, 2], "ph": [6.1, 7, 5]})
    >>> [each.role for each in sg.column_roles(table)]
    ['position', 'position', 'count', 'value']
    """
    return _read(path, {keyword: each for keyword, each in settings.items() if each is not None})[1].roles


def write_points(points: Points, path: str | os.PathLike[str]) -> None:
    """Write points as CSV, as ``shepard info --save-points`` does.

    Parameters
    ----------
    points : Points
        The columns are x, y, z, the value, any time and mark of non-detects, and the other columns.
    path : path

    Examples
    --------
    >>> import shepard_gui as sg
    >>> sg.write_points(sg.read_points("sample:drill-holes", composite=10), "composites.csv")
    """
    from ..exports import point_table

    point_table.write_points(points, path)


def warnings_of(reading: Reading, name: str) -> Iterator[str]:
    yield from reading.doubts
    if is_drawn(points := reading.points):
        text = "The arrays hold a draw of {held:,} of {total:,} points. Interpolating reads each step whole."
        yield Note("steps-drawn", text, held=len(points), total=points.total)
    if reading.skipped or not (reading.sure or reading.doubts):
        skipped = f" and skipped {reading.skipped:,} rows" if reading.skipped else ""
        notes = " ".join(note for note in reading.notes if note not in reading.doubts)
        summary = f"Read {points.total:,} points from {name} ({reading.choice}){skipped}."
        yield Note("reading", "{summary}", summary=f"{summary} {notes}".strip())


def _read(path: Any, settings: Mapping[str, Any]) -> tuple[Project, PreparedReading]:
    opened: dict[str, Table] = {}

    def named(table: Any, name: str) -> str:
        """A DataFrame stands in for a file of that name."""
        if isinstance(table, str | os.PathLike):
            return os.fspath(table)
        if not hasattr(table, "iloc") or table.ndim != 2:
            raise ParameterError(f"Points are read from a file or a DataFrame, not a {type(table).__name__}.")
        from ..formats.readers.data_frame import table_of_frame

        with naming(name):
            opened[name] = table_of_frame(table)
        return name

    files: dict[str, Any] = {
        k: named(settings[k], f"the {k}") for k in ("collars", "surveys") if k in settings
    }
    if "join" in settings:
        tables = settings["join"] if isinstance(settings["join"], list | tuple) else [settings["join"]]
        files["join"] = [named(table, f"joined table {number}") for number, table in enumerate(tables, 1)]
    if isinstance(path, list | tuple):
        paths = [named(table, f"table {number}") for number, table in enumerate(path, 1)]
    else:
        paths = [named(path, "the DataFrame")]
    project = Project(source=Source().with_paths(paths))
    project = project_with(project, {**settings, **files}, ["source"], ["period"])
    return project, workflow.load(project.source, Task(), opened=opened)
