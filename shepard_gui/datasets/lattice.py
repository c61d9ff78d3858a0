"""The volume that a file holds, where its points are the nodes of a grid."""

from __future__ import annotations

import math

import numpy as np

from ..formats.volumes.voxels import ROUNDING
from ..model.arrays import Floats
from ..model.errors import DataError
from ..model.grid import Grid, at_levels
from ..model.nodes import Nodes
from ..model.volume import Volume
from .preparation.categories import column_index
from .preparation.prepared import PreparedReading

#: Scattered points lie on some grid too, but leave nearly all of it empty.
MOST_NODES_PER_ROW = 20
#: Fewer rows on a grid are more likely a plan of sampling than a volume.
FEWEST_TYPED_NODES = 500


def looks_like_volume(reading: PreparedReading) -> bool:
    """Whether its rows are all the nodes of a grid, so that the user may not want them interpolated."""
    points, rows = reading.points, len(reading.all_rows)
    if isinstance(points, Nodes) or points.times is not None or len(points) < 2:
        return False
    if reading.reader in ("table", "spreadsheet", "course", "") and rows < FEWEST_TYPED_NODES:
        return False
    # In any order of the nodes, most of them differ from the one before along one axis.
    if np.median(np.count_nonzero(np.diff(points.xyz[:64], axis=0), axis=1)) != 1:
        return False
    sides = points.kept("sides", None, lambda: [len(_coordinates(reading, axis)) for axis in range(3)])
    return math.prod(sides) == rows


def volume_in(reading: PreparedReading) -> Volume:
    """The reading's values as they are, with NaN at the other nodes. Other points raise a `DataError`."""
    points = reading.points
    refusal = DataError("The file is no volume: its values are not one to each node of a regular grid.")
    grid = reading.grid
    if grid is None:
        x, y, z = (_coordinates(reading, axis) for axis in range(3))
        counts = [round(np.ptp(each) / np.diff(each).min()) + 1 if len(each) > 1 else 1 for each in (x, y)]
        if counts[0] * counts[1] * len(z) > MOST_NODES_PER_ROW * len(reading.all_rows):
            raise refusal
        grid = at_levels(Grid((x[0], y[0]), (x[-1], y[-1]), counts), z)
    places = [np.interp(points.xyz[:, a], grid.axis(a), np.arange(grid.resolution[a])) for a in (2, 1, 0)]
    values = np.full(grid.shape, np.nan)
    values[tuple(np.rint(places).astype(np.intp))] = points.values
    is_off = np.abs(places - np.rint(places)).max() > ROUNDING
    if is_off or points.times is not None or np.count_nonzero(~np.isnan(values)) < len(points):
        raise refusal
    return Volume(values, grid, labels=points.labels)


def _coordinates(reading: PreparedReading, axis: int) -> Floats:
    """The distinct ones, rising, also of the rows that have no value, if the reader has kept those."""
    own, table = np.unique(reading.points.xyz[:, axis]), reading.all_rows
    column = column_index(table, getattr(reading.options, "xyz"[axis]) or "")
    listed = own if column is None else np.unique(table.columns[column].numbers)
    return listed[np.isfinite(listed)] if np.isin(own, listed).all() else own
