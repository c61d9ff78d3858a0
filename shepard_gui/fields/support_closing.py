"""How far places lie outside the outline of some points: a morphological closing on a lattice.

The outline is what an empty ball cannot reach. The ball's radius follows the local spacing, and its centre
stays within the points' box, so that points which fill their box keep all of it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array, Floats, Singles
from .support_spacing import local_spacing

#: The lattice's size, by its dimensions.
CELLS = {1: 1024, 2: 160**2, 3: 42**3}
#: In spacings: the ball's radius, and the least depth of a void that is more than chance.
BALL, VOID = 1.15, 2.2
#: The lattice cannot follow a spacing of fewer cells than this.
FINEST = 1.4


@dataclass(frozen=True, eq=False)
class Closing:
    """Node `index` of the lattice lies at `lower + index * steps`; arrays are indexed [x, y, z]."""

    lower: Floats
    steps: Floats
    #: The distance outside the outline, in local spacings.
    outside: Singles
    spacing: Singles

    def at(self, xyz: Floats) -> Floats:
        """The distance outside the outline at any positions (n, 3), in local spacings."""
        from scipy.ndimage import map_coordinates

        index = (xyz - self.lower) / self.steps
        within = np.clip(index, 0, np.subtract(self.outside.shape, 1))
        outside = map_coordinates(self.outside, within.T, np.float64, order=1, mode="nearest")
        beyond = np.flatnonzero((index != within).any(axis=1))
        if len(beyond):
            spacing = map_coordinates(self.spacing, within[beyond].T, order=1, mode="nearest")
            gaps = np.linalg.norm((index - within)[beyond] * self.steps, axis=1)
            outside[beyond] = np.hypot(outside[beyond], gaps / spacing)
        return outside

    def on(self, axes: list[Floats]) -> Singles:
        """The same as `at` for all combinations of coordinates along x, y and z, indexed [z, y, x]."""
        indices = [(axis - low) / step for axis, low, step in zip(axes, self.lower, self.steps, strict=True)]
        within = [
            np.clip(each, 0, count - 1) for each, count in zip(indices, self.outside.shape, strict=True)
        ]
        outside = blended(self.outside.T, within[::-1])
        x, y, z = (np.float32((a - b) * step) for a, b, step in zip(indices, within, self.steps, strict=True))
        if max(np.abs(gaps).max() for gaps in (x, y, z)) > 1e-4 * self.spacing.min():
            gaps = np.hypot(np.hypot(x, y[:, None]), z[:, None, None])
            outside = np.hypot(outside, gaps / blended(self.spacing.T, within[::-1]))
        return outside


def blended(values: Singles, indices: list[Floats]) -> Singles:
    """Linear interpolation at all combinations of fractional indices, one array of them for each axis."""
    for axis in sorted(range(values.ndim), key=lambda axis: (len(indices[axis]) > 1, -axis)):
        below = indices[axis].astype(np.intp)
        share = (indices[axis] - below).astype(np.float32).reshape(-1, *[1] * (values.ndim - axis - 1))
        first, second = values.take(below, axis), values.take(below + (share.ravel() > 0), axis)
        second -= first
        second *= share
        values = np.add(first, second, out=second)
    return values


def closing_of(
    xyz: Floats, in_box: Callable[[Floats], Array] | None = None, widest: float = np.inf
) -> Closing | None:
    """None for points that all lie at one place. `in_box` tells their box if it is not along these axes."""
    from scipy import ndimage

    columns = np.ascontiguousarray(xyz.T)
    lower, extents = columns.min(axis=1), np.ptp(columns, axis=1)
    if not extents.any():
        return None
    cell = _cell(extents)
    shape = np.rint(extents / cell).astype(np.intp) + 1
    steps = np.where(shape > 1, extents / np.maximum(shape - 1, 1), np.maximum(extents, cell))
    offsets = columns - lower[:, None]
    index = (offsets / steps[:, None] + 0.5).astype(np.intp) * (shape > 1)[:, None]
    keys = (index[0] * shape[1] + index[1]) * shape[2] + index[2]
    counts = np.bincount(keys, minlength=shape.prod())
    filled, spanned = np.flatnonzero(counts), shape > 1
    centres = np.column_stack([np.bincount(keys, each)[filled] / counts[filled] for each in offsets[spanned]])
    own = np.zeros(shape[spanned], np.float32)
    own.flat[filled] = np.maximum(np.minimum(local_spacing(centres, cell), widest), FINEST * cell)
    distances, nearest = ndimage.distance_transform_edt(own == 0, steps[spanned], return_indices=True)
    spacing = ndimage.uniform_filter(own[tuple(nearest)], 2 * round(np.median(own.flat[filled]) / cell) + 1)
    outside = (distances / spacing).astype(np.float32)
    centres = outside > BALL
    if in_box is not None:
        centres &= in_box(lower + np.indices(tuple(shape)).reshape(3, -1).T * steps).reshape(centres.shape)
    voids, count = ndimage.label(centres)
    deep = np.bincount(voids[centres & (outside > VOID)], minlength=count + 1) > 0
    if deep.any():
        centres = deep[voids]
        rolled = BALL - ndimage.distance_transform_edt(~centres, steps[spanned]) / spacing
        outside = np.where(centres, outside, np.minimum(outside, rolled)).astype(np.float32)
        outside = ndimage.uniform_filter(np.clip(outside, 0, 1.5 * BALL), 3)
        outside.flat[filled] = np.minimum(outside.flat[filled], 0.3)
    else:
        outside[...] = 0
    return Closing(lower, steps, outside.reshape(shape), spacing.reshape(shape))


def _cell(extents: Floats) -> float:
    """The side of cubic cells that fill the box; a side that is thinner than one of them does not count."""
    sides = np.sort(extents)[::-1]
    for count in (3, 2, 1):
        cell = float(sides[0] * (np.prod(sides[:count] / sides[0]) / CELLS[count]) ** (1 / count))
        if sides[count - 1] > cell / 2 > 0:
            break
    return cell
