"""One search of the octree for a run of positions that lie close together."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats, Integers, Triple
from ..numerics.jit import routine
from ..numerics.vectors import dot, largest, minus, plus_times, row_of
from .octree import CHILDREN, END, FIRST_CHILD, START, Octree
from .search import find_nearest, new_stack

#: Beyond this, squares overflow and one absurd position would spoil the others of its batch.
WIDEST_BATCH = 1e150


class Window(NamedTuple):
    """A sphere or box that grows until it holds `fewest` points, of which the `most` nearest count."""

    #: Or half-width. It may be infinite.
    radius: float
    box: bool
    fewest: int
    #: 0 for all.
    most: int
    #: Distances that differ by less are equal.
    slack: float


class Scratch(NamedTuple):
    """The arrays that one thread's searches work in."""

    #: The candidates' rows in the octree.
    rows: Integers
    nearest: Integers
    distances2: Floats
    stack: Integers


class Batch(NamedTuple):
    """Positions up to `end` find all they need among the first `found` candidates."""

    end: int
    found: int
    #: Their bounding box.
    centre: Triple
    half: Triple
    #: How far from the centre the `fewest` and the `most` nearest points reach.
    fewest_reach: float
    most_reach: float
    #: How long a batch to try next.
    length: int


def new_scratch(tree: Octree, window: Window, left_out: int) -> Scratch:
    """For searches that ignore `left_out` points, 0 or 1."""
    wanted = min(max(window.fewest, window.most) + left_out, len(tree.xyz))
    return Scratch(
        np.empty(len(tree.xyz), np.int64), np.empty(wanted, np.int64), np.empty(wanted), new_stack()
    )


@routine
def reach_of(window: Window, fewest_reach: float, most_reach: float, away: float) -> float:
    """No point farther than this counts for a position that is `away` from the batch's centre."""
    return min(most_reach + away, max(window.radius, fewest_reach + away)) + 2 * window.slack


@routine
def next_batch(
    tree: Octree,
    window: Window,
    xyz: Floats,
    first: int,
    length: int,
    longest: int,
    limit: int,
    scratch: Scratch,
) -> Batch:
    """The run from `first`, halved until it has at most `limit` candidates or is one position."""
    nearest, distances2 = scratch.nearest, scratch.distances2
    spare = max(len(nearest) - max(window.fewest, window.most), 0)
    while True:
        end = min(first + length, len(xyz))
        centre, half = _bounds(xyz, first, end)
        if end - first > 1 and not largest(half) < WIDEST_BATCH:
            length //= 2
            continue
        fewest_reach, most_reach = 0.0, np.inf
        if len(nearest):
            find_nearest(tree, centre[0], centre[1], centre[2], nearest, distances2, scratch.stack)
            for i in range(min(window.fewest + spare, len(nearest))):
                offset = minus(row_of(tree.xyz, nearest[i]), centre)
                fewest_reach = max(fewest_reach, largest(offset) if window.box else distances2[i] ** 0.5)
            most_reach = distances2[-1] ** 0.5 if window.most else np.inf
        reach = reach_of(window, fewest_reach, most_reach, dot(half, half) ** 0.5)
        room = limit if end - first > 1 else len(tree.xyz)
        found = _gather(tree, centre, half, reach, window.box, room, scratch.rows, scratch.stack)
        if found >= 0:
            # Lengthen only where the longer run starts on a block of the Morton order.
            if 2 * found < limit and length < longest and end % (2 * length) == 0:
                length *= 2
            return Batch(end, found, centre, half, fewest_reach, most_reach, length)
        length //= 2


@routine
def _bounds(xyz: Floats, first: int, end: int) -> tuple[Triple, Triple]:
    low = high = row_of(xyz, first)
    for i in range(first + 1, end):
        x, y, z = row_of(xyz, i)
        low = min(low[0], x), min(low[1], y), min(low[2], z)
        high = max(high[0], x), max(high[1], y), max(high[2], z)
    half = plus_times((0.0, 0.0, 0.0), 0.5, minus(high, low))
    return plus_times(low, 1.0, half), half


@routine
def _gap2(low: Triple, high: Triple, centre: Triple, half: Triple, box: bool) -> float:
    x = max(max(low[0] - centre[0], centre[0] - high[0]) - half[0], 0.0)
    y = max(max(low[1] - centre[1], centre[1] - high[1]) - half[1], 0.0)
    z = max(max(low[2] - centre[2], centre[2] - high[2]) - half[2], 0.0)
    return max(x * x, y * y, z * z) if box else x * x + y * y + z * z


@routine
def _gather(
    tree: Octree,
    centre: Triple,
    half: Triple,
    reach: float,
    box: bool,
    room: int,
    rows: Integers,
    stack: Integers,
) -> int:
    """List the points within reach of a box, in tree order. −1 if they are more than `room`."""
    xyz, nodes, boxes = tree.xyz, tree.nodes, tree.boxes
    # Far from the data, the reach's own rounding exceeds the slack.
    reach2, found = reach * reach * (1 + 1e-14), 0
    stack[0], top = 0, 1
    while top:
        top -= 1
        node = stack[top]
        children, eldest = nodes[node, CHILDREN], nodes[node, FIRST_CHILD]
        if children and nodes[node, END] - nodes[node, START] > 32:
            for child in range(eldest + children - 1, eldest - 1, -1):
                high = boxes[child, 3], boxes[child, 4], boxes[child, 5]
                stack[top] = child
                top += _gap2(row_of(boxes, child), high, centre, half, box) <= reach2
            continue
        for row in range(nodes[node, START], nodes[node, END]):
            rows[found] = row
            found += _gap2(row_of(xyz, row), row_of(xyz, row), centre, half, box) <= reach2
        if found > room:
            return -1
    return found
