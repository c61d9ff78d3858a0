"""The Delaunay triangulation in two or three dimensions.

Qhull drops close points, leaves flat and mismatched cells on lattices, and cannot be stopped. Sibson's
coordinates need a triangulation that is exactly Delaunay, so this one is built with exact predicates.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..model.arrays import Array, Floats, Integers
from ..model.errors import DataError
from ..model.notes import Note, Setting
from ..model.task import Task
from ..numerics.jit import kernel
from ..numerics.vectors import dot, minus, plus_times, row_of
from .insertion import DONE, FREE, USED, insert_points
from .predicates import barycentric
from .tessellation import GHOST, Tessellation, corners_of

#: Cells made between two reports of progress.
EFFORT = 500_000
#: With the copies made while growing, and what the methods keep for each cell.
BYTES_PER_CELL = 100
UNCHECKED_CELLS = 2**20
#: Points that span less than this many slacks across are flat.
LEAST_WIDTH = 64


def integer_scale(xyz: Floats) -> float:
    """The power of two that brings the coordinates to just below 2⁵¹."""
    return float(np.ldexp(1.0, min(51 - np.frexp(np.abs(xyz).max())[1], 1000)))


def triangulate(
    xyz: Floats, ranks: Integers, dimensions: int, slack: float, task: Task | None = None
) -> Tessellation | None:
    """The tessellation of integer points, or None if they do not span that many dimensions.

    Points that follow each other should lie close together. `ranks` are distinct, and choose among the
    triangulations of points that share a sphere. Of equal positions only one becomes a vertex.
    """

    def run(step: Callable[..., Any], *arguments: Any) -> Any:
        # On another thread, so that a cancel need not wait for the compiler.
        return task.run(lambda: step(*arguments)) if task else step(*arguments)

    size = dimensions + 1
    rows = (8 if dimensions == 3 else 3) * len(xyz) + 64
    cells, neighbours = np.empty((2, rows, size), np.int32)
    marks, lists = np.zeros(rows, np.uint8), np.empty((2, rows), np.int32)
    width = len(xyz) >= size and run(_first_cell, xyz, cells, LEAST_WIDTH * slack)
    if not width:
        return None
    x, y, z = xyz[cells[0]].sum(axis=0) / size
    run(_first_ghosts, xyz, cells, neighbours)
    order, state = _insertion_order(len(xyz)), np.array([0, size + 1, -1, 0])
    while state[DONE] < len(order):
        if not run(insert_points, xyz, ranks, order, cells, neighbours, marks, lists, state, EFFORT):
            cells, neighbours, marks = run(_doubled, cells, neighbours, marks)
            lists = np.empty((2, len(cells)), np.int32)
        if task:
            task.report(state[DONE] / len(order))
    count = run(_close_gaps, cells, neighbours, marks[: state[USED]], lists[0])
    return Tessellation(xyz, cells[:count], neighbours[:count], slack, (x, y, z), width / (2 * size))


def _insertion_order(count: int) -> Integers:
    """Random rounds, each eight times the last: random keeps the holes small, and order the walks short."""
    if count < 256:
        return np.arange(count)
    rounds = np.random.default_rng(0).geometric(7 / 8, count).astype(np.int8)
    return np.argsort(-rounds, kind="stable")


def _doubled(*arrays: Array) -> list[Array]:
    rows = len(arrays[0])
    if rows > UNCHECKED_CELLS:
        import psutil

        if 2 * rows * BYTES_PER_CELL > psutil.virtual_memory().available or rows >= 2**30:
            text = (
                "The triangulation needs more than {cells:,} cells, which is more than memory holds."
                " Use fewer points, or another method{fix:aside}."
            )
            raise DataError(Note("too-many-cells", text, cells=rows, fix=Setting("method")))
    return [np.concatenate([array, np.zeros_like(array)]) for array in arrays]


@kernel
def _first_cell(xyz: Floats, cells: Array, least_width: float) -> float:
    """Choose each vertex as far as can be from the span of those before. Returns the last such distance."""
    origin, width = row_of(xyz, 0), 0.0
    first = second = (0.0, 0.0, 0.0)
    for slot in range(cells.shape[1]):
        farthest, longest = (0.0, 0.0, 0.0), -1.0
        for row in range(len(xyz)):
            offset = minus(row_of(xyz, row), origin)
            for _ in range(2):  # The second round removes what rounding left of the first.
                offset = plus_times(offset, -dot(offset, first), first)
                offset = plus_times(offset, -dot(offset, second), second)
            if dot(offset, offset) > longest:
                cells[0, slot], farthest, longest = row, offset, dot(offset, offset)
        width = longest**0.5
        if width <= least_width:
            return 0.0
        if slot == 0:
            origin = row_of(xyz, cells[0, 0])
        else:
            first, second = plus_times((0.0, 0.0, 0.0), 1 / width, farthest), first
    return width


@kernel
def _first_ghosts(xyz: Floats, cells: Array, neighbours: Array) -> None:
    """Orient cell 0 and surround it."""
    size, corners = cells.shape[1], corners_of(xyz, cells, 0)
    if barycentric(corners, corners[0], size == 3)[0] < 0:
        cells[0, 0], cells[0, 1] = cells[0, 1], cells[0, 0]
    for facet in range(size):
        neighbours[0, facet] = facet + 1
        for slot in range(size):
            # Swapping two vertices turns the ghost outwards, and so the cells made from it.
            column = 1 - slot if slot < 2 else slot
            cells[facet + 1, column] = GHOST if slot == facet else cells[0, slot]
            neighbours[facet + 1, column] = 0 if slot == facet else slot + 1


@kernel
def _close_gaps(cells: Array, neighbours: Array, marks: Array, moved_to: Array) -> int:
    count = 0
    for cell in range(len(marks)):
        moved_to[cell] = count
        count += marks[cell] != FREE
    for cell in range(len(marks)):
        if marks[cell] != FREE:
            for slot in range(cells.shape[1]):
                cells[moved_to[cell], slot] = cells[cell, slot]
                neighbours[moved_to[cell], slot] = moved_to[neighbours[cell, slot]]
    return count
