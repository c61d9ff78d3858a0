"""The size of the region above a level, and the field's integral over it.

Between the nodes the field is taken as linear on simplices, as an isosurface is, and those are cut exactly.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import reduce

import numpy as np

from ..model.arrays import Array, Floats
from ..model.task import Task

CELLS_AT_ONCE = 2**18


def integrals_above(
    values: Array, widths: Sequence[Floats], levels: Floats, marked: Array, task: Task
) -> tuple[Floats, Floats, Floats]:
    """For each of the ascending `levels`: the size, the integral, and the size of the part that is `marked`.

    `widths` has, for each axis of `values`, the widths of the cells between its nodes. A node without a
    value takes its share of each adjoining cell away.
    """
    layers = max(1, CELLS_AT_ONCE // values[0].size)

    def in_slab(first: int) -> Floats:
        nodes = slice(first, first + layers + 1)
        sizes = reduce(np.multiply.outer, [widths[0][first : first + layers], *widths[1:]])
        return _in_cells(_corners(values[nodes]), sizes.ravel(), levels, _corners(marked[nodes]).mean(axis=0))

    size, integral, marked_size = np.sum(task.map(in_slab, range(0, len(values) - 1, layers)), axis=0)
    return size, integral, marked_size


def _corners(nodes: Array) -> Array:
    """Indexed [corner, cell]. The bits of a corner's number say on which axes it is the far one."""
    sides = itertools.product((slice(-1), slice(1, None)), repeat=nodes.ndim)
    return np.stack([nodes[side] for side in sides]).reshape(2**nodes.ndim, -1)


def _in_cells(corners: Array, sizes: Floats, levels: Floats, marked: Floats) -> Floats:
    known = np.isfinite(corners)
    counts = known.sum(axis=0)
    means = np.where(known, corners, 0).sum(axis=0, dtype=np.float64) / np.maximum(counts, 1)
    corners, sizes = np.where(known, corners, means.astype(corners.dtype)), sizes * counts / len(corners)
    # A node that holds 0.3 in float32 is at the level 0.3.
    with np.errstate(over="ignore"):
        rounded = levels.astype(corners.dtype)
    wholly, partly = (np.searchsorted(rounded, end, "right") for end in (corners.min(0), corners.max(0)))
    by_levels = [np.bincount(wholly, sizes * part, len(levels) + 1) for part in (1, means, marked)]
    totals = np.cumsum(np.array(by_levels, np.float64)[:, :0:-1], axis=1)[:, ::-1]
    crossed = np.flatnonzero((wholly < partly) & (counts > 0))
    for index, level in enumerate(rounded.astype(np.float64)):
        cells = crossed[(wholly[crossed] <= index) & (index < partly[crossed])]
        if len(cells):
            share, excess = _cut_cells(corners[:, cells].astype(np.float64) - level)
            totals[:, index] += (
                np.array([share, excess + level * share, share * marked[cells]]) @ sizes[cells]
            )
    return totals


def _cut_cells(corners: Floats) -> Floats:
    """The share of each cell that is not negative, and the mean of the positive part over the whole cell."""
    bits = [2**axis for axis in range(len(corners).bit_length() - 1)]
    # Kuhn's simplices: each goes from the first corner to the last, along the axes in another order.
    paths = [np.cumsum([0, *order]) for order in itertools.permutations(bits)]
    vertices = np.sort(np.concatenate([corners[path].T for path in paths]), axis=1)
    negatives, results = (vertices < 0).sum(axis=1), np.zeros((2, len(vertices)))
    for count in range(vertices.shape[1]):
        chosen = negatives == count
        columns = list(vertices[chosen].T)
        results[:, chosen] = _cut_simplices(columns[:count], columns[count:], len(columns))
    return results.reshape(2, len(paths), -1).mean(axis=1)


def _cut_simplices(below: list[Floats], above: list[Floats], vertices: int) -> Floats:
    """Splits each simplex where an edge crosses zero, until no piece has vertices on both sides."""
    if not above:
        return np.zeros((2, len(below[0])))
    if not below:
        return np.array([np.ones(len(above[0])), sum(above) / vertices])
    share = above[0] / (above[0] - below[0])
    near, far = _cut_simplices(below[1:], above, vertices), _cut_simplices(below, above[1:], vertices)
    return share * near + (1 - share) * far
