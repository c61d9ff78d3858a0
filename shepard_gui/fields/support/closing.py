"""How far places lie outside the outline of some points: a morphological closing on a lattice.

The outline is what an empty ball cannot reach. The ball's radius follows the local spacing, and its centre
stays within the points' box, so that points which fill their box keep all of it.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats, Singles
from .lattice import MARKS, box_mean, nearest_marks
from .spacing import local_spacing


class _Rules(NamedTuple):
    cells: int
    #: In spacings: the ball's radius, the depth that no void among random points has, and a point's reach.
    ball: float
    void: float
    margin: float
    #: More filled cells than this, among five each way, are no mere line.
    dense: int


_RULES = {
    1: _Rules(1024, 1.15, 3, 1, 5),
    2: _Rules(160**2, 1.3, 2.8, 1, 14),
    3: _Rules(36**3, 1.2, 1.8, 0.75, 18),
}
#: The lattice has the size that the rules state for this many points, and follows their number a little.
MANY = 25_000
#: A void that has points all round must be this many times deeper.
ENCLOSED = 1.7
#: So must one on a map that opens to one side only, and has less than this share of the area.
SMALL_BAY = 0.01
#: The lattice cannot follow a spacing of fewer cells than this.
FINEST = 1.4


@dataclass(frozen=True, eq=False)
class Closing:
    """Node `index` of the lattice lies at `lower + index * steps`; arrays are indexed [x, y, z]."""

    lower: Floats
    steps: Floats
    #: The distance outside the outline, as a multiple of how far a point reaches there.
    outside: Singles
    reach: Singles

    def at(self, xyz: Floats) -> Floats:
        """The distance outside the outline at any positions (n, 3), in reaches."""
        from scipy.ndimage import map_coordinates

        index = (xyz - self.lower) / self.steps
        within = np.clip(index, 0, np.subtract(self.outside.shape, 1))
        outside = map_coordinates(self.outside, within.T, np.float64, order=1, mode="nearest")
        beyond = np.flatnonzero((index != within).any(axis=1))
        if len(beyond):
            reach = map_coordinates(self.reach, within[beyond].T, order=1, mode="nearest")
            gaps = np.linalg.norm((index - within)[beyond] * self.steps, axis=1)
            outside[beyond] = np.hypot(outside[beyond], gaps / reach)
        return outside

    def on(self, axes: list[Floats]) -> Singles:
        """The same as `at` for all combinations of coordinates along x, y and z, indexed [z, y, x]."""
        indices = [(axis - low) / step for axis, low, step in zip(axes, self.lower, self.steps, strict=True)]
        within = [
            np.clip(each, 0, count - 1) for each, count in zip(indices, self.outside.shape, strict=True)
        ]
        outside = blended(self.outside.T, within[::-1])
        x, y, z = (
            ((a - b) * step).astype(np.float32)
            for a, b, step in zip(indices, within, self.steps, strict=True)
        )
        if max(np.abs(gaps).max() for gaps in (x, y, z)) > 1e-4 * self.reach.min():
            gaps = np.hypot(np.hypot(x, y[:, None]), z[:, None, None])
            outside = np.hypot(outside, gaps / blended(self.reach.T, within[::-1]))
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
    xyz: Floats, in_box: Callable[[Floats], Array] | None = None, widest: float = np.inf, looseness: float = 1
) -> Closing | None:
    """None for points that all lie at one place. `in_box` tells their box if it is not along these axes."""
    columns = np.ascontiguousarray(xyz.T)
    lower, extents = columns.min(axis=1), np.ptp(columns, axis=1)
    if not extents.any():
        return None
    cell = _cell(extents, float(np.clip(len(xyz) / MANY, 0.7, 3)))
    shape = np.rint(extents / cell).astype(np.intp) + 1
    steps = np.where(shape > 1, extents / np.maximum(shape - 1, 1), np.maximum(extents, cell))
    own = _spacings(columns - lower[:, None], shape, steps, cell, widest) / np.float32(cell)
    # From here on, lengths are in cells.
    filled, rules, sides = own > 0, _RULES[own.ndim], steps[shape > 1] / cell
    rules = rules._replace(ball=rules.ball * looseness, margin=rules.margin * looseness)
    usual = float(np.median(own[filled]))
    # Above and below, the ball may leave the box, or it could not follow the ground or the holes' ends.
    rise = int(min(usual + 1, shape[2] / 2)) if own.ndim == 3 else 0
    padding, inner = [(0, 0)] * (own.ndim - 1) + [(rise, rise)], (..., slice(rise, -rise or None))
    # A cell's mark is the place of its spacing among these, doubled, and 1 more if the points are dense.
    levels = np.geomspace(own[filled].min(), own.max() * 1.000001, MARKS // 2, dtype=np.float32)
    is_dense = box_mean(filled.astype(np.float32), 2)[filled] * 5**own.ndim > rules.dense + 0.5
    present = np.pad(filled, padding)
    marks = np.full(present.shape, 2 * np.searchsorted(levels[:-1], usual), np.int32)
    marks[present] = 2 * np.searchsorted(levels[:-1], own[filled]) + is_dense
    # Beyond this, a place is in a void whatever its spacing, and too far away to change another's.
    most = float(levels[-1])
    farthest = max(rules.ball * most + usual, ENCLOSED * rules.void * np.sqrt(most * usual)) + 1
    distances, marks = nearest_marks(marks, present, sides, farthest)
    spacing = box_mean(levels.repeat(2).take(marks), round(usual))
    radii, depths = rules.ball * spacing, distances[inner] / np.sqrt(spacing[inner] * usual)
    if in_box is not None:
        depths *= in_box(lower + np.indices(tuple(shape)).reshape(3, -1).T * steps).reshape(own.shape)
    # Among random points a corner is often empty, but neither large nor deep.
    is_chance = depths.max() < 1.4 * rules.void and np.mean(depths > 0.75 * rules.void) < 0.008
    centres = _real_voids(distances > radii, np.pad(depths, padding) / rules.void)
    if is_chance or not centres.any():
        reach = rules.margin * cell * spacing[inner]
        return Closing(lower, steps, np.zeros(shape, np.float32), reach.reshape(shape))
    # Stragglers do not reach as far as their spacing, and a densely scanned surface hardly at all.
    reaches = np.full((len(levels), 2), 0.9, np.float32)
    reaches[:, 0] = np.maximum(rules.margin * np.minimum(levels, np.sqrt(levels * usual)), FINEST)
    reach = box_mean(reaches.take(marks[inner]), round(usual))
    rolled = radii - nearest_marks(np.zeros_like(marks), centres, sides, float(radii.max()))[0]
    outside = np.where(centres, distances, np.minimum(distances, rolled))[inner] / reach
    smooth = box_mean(np.clip(outside, 0, 1.8).astype(np.float32, copy=False), 1)
    smooth[filled] = np.minimum(smooth[filled], 0.2)
    return Closing(lower, steps, smooth.reshape(shape), (reach * cell).reshape(shape))


def whole_box(corners: Floats, spacing: float) -> Closing:
    """The outline of points that fill the box around these corners."""
    lower, extents = corners.min(axis=0), np.ptp(corners, axis=0)
    outside = np.zeros(np.where(extents > 0, 2, 1), np.float32)
    return Closing(lower, np.where(extents > 0, extents, spacing), outside, outside + np.float32(spacing))


def _spacings(offsets: Floats, shape: Array, steps: Floats, cell: float, widest: float) -> Singles:
    """The spacing in each cell that holds a point, else 0; without the axes that have only one cell."""
    keys = np.zeros(offsets.shape[1], np.intp)
    for axis in np.flatnonzero(shape > 1):
        keys = keys * shape[axis] + (offsets[axis] / steps[axis] + 0.5).astype(np.intp)
    counts = np.bincount(keys, minlength=shape.prod())
    filled = np.flatnonzero(counts > 0)
    centres = np.column_stack(
        [np.bincount(keys, each)[filled] / counts[filled] for each in offsets[shape > 1]]
    )
    own = np.zeros(shape[shape > 1], np.float32)
    own.flat[filled] = np.maximum(np.minimum(local_spacing(centres, cell), widest), FINEST * cell)
    return own


def _real_voids(centres: Array, depths: Floats) -> Array:
    """Those connected parts of `centres` that somewhere have a depth of 1, or more if they are enclosed."""
    from scipy.ndimage import label

    voids, count = label(centres)
    sides = np.zeros(count + 1, int)
    for axis, end in itertools.product(range(voids.ndim), (0, -1)):
        sides += np.bincount(voids.take(end, axis).ravel(), minlength=count + 1) > 0
    is_open = sides > 0
    if voids.ndim == 2:
        # A small gap between tracks that leave the map is closed as if they went on.
        is_open &= (sides > 1) | (np.bincount(voids.ravel()) > SMALL_BAY * voids.size)
    needed = np.where(is_open, 1, ENCLOSED)
    needed[0] = np.inf
    deep = depths > 1
    numbers = voids[deep]
    return (np.bincount(numbers[depths[deep] > needed.take(numbers)], minlength=count + 1) > 0).take(voids)


def _cell(extents: Floats, more: float) -> float:
    """The side of cubic cells that fill the box; a side that is thinner than one of them does not count."""
    sides = np.sort(extents)[::-1]
    for count in (3, 2, 1):
        cell = float(
            sides[0] * (np.prod(sides[:count] / sides[0]) / (more * _RULES[count].cells)) ** (1 / count)
        )
        if sides[count - 1] > cell / 2 > 0:
            break
    return cell
