"""Values for points that bring none of their own: a count, or the height."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....model.settings.read_options import AMOUNT, COUNT, ReadOptions
from ..names import is_mass, kind_of, unmeasured_among
from ..table import Column, Table


def with_count(table: Table, options: ReadOptions) -> Table:
    """With a column of ones, if the value is to be a count that the file does not have."""
    wanted, names = (options.value or "").lower(), {name.lower() for name in table.names}
    if wanted not in (COUNT, AMOUNT) or names & {wanted, COUNT}:
        return table
    if wanted == AMOUNT and any(is_mass(column.name) and column.is_numeric for column in table.columns):
        return table
    return replace(table, columns=[*table.columns, Column(COUNT, np.ones(len(table)), derived=True)])


def with_height(table: Table) -> Table:
    """With `height` as the usual value, if beside x, y and z there are only ids, normals and colours.

    Under its own name it colours the cloud in 3D, whereas z as the value makes a 2D surface.
    """
    kinds = {kind_of(column.name): column for column in table.columns if column.is_numeric}
    axes = [kinds.get(axis) for axis in "xyz"]
    others = [c.name for c in table.columns if c.is_numeric and c not in axes and not c.averaged]
    if None in axes or not others or set(others) - unmeasured_among(table.names) or "height" in table.names:
        return table
    # A list of numbered points is a surveyor's, and makes a map.
    is_list = table.reader in ("table", "spreadsheet", "") and len(others) < 3
    if is_list or not np.fmax.reduce(kinds["z"].numbers) > np.fmin.reduce(kinds["z"].numbers):
        return table
    columns = [*table.columns, replace(kinds["z"], name="height", translation="")]
    return replace(table, columns=columns, usual_value="height", vertical=kinds["z"].name)
