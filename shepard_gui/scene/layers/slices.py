"""Slices, maps and reliefs: sheets of coloured cells, with their isolines."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkFiltersCore import vtkContourFilter, vtkFeatureEdges

from ...model.arrays import Array, Floats
from ...model.grid import Grid
from ...model.volume import Volume
from ..colours import ColourScale
from ..frame import Frame
from ..polydata import filtered, polydata
from .reconstruction import MOST_NODES, voxel_walls


def values_at(volume: Volume, xyz: ArrayLike) -> Floats:
    """Trilinear values at positions in the data's coordinates; beyond the nodes, those at the edge."""
    from scipy.ndimage import map_coordinates

    grid = volume.grid
    indices = (np.atleast_2d(np.asarray(xyz)) - grid.origin) / np.where(grid.spacing > 0, grid.spacing, 1)
    indices = np.clip(indices, 0, np.subtract(grid.resolution, 1))
    return map_coordinates(volume.values, indices.T[::-1], np.float64, order=1, mode="nearest")


def sheet(
    volume: Volume, axis: int, position: float, scale: ColourScale, frame: Frame, blocky: bool = False
) -> Any:
    """The plane across `axis`, with places on the colour scale as its scalars and holes at NaN."""
    grid = volume.grid
    across, upward = (other for other in range(3) if other != axis)
    (columns, u), (rows, v) = _nodes(grid, across, blocky), _nodes(grid, upward, blocky)
    places = scale.place(_layer(volume, axis, position, blocky)[np.ix_(rows, columns)])
    xyz = np.empty((*places.shape, 3))
    xyz[..., across], xyz[..., upward] = frame.along(across, u), frame.along(upward, v)[:, None]
    known = np.isfinite(places)
    heights = np.clip(np.nan_to_num(places), 0, 1)
    xyz[..., axis] = frame.along(axis, heights if frame.is_relief else position)
    index = np.arange(places.size).reshape(places.shape)
    cells = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1).reshape(-1, 4)
    cells = cells[known.ravel()[cells].all(axis=1)]
    normals = _normals(xyz, known) if frame.is_relief else None
    return polydata(xyz, cells, np.nan_to_num(places).ravel(), normals)


def isolines(data: Any, places: ArrayLike) -> Any:
    contour = vtkContourFilter()
    contour.ComputeNormalsOff()
    for index, place in enumerate(np.asarray(places)):
        contour.SetValue(index, float(place))
    return filtered(contour, data)


def outline(data: Any) -> Any:
    edges = vtkFeatureEdges()
    edges.ExtractAllEdgeTypesOff()
    edges.BoundaryEdgesOn()
    edges.ColoringOff()
    return filtered(edges, data)


def _layer(volume: Volume, axis: int, position: float, blocky: bool) -> Array:
    nodes = volume.grid.axis(axis)
    index = float(np.interp(position, nodes, np.arange(len(nodes))))
    index = round(index) if blocky else index
    layers, share = np.moveaxis(volume.values, 2 - axis, 0), index % 1
    first = layers[int(index)].astype(np.float64)
    return first + share * (layers[int(index) + 1] - first) if share > 1e-9 else first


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


def _normals(xyz: Floats, known: Array) -> Floats:
    xyz = np.where(known[..., None], xyz, np.nan)
    normals = np.cross(np.gradient(xyz, axis=1), np.gradient(xyz, axis=0)).reshape(-1, 3)
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return np.where(lengths > 0, normals / np.maximum(lengths, 1e-30), (0, 0, 1))
