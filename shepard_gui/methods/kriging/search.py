"""The nearest points of positions that follow each other closely, as a grid's nodes do.

The last position's neighbours bound the next one's, and one walk of the tree serves several positions.
The answer is exactly that of a fresh search.
"""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.jit import kernel
from ...spatial.octree import Octree
from ...spatial.search import distance2, find_nearest, find_within, new_stack

#: Lists are padded to a multiple of this, so that vector loops have no remainder.
PADDING = 16


def nearest_along(tree: Octree, xyz: Floats, count: int) -> tuple[Floats, Integers]:
    """Squared distances and indices in the caller's order, nearest first, as (n, count)."""
    rows, distances2 = np.zeros((len(xyz), count), np.int64), np.empty((len(xyz), count))
    pool, close = np.empty((2, 12 * count), np.int64)
    _search(tree, xyz, rows, distances2, pool, close, np.empty(len(close) + PADDING), new_stack())
    return distances2, tree.order[rows]


@kernel
def _search(
    tree: Octree,
    xyz: Floats,
    rows: Integers,
    distances2: Floats,
    pool: Integers,
    close: Integers,
    close2: Floats,
    stack: Integers,
) -> None:
    points, count = tree.xyz, rows.shape[1]
    # The pool holds every point within `reach` of the position `anchor`.
    anchor, reach, pooled, slack = 0, -1.0, 0, 0.3
    for i in range(len(xyz)):
        x, y, z = xyz[i, 0], xyz[i, 1], xyz[i, 2]
        bound2, found = 0.0, 0
        for j in range(count if i else 0):
            bound2 = max(bound2, distance2(points, rows[i - 1, j], x, y, z))
        if i and bound2 < 2.2 * distances2[i - 1, count - 1]:
            bound = np.sqrt(bound2) * (1 + 1e-9)
            if bound + np.sqrt(distance2(xyz, anchor, x, y, z)) > reach:
                anchor, reach = i, bound * (1 + slack)
                pooled = find_within(tree, x, y, z, reach, pool, stack)
                slack = min(slack * (1.2 if pooled < 5 * count else 0.6), 1.0) + 1e-3
                if pooled > len(pool):
                    reach, pooled = -1.0, 0
            for j in range(pooled):
                d2 = distance2(points, pool[j], x, y, z)
                close[found], close2[found] = pool[j], d2
                found += d2 <= bound2
        if count <= found <= 4 * count:
            _rank(close, close2, found, rows[i], distances2[i])
        else:
            find_nearest(tree, x, y, z, rows[i], distances2[i], stack)


@kernel
def _rank(close: Integers, close2: Floats, found: int, rows: Integers, distances2: Floats) -> None:
    """Sort by counting who is nearer: more steps than a usual sort, but vector ones without branches."""
    padded = -(-found // PADDING) * PADDING
    for j in range(found, padded):
        close2[j] = np.inf
    for j in range(len(rows)):
        rows[j] = -1
    for i in range(found):
        rank, own = 0, close2[i]
        for j in range(padded):
            rank += close2[j] < own
        while rank < len(rows) and rows[rank] >= 0:
            rank += 1
        if rank < len(rows):
            rows[rank], distances2[rank] = close[i], own
