"""From a table's cells to plain columns of numbers, before any rows are chosen or any column has a role."""

from __future__ import annotations

from dataclasses import replace

from ...model.read_options import ReadOptions
from .blank_positions import with_positions_repeated
from .cell_units import with_units_read
from .degrees import with_whole_angles
from .point_cells import with_points_split
from .table import Table


def interpreted(table: Table, options: ReadOptions) -> Table:
    """The file's columns keep their places and their cells as typed; new ones come last."""
    if table.is_interpreted or table.grid is not None:
        return table
    table = with_points_split(with_units_read(table), options)
    table = with_positions_repeated(with_whole_angles(table, options), options)
    return replace(table, is_interpreted=True)
