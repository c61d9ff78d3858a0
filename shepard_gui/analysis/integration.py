"""The size of the region above a level, and the field's integral over it.

Between the nodes the field is taken as linear on simplices, as an isosurface is, and those are cut exactly.
"""

from __future__ import annotations

import itertools

import numpy as np

from ..model.arrays import Array, Floats
from ..model.task import Task
from .cell_sizes import CellSizes
from .cut_cells import CutCells

CELLS_AT_ONCE = 2**18


def integrals_above(
    values: Array, sizes: CellSizes, levels: Floats, marked: Array, cut: CutCells | None, task: Task
) -> tuple[Floats, Floats, Floats]:
    """For each of the ascending `levels`: the size, the integral, and the size of the part that is `marked`.

    Without `cut`, which says where the values end, a node without one takes its share of each adjoining
    cell away.
    """
    layers = max(1, CELLS_AT_ONCE // values[0].size)

    def in_slab(first: int) -> Floats:
        nodes, cells = slice(first, first + layers + 1), slice(first, first + layers)
        counted = sizes.in_layers(cells) * (True if cut is None else cut.whole[cells])
        return _in_cells(
            _corners(values[nodes]), counted.ravel(), levels, _corners(marked[nodes]).mean(axis=0)
        )

    totals = np.sum(task.map(in_slab, range(0, len(values) - 1, layers)), axis=0)
    if cut is not None:
        parts = (1, cut.values, _marked_shares(values, marked, cut))
        totals += _sums_above(
            _reached(levels, cut.values), sizes.of(cut.cells) * cut.shares, parts, len(levels)
        )
    size, integral, marked_size = totals
    return size, integral, marked_size


def _marked_shares(values: Array, marked: Array, cut: CutCells) -> Floats:
    """Of each sample's cell, by its corners that have a value."""
    cells, cell_of = np.unique(cut.cells, return_inverse=True)
    first = np.unravel_index(cells, cut.whole.shape)
    steps = itertools.product((0, 1), repeat=values.ndim)
    corners = [tuple(np.add(first, np.array(step)[:, None])) for step in steps]
    known, marks = (
        np.isfinite([values[each] for each in corners]),
        np.array([marked[each] for each in corners]),
    )
    return np.asarray((marks & known).sum(axis=0) / np.maximum(known.sum(axis=0), 1))[cell_of]


def _rounded(levels: Floats, values: Array) -> Array:
    """A node that holds 0.3 in float32 is at the level 0.3."""
    with np.errstate(over="ignore"):
        return levels.astype(values.dtype)


def _reached(levels: Floats, values: Array) -> Array:
    """How many of the levels each value is at or above."""
    return np.searchsorted(_rounded(levels, values), values, "right")


def _sums_above(reached: Array, sizes: Floats, parts: tuple[Array | int, ...], levels: int) -> Floats:
    by_levels = [np.bincount(reached, sizes * part, levels + 1) for part in parts]
    return np.cumsum(np.array(by_levels, np.float64)[:, :0:-1], axis=1)[:, ::-1]


def _corners(nodes: Array) -> Array:
    """Indexed [corner, cell]. The bits of a corner's number say on which axes it is the far one."""
    sides = itertools.product((slice(-1), slice(1, None)), repeat=nodes.ndim)
    return np.stack([nodes[side] for side in sides]).reshape(2**nodes.ndim, -1)


def _in_cells(corners: Array, sizes: Floats, levels: Floats, marked: Floats) -> Floats:
    known = np.isfinite(corners)
    counts = known.sum(axis=0)
    means = np.where(known, corners, 0).sum(axis=0, dtype=np.float64) / np.maximum(counts, 1)
    corners, sizes = np.where(known, corners, means.astype(corners.dtype)), sizes * counts / len(corners)
    wholly, partly = _reached(levels, corners.min(0)), _reached(levels, corners.max(0))
    totals = _sums_above(wholly, sizes, (1, means, marked), len(levels))
    crossed = np.flatnonzero((wholly < partly) & (sizes > 0))
    for index, level in enumerate(_rounded(levels, corners).astype(np.float64)):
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
