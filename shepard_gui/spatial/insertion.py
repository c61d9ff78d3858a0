"""Bowyer and Watson's step: remove the cells whose sphere holds a new point, and join it to the cavity."""

from __future__ import annotations

from ..model.arrays import Array, Floats, Integers
from ..numerics.jit import kernel, routine
from ..numerics.vectors import row_of
from .predicates import barycentric, in_sphere
from .tessellation import GHOST, corners_of, is_ghost, real_cell, slot_of, walk

#: What a cell is to the insertion in hand.
UNSEEN, REMOVED, KEPT, FREE = range(4)
#: Entries of `state`: points inserted, rows of `cells` used, the first free row or −1, the last cell made.
DONE, USED, FIRST_FREE, LATEST = range(4)


@kernel
def insert_points(
    xyz: Floats,
    ranks: Integers,
    order: Integers,
    cells: Array,
    neighbours: Array,
    marks: Array,
    lists: Array,
    state: Integers,
    effort: int,
) -> bool:
    """Go on through `order` until about `effort` cells were made. False if `cells` has too few rows."""
    cavity, made, size = lists[0], lists[1], cells.shape[1]
    while state[DONE] < len(order) and effort > 0:
        vertex = order[state[DONE]]
        q = row_of(xyz, vertex)
        start, _ = walk(xyz, cells, neighbours, real_cell(cells, neighbours, state[LATEST]), q, -1)
        repeated = False
        for slot in range(size):
            repeated |= cells[start, slot] != GHOST and row_of(xyz, cells[start, slot]) == q
        if not repeated:
            removed, facets = _find_cavity(xyz, ranks, cells, neighbours, marks, cavity, start, vertex)
            if state[USED] + facets > len(cells):
                for cell in range(state[USED]):
                    marks[cell] = FREE if marks[cell] == FREE else UNSEEN
                return False
            _fill(cells, neighbours, marks, cavity, removed, made, vertex, state)
            _link(cells, neighbours, marks, made, facets, vertex)
            for i in range(removed):
                marks[cavity[i]], neighbours[cavity[i], 0], state[FIRST_FREE] = (
                    FREE,
                    state[FIRST_FREE],
                    cavity[i],
                )
            state[LATEST] = made[0]
            effort -= facets
        state[DONE] += 1
    return True


@routine
def _find_cavity(
    xyz: Floats,
    ranks: Integers,
    cells: Array,
    neighbours: Array,
    marks: Array,
    cavity: Array,
    start: int,
    vertex: int,
) -> tuple[int, int]:
    """List the cells to remove; returns their number and that of the facets around them."""
    cavity[0], marks[start] = start, REMOVED
    removed, visited, facets = 1, 0, 0
    q = row_of(xyz, vertex)
    while visited < removed:
        for slot in range(cells.shape[1]):
            other = neighbours[cavity[visited], slot]
            if marks[other] == UNSEEN:
                side = 0.0 if is_ghost(cells, other) else in_sphere(corners_of(xyz, cells, other), q)
                if side == 0:
                    side = _break_tie(xyz, ranks, cells, neighbours, other, vertex)
                marks[other] = REMOVED if side > 0 else KEPT
                if side > 0:
                    cavity[removed] = other
                    removed += 1
            facets += marks[other] == KEPT
        visited += 1
    return removed, facets


@routine
def _break_tie(
    xyz: Floats, ranks: Integers, cells: Array, neighbours: Array, cell: int, vertex: int
) -> float:
    """Positive if the vertex removes a ghost, or a cell on whose sphere it lies.

    Ties are broken as if each point were lifted by an amount that grows steeply with its rank. That gives
    one triangulation without flat cells whatever the order of insertion, even on a lattice.
    """
    real, q = real_cell(cells, neighbours, cell), row_of(xyz, vertex)
    corners = corners_of(xyz, cells, real)
    weights = barycentric(corners, q, cells.shape[1] == 3)
    if real != cell:
        side = -weights[slot_of(neighbours, real, cell)]
        side = side if side != 0 else in_sphere(corners, q)
        if side != 0:
            return side
    side, highest = -1.0, ranks[vertex]
    for slot in range(cells.shape[1]):
        if weights[slot] != 0 and ranks[cells[real, slot]] > highest:
            side, highest = weights[slot], ranks[cells[real, slot]]
    return side


@routine
def _fill(
    cells: Array,
    neighbours: Array,
    marks: Array,
    cavity: Array,
    removed: int,
    made: Array,
    vertex: int,
    state: Integers,
) -> None:
    """Make a cell on each of the cavity's facets. In the removed cell's neighbours it replaces the outer."""
    count = 0
    for i in range(removed):
        old = cavity[i]
        for slot in range(cells.shape[1]):
            outer = neighbours[old, slot]
            if marks[outer] == REMOVED:
                continue
            new = state[FIRST_FREE]
            if new >= 0:
                state[FIRST_FREE] = neighbours[new, 0]
            else:
                new = state[USED]
                state[USED] += 1
            for column in range(cells.shape[1]):
                cells[new, column], neighbours[new, column] = cells[old, column], old
            cells[new, slot], neighbours[new, slot] = vertex, outer
            neighbours[outer, slot_of(neighbours, outer, old)] = neighbours[old, slot] = made[count] = new
            marks[outer] = marks[new] = UNSEEN
            count += 1


@routine
def _link(cells: Array, neighbours: Array, marks: Array, made: Array, count: int, vertex: int) -> None:
    """Join the new cells to each other, by turning about each shared ridge through the removed cells."""
    for i in range(count):
        new = made[i]
        apex = slot_of(cells, new, vertex)
        for slot in range(cells.shape[1]):
            cell = neighbours[new, slot]
            if marks[cell] != REMOVED:
                continue
            # The two vertices of `cell` that are off the ridge; the turn goes on opposite `behind`.
            ahead, behind = cells[cell, apex], cells[cell, slot]
            onward = neighbours[cell, slot]
            while marks[onward] == REMOVED:
                ahead, behind = cells[onward, slot_of(neighbours, onward, cell)], ahead
                cell, onward = onward, neighbours[onward, slot_of(cells, onward, behind)]
            neighbours[new, slot], neighbours[onward, slot_of(cells, onward, ahead)] = onward, new
