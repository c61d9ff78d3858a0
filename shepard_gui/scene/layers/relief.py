"""A map that is raised by its own values."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Array, Floats
from ...model.grid import Grid
from ..geometry.polydata import polydata, quads
from ..geometry.reconstruction import MOST_NODES, voxel_walls
from ..picture_data import PictureData


def relief_of(picture: PictureData) -> Any:
    """The surface in the scene, with holes at NaN, and texture coordinates that span the box."""
    grid, frame = picture.drawn.grid, picture.frame
    (columns, x), (rows, y) = (_nodes(grid, axis, picture.is_blocky) for axis in range(2))
    places = picture.scale.place(picture.drawn.values[0][np.ix_(rows, columns)])
    xyz = np.stack([*np.meshgrid(x, y), np.clip(places, 0, 1)], axis=-1)
    uv = (xyz - grid.lower)[..., :2] / np.where(grid.extents > 0, grid.extents, 1)[:2]
    xyz, cells = frame.to_scene(xyz), quads(places.shape)
    normals = np.cross(np.gradient(xyz, axis=1), np.gradient(xyz, axis=0)).reshape(-1, 3)
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    normals = np.where(lengths > 0, normals / np.maximum(lengths, 1e-30), (0, 0, 1))
    cells = cells[np.isfinite(places).ravel()[cells].all(axis=1)]
    return polydata(np.nan_to_num(xyz), cells, normals=normals, uv=uv)


def _nodes(grid: Grid, axis: int, blocky: bool) -> tuple[Array, Floats]:
    """Which nodes to draw and where; the outer ones are repeated at the box if they fall short of it."""
    count = grid.resolution[axis]
    if blocky and 2 * count <= MOST_NODES:
        # Each node twice, at both walls of its voxel.
        return np.repeat(np.arange(count), 2), np.repeat(voxel_walls(grid, axis), 2)[1:-1]
    chosen = np.rint(np.linspace(0, count - 1, min(count, MOST_NODES))).astype(np.intp)
    coordinates = grid.axis(axis)[chosen]
    if grid.registration == "node" and count > 1:
        return chosen, coordinates
    return np.pad(chosen, 1, mode="edge"), np.concatenate(
        [[grid.lower[axis]], coordinates, [grid.upper[axis]]]
    )
