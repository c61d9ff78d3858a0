"""An octree in flat arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array, Floats, Integers
from ..numerics.jit import kernel, routine

LEAF_SIZE = 16
MAX_DEPTH = 60
#: A depth-first walk never holds more nodes than this.
STACK_SIZE = 8 * MAX_DEPTH + 8
#: Columns of `Octree.nodes`.
START, END, FIRST_CHILD, CHILDREN = range(4)


class Octree(NamedTuple):
    """Node 0 is the root. A node owns the rows START to END of `xyz`; its children are consecutive."""

    #: The points in tree order. Searches return rows of this array.
    xyz: Floats
    #: `xyz[i]` is the caller's point `order[i]`.
    order: Integers
    nodes: Integers
    #: Each node's tight box: the lower corner, then the upper.
    boxes: Floats


def build_octree(xyz: Floats, leaf_size: int = LEAF_SIZE) -> Octree:
    """An octree of the positions (n, 3), whose nodes are split while they hold more than `leaf_size`."""
    points = np.array(xyz, np.float64, order="C")
    order = np.arange(len(points))
    # Every inner node has two children or more. Pages that are never touched cost nothing.
    nodes = np.empty((2 * len(points) + 1, 4), np.int64)
    boxes = np.empty((len(nodes), 6))
    scratch = (np.empty_like(points), np.empty_like(order), np.empty(len(points), np.uint8))
    count = _split_all(points, order, nodes, boxes, leaf_size, *scratch, np.zeros((len(nodes) + 8), np.int64))
    return Octree(points, order, nodes[:count].copy(), boxes[:count].copy())


@kernel
def _split_all(
    xyz: Floats,
    order: Integers,
    nodes: Integers,
    boxes: Floats,
    leaf_size: int,
    moved_xyz: Floats,
    moved_order: Integers,
    octants: Array,
    work: Integers,
) -> int:
    slots, depths = work[:8], work[8:]
    nodes[0, START], nodes[0, END] = 0, len(xyz)
    count, node = 1, -1
    while node + 1 < count:
        node += 1
        start, end = nodes[node, START], nodes[node, END]
        nodes[node, FIRST_CHILD], nodes[node, CHILDREN] = count, 0
        x0 = y0 = z0 = np.inf
        x1 = y1 = z1 = -np.inf
        for i in range(start, end):
            x0, y0, z0 = min(x0, xyz[i, 0]), min(y0, xyz[i, 1]), min(z0, xyz[i, 2])
            x1, y1, z1 = max(x1, xyz[i, 0]), max(y1, xyz[i, 1]), max(z1, xyz[i, 2])
        boxes[node, 0], boxes[node, 1], boxes[node, 2] = x0, y0, z0
        boxes[node, 3], boxes[node, 4], boxes[node, 5] = x1, y1, z1
        longest = max(x1 - x0, y1 - y0, z1 - z0)
        if end - start <= leaf_size or longest == 0 or depths[node] == MAX_DEPTH:
            continue
        x, y, z = _cut(x0, x1, longest), _cut(y0, y1, longest), _cut(z0, z1, longest)
        for octant in range(8):
            slots[octant] = 0
        for i in range(start, end):
            octants[i] = (xyz[i, 0] > x) + 2 * (xyz[i, 1] > y) + 4 * (xyz[i, 2] > z)
            slots[octants[i]] += 1
        first = start
        for octant in range(8):
            size, slots[octant] = slots[octant], first
            if size:
                nodes[count, START], nodes[count, END] = first, first + size
                depths[count] = depths[node] + 1
                nodes[node, CHILDREN] += 1
                count += 1
                first += size
        for i in range(start, end):
            slot = slots[octants[i]]
            slots[octants[i]] += 1
            moved_order[slot] = order[i]
            for axis in range(3):
                moved_xyz[slot, axis] = xyz[i, axis]
        for i in range(start, end):
            order[i] = moved_order[i]
            for axis in range(3):
                xyz[i, axis] = moved_xyz[i, axis]
    return count


@routine
def _cut(low: float, high: float, longest: float) -> float:
    """Where to split an axis. Short axes stay whole, which keeps nodes along lines and planes compact."""
    if high - low < longest / 2:
        return np.inf
    middle = low + (high - low) / 2
    return middle if middle < high else low
