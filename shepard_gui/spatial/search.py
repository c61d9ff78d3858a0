"""Neighbour searches in the octree. Rows are in tree order; `stack` has `STACK_SIZE` entries."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats, Integers
from ..numerics.jit import kernel, routine
from .octree import CHILDREN, END, FIRST_CHILD, STACK_SIZE, START, Octree


@routine
def box_distance2(boxes: Floats, node: int, x: float, y: float, z: float) -> float:
    """The squared distance from a position to a node's box."""
    dx = max(boxes[node, 0] - x, x - boxes[node, 3], 0.0)
    dy = max(boxes[node, 1] - y, y - boxes[node, 4], 0.0)
    dz = max(boxes[node, 2] - z, z - boxes[node, 5], 0.0)
    return dx * dx + dy * dy + dz * dz


@routine
def distance2(xyz: Floats, row: int, x: float, y: float, z: float) -> float:
    """The squared distance from a position to one row of `xyz`."""
    dx, dy, dz = xyz[row, 0] - x, xyz[row, 1] - y, xyz[row, 2] - z
    return dx * dx + dy * dy + dz * dz


@routine
def find_nearest(
    tree: Octree, x: float, y: float, z: float, rows: Integers, distances2: Floats, stack: Integers
) -> int:
    """Fill `rows` with the nearest points, nearest first, and return how many. Ties go to the lower row."""
    xyz, nodes, boxes = tree.xyz, tree.nodes, tree.boxes
    wanted, found, worst = len(rows), 0, np.inf
    stack[0], top = 0, 1
    while top:
        top -= 1
        node = stack[top]
        if box_distance2(boxes, node, x, y, z) > worst:
            continue
        if nodes[node, CHILDREN]:
            # The nearest child goes on top, so that the bound tightens early.
            closest, closest_slot = np.inf, -1
            for child in range(nodes[node, FIRST_CHILD], nodes[node, FIRST_CHILD] + nodes[node, CHILDREN]):
                gap = box_distance2(boxes, child, x, y, z)
                if gap <= worst:
                    if gap < closest:
                        closest, closest_slot = gap, top
                    stack[top] = child
                    top += 1
            if closest_slot >= 0:
                stack[closest_slot], stack[top - 1] = stack[top - 1], stack[closest_slot]
            continue
        for row in range(nodes[node, START], nodes[node, END]):
            d2 = distance2(xyz, row, x, y, z)
            if d2 > worst or (found == wanted and d2 == worst and row > rows[found - 1]):
                continue
            found = min(found + 1, wanted)
            slot = found - 1
            while slot and (
                distances2[slot - 1] > d2 or (distances2[slot - 1] == d2 and rows[slot - 1] > row)
            ):
                rows[slot], distances2[slot] = rows[slot - 1], distances2[slot - 1]
                slot -= 1
            rows[slot], distances2[slot] = row, d2
            if found == wanted:
                worst = distances2[found - 1]
    return found


@routine
def find_within(
    tree: Octree, x: float, y: float, z: float, radius: float, rows: Integers, stack: Integers
) -> int:
    """Count the points at most `radius` away, and store as many of them as `rows` holds, in tree order."""
    xyz, nodes, boxes = tree.xyz, tree.nodes, tree.boxes
    reach2, found = radius * radius, 0
    stack[0], top = 0, 1
    while top:
        top -= 1
        node = stack[top]
        if box_distance2(boxes, node, x, y, z) > reach2:
            continue
        for child in range(nodes[node, CHILDREN] - 1, -1, -1):
            stack[top] = nodes[node, FIRST_CHILD] + child
            top += 1
        if not nodes[node, CHILDREN]:
            for row in range(nodes[node, START], nodes[node, END]):
                if distance2(xyz, row, x, y, z) <= reach2:
                    if found < len(rows):
                        rows[found] = row
                    found += 1
    return found


def new_stack() -> Integers:
    """The work array that a search needs; one for each thread."""
    return np.empty(STACK_SIZE, np.int64)


def nearest(tree: Octree, xyz: Floats, count: int = 1) -> tuple[Floats, Integers]:
    """Distances to each position's nearest points and their indices in the caller's order, as (n, count)."""
    shape = (len(xyz), min(count, len(tree.xyz)))
    rows, distances2 = np.zeros(shape, np.int64), np.full(shape, np.nan)
    _nearest_each(tree, np.array(xyz, np.float64, order="C"), rows, distances2, new_stack())
    return np.sqrt(distances2), tree.order[rows]


def count_within(tree: Octree, xyz: Floats, radius: float) -> Integers:
    """For each position (n, 3), how many of the tree's points are at most `radius` away."""
    counts = np.empty(len(xyz), np.int64)
    _count_each(tree, np.array(xyz, np.float64, order="C"), float(radius), counts, new_stack())
    return counts


@kernel
def _nearest_each(tree: Octree, xyz: Floats, rows: Integers, distances2: Floats, stack: Integers) -> None:
    for i in range(len(xyz)):
        find_nearest(tree, xyz[i, 0], xyz[i, 1], xyz[i, 2], rows[i], distances2[i], stack)


@kernel
def _count_each(tree: Octree, xyz: Floats, radius: float, counts: Integers, stack: Integers) -> None:
    for i in range(len(xyz)):
        counts[i] = find_within(tree, xyz[i, 0], xyz[i, 1], xyz[i, 2], radius, counts[:0], stack)
