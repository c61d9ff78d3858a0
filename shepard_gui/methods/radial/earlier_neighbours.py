"""For each point, the nearest of those that come before it in a given order."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...model.task import Task
from ...numerics.jit import kernel, routine
from ...spatial.octree import CHILDREN, END, FIRST_CHILD, START, Octree, build_octree
from ...spatial.search import box_distance2, new_stack

#: Candidates wait in a list this long, which is cut back to the nearest whenever it is full.
LISTED = 256


def earlier_neighbours(xyz: Floats, order: Integers, count: int, task: Task) -> Array:
    """Their indices as (n, count), in no order. The first few points have fewer, and −1 for the rest."""
    neighbours = np.empty((len(xyz), count), np.int32)

    def search(end: int) -> None:
        """For the later half of the first `end` points, so that at least half of the tree counts."""
        tree, start = build_octree(xyz[order[:end]], 2 * count), end // 2 if end > 2 * count else 0
        lists = np.empty(LISTED, np.int64), np.empty(LISTED)
        _search(tree, start, order, neighbours, *lists, new_stack())

    ends = [len(xyz)]
    while ends[-1] > 2 * count:
        ends.append(ends[-1] // 2)
    task.map(search, ends)
    return neighbours


@kernel
def _search(
    tree: Octree,
    start: int,
    order: Integers,
    neighbours: Array,
    rows: Integers,
    distances2: Floats,
    stack: Integers,
) -> None:
    """Within a radius that starts from the last point's, since in tree order that one is nearby."""
    count, reach2 = neighbours.shape[1], np.inf
    for row in range(len(tree.xyz)):
        rank = tree.order[row]
        if rank < start:
            continue
        found = _gather(tree, row, reach2, count, rows, distances2, stack)
        while found < min(count, rank):
            reach2 = 2 * reach2 + 1e-300 if found > count // 4 else np.inf
            found = _gather(tree, row, reach2, count, rows, distances2, stack)
        if found >= count:
            reach2 = 1.6 * _keep_nearest(rows, distances2, found, count)
        for slot in range(count):
            neighbours[order[rank], slot] = order[tree.order[rows[slot]]] if slot < found else -1


@routine
def _gather(
    tree: Octree,
    row: int,
    reach2: float,
    count: int,
    rows: Integers,
    distances2: Floats,
    stack: Integers,
) -> int:
    """List earlier points within reach, the nearest `count` of them at least, and return how many."""
    xyz, nodes, ranks = tree.xyz, tree.nodes, tree.order
    x, y, z, rank = xyz[row, 0], xyz[row, 1], xyz[row, 2], ranks[row]
    stack[0], top, found = 0, 1, 0
    while top:
        top -= 1
        node = stack[top]
        if box_distance2(tree.boxes, node, x, y, z) > reach2:
            continue
        first = nodes[node, FIRST_CHILD]
        for child in range(first, first + nodes[node, CHILDREN]):
            stack[top], top = child, top + 1
        for slot in range(top - nodes[node, CHILDREN], top):
            # The point's own node goes on top, so that a radius that is too wide shrinks early.
            if nodes[stack[slot], START] <= row < nodes[stack[slot], END]:
                stack[slot], stack[top - 1] = stack[top - 1], stack[slot]
        if nodes[node, CHILDREN]:
            continue
        for other in range(np.uint64(nodes[node, START]), np.uint64(nodes[node, END])):
            d2 = (xyz[other, 0] - x) ** 2 + (xyz[other, 1] - y) ** 2 + (xyz[other, 2] - z) ** 2
            rows[np.uint64(found)], distances2[np.uint64(found)] = other, d2
            found += (d2 <= reach2) & (ranks[other] < rank)
            if found == LISTED:
                reach2, found = _keep_nearest(rows, distances2, found, count), count
    return found


@routine
def _keep_nearest(rows: Integers, distances2: Floats, found: int, count: int) -> float:
    """Move the nearest `count` to the front, and return the largest of their squared distances."""
    limit = np.inf
    for i in range(found):
        closer = 0
        for j in range(np.uint64(found)):
            closer += distances2[j] <= distances2[i]
        limit = min(limit, distances2[i] if closer >= count else np.inf)
    ties, kept = count, 0
    for i in range(found):
        ties -= distances2[i] < limit
    for i in range(found):
        is_tie = distances2[i] == limit
        is_kept = distances2[i] < limit or (is_tie and ties > 0)
        rows[kept], distances2[kept] = rows[i], distances2[i]
        kept, ties = kept + is_kept, ties - is_tie
    return limit
