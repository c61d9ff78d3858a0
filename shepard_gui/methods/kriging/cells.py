"""Cuts space into cells that hold few points each, and blends between them without seams.

A cell's support is the cell widened by `MARGIN` of its size on every side. Its weight falls smoothly to
zero across an overlap, of at most that margin, inside and outside each face.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.jit import fast_routine, inlined, kernel
from ...spatial.octree import CHILDREN, END, FIRST_CHILD, START, Octree
from ...spatial.search import new_stack

MARGIN = 0.35
#: The first cell's half-width over the data's. No round number, so that no face runs through a lattice.
ROOM = 4.1231056
MAX_DEPTH = 120
#: Columns of `Cells.links`. A leaf has no LOWER_HALF, and its AXIS is unused.
LOWER_HALF, AXIS, DEPTH = range(3)


class Cells(NamedTuple):
    """A binary tree. Cell 0 is the root, and a cell's upper half follows its lower half."""

    #: The centre, then the half-widths.
    boxes: Floats
    links: Integers


def cut_into_cells(tree: Octree, dimensions: int, most_points: int) -> Cells:
    """Halve cells until each support holds at most `most_points`. The points are centred on the origin."""
    capacity = len(tree.xyz) + 1024
    while True:
        cells = Cells(np.zeros((capacity, 6)), np.zeros((capacity, 3), np.int64))
        cells.boxes[0, 3:] = ROOM * np.abs(tree.boxes[0]).max()
        if count := _halve(tree, cells, dimensions, most_points, new_stack()):
            return Cells(cells.boxes[:count].copy(), cells.links[:count].copy())
        capacity *= 4


@inlined
def gap2(boxes: Floats, cell: int, widening: float, corners: Floats, row: int, upper: int) -> float:
    """The squared distance from a widened cell to a box whose upper corner starts at the column `upper`."""
    total = 0.0
    for axis in range(3):
        centre, half = boxes[cell, axis], boxes[cell, 3 + axis] * (1 + 2 * widening)
        total += max(corners[row, axis] - centre - half, centre - half - corners[row, upper + axis], 0.0) ** 2
    return total


@kernel
def _halve(tree: Octree, cells: Cells, dimensions: int, most_points: int, stack: Integers) -> int:
    """The number of cells, or 0 if they do not fit."""
    boxes, links, nodes, extents = cells.boxes, cells.links, tree.nodes, tree.boxes
    cell, count = -1, 1
    while cell + 1 < count:
        cell += 1
        stack[0], top, held = 0, 1, 0
        while top and held <= most_points:
            top -= 1
            node = stack[top]
            inside, apart = True, False
            for axis in range(3):
                half = boxes[cell, 3 + axis] * (1 + 2 * MARGIN)
                low, high = (
                    extents[node, axis] - boxes[cell, axis],
                    extents[node, 3 + axis] - boxes[cell, axis],
                )
                inside &= (low >= -half) & (high <= half)
                apart |= (low > half) | (high < -half)
            if inside:
                held += nodes[node, END] - nodes[node, START]
            elif not apart:
                for child in range(nodes[node, CHILDREN]):
                    stack[top] = nodes[node, FIRST_CHILD] + child
                    top += 1
        if held <= most_points or links[cell, DEPTH] == MAX_DEPTH:
            continue
        if count + 2 > len(boxes):
            return 0
        axis = links[cell, DEPTH] % dimensions
        links[cell, LOWER_HALF], links[cell, AXIS] = count, axis
        for side in (-1, 1):
            for column in range(6):
                boxes[count, column] = boxes[cell, column]
            boxes[count, 3 + axis] /= 2
            boxes[count, axis] += side * boxes[count, 3 + axis]
            links[count, DEPTH] = links[cell, DEPTH] + 1
            count += 1
    return count


class Shares(NamedTuple):
    """The leaf `cells[i]` has a say at the positions `members[starts[i] : starts[i + 1]]`."""

    cells: Integers
    starts: Integers
    members: Integers
    #: One for each member; not yet divided by their sum at the position.
    weights: Floats


def blended(shares: Shares, values: Floats, count: int) -> Floats:
    """The weighted mean of the members' values at each of `count` positions."""
    # Blending differences from one of the values keeps a constant exact.
    level = np.empty(count)
    level[shares.members] = values
    changes = np.bincount(shares.members, shares.weights * (values - level[shares.members]), count)
    return level + changes / np.bincount(shares.members, shares.weights, count)


@fast_routine
def fading(offset: float, steepness: float) -> float:
    """A weight along one axis, which is 0 from the offset ±1 on and rises inwards to 1."""
    t = min(max((1 - abs(offset)) * steepness, 0.0), 1.0)
    return t * t * t * (10 + t * (6 * t - 15))


def shares_of(cells: Cells, xyz: Floats, overlap: float) -> Shares:
    reach = cells.boxes[0, 3]
    # Beyond the root, the outermost cells carry on.
    clipped = np.ascontiguousarray(np.clip(xyz, -reach, reach).T)
    lists = np.empty(len(xyz) * (MAX_DEPTH + 2), np.int64)
    lists[: len(xyz)] = np.arange(len(xyz))
    capacity = 8 * len(xyz) + 64
    while True:
        leaves, starts, members = np.empty((3, capacity + 1), np.int64)
        weights, stack = np.empty(capacity), np.empty((MAX_DEPTH + 2, 4), np.int64)
        count = _share(cells, overlap, clipped, lists, stack, Shares(leaves, starts, members, weights))
        if count >= 0:
            return Shares(
                leaves[:count], starts[: count + 1], members[: starts[count]], weights[: starts[count]]
            )
        capacity *= 4


@kernel
def _share(
    cells: Cells, overlap: float, columns: Floats, lists: Integers, stack: Integers, shares: Shares
) -> int:
    """Each cell picks its positions from its parent's list, and writes its own list after that one."""
    boxes, links = cells.boxes, cells.links
    leaves, starts, members, weights = shares
    stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3] = 0, 0, 0, columns.shape[1]
    top, count, used = 1, 0, 0
    starts[0] = 0
    while top:
        top -= 1
        cell, axis, first, start = stack[top, 0], stack[top, 1], stack[top, 2], stack[top, 3]
        centre, half, end = boxes[cell, axis], boxes[cell, 3 + axis] * (1 + 2 * overlap), start
        for slot in range(first, start):
            lists[end] = lists[slot]
            end += abs(columns[axis, lists[slot]] - centre) < half
        if end == start:
            continue
        if links[cell, LOWER_HALF]:
            for side in range(2):
                stack[top, 0], stack[top, 1] = links[cell, LOWER_HALF] + side, links[cell, AXIS]
                stack[top, 2], stack[top, 3] = start, end
                top += 1
            continue
        if used + end - start > len(weights):
            return -1
        for slot in range(start, end):
            weight = 1.0
            for axis in range(3):
                offset = (columns[axis, lists[slot]] - boxes[cell, axis]) / boxes[cell, 3 + axis]
                weight *= fading(offset / (1 + 2 * overlap), (1 + 2 * overlap) / (4 * overlap))
            members[used], weights[used] = lists[slot], weight
            used += 1
        leaves[count], starts[count + 1] = cell, used
        count += 1
    return count
