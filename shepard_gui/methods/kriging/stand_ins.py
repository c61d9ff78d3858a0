"""Chooses the points that one cell's variance is computed from.

They are all the points in its support, and ever fewer stand-ins for those farther away. The nearest
points alone would all come from one borehole, and neighbouring cells would disagree between the holes.
"""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.jit import kernel
from ...spatial.octree import CHILDREN, FIRST_CHILD, START, Octree
from ...spatial.search import distance2
from .cells import MARGIN, Cells, gap2

MOST_CANDIDATES = 1024


def stand_ins(tree: Octree, values: Floats, averaged: bool) -> Floats:
    """A row (x, y, z, value, 0) for each node: its points' mean, or else one of them near the middle.

    Means calm noisy data, but lie off a curved field, which would cost a smooth kernel its accuracy.
    """
    rows = np.zeros((len(tree.nodes), 5))
    _summarise(tree, np.column_stack([tree.xyz, values[tree.order]]), averaged, rows, np.zeros(len(rows)))
    return rows


def patch_nodes(
    tree: Octree, rows: Floats, cells: Cells, chosen: Integers, size: int
) -> tuple[Integers, Integers]:
    """For each chosen cell: `size` nodes, the nearest first, and how many of them lie in its support."""
    candidates = np.zeros((len(chosen), MOST_CANDIDATES), np.int64)
    gaps2 = np.full(candidates.shape, np.inf)
    longest = _open_up(tree, rows, cells.boxes, chosen, size, candidates, gaps2, np.empty(MOST_CANDIDATES))
    closest = np.argsort(gaps2[:, : max(longest, size)], axis=1, kind="stable")[:, :size]
    return np.take_along_axis(candidates, closest, axis=1), (gaps2 == 0).sum(axis=1)


@kernel
def _summarise(tree: Octree, points: Floats, averaged: bool, rows: Floats, counts: Floats) -> None:
    nodes = tree.nodes
    for node in range(len(nodes) - 1, -1, -1):
        children = range(nodes[node, FIRST_CHILD], nodes[node, FIRST_CHILD] + nodes[node, CHILDREN])
        if not nodes[node, CHILDREN]:
            counts[node] = 1
            for column in range(4):
                rows[node, column] = points[nodes[node, START], column]
        for child in children:
            counts[node] += counts[child]
            for column in range(4):
                rows[node, column] += (rows[child, column] - rows[node, column]) * (
                    counts[child] / counts[node]
                )
        if not averaged:
            x, y, z, least = rows[node, 0], rows[node, 1], rows[node, 2], np.inf
            for child in children:
                # Two single points are equally far from their mean; the first wins whatever the rounding.
                if distance2(rows, child, x, y, z) < 0.999 * least:
                    least = distance2(rows, child, x, y, z)
                    for column in range(4):
                        rows[node, column] = rows[child, column]


@kernel
def _open_up(
    tree: Octree,
    rows: Floats,
    boxes: Floats,
    chosen: Integers,
    size: int,
    candidates: Integers,
    gaps2: Floats,
    urgency: Floats,
) -> int:
    """Replace the node that looks largest from the cell by its children, again and again."""
    nodes, extents, longest = tree.nodes, tree.boxes, 0
    for patch in range(len(chosen)):
        cell, count, worst, inspected = chosen[patch], 1, 0, 0
        cushion2 = MARGIN**2 * (boxes[cell, 3] ** 2 + boxes[cell, 4] ** 2)
        urgency[0] = np.inf
        while urgency[worst] > 0 and count + 8 <= MOST_CANDIDATES:
            parent = candidates[patch, worst]
            for child in range(nodes[parent, CHILDREN]):
                slot, node = count if child else worst, nodes[parent, FIRST_CHILD] + child
                count += child > 0
                candidates[patch, slot], urgency[slot] = node, 0.0
                if nodes[node, CHILDREN]:
                    size2 = distance2(extents, node, extents[node, 3], extents[node, 4], extents[node, 5])
                    away2 = gap2(boxes, cell, MARGIN, extents, node, 3)
                    urgency[slot] = size2 / (away2 + cushion2) if away2 else np.inf
            # Nodes that reach into the support must all be opened, in any order.
            while inspected < count and urgency[inspected] < np.inf:
                inspected += 1
            worst = inspected
            if inspected == count:
                if count >= size:
                    break
                worst = 0
                for slot in range(count):
                    if urgency[slot] > urgency[worst] * (1 + 1e-6):
                        worst = slot
        for slot in range(count):
            gaps2[patch, slot] = gap2(boxes, cell, MARGIN, rows, candidates[patch, slot], 0)
        longest = max(longest, count)
    return longest
