"""What lies between the voxels of a picture. Graphics cards and contours only blend linearly."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...fields.resampling import resample
from ...model.arrays import Floats
from ...model.grid import Grid
from ...model.task import Task
from ...model.volume import Volume
from .frame import Frame, triple
from .polydata import polydata
from .sampling import finer_counts

#: The filters that need a finer copy of the volume.
SMOOTH_FILTERS = ("catmull-rom", "b-spline", "sinc")
MOST_VOXELS = 2**24
#: A slice is drawn from at most this many nodes a side.
MOST_NODES = 1024


def refined(volume: Volume, filter: str) -> Volume:
    """Through the filter at three times the resolution, or as many as fit; too large a one stays as it is."""
    grid = volume.grid
    for factor in (3, 2, 1):
        x, y, z = finer_counts(grid, factor)
        fits = x * y * z <= MOST_VOXELS and (factor == 1 or max(x, y, z) <= MOST_NODES)
        # The others pass through the nodes, so at the same resolution they would change nothing.
        if fits and (factor > 1 or filter == "b-spline"):
            # For the same reason they can go an axis at a time, which is many times quicker.
            stages = [] if filter == "b-spline" else [(x, *grid.resolution[1:]), (x, y, grid.resolution[2])]
            for resolution in dict.fromkeys([*stages, (x, y, z)]):
                volume = resample(volume, resolution, filter, Task())
            break
    return volume


def as_cells(volume: Volume) -> Volume:
    """The same values in a box that reaches half a step past the outer nodes, so that no voxel is cut."""
    grid = volume.grid
    if grid.registration == "cell":
        return volume
    margin = grid.spacing / 2 * np.greater(grid.resolution, 1)
    box = {"lower": triple(grid.lower - margin), "upper": triple(grid.upper + margin)}
    return replace(volume, grid=replace(grid, registration="cell", **box))  # type: ignore[arg-type]


def voxel_walls(grid: Grid, axis: int) -> Floats:
    """Where each voxel begins along an axis, and where the last ends."""
    nodes = grid.axis(axis)
    return np.concatenate([[grid.lower[axis]], (nodes[1:] + nodes[:-1]) / 2, [grid.upper[axis]]])


def voxel_surface(volume: Volume, level: float, frame: Frame) -> Any:
    """The outer faces of the voxels at or above `level`, in the scene; none towards NaN."""
    inside = np.pad(volume.values >= level, 1).T.astype(np.int8)
    inside[np.pad(np.isnan(volume.values), 1).T] = 3
    walls = [frame.along(axis, voxel_walls(volume.grid, axis)) for axis in range(3)]
    corners, normals = [], []
    for axis in range(3):
        steps, (own, across, upward) = np.diff(inside, axis=axis), np.roll(np.eye(3, dtype=int), -axis, 0)
        found = np.argwhere(np.abs(steps) == 1)
        outwards = -steps[tuple(found.T)]
        square = np.array([0 * own, across, across + upward, upward])
        turns = np.where((outwards * math.prod(frame.factors) > 0)[:, None, None], square, square[::-1])
        indices = (found - across - upward)[:, None] + turns
        corners.append(np.stack([walls[each][indices[..., each]] for each in range(3)], axis=-1))
        normals.append(np.repeat(outwards[:, None] * own * np.sign(frame.factors), 4, axis=0))
    xyz = np.concatenate(corners).reshape(-1, 3)
    faces = np.arange(len(xyz)).reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return polydata(xyz, faces, normals=np.concatenate(normals))
