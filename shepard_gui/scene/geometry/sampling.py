"""The values that a map or a slice shows: from the voxels at once, and later at every pixel."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...fields import engine
from ...fields.support.closing import blended
from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Field
from ...model.grid import Grid
from ...model.task import Task
from ...model.volume import Volume
from .frame import triple
from .view import View

#: The longest side of a texture that graphics cards can be counted on for.
TEXTURE_SIDE = 2048
#: From the voxels, a plane gets about this many samples a side, or one for each voxel.
QUICK_SIDE = 320
#: What is sampled of a plane that is partly out of sight is whole tiles of this side.
TILE = 64
#: Support is smooth, so this many nodes hold it, in a volume and in a plane.
SUPPORT_NODES = 2**17


@dataclass(frozen=True, eq=False)
class SliceValues:
    """At the centres of a plane's cells, indexed [upward, across]."""

    plane: Grid
    values: Singles
    support: Singles | None


def in_plane(axis: int) -> list[int]:
    """The axes that run across and upward in a plane that cuts `axis`."""
    return [other for other in range(3) if other != axis]


def values_at(volume: Volume, xyz: ArrayLike) -> Floats:
    """Trilinear values at positions in the data's coordinates; beyond the nodes, those at the edge."""
    from scipy.ndimage import map_coordinates

    grid = volume.grid
    indices = (np.atleast_2d(np.asarray(xyz)) - grid.origin) / np.where(grid.spacing > 0, grid.spacing, 1)
    if grid.levels:
        indices[:, 2] = np.interp(np.atleast_2d(np.asarray(xyz))[:, 2], grid.levels, range(len(grid.levels)))
    indices = np.clip(indices, 0, np.subtract(grid.resolution, 1))
    return map_coordinates(volume.values, indices.T[::-1], np.float64, order=1, mode="nearest")


def values_on(volume: Volume, grid: Grid, blocky: bool = False) -> Singles:
    """Trilinear or nearest values at another grid's nodes; NaN where most of the blend has no value."""
    own = [volume.grid.axis(axis) for axis in range(3)]
    indices = [np.interp(grid.axis(axis), own[axis], np.arange(len(own[axis]))) for axis in (2, 1, 0)]
    if blocky:
        return volume.values[np.ix_(*(np.rint(each).astype(np.intp) for each in indices))]
    part = volume.values[tuple(slice(int(each.min()), math.ceil(each.max()) + 1) for each in indices)]
    indices, known = [each - int(each.min()) for each in indices], np.isfinite(part)
    if known.all():
        return blended(part, indices)
    share = blended(known.astype(np.float32), indices)
    share[share < 0.5] = np.nan
    return blended(np.where(known, part, np.float32(0)), indices) / share


def support_in(support: Field, grid: Grid) -> Volume | None:
    """Sample the support in a grid's box, coarsely if that is large; None if all is supported."""
    coarse = engine.sample(support, grid.coarsened(SUPPORT_NODES), Task(threads=1))
    return coarse if coarse.range[0] < 0.999 else None


def bytes_on(support: Volume, grid: Grid) -> Array:
    """Resample a coarse support to the nodes of a fine grid, as bytes from 0 to 255."""
    layers = replace(grid, resolution=(*grid.resolution[:2], support.grid.resolution[2]))
    planes: Array = (values_on(support, layers) * np.float32(255.49)).astype(np.uint16)
    rises, planes, result = np.diff(planes, axis=0), planes << 8, np.empty(grid.shape, np.uint8)
    # A layer at a time, which stays in the cache. Whole numbers wrap around, so a fall adds up like a rise.
    for z, index in enumerate(np.interp(grid.axis(2), layers.axis(2), np.arange(len(planes))).tolist()):
        below, share = int(index), int(index % 1 * 256)
        result[z] = (planes[below] + rises[below] * np.uint16(share) if share else planes[below]) >> 8
    return result


def whole_plane(grid: Grid, axis: int, position: float) -> Grid:
    """Cells that are small enough to blend the voxels' colours in, and never straddle two voxels."""
    counts = [min(count * max(1, QUICK_SIDE // count), TEXTURE_SIDE) for count in grid.resolution]
    lower, upper = np.array(grid.lower), np.array(grid.upper)
    lower[axis], upper[axis], counts[axis] = position, position, 1
    return Grid(triple(lower), triple(upper), (counts[0], counts[1], counts[2]), registration="cell")


def plane_in_view(whole: Grid, axis: int, view: View) -> Grid:
    """The part of a plane that is in sight, in cells of about a pixel. Small moves leave it as it is."""
    sides = np.abs(whole.extents * view.frame.factors) / view.pixel
    counts = np.ceil(2 ** (np.ceil(4 * np.log2(np.maximum(sides, 1))) / 4))
    shares = (
        _shares_in_view(whole, axis, view)
        if sides.max() > 1.2 * view.size.max()
        else np.array([[0.0], [1.0]])
    )
    first = np.clip(np.floor(shares[0] * counts / TILE) * TILE, 0, counts - 1)
    last = np.clip(np.ceil(shares[1] * counts / TILE) * TILE, first + 1, counts)
    lower, upper = (whole.lower + whole.extents * end / counts for end in (first, last))
    x, y, z = np.minimum(last - first, TEXTURE_SIDE).astype(int).tolist()
    ends = np.where(last == counts, whole.upper, upper)
    return replace(whole, lower=triple(lower), upper=triple(ends), resolution=(x, y, z))


def _shares_in_view(whole: Grid, axis: int, view: View) -> Array:
    """The least and the greatest share of the plane's sides that the picture's corners look at."""
    height, seen = view.frame.along(axis, whole.lower[axis]), []
    for corner in ((0, 0), (0, 1), (1, 0), (1, 1)):
        start, direction = view.ray(view.size * corner)
        depth = (height - start[axis]) / direction[axis] if abs(direction[axis]) > 1e-6 else -1
        if depth <= 0 or view.frame.is_relief:
            return np.array([[0.0], [1.0]])
        seen.append(view.frame.to_data(start + depth * direction))
    shares = (np.array(seen) - whole.lower) / np.where(whole.extents > 0, whole.extents, np.inf)
    return np.array([shares.min(axis=0), shares.max(axis=0)])


def finer_counts(grid: Grid, factor: int) -> Counts:
    """Return the resolution that divides each of the grid's cells into so many along each axis."""
    shared = grid.registration == "node"
    x, y, z = (count if count == 1 else (count - shared) * factor + shared for count in grid.resolution)
    return x, y, z
