"""NetCDF as a table: CF's points, time series, profiles and trajectories in all layouts, grids, and Argo."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....model.arrays import Array
from ....model.errors import DataError
from ....model.notes import Note, Setting
from ....model.settings.read_options import ReadOptions
from ....model.task import Task
from ...input_file import InputFile
from ...limits import require_within
from ...tables.names import matches
from ...tables.table import Column, Table, table_of
from . import conventions, quality
from .container import Variable, opened
from .layout import Observations


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    with opened(source) as variables:
        notes: list[str] = []
        position, crs = conventions.position_of(variables, notes)
        layout = _layout(variables, position, options.value)
        listed = [v for v in conventions.data_among(variables.values()) if layout.reaches(v)]
        require_within(layout.size * len(listed), "cells")
        vertical = conventions.vertical_among(listed, position, layout)
        first = [*position, *filter(None, [vertical])]
        measured = [v for v in listed if v not in first and layout.is_own(v) and conventions.is_measured(v)]
        # A single text describes the file, and not its samples.
        listed = list(
            dict.fromkeys([*first, *measured, *(v for v in listed if v.dimensions or not v.is_text)])
        )
        layout.drop_padding(measured)
        columns, flagged = [], {}
        for number, variable in enumerate(listed):
            task.report(0.9 * number / len(listed))
            cells = layout.spread(variable, variable.cells)
            bad = (
                None
                if options.keep_flagged
                else quality.flagged_bad(variable, variables, variable in position)
            )
            if bad is not None and (bad := layout.spread(variable, bad) & ~np.isnan(cells)).any():
                cells, flagged[variable.name] = np.where(bad, np.nan, cells), int(bad.sum())
            columns.append(_column(variable, cells, notes))
        best = {
            variable: _best_name(variable, variables, layout, columns)
            for variable in dict.fromkeys(first + measured)
        }
        usual = conventions.usual_among(measured)
        notes += [_flagged_note(flagged)] if flagged else []
        notes += quality.adjusted_notes(variables, options.value, {v.name: best[v] for v in best})
        return Table(
            columns,
            notes=notes,
            usual_value=best[usual] if usual else None,
            crs=crs,
            position=(position[0].name, position[1].name) if position else None,
            vertical=best[vertical] if vertical else None,
            downwards=vertical is not None and conventions.points_down(vertical),
        )


def _layout(
    variables: dict[str, Variable], position: tuple[Variable, ...], value: str | None
) -> Observations:
    """Of the dimensions that hold most of the measurements, unless the value lies on others."""
    measured = list(filter(conventions.is_measured, conventions.data_among(variables.values())))
    layouts = [Observations(variables, key) for key in dict.fromkeys(v.dimensions for v in measured) if key]
    placed = [layout for layout in layouts if all(map(layout.reaches, position))]
    placed.sort(key=lambda layout: (-sum(v.size for v in measured if layout.reaches(v)), -layout.size))
    if not placed:
        raise DataError("it has no variable of numbers that lies along its coordinates")
    names = list(variables)
    wanted = [variables[names[index]] for index in matches(value, names)[:1]] if value else []
    layout = next((layout for layout in placed if all(map(layout.reaches, wanted))), placed[0])
    require_within(layout.size, "points")
    return layout


def _best_name(
    raw: Variable, variables: dict[str, Variable], layout: Observations, columns: list[Column]
) -> str:
    """That of the calibrated values, if there are any. If only some profiles have them, a column is added."""
    if (name := f"{raw.name}_ADJUSTED") not in variables:
        return raw.name
    is_adjusted = layout.spread(raw, quality.adjusted_cells(raw, variables))
    if not is_adjusted.any():
        return raw.name
    sent, adjusted = (next(column for column in columns if column.name == each) for each in (raw.name, name))
    if (is_adjusted | np.isnan(sent.numbers)).all():
        return name
    numbers = np.where(is_adjusted, adjusted.numbers, sent.numbers)
    columns.append(Column(f"{raw.name}_BEST", numbers, unit=sent.unit))
    return columns[-1].name


def _column(variable: Variable, cells: Array, notes: list[str]) -> Column:
    dates = conventions.dates_of(variable, cells, notes)
    (column,) = table_of([(variable.name, cells if dates is None else dates)]).columns
    return replace(column, unit=conventions.unit_of(variable)) if dates is None else column


def _flagged_note(counts: dict[str, int]) -> Note:
    parts = (f"{count:,} of {name!r}" for name, count in counts.items())
    text = "Left out the values that the file flags as bad: {counts}{fix:aside}."
    return Note("flagged", text, counts=", ".join(parts), fix=Setting("keep_flagged", True))
