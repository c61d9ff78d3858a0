"""How two volumes differ, and the slip that would explain it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..fields import engine
from ..fields.directions import Circle
from ..fields.unfitted import VoxelField
from ..model.arrays import Array, Triple
from ..model.errors import DataError
from ..model.grid import Grid
from ..model.notes import Note
from ..model.task import Task
from ..model.volume import Volume
from .differences import l2_error

#: Volumes agree if they differ by less than this share of their range, which is what a method promises.
AGREEMENT = 1e-4
#: Another order of the nodes is the cause if it leaves this share of the difference.
REORDERED = 0.1
#: Half a cell's shift is the cause if it leaves this share, also of what the opposite shift leaves.
SHIFTED = 0.6
MOST_PER_SIDE = 24


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One volume less another, at the nodes of the first."""

    #: The largest difference, without its sign, and its x, y and z. NaN and None if no node has both values.
    max_abs: float
    at: Triple | None
    rmse: float
    #: How many nodes have a value in both, and in only one.
    compared: int
    only_one: int
    #: Swapped axes, a flip or cell registration, in a sentence; None if none of them would explain it.
    cause: str | None
    #: The cause, or that they agree, for a reader; empty if there is neither to say.
    verdict: str
    volume: Volume
    notes: tuple[str, ...]


def less(volume: Volume, values: Array) -> Volume:
    """The volume less other values at its nodes. Directions differ by the shorter way round."""
    labels = replace(volume.labels, value=f"difference of {volume.labels.value}", period=None)
    change, circle = volume.values - values, Circle.of_volume(volume)
    return Volume(
        circle.shorter_way(change) if circle else change, volume.grid, labels=labels, _keeps_type=True
    )


def difference_of(
    first: Volume, second: Volume, task: Task, names: tuple[str, str] = ("first volume", "second volume")
) -> Difference:
    """Node by node if the grids are alike to within a cell; else with `second` interpolated."""
    grid, notes, theirs = first.grid, list[str](), second.values
    if (offset := _offset(grid, second.grid)) > 1:
        text = "The grids differ, so the second volume was interpolated linearly at the nodes of the first."
        notes.append(Note("other-grids", text))
        theirs = engine.sample(VoxelField(second), grid, task).values
    elif offset > 1e-3:
        text = "They were compared node by node, although their nodes lie up to {offset:.2g} of a cell apart."
        notes.append(Note("other-grids", text, offset=offset))
    change = less(first, theirs)
    both = int(np.count_nonzero(~np.isnan(change.values)))
    largest, at = math.nan, None
    if both:
        node = np.unravel_index(np.nanargmax(np.abs(change.values)), grid.shape)
        x, y, z = (float(grid.axis(axis)[index]) for axis, index in enumerate(node[::-1]))
        largest, at = abs(float(change.values[node])), (x, y, z)
    rmse = l2_error(change, None, task)
    allowed = AGREEMENT * (first.range[1] - first.range[0])
    suspects = ((names[1], first, second), (names[0], second, first))
    causes = itertools.chain(
        (_reordering(*each, rmse) for each in suspects), (_registration(*each) for each in suspects)
    )
    cause = None if rmse <= allowed else next(filter(None, causes), None)
    if not both and cause is None:
        raise DataError("No node has a value in both volumes; do they lie in the same place?")
    only_one = int(np.count_nonzero(np.isnan(first.values) != np.isnan(theirs)))
    agree = largest <= allowed < math.inf and not only_one
    agreement = f"They agree everywhere to within {100 * AGREEMENT:g} % of the range of values."
    return Difference(
        max_abs=largest,
        at=at,
        rmse=rmse,
        compared=both,
        only_one=only_one,
        cause=cause,
        verdict=f"Likely cause: {cause}" if cause else agreement * agree,
        volume=change,
        notes=tuple(notes),
    )


def _offset(ours: Grid, theirs: Grid) -> float:
    """How far apart like nodes lie at most, in cells."""
    if ours.resolution != theirs.resolution:
        return math.inf
    axes = [axis for axis in range(3) if ours.resolution[axis] > 1]
    return max((np.abs(ours.axis(a) - theirs.axis(a)).max() / ours.spacing[a] for a in axes), default=0)


def _reordering(name: str, first: Volume, second: Volume, rmse: float) -> str | None:
    """The slip of `second`, which has that name."""
    if first.grid.size != second.grid.size:
        return None
    some = tuple(slice(None, None, count // MOST_PER_SIDE + 1) for count in first.grid.shape)
    tried = [(_rms(first.values[some], each[some]), words) for each, words in _orders(second, first.grid)]
    least, spread = min(left for left, _ in tried), float(np.nanstd(first.values.astype(float)))
    if not least < REORDERED * np.fmin(rmse, spread):
        return None
    # A symmetric field agrees in several ways, of which the plainest is named.
    words = min((words for left, words in tried if left <= 1.5 * least + AGREEMENT * spread), key=len)
    slip = " and ".join(words) or "another box: the values agree node by node"
    return f"The {name} has {slip}. With that undone, the RMSE is about {least:.2g}."


def _orders(volume: Volume, grid: Grid) -> Iterator[tuple[Array, list[str]]]:
    """The volume's numbers as if they had been stored in each order and direction of the grid's axes."""
    for order in itertools.permutations(range(3)):
        values = volume.values.reshape([grid.shape[axis] for axis in order]).transpose(np.argsort(order))
        moved = ["zyx"[axis] for axis in (2, 1, 0) if order[axis] != axis]
        swap = [f"the axes {' and '.join(moved)} swapped"] * (len(moved) == 2)
        if len(moved) == 3:
            swap = [f"its axes swapped, with {'zyx'[order[2]]} fastest and {'zyx'[order[0]]} slowest"]
        for count in range(4):
            for axes in itertools.combinations((2, 1, 0), count):
                yield np.flip(values, axes), [*swap, *(f"a flip along {'zyx'[axis]}" for axis in axes)]


def _registration(name: str, first: Volume, second: Volume) -> str | None:
    if first.grid.shape != second.grid.shape:
        return None
    nodes = Grid((0, 0, 0), (1, 1, 1), first.grid.resolution)
    index = np.random.default_rng(0).integers(nodes.resolution, size=(MOST_PER_SIDE**3, 3))
    own, centres = (
        grid.origin + index * grid.spacing for grid in (nodes, replace(nodes, registration="cell"))
    )
    corners = np.where(np.array(nodes.resolution) > 1, index / nodes.resolution, own)
    field, wanted = VoxelField(Volume(first.values, nodes)), second.values[tuple(index.T[::-1])]
    places = {"centres of cells": centres, "low corners of cells (steps of 1/n, not 1/(n − 1))": corners}
    left = {words: _rms(field.predict(at), wanted) for words, at in places.items()}
    words = min(left, key=left.__getitem__)
    # Blending alone evens out noise, and does so in either direction.
    before, opposite = (_rms(field.predict(at), wanted) for at in (own, 2 * own - places[words]))
    if not left[words] < SHIFTED * min(before, opposite):
        return None
    return (
        f"The {name} has cell registration, with its values at the {words}, and the other has"
        f" nodes on the bounds. With that undone, the RMSE is about {left[words]:.2g}."
    )


def _rms(ours: Array, theirs: Array) -> float:
    """Infinite where too few nodes have both values to tell."""
    squares = (ours.astype(np.float64) - theirs) ** 2
    known = squares[~np.isnan(squares)]
    return math.sqrt(known.mean()) if 4 * len(known) > np.count_nonzero(~np.isnan(ours)) else math.inf
