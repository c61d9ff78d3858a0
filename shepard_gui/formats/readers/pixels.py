"""Pixels as 2D samples."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array
from ...model.grid import Grid
from ..limits import require_within
from ..tables.table import Table, table_of


def pixel_table(
    bands: dict[str, Array], origin: tuple[float, float] = (0, 0), step: tuple[float, float] = (1, 1)
) -> Table:
    """The bands' first row lies at the lowest y, and their first pixel's centre at `origin`."""
    usual = next(iter(bands))
    height, width = bands[usual].shape
    require_within(width * height, "points")
    x, y = origin[0] + step[0] * np.arange(width), origin[1] + step[1] * np.arange(height)
    arrays = {"x": np.tile(x, height), "y": np.repeat(y, width)}
    arrays |= {name: band.reshape(-1) for name, band in bands.items()}
    grid = Grid((x.min(), y.min(), 0), (x.max(), y.max(), 0), (width, height, 1))
    return table_of(arrays.items(), usual_value=usual, grid=grid)
